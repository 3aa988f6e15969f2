import { spawnSync } from "node:child_process";
import { closeSync, existsSync, openSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { box, folderWith } from "./terminal.js";

const TIMEOUT_MS = 60_000;
const hasFullDevice = existsSync("/dev/full");

/** The real command, with files in place of those of its three streams that are named. */
function spawn(line, streams) {
  const stdio = streams.map((file, k) => (file ? openSync(file, k ? "w" : "r") : "pipe"));
  const args = ["--import", "tsx", "src/cli/main.ts", ...line.split(" ")];
  const child = spawnSync(process.execPath, args, { stdio, encoding: "utf8" });
  for (const stream of stdio) if (stream !== "pipe") closeSync(stream);
  return child;
}

test.runIf(hasFullDevice)(
  "a full standard error changes no exit status",
  () => {
    const file = folderWith({ "box.json": JSON.stringify(box) })("box.json");
    const yes = spawn("test - -e 1 --rebalance", [file, "", "/dev/full"]);
    expect([yes.status, yes.stdout.slice(0, 3)]).toEqual([0, "Yes"]);
    expect(spawn("test - -e oops", [file, "", "/dev/full"]).status).toBe(2);
  },
  TIMEOUT_MS,
);

test.runIf(hasFullDevice)(
  "an answer that cannot be written is neither a yes nor a no",
  () => {
    const file = folderWith({ "box.json": JSON.stringify(box) })("box.json");
    const { status, stderr } = spawn("test - -e 1", [file, "/dev/full", ""]);
    expect([status, stderr]).toEqual([
      70,
      expect.stringMatching(/^edgeworth: .*disk is full\.\n$/),
    ]);
  },
  TIMEOUT_MS,
);

test(
  "a file on standard input is not overwritten",
  () => {
    const file = folderWith({ "own.json": JSON.stringify(box) })("own.json");
    expect(spawn(`plot - -o ${file}`, [file, "", ""]).status).toBe(2);
    expect(JSON.parse(readFileSync(file, "utf8"))).toEqual(box);
  },
  TIMEOUT_MS,
);
