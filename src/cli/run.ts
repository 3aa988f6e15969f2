import { InputError } from "../input/error.js";
import { printable, show, suggest } from "../input/text.js";
import { commandHelp, readArguments } from "./arguments.js";
import { type Command, EXIT } from "./command.js";
import { core } from "./core.js";
import { isSameFile, readInput, writeOutput } from "./files.js";
import { table } from "./format.js";
import { kappa } from "./kappa.js";
import { measure } from "./measure.js";
import { plot } from "./plot.js";
import { solve } from "./solve.js";
import { test } from "./test.js";

const COMMANDS: Record<string, Command> = { test, measure, kappa, core, solve, plot };
/** A run shows progress once it has taken this long, and then this often. */
const PROGRESS_MS = 250;
const ERASE_LINE = "\r\u001b[K";

/** The world outside, so that tests can stand in for it. */
interface Terminal {
  version: string;
  stdin: AsyncIterable<Uint8Array>;
  stdout: { write(text: string): unknown };
  stderr: { write(text: string): unknown; isTTY?: boolean };
  now(): number;
}

/** Runs the command line, and returns the exit status. */
export async function run(args: string[], terminal: Terminal): Promise<number> {
  const { stdout, stderr } = terminal;
  let shownAt = terminal.now();
  let showing = false;
  const erase = () => {
    if (showing) stderr.write(ERASE_LINE);
    showing = false;
  };
  const note = (line: string) => {
    erase();
    stderr.write(`${line}\n`);
  };
  const progress = (line: () => string) => {
    if (!stderr.isTTY || terminal.now() - shownAt < PROGRESS_MS) return;
    stderr.write(ERASE_LINE + line());
    [shownAt, showing] = [terminal.now(), true];
  };
  const print = (text: string, exit = EXIT.yes) => {
    erase();
    stdout.write(`${text}\n`);
    return exit;
  };

  try {
    const asksAbout = args[0] === "help" && args.length > 1;
    const [name, ...rest] = asksAbout ? [args[1], "--help"] : args;
    if (name === "--version" || name === "-v") return print(terminal.version);
    if (["--help", "-h", "help"].includes(name)) return print(overview());
    if (name === undefined) {
      note(overview());
      return EXIT.badInput;
    }
    if (!Object.hasOwn(COMMANDS, name)) {
      const remedy = suggest(name, Object.keys(COMMANDS));
      throw new InputError("unknown-key", "", `${show(name)} is not a command. ${remedy}`);
    }
    const command = COMMANDS[name];
    const { flags, files } = readArguments(command, rest);
    if (flags.has("help")) return print(commandHelp(name, command));
    if (files.length !== 1) {
      const extra = files.length > 1 ? `${show(files[1])} is one argument too many. ` : "";
      const remedy = `Give one file, or - for standard input: edgeworth ${name} ${command.usage}`;
      throw new InputError("missing", "", extra + remedy);
    }
    const output = flags.text("output") ?? "-";
    if (output !== "-" && isSameFile(output, files[0])) {
      throw new InputError(
        "out-of-range",
        "--output",
        "is the document itself. Name another file.",
      );
    }

    const bytes = await readInput(files[0], terminal.stdin);
    const { exit, result, text } = command.run({ bytes, flags, progress, note });
    const answer = flags.has("json") ? asJson(result) : text();
    if (output === "-") return print(answer, exit);
    writeOutput(output, `${answer}\n`);
    return exit;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    note(`edgeworth: ${withFlagNames(error.message)}`);
    return EXIT.badInput;
  }
}

function overview(): string {
  return [
    "edgeworth tests allocations of exchange economies, and proves its answers.",
    "",
    table(
      Object.entries(COMMANDS).map(([name, { usage, summary }]) => [`${name} ${usage}`, summary]),
    ),
    "",
    "Run edgeworth COMMAND --help for a command's flags.",
  ].join("\n");
}

/** JSON leaves some control characters as they are, and `printable` writes them as JSON escapes. */
function asJson(result: unknown): string {
  return printable(JSON.stringify(result));
}

function withFlagNames(message: string): string {
  return message.replace(
    /^options\.(\w+)/,
    (_, key: string) => `--${key.replace(/[A-Z]/g, "-$&").toLowerCase()}`,
  );
}
