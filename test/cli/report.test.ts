import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { bound, figure, foldedTable, table, withFlagNames } from "../../src/cli/format.js";
import { widthOf } from "../../src/cli/width.js";
import { checkWitness } from "../../src/index.js";
import { symmetricBox } from "../economies.js";
import { box, edgeworth, resultOf } from "./terminal.js";

const utility = { family: "cobbDouglas", weights: [1, 1] };
const csvOf = async (line, input = box) =>
  Papa.parse((await edgeworth(`${line} --csv`, input)).stdout.trimEnd(), {
    header: true,
    dynamicTyping: true,
  }).data;

/** Everyone keeps what they own. At equal prices, (a, b) costs (a + b)/2 and is as good as √(ab). */
const autarky = (bundles, names = []) => ({
  goods: ["bread", "wine"],
  consumers: bundles.map((endowment, i) => ({ name: names[i], utility, endowment })),
  allocation: bundles,
});

test("the poorer of two who could save the same is furthest off", async () => {
  const economy = autarky(
    [
      [100, 121],
      [4, 1],
    ],
    ["Rich", "Poor"],
  );
  const { stdout } = await edgeworth("check - --prices 1,1", economy);
  expect(stdout).toContain("Poor is furthest from their best choice");
  expect(stdout).toContain("could save 0.5, which is 20% of their income");
  expect(stdout).toMatch(/Poor +2\.5 +2\.5 +0\.5 +20%\n +Rich +110\.5 +110\.5 +0\.5 +0\.45%/);
});

test("thousands of consumers fit on a page, and --csv has them all", async () => {
  const bundles = Array.from({ length: 3000 }, (_, i) => (i % 1000 === 999 ? [1, 4] : [1, 1]));
  const { stdout } = await edgeworth("check - --prices 1,1", autarky(bundles));
  expect(stdout).toContain("consumer 999 is furthest");
  expect(stdout).toContain(
    "3,000 consumers, 3 could save more than 1%, and the median saving is 0%",
  );
  expect(stdout).toContain("and 2,980 more");
  expect(stdout.split("\n").length).toBeLessThan(40);
  const rows = await csvOf("check - --prices 1,1", autarky(bundles));
  expect(rows.map(({ income }) => income)).toEqual(bundles.map(([a, b]) => (a + b) / 2));
});

test("tiny prices are shown times a power of ten, with the sums of money", async () => {
  const economy = autarky([
    [4e6, 1e6],
    [1e6, 4e6],
  ]);
  const { stdout } = await edgeworth("measure - --numeraire total", economy);
  expect(stdout).toMatch(/all goods together worth 10{0,2}(,000)+\n +bread +(1|10)\n/);
  expect(stdout).toContain("20% of their income");
  expect(stdout).not.toMatch(/\de-\d/);
});

test("a very poor consumer's bundle, and a very small price that was given, are not shown as 0", async () => {
  const economy = autarky([
    [1, 1],
    [4e-9, 0],
  ]);
  expect((await edgeworth("solve -", economy)).stdout).toMatch(/consumer 1 +2e-9 +2e-9 +2e-9\n/);
  expect((await edgeworth("check - --prices 1,1e-10")).stdout).toMatch(/wine +1e-10\n/);
});

test("a good's name is a numeraire, even if it looks like a number or a list", async () => {
  for (const name of ["wine", "2030", "wine, red"]) {
    const args = ["check", "-", "--prices", "3,2", "--numeraire", name, "--json"];
    const { stdout } = await edgeworth(args, { ...box, goods: ["bread", name] });
    expect(JSON.parse(stdout)).toMatchObject({ prices: [1.5, 1], numeraire: [0, 1] });
  }
});

// At equal prices Ann has 0.5 and spends 0.4, so the least ε is twice her saving of 0.1.
test.each([
  ["", 0, /^At these prices .* above 0\.2/],
  ["-e 0.21", 0, /^Yes/],
  ["-e 0.19", 1, /^No.*Others may/],
  ["-e 0.2", 3, /^Undecided/],
])("check --prices 1,1 %s", async (flags, exit, pattern) => {
  expect(await edgeworth(`check - --prices 1,1 ${flags}`)).toMatchObject({
    exit,
    stdout: expect.stringMatching(pattern),
  });
});

