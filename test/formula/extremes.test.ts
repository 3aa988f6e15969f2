import { expect, test } from "vitest";
import { demand, findEquilibrium, testEfficiency } from "../../src/equilibrium/index.js";
import {
  checkPrices,
  leontief,
  smallestEpsilon,
  testAllocation,
  testCore,
} from "../../src/index.js";
import { parseEconomy } from "../../src/json/index.js";
import { edgeworthBox, edgeworthBoxData } from "../../src/plot/index.js";
import { edgeworth } from "../cli/terminal.js";
import { readCases } from "../economies.js";
import { expectCertified, expectNear, expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";
import { utilityOf } from "./formulas.js";

const documentOf = (...pairs) => ({
  consumers: pairs.map(([utility, endowment]) => ({ utility, endowment })),
  allocation: pairs.map(([, endowment]) => endowment),
});
const read = (...pairs) => parseEconomy(documentOf(...pairs));

function priceRatio(...pairs) {
  const { status, prices } = findEquilibrium(read(...pairs).economy);
  expect(status).toBe("found");
  return prices[0] / prices[1];
}

test("maxmin over CRRA keeps its digits at large incomes", () => {
  const prior = (p) => `${p}*(x^-4 - 1)/-4 + (1 - ${p})*(y^-4 - 1)/-4`;
  const { economy, allocation } = read(
    [`min(${prior(0.3)}, ${prior(0.6)})`, [4000, 3000]],
    ["x*y", [3000, 4000]],
  );
  const { lower, upper } = smallestEpsilon(economy, allocation, { numeraire: "total" });
  expectNear([lower, upper], [0.0622632528, 0.0622632528], 1e-9);
});

// The first consumer keeps one unit of y. So the second has 79, on which they spend 20(px + py).
test.each([
  "-exp(-x) - exp(-min(y, 1))",
  "1 - exp(-x) - 2*exp(1 - 3*min(y, 1))",
  "-x^-12 - min(y, 1)^-12",
])("a saturated term does not swamp the rest of %s", (formula) =>
  expectNear(priceRatio([formula, [40, 40]], ["x*y", [40, 40]]), 2.95, 1e-7),
);

test("a cap that never binds changes nothing", () => {
  const [capped, plain] = ["min(1 - exp(-x) - exp(-y), 1)", "-exp(-x) - exp(-y)"].map((formula) =>
    priceRatio([formula, [59, 83]], ["x + sqrt(y)", [280, 34]]),
  );
  expectNear(capped, plain, 1e-7);
});

test.each(["(exp(x) - exp(-x))/(exp(x) + exp(-x))", "(exp(2x) - 1)/(exp(2x) + 1)"])(
  "tanh as %s has its value and slope at any size",
  (tanh) => {
    const utility = utilityOf(`${tanh} + log(y)`, {}, 2);
    for (const x of [0.5, 200, 400, 6000]) {
      expectNear(utility.value([x, 2]), Math.tanh(x) + Math.log(2), 1e-14);
      expectNear(utility.gradient([x, 2]), [Math.cosh(x) ** -2, 0.5], 1e-9);
    }
    // At these prices both consumers' rates of substitution are met, so nobody trades.
    const rate = 5 / Math.cosh(2) ** 2;
    const { economy, allocation } = read([`${tanh} + log(y)`, [2, 5]], [`${rate}*x + y`, [4, 2]]);
    expect(testAllocation(economy, allocation, { epsilon: 1e-4 }).verdict).toBe("walrasian");
  },
);

test.each([1e160, 1e-160])("slopes of %d have the equilibrium of slopes of 1", (size) => {
  const families = (s) => [
    { family: "plc", pieces: [{ slopes: [s, 3 * s] }, { slopes: [3 * s, s], intercept: s }] },
    {
      family: "separablePlc",
      segments: [[{ slope: 2 * s, length: 1 }, { slope: s }], [{ slope: s }]],
    },
    { family: "linear", weights: [s, 2 * s] },
    { family: "additiveCes", weights: [s, 2 * s], rho: 0.9, shift: 1 },
  ];
  const [scaled, plain] = [size, 1].map((s) =>
    families(s).map((utility) => priceRatio([utility, [1, 3]], ["x*y", [4, 2]])),
  );
  expectNear(scaled, plain, 1e-5);
});

test("a cheapest bundle that underflows is no fault", () => {
  const { economy, allocation } = parseEconomy(readCases("underflow"));
  expectCertified(economy, allocation, smallestEpsilon(economy, allocation), 1e-9);
});

test("a free good may be needed in any amount, but not wanted without end", () => {
  const budget = { prices: [0, 1], income: 1e7 };
  const { bundle } = demand(leontief({ requirements: [1e9, 1] }), budget);
  expectNear([bundle[0] / 1e16, bundle[1] / 1e7], [1, 1], 1e-12);
  for (const formula of ["log(x) + y", "y - 1/sqrt(x)", "1/(1/x + 1/y)"])
    expectRefusal(() => demand(utilityOf(formula, {}, 2), budget), "out-of-range", "prices[0]");
});

test("a free numeraire is reported by the test of efficiency as by the search", () => {
  const { economy, allocation } = read(["y", [1, 1]], ["y", [1, 1]]);
  const { reason } = findEquilibrium(economy, { numeraire: "x" });
  expect(reason).toContain("numeraire is free");
  const result = testEfficiency(economy, allocation, { numeraire: "x" });
  expect(result).toMatchObject({ verdict: "undecided", reason });
  expectNear(result.prices, [0, 0.5], 1e-8);
});

test("a buyer who cannot subsist at clearing prices is named in few steps", () => {
  const random = seeded(1);
  const formula = "a*log(x - 1) + b*log(y - 0.5) + log(z - 0.2)";
  const consumers = times(300, (i) => ({
    budget: i === 77 ? 2.5 : random.between(8, 20),
    utility: {
      family: "formula",
      formula,
      parameters: { a: random.between(1, 2), b: random.between(1, 2) },
    },
  }));
  const { reason, stats } = findEquilibrium(
    parseEconomy({ supply: [900, 700, 500], consumers }).economy,
  );
  expect(reason).toContain("consumer 77 cannot afford subsistence");
  expect(stats.iterations).toBeLessThan(500);
  expect(stats.valueCalls).toBeLessThan(10_000);
});

const cara = (size) =>
  read(
    ...[1, 2].map((a) => [`0.5*(1 - exp(-${a}x)) + 0.5*(1 - exp(-${a}y))`, [(3 - a) * size, size]]),
  ).economy;

test("the box tells curves apart by their slopes where their levels agree", () => {
  // Rates of substitution are equal where x − y = 2(100 − x + y).
  const { contractCurve, equilibria, unfinished } = edgeworthBoxData(cara(100));
  const inner = [...contractCurve.left, ...contractCurve.right].filter(
    ([, y]) => y > 0.1 && y < 199.9,
  );
  expect(inner.length).toBeGreaterThan(20);
  for (const [x, y] of inner) expectNear(x - y, 200 / 3, 0.01);
  expect([equilibria.length, equilibria[0].segment, unfinished]).toEqual([1, undefined, undefined]);
  expectNear(equilibria[0].point, [500 / 3, 100], 1e-6);
});

test("the box says so where the slopes are beyond floating point too", () => {
  const { contractCurve, unfinished } = edgeworthBoxData(cara(1000));
  expect([contractCurve, unfinished.layers]).toEqual([
    undefined,
    ["contractCurve", "core", "equilibria"],
  ]);
  expect(edgeworthBox(cara(1000))).toContain("too small");
});

test("the box of a formula that falls has the contract curve of its text", () => {
  const { economy } = read(["0.5*x + 0.5*y - 0.025*(x - y)^2", [14, 1]], ["x*y", [2, 9]]);
  const inner = edgeworthBoxData(economy).contractCurve.left.filter(
    ([x, y]) => Math.min(x, y, 16 - x, 10 - y) > 0.5,
  );
  expect(inner.length).toBeGreaterThan(10);
  for (const [x, y] of inner) expectNear((10 - x + y) / (10 + x - y), (10 - y) / (16 - x), 1e-3);
});

test("every result and report says what is thrown away", async () => {
  const pairs = [
    ["0.5*x + 0.5*y - 0.025*(x - y)^2", [14, 1]],
    ["x*y", [2, 9]],
    ["x + 4*y - y^2", [1, 2.5]],
  ];
  const { economy, allocation } = read(...pairs);
  for (const { thrownAway } of [
    testAllocation(economy, allocation, { epsilon: 0.1 }),
    smallestEpsilon(economy, allocation),
    checkPrices(economy, allocation, [1, 1]),
    testCore(economy, allocation),
    testEfficiency(economy, allocation),
  ]) {
    expect(thrownAway.map(({ consumer }) => consumer)).toEqual([0, 2]);
    expectNear(
      thrownAway.map(({ amounts }) => amounts),
      [
        [3, 0],
        [0, 0.5],
      ],
      1e-9,
    );
  }
  expect(findEquilibrium(economy)).not.toHaveProperty("thrownAway");
  const { stdout } = await edgeworth("measure -", documentOf(...pairs));
  expect(stdout).toContain("consumer 0 throws away 3 of x1. Goods are also thrown away by 1 other");
  const solved = await edgeworth("solve -", documentOf(["x + 4*y - y^2", [1, 7]]));
  expect(solved.stdout).toContain("throws away 5 of x2");
});
