import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { jsonSchema } from "../../scripts/json-schema.js";
import { InputError } from "../../src/index.js";
import { parseEconomy } from "../../src/json/index.js";
import { readCases } from "../economies.js";

const read = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), "utf8"));
const schema = read("../../schema.json");
const isValid = new Ajv({ strict: true }).compile(schema);

function isRead(data) {
  try {
    return Boolean(parseEconomy(data));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

const trader = { utility: "x*y", endowment: [1, 1] };
const buyer = { utility: "x*y", budget: 1 };
const weights = [1, 2];
const withFields = (fields) => ({ consumers: [trader], ...fields });
const withUtility = (utility) => ({ consumers: [{ ...trader, utility }] });
const owning = (amount) => ({ consumers: [trader, { ...trader, endowment: [amount, 1] }] });

test("schema.json is current", () => {
  expect(schema).toEqual(jsonSchema());
});

test("it accepts every reference document, and those of 0.1.0", () => {
  const cases = ["allocations", "coalitions", "equilibria", "formulas"].flatMap(readCases);
  const documents = [
    ...cases.map(({ document }) => document),
    read("../fixtures/0.1.0/families.json"),
  ];
  expect(documents.filter((data) => !isValid(data))).toEqual([]);
});

test.each([
  ...[1, "1", null].map((version) => withFields({ version })),
  withFields({ goods: null, allocation: null, supply: null, description: null }),
  ...[0, "1/3", " 2e-3 ", "+.5"].map(owning),
  ...["Cobb-Douglas", "cobb_douglas", "COBB DOUGLAS", "Cobb–Douglas"].map((family) =>
    withUtility({ family, weights }),
  ),
  ...[1, -3, "−1/2"].map((rho) => withUtility({ family: "ces", weights, rho })),
  ...[0, 2, "1/2", "Infinity", "inf"].map((elasticity) =>
    withUtility({ family: "ces", weights, elasticity }),
  ),
  withUtility({ family: "ces", weights, rho: null, elasticity: 2 }),
  withUtility({ family: "formula", formula: "x^a*y", parameters: { a: "1/3", b: -1 } }),
  withUtility({ family: "plc", pieces: [{ slopes: weights, intercept: -1 }] }),
  { supply: [1, "1/2"], consumers: [buyer, { ...buyer, budget: 0 }] },
])("the schema and the reader both accept %j", (data) => {
  expect([isValid(data), isRead(data)]).toEqual([true, true]);
});

test.each([
  ...[2, "2", 0, true].map((version) => withFields({ version })),
  ...[-1, "-1", "−1/2", "a", "0,5", "", null, "1/2/3"].map(owning),
  ...[{ allocation: [[-1, 1]] }, { consumers: [] }, { epsilon: 1 }, { goods: [1, 2] }].map(
    withFields,
  ),
  ...[
    { family: "cobDouglas", weights },
    { family: "linear", weigths: weights },
    { family: "linear", weights: [-1, 1] },
    { family: "linear", weights: [] },
    { family: "ces", weights },
    { family: "ces", weights, rho: 2 },
    { family: "ces", weights, sigma: 2 },
    { family: "ces", weights, rho: 0.5, elasticity: 2 },
    { family: "ces", weights, rho: "Infinity" },
    { family: "ces", weights, elasticity: -1 },
    { family: "additiveCes", weights, rho: 1 },
    { family: "sqrtShifted", weights, shift: -1 },
    { family: "separablePlc", segments: [[{ slope: -1 }], []] },
    { family: "plc", pieces: [] },
    { family: "formula", formula: "x*y", parameters: { a: "b" } },
    7,
  ].map(withUtility),
  { consumers: [buyer] },
  { supply: [1, 1], consumers: [trader] },
  { supply: [1, -1], consumers: [buyer] },
  { supply: [1, 1], consumers: [buyer, { ...buyer, budget: -1 }] },
  { consumers: [{ ...trader, budget: 1 }] },
])("the schema and the reader both refuse %j", (data) => {
  expect([isValid(data), isRead(data)]).toEqual([false, false]);
});
