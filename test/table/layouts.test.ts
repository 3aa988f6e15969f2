import { expect, test } from "vitest";
import { parseEconomyExact } from "../../src/exact/index.js";
import { parseEconomy, toDocument } from "../../src/json/index.js";
import { parseTable } from "../../src/table/index.js";
import { tableDocument } from "../../src/table/table-document.js";
import { expectNear } from "../expect.js";
import { seeded, times } from "../random.js";

const csv = (rows) => rows.map((cells) => cells.join()).join("\n");
const documentOf = (input, options) => {
  const { economy, allocation } = parseTable(input, options);
  return toDocument(economy, allocation);
};
const utilitiesOf = (input, options) =>
  documentOf(input, options).consumers.map(({ utility }) => utility);

test("one economy is the same from a document, a wide table, a long one and a sheet", () => {
  for (let seed = 0; seed < 30; seed++) {
    const random = seeded(seed);
    const goods = times(random.integer(2, 4), (j) => `good ${j}`);
    const vector = () => goods.map(() => random.between(0.1, 2) * 10 ** random.integer(-8, 8));
    const consumers = times(random.integer(1, 5), (i) => ({
      name: `c${i}`,
      utility: { family: "ces", weights: vector(), rho: random.between(-2, 1) },
      endowment: vector(),
    }));
    const allocation = consumers.map(vector);
    const roles = ["weight", "endowment", "allocation"];
    const wide = [
      ["name", "rho", ...roles.flatMap((role) => goods.map((good) => `${role} ${good}`))],
      ...consumers.map(({ name, utility, endowment }, i) => [
        name,
        utility.rho,
        ...utility.weights,
        ...endowment,
        ...allocation[i],
      ]),
    ];
    const long = [
      ["good", "consumer", ...roles, "rho"],
      ...goods.flatMap((good, j) =>
        consumers.map(({ name, utility, endowment }, i) => [
          good,
          name,
          utility.weights[j],
          endowment[j],
          allocation[i][j],
          j ? "" : utility.rho,
        ]),
      ),
    ];
    const expected = parseEconomy({ goods, consumers, allocation });
    for (const input of [wide, long, csv(wide), csv(long)]) {
      const { reading: _, ...parsed } = parseTable(input);
      expect(parsed).toStrictEqual(expected);
      expect(parseEconomy(JSON.stringify(tableDocument(input).document))).toStrictEqual(expected);
    }
  }
});

const market = {
  version: 1,
  goods: ["bread", "wine"],
  supply: [1, 1],
  consumers: [
    { name: "Ann", utility: { family: "linear", weights: [1, 2] }, budget: 1 },
    { name: "Bob", utility: { family: "linear", weights: [0, 3] }, budget: 1 },
  ],
};

test.each([
  ["plain", "who,bread,wine\nAnn,1,2\nBob,0,3"],
  ["plain", ",bread,wine\nAnn,1,2\nBob,0,3"],
  ["plain", "bread,wine,name\n1,2,Ann\n0,3,Bob"],
  ["plain", "id,name,town,bread,wine,Total\n17,Ann,Rome,1,2,3\n4,Bob,Oslo,0,3,3"],
  ["plain", "A survey, wave two, final\nwho,bread,wine\nAnn,1,2\nBob,0,3\nMean,0.5,2.5"],
  ["plain", "Survey,2024,March\nwho,bread,wine,notes\nAnn,1,2\nBob,0,3"],
  ["wide", "name,weight-bread,wineWeight\nAnn,1,2\nBob,0,3"],
  ["wide", "Name,Weight_bread,wine.WEIGHT,age\nAnn,1,2,30\nBob,0,3,40"],
  ["wide", "household,weights: bread,wine (weight),weight total\nAnn,1,2,3\nBob,0,3,3"],
  ["long", "consumer,good,weight\nAnn,bread,1\nAnn,wine,2\nBob,wine,3"],
  ["long", "Weight,Good,Consumer,notes\n1,bread,Ann,a\n2,wine,ANN,b\n3,Wine.,Bob,c"],
  ...["who,what,bid", "agent,item,utility", "a,b,budget", "x,y,preference weight", ",,"].map(
    (headings) => [
      "long",
      `${headings}\nAnn,bread,1\nAnn,wine,2\nBob,wine,3`,
      headings === ",," ? { headerRow: 0 } : {},
    ],
  ),
])("the default Fisher market comes from a %s table: %j", (layout, text, options) => {
  expect(documentOf(text, options)).toEqual(market);
  expect(parseTable(text, options).reading.layout).toBe(layout);
});

