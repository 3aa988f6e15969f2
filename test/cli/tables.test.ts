import { expect, test } from "vitest";
import { edgeworth, folderWith, resultOf } from "./terminal.js";
import { workbook } from "./workbooks.js";

const goods = ["bread", "wine"];
const people = [
  { name: "Ann", weights: [1, 2], endowment: [0.8, 0.3], bundle: [0.4, 0.7] },
  { name: "Bob", weights: [2, 1], endowment: [0.2, 0.7], bundle: [0.6, 0.3] },
];
const ROLES = ["weight", "endowment", "allocation"];

const documentWith = (family) => ({
  goods,
  consumers: people.map(({ name, weights, endowment }) => ({
    name,
    utility: { family, weights },
    endowment,
  })),
  allocation: people.map(({ bundle }) => bundle),
});
const wide = [
  ["name", ...ROLES.flatMap((role) => goods.map((good) => `${role} ${good}`))],
  ...people.map(({ name, weights, endowment, bundle }) => [
    name,
    ...weights,
    ...endowment,
    ...bundle,
  ]),
];
const long = [
  ["consumer", "good", ...ROLES],
  ...people.flatMap(({ name, weights, endowment, bundle }) =>
    goods.map((good, j) => [name, good, weights[j], endowment[j], bundle[j]]),
  ),
];
const plain = [["who", ...goods], ...people.map(({ name, weights }) => [name, ...weights])];
const text = (rows, delimiter = ",") => rows.map((row) => `${row.join(delimiter)}\n`).join("");

const forms = {
  "wide.csv": text(wide),
  "long.tsv": text(long, "\t"),
  "european.csv": Buffer.from(`\ufeff${text(wide, ";").replaceAll(".", ",")}`, "utf16le"),
  "wide.xlsx": workbook({ Data: wide }),
  "long.xlsx": workbook({ Notes: [["About"]], Data: [["A title"], [], ...long] }),
};

test.each([
  ["test FILE -e 0.01", "cobbDouglas"],
  ["test FILE -e 1/100 --exact", "linear"],
  ["measure FILE --numeraire wine", "cobbDouglas"],
  ["check FILE --prices 1,2", "cobbDouglas"],
  ["kappa FILE -e 0.1", "cobbDouglas"],
  ["core FILE --replicas 3", "linear"],
  ["solve FILE", "cobbDouglas"],
])("%s gives one result from JSON, each layout and a workbook", async (line, family) => {
  const expected = await resultOf(line.replace("FILE", "-"), documentWith(family));
  const path = folderWith(forms);
  for (const [name, contents] of Object.entries(forms)) {
    const from = (file) => `${line.replace("FILE", file)} --utility ${family}`;
    expect(await resultOf(from(path(name))), name).toEqual(expected);
    expect(await resultOf(from("-"), contents), `${name} on standard input`).toEqual(expected);
  }
});

test("a table is drawn as its document is", async () => {
  const { stdout } = await edgeworth("plot -", documentWith("cobbDouglas"));
  expect(stdout).toContain("<svg");
  expect((await edgeworth("plot - --utility cobbDouglas", text(long))).stdout).toBe(stdout);
});

test("a plain table is a Fisher market, with prices in money", async () => {
  // Each good takes half of all money, so its price is that over its supply.
  const market = {
    goods,
    supply: [10, 4],
    consumers: people.map(({ name, weights }) => ({
      name,
      utility: { family: "cobbDouglas", weights },
      budget: 100,
    })),
  };
  const expected = await resultOf("solve -", market);
  expect(expected.prices).toEqual([expect.closeTo(10, 7), expect.closeTo(25, 7)]);
  for (const supply of ["10,4", "wine=4,bread=10"]) {
    const line = `solve - --utility cobbDouglas --parameters budget=100 --supply ${supply}`;
    expect(await resultOf(line, text(plain))).toEqual(expected);
    expect(await resultOf(line, workbook({ Data: plain }))).toEqual(expected);
  }
  const { stdout } = await edgeworth("solve -", market);
  expect(stdout).toMatch(
    /budgets' money\n +bread +10\n +wine +25\n.*budget.*Ann +100 +3\.333 +2\.667/s,
  );
  expect(stdout).not.toMatch(/Trades|endowment/);
});

test("money prices at the wrong level fail, and the report says why", async () => {
  const bought =
    "name,weight bread,weight wine,allocation bread,allocation wine\nAnn,2,1,1,0\nBob,1,2,0,1";
  expect((await edgeworth("check - --prices 1,1 -e 0.01", bought)).exit).toBe(0);
  const { exit, stdout } = await edgeworth("check - --prices 10,10 -e 0.01", bought);
  expect(exit).toBe(1);
  expect(stdout).toContain("value the supply at 20, but the budgets add up to 2");
  expect(stdout).not.toContain("left over");
});

