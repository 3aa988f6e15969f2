import { parseArgs } from "node:util";
import { InputError } from "../input/error.js";
import { show, suggest } from "../input/text.js";
import { type Command, FLAGS, type FlagName, Flags } from "./command.js";
import { table } from "./format.js";

const SHORT: Partial<Record<FlagName, string>> = { epsilon: "e", output: "o", help: "h" };

function flagsOf(command: Command): FlagName[] {
  return [...command.flags, "json", "help"];
}

/** The flags and the file names of one command. */
export function readArguments(command: Command, args: string[]) {
  const known = flagsOf(command);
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
      const remedy = suggest(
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
  return { flags: new Flags(values), files: positionals };
}

export function commandHelp(name: string, command: Command): string {
  const rows = flagsOf(command).map((flag) => [
    `${SHORT[flag] ? `-${SHORT[flag]},` : "   "} --${flag} ${FLAGS[flag][0]}`,
    FLAGS[flag][1],
  ]);
  return [
    `edgeworth ${name} ${command.usage}: ${command.summary}.`,
    "FILE is an economy document in JSON, or - for standard input.",
    "",
    table(rows),
    "",
    `Exit status: ${command.exits}.`,
  ].join("\n");
}