test.each([
  ["user,item,rating\n7,101,5\n7,102,3\n8,101,1", {}, ["101", "102"], ["7", "8"]],
  ["user,bread,wine\n7,1,5\n9,2,3", {}, ["bread", "wine"], ["7", "9"]],
  ["hhid,village,bid,squid\n7,Nord,1,5\n9,Nord,2,3", {}, ["bid", "squid"], ["7", "9"]],
  ["village,code,a,b\nNord,x,1,5\nNord,y,2,3", {}, ["a", "b"], ["x", "y"]],
  ["food,household\n7,1\n9,2", {}, ["food", "household"], [undefined, undefined]],
  ["name,2020,2021\nAnn,1,2", {}, ["2020", "2021"], ["Ann"]],
  ["0,1\n5,6", { headerRow: 1 }, ["0", "1"], [undefined]],
  ["3,1\n5,6", { headerRow: 0 }, ["x1", "x2"], [undefined, undefined]],
  ["code,a,b\n12,1,2\n7b,2,1", { names: "Code" }, ["a", "b"], ["12", "7b"]],
  ["age,a,b\n12,1,2", { ignore: ["age"] }, ["a", "b"], [undefined]],
  ["weight bench,budget\n1,2", { layout: "plain" }, ["weight bench", "budget"], [undefined]],
])("the goods and the names are found in %j with %j", (text, options, goods, names) => {
  const { economy } = parseTable(text, options);
  expect([economy.goods, economy.consumers.map(({ name }) => name)]).toEqual([goods, names]);
});

test("each row has a family of its own, with just the parameters that it needs", () => {
  const text = `utility,rho,elasticity,shift,weight a,weight b
    CES,1/2,,,1,2
    ces,,0.5,,1,2
    ces,,inf,,1,2
    Cobb-Douglas,,,,1,2
    leontief,,,,1,2
    additive ces,0.3,,2,1,2
    sqrt_shifted,,,4,1,2
    ,,,,1,2`;
  const weights = [1, 2];
  expect(utilitiesOf(text, { utility: "linear" })).toEqual([
    { family: "ces", weights, rho: 0.5 },
    { family: "ces", weights, rho: -1 },
    { family: "linear", weights },
    { family: "cobbDouglas", weights },
    { family: "leontief", requirements: weights },
    { family: "additiveCes", weights, rho: 0.3, shift: 2 },
    { family: "additiveCes", weights, rho: 0.5, shift: 4 },
    { family: "linear", weights },
  ]);
  expect(utilitiesOf("a,b\n1,2", { utility: "ces", parameters: { elasticity: 2 } })).toEqual([
    { family: "ces", weights, rho: 0.5 },
  ]);
});

test.each([
  ["name,utility,a,ENDOWMENT TEA,endowment cake\nAnn,tea^a*cake^b,2,1,1", {}],
  ["consumer,good,endowment,A\nAnn,tea,1,2\nAnn,cake,1,2", { utility: "tea^a*cake^b" }],
  ["name,a\nAnn,2", { utility: "tea^a*cake^b", supply: { tea: 1, cake: 2 } }],
  ["utility,a,budget\nx^a*y^b,2,10", { supply: [1, 2] }],
])("a formula takes its parameters from the columns and the options: %j", (text, options) => {
  const { economy, reading } = parseTable(text, { ...options, parameters: { b: "1/2" } });
  expectNear(economy.consumers[0].utility.value([3, 4]), 18, 1e-12);
  expect(reading.ignored).toEqual([]);
});

