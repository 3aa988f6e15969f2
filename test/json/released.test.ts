import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkCoalition } from "../../src/coalitions/index.js";
import {
  checkPricesExact,
  checkWitnessExact,
  parseEconomyExact,
  parseExactResult,
} from "../../src/exact/index.js";
import * as edgeworth from "../../src/index.js";
import { parseEconomy, toDocument } from "../../src/json/index.js";
import { verify } from "../../src/proof/index.js";
import { verify as verifyAsItStands } from "../../src/proof/kernel/verify.js";
import { parseTable } from "../../src/table/index.js";
import { expectNear } from "../expect.js";

const { checkPrices, checkWitness } = edgeworth;
const bytes = (name) => readFileSync(new URL(`../fixtures/0.1.0/${name}.json`, import.meta.url));
const saved = (name) => JSON.parse(bytes(name).toString());

test("a document with every family and spelling of 0.1.0 opens whole", () => {
  const { additiveCes, ces, cobbDouglas, leontief, linear, plc, separablePlc, sqrtShifted } =
    edgeworth;
  const consumers = [
    [ces({ weights: [1, 2, 3], rho: -0.5 }), [1, 0, 0.25]],
    [cobbDouglas({ weights: [2, 1, 1] }), [0, 1, 0.5]],
    [additiveCes({ weights: [1, 1, 2], rho: 0.3 }), [0.5, 0.5, 0]],
    [additiveCes({ weights: [3, 1, 1], rho: 0.6, shift: 0.1 }), [0.25, 1, 1]],
    [sqrtShifted({ weights: [1, 2, 1], shift: 1 }), [1, 0.25, 1]],
    [linear({ weights: [1, 0, 2] }), [2, 1, 0]],
    [leontief({ requirements: [1, 2, 0] }), [0, 0, 2]],
    [plc({ pieces: [{ slopes: [1, 2, 1] }, { slopes: [0, 0, 0], intercept: 1 }] }), [1, 1, 1]],
    [
      separablePlc({ segments: [[{ slope: 3, length: 0.5 }, { slope: 1 }], [{ slope: 2 }], []] }),
      [1, 1, 0],
    ],
  ].map(([utility, endowment], i) => ({ ...(i === 0 && { name: "Zoë" }), utility, endowment }));
  expect(parseEconomy(bytes("families"))).toStrictEqual({
    economy: { consumers, goods: ["pain", "café", "olive oil"] },
    allocation: consumers.map(() => [0.75, 23 / 36, 23 / 36]),
    description: saved("families").description,
  });
});

test.each([
  ["bread-and-wine.yes", {}],
  ["bread-and-wine.no", {}],
  ["bread-and-wine.total", { numeraire: "total" }],
  ["families.measure", {}],
])("the prices and the witness of %s prove the bounds that they did", (name, options) => {
  const { economy, allocation } = parseEconomy(bytes(name.split(".")[0]));
  const { prices, witness, lower, upper } = saved(name);
  expect(prices ?? witness).toBeDefined();
  if (prices) expectNear(checkPrices(economy, allocation, prices, options).epsilon, upper, 1e-11);
  if (witness)
    expectNear(checkWitness(economy, allocation, witness, options).epsilon, lower, 1e-11);
});

test("a saved equilibrium is still one, and a saved coalition still blocks", () => {
  const { economy, allocation } = parseEconomy(bytes("bread-and-wine"));
  const solution = saved("bread-and-wine.solve");
  expect(checkPrices(economy, solution.allocation, solution.prices).epsilon).toBeLessThan(1e-12);
  const { coalition } = saved("bread-and-wine.core");
  expect(checkCoalition(economy, allocation, coalition).valid).toBe(true);
});

test.each(["thirds.yes", "thirds.no", "arrow.tie"])("the exact result %s opens whole", (name) => {
  const { economy, allocation } = parseEconomyExact(bytes(name.split(".")[0]));
  const result = parseExactResult(bytes(name).toString());
  expect(JSON.parse(JSON.stringify(result))).toEqual(saved(name));
  const { epsilon } = result.prices
    ? checkPricesExact(economy, allocation, result.prices)
    : checkWitnessExact(economy, allocation, result.witness);
  expect(epsilon.toFraction()).toBe(saved(name).smallestEpsilon);
});

const second = (name) => readFileSync(new URL(`../fixtures/0.2.0/${name}`, import.meta.url));

test.each(["formulas", "budgets"])(
  "the document of 0.2.0 with %s opens whole, and has its ε",
  (name) => {
    const { economy, allocation } = parseEconomy(second(`${name}.json`));
    expect(toDocument(economy, allocation)).toEqual(JSON.parse(second(`${name}.json`)));
    const { lower, upper } = JSON.parse(second("bounds.json"))[name];
    const found = edgeworth.smallestEpsilon(economy, allocation);
    expectNear([found.lower, found.upper], [lower, upper], 1e-6 * upper);
  },
);

test.each(["rooms", "village"])("the table %s of 0.2.0 reads as it did", (name) => {
  const { economy, allocation } = parseTable(second(`${name}.csv`));
  expect(toDocument(economy, allocation)).toEqual(JSON.parse(second(`${name}.json`)));
});

test("a true certificate of 0.2.0 stays proved, though it does not say what is kept", () => {
  const certificate = JSON.parse(second("past-a-peak.certificate.json"));
  expect(verifyAsItStands(certificate).status).toBe("invalid");
  expect(verify(certificate).status).toBe("proved");
  certificate.claim.epsilon = certificate.claim.lower * 0.999;
  expect(verify(certificate).status).toBe("invalid");
});
