import { expect, test } from "vitest";
import { InputError } from "../../src/index.js";
import { parseTable } from "../../src/table/index.js";
import { expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";

const at = (row, heading) => `row ${row}, column "${heading}"`;

test.each([
  ["", "missing", "blank"],
  ...["n/a", "NaN", "inf", "-", "0x10", "1 2", "10²", "1½", "1 1/2", "1,2,3", "5 kg", "(5)"].map(
    (cell) => [cell, "wrong-type", `"${cell}"`],
  ),
  ["-1", "out-of-range", "not negative"],
  ["1/0", "out-of-range", "denominator"],
  ["1e999", "out-of-range", "floating point"],
  ["03-Jan", "wrong-type", "=1/3"],
  [new Date(0), "wrong-type", "a date"],
  [true, "wrong-type", "true"],
  [Number.NaN, "wrong-type", "NaN"],
])("the cell %j is named by row and heading in each layout", (cell, code, words) => {
  for (const rows of [
    [["name", "a", "b"], ["Ann", 1, 2], [], ["Bob", 1, cell]],
    [["name", "weight a", "weight b"], ["Ann", 1, 2], [], ["Bob", 1, cell]],
    [["consumer", "good", "weight"], ["Ann", "a", 2], [], ["Bob", "a", cell]],
  ]) {
    expectRefusal(() => parseTable(rows), code, at(4, rows[0][2]), words);
  }
});

const long = "consumer,good,weight,budget\nAnn,a,1,5\n";

test.each([
  // The file
  ["", {}, "unreadable", "", "empty"],
  ["a,b\n", {}, "missing", "", "no rows"],
  ["data.csv", {}, "unreadable", "", "file's name"],
  ['{ "consumers": [] }', {}, "unreadable", "", "parseEconomy"],
  [Buffer.from("PK\x03\x04"), {}, "unreadable", "", "workbook"],
  [Buffer.from("a,b\n\x01\x02\0"), {}, "unreadable", "", "not text"],
  [7, {}, "wrong-type", "table", "bytes or text"],
  [[{ a: 1 }], {}, "wrong-type", "row 1", "list of cells"],
  [[["a"], [{ toString: 1 }]], {}, "wrong-type", "row 2, column 1", "an object"],
  ['name,a\n"Ann,1\nBob,2', {}, "unreadable", "row 2", "quotation mark"],
  // Its shape
  ["1,2\n3,4", {}, "unreadable", "row 1", "options.headerRow"],
  ["name,a,b\nAnn,1,5,2,5", {}, "wrong-length", "row 2", "quotes"],
  ["name,a,b\nAnn,1,2\nBob,1", {}, "missing", at(3, "b"), "blank"],
  ["name,a,b\nAnn,1,2\n,1,2", {}, "missing", at(3, "name"), "totals"],
  ["name,a,b\nAnn,1,2\nThat is all", {}, "missing", at(3, "a"), "only a note"],
  ["name,a,b\nAnn,1,2\nname,a,b", {}, "wrong-type", at(3, "a"), "repeats the heading"],
  ["name,a,b\nAnn,1,2\nSupply,1,2", {}, "unreadable", at(3, "name"), "options.supply"],
  ["a;b\n0,5;1\n1;0.5", {}, "wrong-type", at(3, "b"), '"0,5" in row 2'],
  ["a,b\n$1,€2", {}, "wrong-type", at(2, "b"), "one currency"],
  [
    `id,a,c,b\n${times(200, (i) => `c${i},1,1,x\n`).join("")}c,1,1,2`,
    {},
    "wrong-type",
    at(202, "b"),
    "options.ignore",
  ],
  ["name,a,b\nAnn,,1\nBob,,2", {}, "missing", at(2, "a"), "blank"],
  ["name,a,b\nAnn,n/a,1\nBob,n/a,2", {}, "wrong-type", at(2, "a"), '"n/a"'],
  ["utility;endowment x\nmin(x, 1,5*x);0,5", {}, "unreadable", at(2, "utility"), '"1,5"'],
  // Its headings
  [",weight,,endowment,\nname,a,b,a,b\nAnn,1,2,3,4", {}, "unreadable", "row 1", '"weight a"'],
  [",weight,weight\nname,a,b\nAnn,1,2", {}, "unreadable", "row 1", '"weight a"'],
  [
    "weight a,endowment a (kg)\n1,2",
    {},
    "missing",
    'column "endowment a (kg)"',
    '"weight a", call',
  ],
  ["family,a,b\nleontief,1,2", {}, "unknown-key", 'column "family"', '"utility"'],
  ["a,Budget ($)\n1,2", {}, "unknown-key", 'column "Budget ($)"', '"budget"'],
  ["a,b,A\n1,2,3", {}, "unreadable", 'column 3, "A"', "column 1"],
  ["weight a,a_weight\n1,2", {}, "unreadable", 'column 2, "a_weight"', "column 1"],
  ["weight a,weight b,endowment a\n1,2,3", {}, "missing", 'column "weight b"', '"endowment b"'],
  ["weight tea,endowmnet tea\n1,2", {}, "unknown-key", 'column "endowmnet tea"', '"endowment tea"'],
  ["consumer,good,weight,alloc\nAnn,a,1,2", {}, "unknown-key", 'column "alloc"', '"allocation"'],
  ["weight bench,rope,mat\n1,2,3", {}, "unreadable", 'column "rope"', "options.layout"],
  ["name,a,weight\nAnn,1,2", {}, "unreadable", 'column "weight"', "options.ignore"],
  ["n,a\n1,5\n2,5\n3,5\n4,5", {}, "unreadable", 'column "n"', "index"],
  ["who,what,bid\nAnn,101,5\nAnn,102,3", {}, "unreadable", at(3, "who"), '"long"'],
  ["a,b\nx,y", {}, "unreadable", "", "no column of weights"],
  // Long tables
  [`${long}Bob,a,1,5\nann,A,1,5`, {}, "unreadable", at(4, "good"), "row 2"],
  [`${long}Ann,b,1,6`, {}, "unreadable", at(3, "budget"), "row 2"],
  [`${long}Bob,b,1,`, {}, "missing", at(3, "budget"), "blank"],
  [`${long}Ann,Total,1,5`, {}, "unreadable", at(3, "good"), "totals"],
  // Utilities
  ["utility,a\ncobdouglas,1", {}, "unknown-family", at(2, "utility"), 'Did you mean "cobbDouglas"'],
  ["utility,a\nplc,1", {}, "unsupported", at(2, "utility"), "formula"],
  ["utility,a\nlinear,1\n,1", {}, "missing", at(3, "utility"), "options.utility"],
  ["a,b\n1,2", { utility: "ces" }, "missing", "", "options.parameters"],
  ["a,b\n1,2", { utility: "lineal" }, "unknown-family", "options.utility", '"linear"'],
  ["a,b\n1,2", { parameters: { rho: 2 } }, "not-concave", "options.parameters.rho", "at most 1"],
  ["RHO,a\n0.5,1\n2,1", {}, "not-concave", at(3, "RHO"), "at most 1"],
  ["rho,elasticity,a\n0.5,2,1", {}, "out-of-range", at(2, "elasticity"), "blank"],
  ["sigma,a\n2,1", {}, "unknown-key", 'column "sigma"', "exponent"],
  ["name,a,b\nAnn,0,0", { utility: "leontief" }, "out-of-range", "row 2", '"Ann" are all 0'],
  ["endowment a,endowment b\n1,2", {}, "missing", "", '"weight a"'],
  ["utility,endowment a\na*c,1", {}, "unknown-key", at(2, "utility"), '"c"'],
  ["endowment a\n1", { utility: "a*c" }, "unknown-key", "options.utility", '"c"'],
  ["utility,budget\nx*y,1", {}, "missing", "", "options.supply"],
  // Goods
  [
    "weight a,weight b,endowment a,endowment b\n1,1,1,0",
    {},
    "unowned-good",
    "",
    "options.dropUnowned",
  ],
  [
    "consumer,good,weight,endowment,allocation\nAnn,a,1,0,1",
    { dropUnowned: true },
    "unowned-good",
    "",
    '"Ann" is allocated',
  ],
  [
    "endowment a,endowment b\n1,0",
    { utility: "a + b", dropUnowned: true },
    "unowned-good",
    "",
    "a formula uses it",
  ],
  // Options
  ["a\n1", { delimeter: ";" }, "unknown-key", "options.delimeter", '"delimiter"'],
  ["a\n1", { layout: "tall" }, "out-of-range", "options.layout", "long"],
  ["a\n1", { headerRow: 5 }, "out-of-range", "options.headerRow", "empty"],
  ["bread\n1", { ignore: ["bred"] }, "unknown-key", "options.ignore[0]", '"bread"'],
  ["a,b\n1,2", { supply: [1] }, "wrong-length", "options.supply", "Give 2"],
  ["a,b\n1,2", { supply: { a: 1 } }, "missing", "options.supply", '"b"'],
  ["a,b\n1,2", { supply: -1 }, "out-of-range", "options.supply", "negative"],
  [
    "a,b\n1,2",
    { parameters: { budgte: 2 } },
    "unknown-key",
    "options.parameters.budgte",
    '"budget"',
  ],
  [Buffer.from("a\n1"), { encoding: "klingon" }, "unsupported", "options.encoding", "utf-8"],
])("%j with %j is refused, with the cause", (input, options, code, path, words) => {
  expectRefusal(() => parseTable(input, options), code, path, words);
});

test("a table past a limit is refused before its numbers are read", () => {
  const goods = (count) => times(count, (j) => `g${j}`);
  const ones = (count) => times(count, () => 1).join();
  for (const [text, words] of [
    [`${goods(1001)}\n${ones(1001)}`, "1001 goods"],
    [`${goods(1000)}\n${ones(1000)}\n${"x\n".repeat(60_000)}`, "pairs"],
    [
      `a,b,c\n${goods(1001)
        .map((good) => `Ann,${good},-1\n`)
        .join("")}`,
      "1001 goods",
    ],
  ]) {
    expectRefusal(() => parseTable(text), "too-large", "", words);
  }
  expectRefusal(() => parseTable("1,".repeat(1e6)), "too-large", "row 1", "characters");
});

test("a table of any cells is read or refused, and never crashes the reader", () => {
  const random = seeded(1);
  const headings =
    "name,consumer,good,weight,endowment,allocation,weight a,endowment a,a_allocation,weight b,utility,rho,elasticity,shift,budget,supply,id,a,,__proto__".split(
      ",",
    );
  const cells = [
    "1",
    "1",
    "2",
    "0",
    "0.5",
    "-1",
    "1/3",
    '"1,234"',
    "",
    "Ann",
    "a",
    "ces",
    "a*b",
    "inf",
    "constructor",
    "Total",
    '"',
  ];
  const choices = [
    {},
    {},
    { layout: "long" },
    { layout: "wide" },
    { layout: "plain" },
    { headerRow: 0 },
    { utility: "a" },
    { dropUnowned: true, supply: [1] },
  ];
  let read = 0;
  for (let k = 0; k < 4000; k++) {
    const width = random.integer(1, 5);
    const first = times(width, () => random.pick(cells));
    const row = () => first.map((cell) => (random.chance(0.7) ? cell : random.pick(cells)));
    const text = [
      times(width, () => random.pick(headings)),
      ...times(random.integer(0, 3), row),
    ].join("\n");
    try {
      parseTable(text, random.pick(choices));
      read++;
    } catch (error) {
      expect(error, text).toBeInstanceOf(InputError);
    }
  }
  expect(read).toBeGreaterThan(100);
});