test("prices may be given by name, in any order", async () => {
  expect((await resultOf("check - --prices wine=3,bread=1")).prices).toEqual([0.25, 0.75]);
});

test("--json adds what is needed to read and check a saved result", async () => {
  const saved = await resultOf("test - -e 0.001 --numeraire 2,6");
  expect(saved).toMatchObject({
    names: { consumers: ["Ann", "Bob"], goods: ["bread", "wine"] },
    numeraire: [2, 6],
    rebalanced: false,
    freeDisposal: false,
  });
  const { numeraire, witness, lower } = saved;
  const { epsilon } = checkWitness(symmetricBox(), box.allocation, witness, { numeraire });
  expect(epsilon).toBeCloseTo(lower, 12);
  expect((await resultOf("measure - --rebalance")).rebalanced).toBe(true);
});

const wasteful = {
  ...box,
  allocation: [
    [0.1, 0.1],
    [0.1, 0.1],
  ],
};

test("waste counts against an allocation, and rebalancing it away is said in the verdict", async () => {
  const refused = await edgeworth("test - -e 0.1", wasteful);
  expect(refused.stderr).toMatch(/left over, use --free-disposal\.\n$/);
  const disposed = await edgeworth("test - -e 0.1 --free-disposal", wasteful);
  expect(disposed.exit).toBe(1);
  expect(disposed.stdout).toMatch(/^No.*What is left over has 80% of the value/s);
  expect((await resultOf("measure - --free-disposal", wasteful)).upper).toBeCloseTo(0.8, 8);
  expect((await edgeworth("core - --free-disposal", wasteful)).exit).toBe(1);
  const { stdout } = await edgeworth("test - -e 0.1 --rebalance", wasteful);
  expect(stdout).toMatch(/^Yes: the rebalanced allocation.*not .* the file's own.*400%/s);
});

test("with --free-disposal, rebalancing takes back an excess and leaves waste alone", async () => {
  const allocation = [
    [0.505, 0.1],
    [0.505, 0.1],
  ];
  const line = "check - --prices 1,1 --rebalance --free-disposal";
  const { consumers, epsilon } = await resultOf(line, { ...box, allocation });
  expect(consumers[0].spending).toBeCloseTo(0.3, 12);
  expect(epsilon).toBeCloseTo(2 * (0.5 - Math.sqrt(0.05)), 12);
});

test.each(["test - -e 0.1", "measure -", "check - --prices 1,1", "core -"])(
  "%s --rebalance names the allocation that it judged",
  async (line) => {
    const { stdout } = await edgeworth(`${line} --rebalance`);
    expect(stdout.split("\n")[0]).toContain("the rebalanced allocation");
  },
);

test("--csv has a row for each consumer, and the answer goes to standard error", async () => {
  const [ann] = await csvOf("check - --prices 1,1");
  const near = (value) => expect.closeTo(value, 8);
  expect(ann).toEqual({
    name: "Ann",
    income: 0.5,
    spending: 0.4,
    budget_gap: near(0.1),
    saving: near(0.1),
    saving_share: near(0.2),
    satiated: false,
  });
  expect((await csvOf("solve -"))[1]).toEqual({
    name: "Bob",
    income: near(0.5),
    "allocation bread": near(0.5),
    "allocation wine": near(0.5),
  });
  expect((await csvOf("core - --replicas 2")).map(({ copies }) => copies)).toEqual([2, 1]);
  expect(await csvOf("test - -e 0.01")).toEqual(await csvOf("measure -"));
  expect(await edgeworth("test - -e 0.01 --csv")).toMatchObject({
    exit: 1,
    stderr: expect.stringMatching(/^No/),
  });
});

test("names stay text in a spreadsheet, and negative numbers stay numbers", async () => {
  const risky = ["=1+1", "+1", "-1", "−1", "@SUM(A1)", " =1"];
  const plain = ['Zoë, "Z"', "a;=1", "山田"];
  const names = [...risky, ...plain];
  const economy = autarky(
    names.map(() => [1, 1]),
    names,
  );
  expect((await csvOf("solve -", economy)).map(({ name }) => name)).toEqual([
    ...risky.map((name) => `'${name}`),
    ...plain,
  ]);
  expect((await edgeworth("solve - --csv", economy)).stdout).toContain('"a;=1"');
  expect((await csvOf("check - --prices 1,1"))[1].saving).toBeCloseTo(-0.1, 12);
});

test.each([
  ["Zoë", 3],
  ["Zoe\u0308", 3],
  ["山田", 4],
  ["김", 2],
  ["\u1100\u1161", 2],
  ["ＡＢ", 4],
  ["ｱｲ", 2],
  ["🍞", 2],
  ["👩‍🌾", 2],
  ["שָׁלוֹם", 4],
  ["น้ำ", 2],
])("%s takes %i columns", (text, width) => {
  expect(widthOf(text)).toBe(width);
});

test("columns line up, with numbers on their points", () => {
  expect(
    table([
      ["山田", "12.5", "a"],
      ["Zoe\u0308", "0.25", "b"],
    ]).split("\n"),
  ).toEqual(["  山田  12.5   a", "  Zoe\u0308    0.25  b"]);
});

test("a long list of prices is folded, and loses none", () => {
  const rows = Array.from({ length: 103 }, (_, j) => [`good${j}`, `${j}.5`]);
  const lines = foldedTable(rows).split("\n");
  expect(lines.length).toBeLessThan(30);
  expect(Math.max(...lines.map(widthOf))).toBeLessThanOrEqual(100);
  const pairs = lines.flatMap((line) => [...line.matchAll(/(good\d+) +(\S+)/g)]);
  expect(pairs.map(([, good, price]) => [good, price]).sort()).toEqual(rows.sort());
});

test("a large number keeps its whole part, and a rounded bound is still a bound", () => {
  expect([figure(1234567.8, 4), figure(0.000012345, 2), figure(1.5e-9)]).toEqual([
    "1234568",
    "0.000012",
    "1.5e-9",
  ]);
  for (const value of [1234561.2, 1234564.7, 1234567.8, 0.99999951, 1.0000004, 3.3333333e-9]) {
    expect(Number(bound(value, "down"))).toBeLessThanOrEqual(value);
    expect(Number(bound(value, "up"))).toBeGreaterThanOrEqual(value);
  }
});

test("options are renamed as flags, but not within a user's own text", () => {
  expect(withFlagNames('options.headerRow: "options.x" is wrong. Raise timeLimitMs.')).toBe(
    '--header-row: "options.x" is wrong. Raise --time-limit.',
  );
});

test("solve --all lists three equilibria, in words, as rows and as data", async () => {
  // With y at 1 and x at q^5, Ann and Bob's demands for x add up to the 13 that there is.
  const excess = (q) =>
    ((12 * q ** 5 + 1) * 4) / (4 * q ** 5 + q) + (q ** 5 + 12) / (q ** 5 + 4 * q) - 13;
  const file = readFileSync("docs/examples/three-equilibria.json");
  const { equilibria, names } = await resultOf("solve - --all --numeraire y", file);
  const ratios = equilibria.map(({ prices }) => prices[0]);
  expect([ratios[0] * ratios[2], ratios[1]]).toEqual([expect.closeTo(1, 6), expect.closeTo(1, 6)]);
  expect(ratios[0]).toBeLessThan(0.9);
  for (const ratio of ratios) expect(excess(ratio ** 0.2)).toBeCloseTo(0, 7);
  expect(names.goods).toEqual(["x", "y"]);
  expect((await edgeworth("solve - --all", file)).stdout).toMatch(
    /^Found 3 equilibria. There may be others/,
  );
  const rows = await csvOf("solve - --all", file);
  expect(rows.map(({ equilibrium }) => equilibrium)).toEqual([1, 1, 2, 2, 3, 3]);
});
