import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { formulaUtility } from "../../src/formula/index.js";
import { ces, linear, oracleUtility } from "../../src/index.js";
import { parseEconomy, toDocument } from "../../src/json/index.js";
import { readCases } from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";

const again = (economy, allocation) =>
  parseEconomy(JSON.stringify(toDocument(economy, allocation)));
const alone = (utility, goods) => ({ consumers: [{ utility, endowment: [1, 1] }], goods });

test("every family reads back as it was", () => {
  const families = readFileSync(new URL("../fixtures/0.1.0/families.json", import.meta.url));
  for (const input of [families, ...readCases("allocations").map(({ document }) => document)]) {
    const { economy, allocation } = parseEconomy(input);
    expect(again(economy, allocation)).toStrictEqual({ economy, allocation });
  }
  for (const elasticity of [0, 0.5, 1, Infinity]) {
    const economy = alone(ces({ weights: [1, 2], elasticity }), ["a", "b"]);
    expect(again(economy).economy).toStrictEqual(economy);
  }
});

test("a document of formulas is written as it was read", () => {
  for (const { document } of readCases("formulas")) {
    const { economy, allocation } = parseEconomy(document);
    expect(toDocument(economy, allocation)).toEqual({ version: 1, ...document });
  }
});

test("a Fisher market is plain data that shares nothing with the economy", () => {
  const utility = linear({ weights: [1, 2] });
  const market = {
    supply: Float64Array.of(1, 3),
    consumers: [{ name: "Ann", utility, budget: 5, age: 40 }],
  };
  const document = toDocument(market, [Float64Array.of(1, 3)]);
  expect(document).toStrictEqual({
    version: 1,
    supply: [1, 3],
    consumers: [{ name: "Ann", utility: { family: "linear", weights: [1, 2] }, budget: 5 }],
    allocation: [[1, 3]],
  });
  document.consumers[0].utility.weights[0] = 9;
  expect(utility.value([1, 0])).toBe(1);
});

test.each([
  [["x", "y"], undefined, "2x + a*sqrt(y)"],
  [["x", "y"], ["bread", "olive oil"], "2`bread` + a*sqrt(`olive oil`)"],
  [2, ["e1", "log"], "2`e1` + a*sqrt(`log`)"],
  [2, ["x", "wine"], "2`x` + a*sqrt(wine)"],
])("a formula over %j takes the economy's names %j", (names, goods, formula) => {
  const utility = formulaUtility({
    formula: "2x + a*sqrt(y)",
    goods: names,
    parameters: { a: "1/3" },
  });
  const document = toDocument(alone(utility, goods));
  expect([document.goods, document.consumers[0].utility.formula]).toEqual([
    goods ?? names,
    formula,
  ]);
  expectNear(parseEconomy(document).economy.consumers[0].utility.value([5, 9]), 11, 1e-12);
});

test.each([
  [["y", "x"], "name for good 1"],
  [["a", "b"], "a parameter"],
  [["b", "b"], "Rename"],
])("a formula that the names %j would change is refused", (goods, words) => {
  const utility = formulaUtility({ formula: "x^a*y", goods: 2, parameters: { a: 2 } });
  expectRefusal(
    () => toDocument(alone(utility, goods)),
    "unsupported",
    "consumers[0].utility.formula",
    words,
  );
});

test("an oracle is refused, and so is a family with a function of the user's own", () => {
  const value = ([x, y]) => x + y;
  const derived = Object.assign(Object.create(linear({ weights: [1, 2] })), { value });
  for (const utility of [oracleUtility({ goods: 2, value }), derived]) {
    expectRefusal(
      () => toDocument(alone(utility)),
      "unsupported",
      "consumers[0].utility",
      "formulaUtility",
    );
  }
});
