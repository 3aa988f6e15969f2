#!/usr/bin/env node
import { createRequire } from "node:module";
import { EXIT } from "./command.js";
import { failure } from "./files.js";
import { run } from "./run.js";

const { stdin, stdout, stderr, argv } = process;

// A reader such as `head` may close the pipe early, which changes nothing about the answer.
stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE" && process.exitCode !== EXIT.fault)
    fail(`edgeworth: ${failure("write", "standard output", error).message}`);
});
// Nor does a note that cannot be written, and there is nowhere left to report it.
stderr.on("error", () => {});
process.on("uncaughtException", fail);

const { version } = createRequire(import.meta.url)("../../package.json");
const terminal = { version, stdin, stdout, stderr, now: () => performance.now() };
run(argv.slice(2), terminal).then((exit) => {
  process.exitCode ??= exit;
}, fail);

/** Node's own status for a crash is 1, which would read as a no. */
function fail(error: unknown): void {
  console.error(error);
  process.exitCode = EXIT.fault;
}
