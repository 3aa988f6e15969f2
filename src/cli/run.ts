import { InputError } from "../input/error.js";
import { printable, show, suggest } from "../input/text.js";
import { commandHelp, readArguments } from "./arguments.js";
import { check } from "./check.js";
import { type Command, EXIT, readsEconomy } from "./command.js";
import { core } from "./core.js";
import { findTable } from "./file-kind.js";
import { checkOutput, readInput, writeOutput } from "./files.js";
import type { Flags } from "./flags.js";
import { paragraphs, table, withFlagNames } from "./format.js";
import { kappa } from "./kappa.js";
import { measure } from "./measure.js";
import { plot } from "./plot.js";
import { csvChunks } from "./report/csv.js";
import { solve } from "./solve.js";
import { type Terminal, type Writers, writersFor } from "./terminal.js";
import { test } from "./test.js";
import { verify } from "./verify.js";

const COMMANDS: Record<string, Command> = {
  test,
  measure,
  check,
  kappa,
  core,
  solve,
  plot,
  verify,
};

/** Runs the command line, and returns the exit status. */
export async function run(args: string[], terminal: Terminal): Promise<number> {
  const writers = writersFor(terminal);
  const answer = (text: string) => {
    writers.print(`${text}\n`);
    return EXIT.yes;
  };
  try {
    const asksAbout = args[0] === "help" && args.length > 1;
    const [name, ...rest] = asksAbout ? [args[1], "--help"] : args;
    if (name === "--version" || name === "-v") return answer(terminal.version);
    if (["--help", "-h", "help"].includes(name)) return answer(overview());
    if (name === undefined) {
      writers.note(overview());
      return EXIT.badInput;
    }
    if (!Object.hasOwn(COMMANDS, name)) {
      const remedy = suggest(name, Object.keys(COMMANDS));
      throw new InputError("unknown-key", "", `${show(name)} is not a command. ${remedy}`);
    }
    const command = COMMANDS[name];
    const { flags, files } = readArguments(command, rest);
    if (flags.has("help")) return answer(commandHelp(name, command));
    if (files.length !== 1) {
      const extra = files.length > 1 ? `${show(files[1])} is one argument too many. ` : "";
      const remedy = `Give one file, or - for standard input: edgeworth ${name} ${command.usage}`;
      throw new InputError("missing", "", extra + remedy);
    }
    return await runOnFile(command, files[0], flags, terminal, writers);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    writers.note(`edgeworth: ${withFlagNames(error.message)}`);
    return EXIT.badInput;
  } finally {
    writers.erase();
  }
}

async function runOnFile(
  command: Command,
  file: string,
  flags: Flags,
  { stdin }: Terminal,
  { print, note, progress }: Writers,
): Promise<number> {
  if (flags.text("certificate") === "-")
    flags.refuse(["certificate"], "needs a file, as standard output has the answer. Name one.");
  const bytes = await readInput(file, stdin);
  for (const flag of ["output", "certificate"] as const) {
    const target = flags.text(flag) ?? "-";
    if (target !== "-") checkOutput(`--${flag}`, target, bytes);
  }
  const table = readsEconomy(command) ? await findTable(file, bytes, flags) : undefined;
  const { exit, result, text, csv } = command.run({ bytes, table, flags, progress, note });

  if (csv && flags.has("csv")) {
    const { answer, rows } = csv();
    note(answer);
    for (const chunk of csvChunks(rows)) print(chunk);
    return exit;
  }
  // JSON leaves some control characters as they are, and `printable` writes them as JSON escapes.
  const answer = `${flags.has("json") ? printable(JSON.stringify(result)) : text()}\n`;
  const output = flags.text("output") ?? "-";
  if (output === "-") print(answer);
  else writeOutput(output, answer);
  return exit;
}

function overview(): string {
  return paragraphs(
    "edgeworth tests allocations of exchange economies, and proves its answers.",
    table(
      Object.entries(COMMANDS).map(([name, { usage, summary }]) => [`${name} ${usage}`, summary]),
    ),
    "FILE is a table (.csv, .tsv or .xlsx), a document in JSON, or - for standard input.\n" +
      "Run edgeworth COMMAND --help for a command's flags.",
  );
}