test.each(["measure -", "test - -e 1 --exact"])(
  "%s says in one line how it read a table",
  async (line) => {
    const extra = wide.map((row, k) => [...row, k ? "north" : "region"]);
    const { stderr } = await edgeworth(line, workbook({ Survey: extra }));
    expect(stderr).toMatch(/^Sheet "Survey": .*wide.*2 consumers.*"region".*\n$/);
  },
);

test("an unowned good is refused with the flag that drops it", async () => {
  const salted = text([...long, ["Ann", "salt", 1, 0, 0]]);
  expect((await edgeworth("measure -", salted)).stderr).toMatch(/salt.*--drop-unowned/);
  expect(await resultOf("measure - --drop-unowned", salted)).toEqual(
    await resultOf("measure -", text(long)),
  );
});

test("an ambiguous number is refused with the flag that settles it", async () => {
  const doubtful = "name;bread;wine\nAnn;1,234;1";
  expect((await edgeworth("solve -", doubtful)).stderr).toMatch(/1,234.*--decimal/);
  for (const [mark, price] of [
    ["comma", 1.234],
    ["point", 1234],
  ]) {
    const { prices } = await resultOf(`solve - --decimal ${mark} --numeraire wine`, doubtful);
    expect(prices[0]).toBeCloseTo(price, 5);
  }
});

test.each([
  ["measure -", text(plain), /allocation: is missing.*"allocation bread"/],
  ["solve - --sheet 2", text(plain), /--sheet: is for .xlsx workbooks/],
  ["solve - --layout tall", text(plain), /--layout: is "tall"/],
  ["solve -", workbook({ Data: [...plain, ["Cy", "#REF!", 1]] }), /row 4.*bread.*#REF!/],
  ["solve -", Buffer.from("d0cf11e0a1b11ae1", "hex"), /old .xls/],
  ["solve -", "{ consumers: [] }", /line 1/i],
  ["solve -", "", /empty/],
])("%s on a bad file (%#) names the cause", async (line, input, pattern) => {
  const { exit, stdout, stderr } = await edgeworth(line, input);
  expect([exit, stdout, stderr]).toEqual([2, "", expect.stringMatching(pattern)]);
});

test("the contents decide that a file is JSON, whatever its name", async () => {
  const path = folderWith({ "box.csv": JSON.stringify(documentWith("linear")) });
  expect((await edgeworth(`solve ${path("box.csv")}`)).exit).toBe(0);
});

test("a long read shows progress on a terminal", async () => {
  const rows = Array.from({ length: 60_000 }, (_, i) => [`n${i}`, 1, 2]);
  const { stderr } = await edgeworth("measure -", text([plain[0], ...rows]), { isTTY: true });
  expect(stderr).toMatch(/read [\d,]+ rows, [\d.]+% of the table/);
});

test("--exact keeps a table's fractions, with budgets, waste and a good as numeraire", async () => {
  // With one good its price is fixed by the money, and Ann's third is 1/3 short of her budget.
  const shares = "name,weight cake,allocation cake\nAnn,1,1/3\nBob,1,1/2";
  const line = "test - -e 2/3 --exact --supply 1 --free-disposal";
  expect(await resultOf(line, shares)).toMatchObject({
    verdict: "walrasian",
    smallestEpsilon: "2/3",
    prices: ["2"],
    numeraire: ["1/2"],
    freeDisposal: true,
  });
  expect((await edgeworth(line, shares)).stdout).toMatch(/Ann +1 +2\/3 +1\/3 +33%/);
  expect((await resultOf(`${line} --numeraire cake`, shares)).smallestEpsilon).toBe("1/3");
});

test("an answer says so when a formula's shape is only assumed", async () => {
  const table =
    "name,endowment x,endowment y,allocation x,allocation y\nAnn,1,0,0.4,0.4\nBob,0,1,0.6,0.6";
  for (const command of ["test - -e 1", "measure -", "check - --prices 1,1", "core -", "solve -"]) {
    const assumed = await edgeworth(`${command} --utility x*y/(x+y)`, table);
    expect(assumed.stdout).toContain(
      "This assumes that the preferences of Ann and 1 other are convex",
    );
    const proved = await edgeworth(`${command} --utility x*y`, table);
    expect([proved.exit, proved.stdout]).toEqual([0, expect.not.stringContaining("assume")]);
  }
  expect((await resultOf("measure - --utility x*y/(x+y)", table)).shapeAssumed).toBe(true);
});
