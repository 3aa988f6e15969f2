import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { run } from "../../src/cli/run.js";
import { onDiagonal, symmetricBox } from "../economies.js";

const utility = { family: "cobbDouglas", weights: [1, 1] };

/** Ann owns the bread and Bob the wine, and she gets 40% of each. */
export const box = {
  ...symmetricBox(),
  consumers: symmetricBox().consumers.map((consumer) => ({ ...consumer, utility })),
  allocation: onDiagonal(0.4),
};

/** Runs a command line, or a list of arguments, with a document, text or bytes as standard input. */
export async function edgeworth(line, input = box, { isTTY = false } = {}) {
  const output = { stdout: "", stderr: "" };
  const stream = (name) => ({ isTTY, write: (text) => (output[name] += text) });
  const isData = typeof input === "object" && !(input instanceof Uint8Array);
  let clock = 0;
  const exit = await run(Array.isArray(line) ? line : line.split(" ").filter(Boolean), {
    version: "1.2.3",
    stdin: [Buffer.from(isData ? JSON.stringify(input) : input)],
    stdout: stream("stdout"),
    stderr: stream("stderr"),
    now: () => (clock += 100),
  });
  return { exit, ...output };
}

export async function resultOf(line, input = box) {
  const { stdout, stderr } = await edgeworth(`${line} --json`, input);
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** A folder with some files, for the length of one test. It returns the path of a name. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "edgeworth-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
  return (name) => join(folder, name);
}
