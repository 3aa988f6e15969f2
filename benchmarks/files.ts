// npm run bench -- files
// Each reading runs in a process of its own, so that its peak memory is its own too.
import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { seeded, times } from "../test/random.js";
import { figure, hardware, table } from "./measure.js";

const folder = mkdtempSync(join(tmpdir(), "edgeworth-"));
const file = join(folder, "input");
const random = seeded(1);
const long = () => random.between(0.1, 2);
const short = () => Number(long().toFixed(2));

/** Each leaves the economy's consumers in `consumers`. */
const READERS = {
  native: "const { consumers } = JSON.parse(bytes.toString());",
  document: "const { consumers } = parseEconomy(bytes).economy;",
  table: "const { consumers } = parseTable(bytes).economy;",
};

function read(reader, ...flags) {
  const entry = (name) => JSON.stringify(new URL(`../dist/${name}/index.js`, import.meta.url));
  const program = `
    import { readFileSync } from "node:fs";
    import { parseEconomy } from ${entry("json")};
    import { parseTable } from ${entry("table")};
    const idle = process.memoryUsage.rss();
    const bytes = readFileSync(${JSON.stringify(file)});
    const [start, cpu] = [performance.now(), process.cpuUsage()];
    let outcome;
    try {
      ${READERS[reader]}
      outcome = consumers.length;
    } catch (error) {
      outcome = error.code ?? String(error);
    }
    const { user, system } = process.cpuUsage(cpu);
    const seconds = ${process.argv.includes("--cpu")} ? (user + system) / 1e6 : (performance.now() - start) / 1e3;
    const megabytes = (process.resourceUsage().maxRSS * 1024 - idle) / 1e6;
    console.log(JSON.stringify({ seconds, megabytes, outcome }));`;
  const output = execFileSync(process.execPath, [...flags, "--input-type=module", "-e", program]);
  return JSON.parse(String(output));
}

/** Writes `count` items between an opening and a closing, and returns the size in megabytes. */
function write(opening, count, item, separator, closing) {
  const descriptor = openSync(file, "w");
  let text = opening;
  for (let i = 0; i < count; i++) {
    text += (i > 0 ? separator : "") + item(i);
    if (text.length < 1e6) continue;
    writeSync(descriptor, text);
    text = "";
  }
  writeSync(descriptor, text + closing);
  closeSync(descriptor);
  return statSync(file).size / 1e6;
}

/** Making up every consumer would take longer than reading them, so a thousand are repeated. */
function cycle(make) {
  const items = times(1000, make);
  return (i) => items[i % items.length];
}

function documents() {
  const row = table(
    "Documents of 100 MB, against JSON.parse of the same bytes",
    ...["Consumers", "Count", "JSON.parse, s", "parseEconomy, s", "Ratio"],
    ...["JSON.parse, MB", "parseEconomy, MB", "Ratio"],
  );
  const ces = (goods, number) => ({ family: "ces", weights: times(goods, number), rho: 0.5 });
  const formula = () => ({
    family: "formula",
    formula: times(10, (j) => `a${j + 1}*log(x${j + 1})`).join(" + "),
    parameters: Object.fromEntries(times(10, (j) => [`a${j + 1}`, short()])),
  });
  const piece = () => ({ slopes: times(10, short), intercept: short() });
  for (const [label, utility, goods, number] of [
    ["CES, 2 goods, 2 decimals", () => ces(2, short), 2, short],
    ["CES, 10 goods, 17 digits", () => ces(10, long), 10, long],
    ["CES, 100 goods, 2 decimals", () => ces(100, short), 100, short],
    ["PLC, 10 goods, 5 pieces", () => ({ family: "plc", pieces: times(5, piece) }), 10, short],
    ["Formulas, 10 goods, 10 parameters", formula, 10, short],
  ]) {
    const consumer = cycle(() =>
      JSON.stringify({ utility: utility(), endowment: times(goods, number) }),
    );
    const count = Math.round(1e11 / times(1000, consumer).join().length);
    write('{"consumers":[', count, consumer, ",", "]}");
    const [native, ours] = [read("native"), read("document")];
    assert(native.outcome === count && ours.outcome === count);
    const compared = (key) => [native[key], ours[key], ours[key] / native[key]].map(figure);
    row(label, figure(count), ...compared("seconds"), ...compared("megabytes"));
  }
}

function tables() {
  const row = table(
    "Tables",
    ...["Layout", "Rows", "File, MB", "Time, s", "µs a row", "Memory, MB", "Bytes a row"],
  );
  const cells = cycle(() => times(6, short).join());
  const pair = cycle(() => times(2, short).join());
  const wide = ["weight", "endowment", "allocation"].flatMap((role) => [`${role} a`, `${role} b`]);
  for (const [label, header, line, goods] of [
    ["Wide, 2 goods", `name,${wide}`, (i) => `c${i},${cells(i)}`, 1],
    [
      "Long, 10 goods",
      "consumer,good,weight,endowment",
      (i) => `c${Math.floor(i / 10)},g${i % 10},${pair(i)}`,
      10,
    ],
  ]) {
    for (const rows of [250_000, 1_000_000]) {
      const size = write(`${header}\n`, rows, line, "\n", "\n");
      const { seconds, megabytes, outcome } = read("table");
      assert(outcome === rows / goods);
      const perRow = (amount) => [amount, (amount * 1e6) / rows];
      row(label, ...[rows, size, ...perRow(seconds), ...perRow(megabytes)].map(figure));
    }
  }
}

function refusals() {
  const row = table("Refusals under a heap of 512 MB", "File", "MB", "Time, s", "Memory, MB");
  const ones = times(1000, () => 1).join();
  const goods = times(1000, (j) => `g${j}`);
  const consumer = `{"utility":"x1","endowment":[${ones}]}`;
  for (const [label, reader, ...content] of [
    ["A document past 256 MB", "document", '{"consumers":[', 135_000, () => consumer, ",", "]}"],
    [
      "A document of 60 million pairs",
      "document",
      '{"consumers":[',
      60_000,
      () => consumer,
      ",",
      "]}",
    ],
    [
      "An endowment of 60 million goods",
      "document",
      '{"consumers":[{"endowment":[',
      60_000,
      () => ones,
      ",",
      "]}]}",
    ],
    ["A plain table of 60 million pairs", "table", `${goods}\n`, 60_000, () => ones, "\n", ""],
    ["A table with a row of 60 million cells", "table", "", 60_000, () => ones, ",", ""],
    [
      "A long table of 3 million consumers",
      "table",
      "who,what,bid\n",
      3e6,
      (i) => `c${i},g,1`,
      "\n",
      "",
    ],
  ]) {
    const size = write(...content);
    const { seconds, megabytes, outcome } = read(reader, "--max-old-space-size=512");
    assert.equal(outcome, "too-large");
    row(label, ...[size, seconds, megabytes].map(figure));
  }
}

console.log(hardware);
try {
  documents();
  tables();
  refusals();
} finally {
  rmSync(folder, { recursive: true });
}
