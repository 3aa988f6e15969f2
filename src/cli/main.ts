#!/usr/bin/env node
import { createRequire } from "node:module";
import { EXIT } from "./command.js";
import { run } from "./run.js";

// A reader such as `head` may close the pipe early, which changes nothing about the answer.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") fail(error);
});

const { stdin, stdout, stderr, argv } = process;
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