test("the supply is the table's, the option's, or what the allocation hands out", () => {
  const allocated =
    "weight a,weight b,allocation a,allocation b,budget\n1,1,0.1,1/3,5\n1,2,0.2,1/2,7";
  expect(documentOf(allocated)).toMatchObject({
    supply: [0.3, expect.closeTo(5 / 6, 14)],
    consumers: [{ budget: 5 }, { budget: 7 }],
  });
  expect(tableDocument(allocated).document.supply).toEqual(["0.3", "5/6"]);
  for (const [supply, amounts] of [
    ["1/2", [0.5, 0.5]],
    [
      [2, "3"],
      [2, 3],
    ],
    [{ B: 3, a: 2 }, [2, 3]],
  ]) {
    expect(documentOf(allocated, { supply }).supply).toEqual(amounts);
  }
  const long = "consumer,good,weight,supply,budget\nAnn,a,1,4,9\nAnn,b,1,5,\nBob,a,1,4,8";
  expect(documentOf(long)).toMatchObject({
    supply: [4, 5],
    consumers: [{ budget: 9 }, { budget: 8 }],
  });
});

test("a good that nobody owns can be dropped", () => {
  const text = "consumer,good,weight,endowment,allocation\nAnn,a,1,0,0\nAnn,b,2,3,3\nAnn,c,4,5,5";
  expect(documentOf(text, { dropUnowned: true })).toEqual({
    version: 1,
    goods: ["b", "c"],
    consumers: [{ name: "Ann", utility: { family: "linear", weights: [2, 4] }, endowment: [3, 5] }],
    allocation: [[3, 5]],
  });
  expect(documentOf("a,b\n1,2", { supply: [0, 7], dropUnowned: true })).toMatchObject({
    goods: ["b"],
    supply: [7],
  });
});

test("a table's digits all reach exact arithmetic", () => {
  const { document } = tableDocument(
    "weight a;endowment a\n1;0,1000000000000000000001\n1;1/3\n1;12,5%",
  );
  const { consumers } = parseEconomyExact(document).economy;
  expect(consumers.map(({ endowment }) => endowment[0].toFraction())).toEqual([
    "1000000000000000000001/10000000000000000000000",
    "1/3",
    "1/8",
  ]);
});

test("the reading says all that was assumed, skipped, ignored or dropped", () => {
  const text =
    "Survey\n\n;who;what;bid\n0;Zoë;tea;1,5\n1;zoë;cake;1.200\n2;Bob;jam;1\nSource: a survey";
  const options = { supply: [2, 2, 0], dropUnowned: true };
  expect(
    parseTable(Buffer.from(text.replace("Bob;jam;1", "Bob;jam;1\n3;Bob;tea;1"), "latin1"), options)
      .reading,
  ).toEqual({
    layout: "long",
    ignored: ["column 1"],
    dropped: ["jam"],
    summary:
      "Read a long table (Windows-1252, semicolons, decimal commas, points between thousands) as " +
      "a Fisher market of 2 consumers and 2 goods, with linear utilities, a budget of 1 each and " +
      '2 of each good. The consumer is in column "who", the good is in column "what" and the ' +
      'weight is in column "bid". The headings are in row 3. Names such as "zoë" and "Zoë" are ' +
      "taken for one. 2 pairs that it leaves out are read as 0. Skipped the totals or notes in " +
      'row 8. Ignored column 1. Dropped the unowned good "jam".',
  });
  const { summary } = parseTable("name,weight a,endowment a,\x1b[2J\nAnn,1,1,x\nAnn,1,1,y").reading;
  expect(summary).toContain('Names repeat in column "name", as in rows 2 and 3');
  expect(parseTable("weight a,weight b,income\n1,2,9").reading.summary).toContain(
    'head it "budget"',
  );
  expect(summary).toContain(String.raw`Ignored column "\u001b[2J"`);
});

test("progress rises to the end of a large table", () => {
  const rows = times(30_000, (i) => `consumer ${i >> 1},good ${i % 2},1`);
  const shares = [];
  parseTable(`who,what,bid\n${rows.join("\n")}`, { onProgress: ({ share }) => shares.push(share) });
  expect(shares.length).toBeGreaterThan(3);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);
});
