import { parseArgs } from "node:util";
import { InputError } from "../input/error.js";
import { show, suggest } from "../input/text.js";
import { type Command, readsEconomy } from "./command.js";
import { FLAGS, type FlagName, Flags, TABLE_FLAG_NAMES } from "./flags.js";
import { lines, paragraphs, table } from "./format.js";

const SHORT: Partial<Record<FlagName, string>> = { epsilon: "e", output: "o", help: "h" };

function flagsOf(command: Command): FlagName[] {
  return [...command.flags, "json", "help"];
}

/** The flags and the file names of one command. */
export function readArguments(command: Command, args: string[]) {
  const known = [...flagsOf(command), ...(readsEconomy(command) ? TABLE_FLAG_NAMES : [])];
  const options = Object.fromEntries(
    known.map((name) => {
      const type = FLAGS[name][0] ? "string" : "boolean";
      return [name, { type, ...(SHORT[name] && { short: SHORT[name] }) } as const];
    }),
  );
  // Node's own errors would not suggest a flag, and would echo one unescaped.
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const values = new Map<FlagName, string>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const name = token.name as FlagName;
    if (!known.includes(name)) {
      const remedy = ["-o", "--output"].includes(token.rawName)
        ? "To save the answer, add > and a file's name."
        : suggest(
            token.rawName,
            known.map((flag) => `--${flag}`),
          );
      throw new InputError(
        "unknown-key",
        "",
        `${show(token.rawName)} is not a flag here. ${remedy}`,
      );
    }
    const [value, help] = FLAGS[name];
    const wrong = (problem: string) => new InputError("wrong-type", `--${name}`, problem);
    if (values.has(name)) throw wrong("is given twice. Keep one.");
    if (value && (token.value === undefined || token.value.startsWith("--")))
      throw wrong(`needs a value: ${help}.`);
    if (!value && token.value !== undefined) throw wrong("takes no value.");
    values.set(name, token.value ?? "");
  }
  const flags = new Flags(values);
  if (flags.has("json")) flags.refuse(["csv"], "cannot go with --json. Keep one.");
  return { flags, files: positionals };
}

export function commandHelp(name: string, command: Command): string {
  const described = (flags: FlagName[]) =>
    table(
      flags.map((flag) => [
        `${SHORT[flag] ? `-${SHORT[flag]},` : "   "} --${flag} ${FLAGS[flag][0]}`,
        FLAGS[flag][1],
      ]),
    );
  return paragraphs(
    lines(
      `edgeworth ${name} ${command.usage}: ${command.summary}.`,
      readsEconomy(command) &&
        "FILE is a table (.csv, .tsv or .xlsx), a document in JSON, or - for standard input.",
    ),
    described(flagsOf(command)),
    readsEconomy(command) &&
      `For a table, where it does not say or is ambiguous:\n${described(TABLE_FLAG_NAMES)}`,
    `Exit status: ${command.exits}.`,
  );
}
