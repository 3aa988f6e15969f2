import { expect, test } from "vitest";
import { findEquilibrium } from "../../src/equilibrium/index.js";
import { additiveCes, ces, checkPrices, linear, oracleUtility } from "../../src/index.js";
import {
  asOracle,
  economyOf,
  oracleEconomyOf,
  PIECEWISE,
  randomDocument,
  readCases,
  SMOOTH,
  supplyOf,
  worthOf,
} from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";

/** What `found` promises. `checkPrices` itself refuses an allocation that does not add up. */
function expectEquilibrium(
  economy,
  { status, prices, allocation, excessDemand },
  tolerance = 1e-9,
) {
  expect(status).toBe("found");
  const { epsilon, consumers } = checkPrices(economy, allocation, prices);
  const worth = worthOf(economy, prices);
  expect(Math.max(epsilon, ...consumers.map(({ budgetGap }) => budgetGap))).toBeLessThanOrEqual(
    tolerance * worth,
  );
  const unsold = supplyOf(economy).map((supply, j) =>
    prices[j] > 0 ? excessDemand[j] / supply : 0,
  );
  expectNear(
    unsold,
    prices.map(() => 0),
    tolerance,
  );
}

const distanceTo = (references, prices) =>
  Math.min(...references.map((p) => Math.max(...p.map((x, j) => Math.abs(x - prices[j])))));

test.each(readCases("equilibria"))("$name", ({ document, prices }) => {
  for (const [wrap, tolerance] of [
    [undefined, 1e-9],
    [asOracle, 1e-7],
  ]) {
    const economy = economyOf(document, wrap);
    for (const start of [undefined, prices[0].map((_, j) => 3 ** j)]) {
      const result = findEquilibrium(economy, { start });
      expectEquilibrium(economy, result, tolerance);
      expect(distanceTo(prices, result.prices)).toBeLessThan(1e-6);
    }
  }
});

test.each([true, false])(
  "a start reaches each of Shapley and Shubik's equilibria, with gradients %s",
  (withGradient) => {
    const economy = oracleEconomyOf(readCases("oracles")[0], withGradient);
    const ratios = [undefined, [1, 0.1], [1, 1.2], [1, 5]].map((start) => {
      const result = findEquilibrium(economy, { start });
      expectEquilibrium(economy, result, 1e-7);
      return result.prices[1] / result.prices[0];
    });
    expectNear(ratios, [1.3297139, 0.1971407, 1.3297139, 3.5965414], 1e-6);
  },
);

test("of 500 smooth economies up to 50 × 10, at least 99% are found, and none wrongly", () => {
  let found = 0;
  for (let seed = 0; seed < 500; seed++) {
    const economy = economyOf(randomDocument(seed, { consumers: 50, goods: 10, families: SMOOTH }));
    const result = findEquilibrium(economy);
    if (result.status !== "found") continue;
    expectEquilibrium(economy, result);
    found++;
  }
  expect(found).toBeGreaterThanOrEqual(495);
});

test("piecewise-linear economies with positive endowments, which have an equilibrium, are all found", () => {
  for (let seed = 0; seed < 80; seed++) {
    const document = randomDocument(seed, { families: PIECEWISE });
    for (const consumer of document.consumers)
      consumer.endowment = consumer.endowment.map((x) => x || 0.1);
    expectEquilibrium(economyOf(document), findEquilibrium(economyOf(document)));
  }
});

test("a large linear market takes few iterations, and everyone buys only their best value", () => {
  const random = seeded(1);
  const vector = () => times(30, () => random.between(0.1, 2));
  const consumers = times(100, () => ({
    utility: { family: "linear", weights: vector() },
    endowment: vector(),
  }));
  const economy = economyOf({ consumers });
  const result = findEquilibrium(economy);
  expectEquilibrium(economy, result);
  expect(result.stats.iterations).toBeLessThan(500);
  for (const [i, { utility }] of consumers.entries()) {
    const values = utility.weights.map((weight, j) => weight / result.prices[j]);
    const bought = values.filter((_, j) => result.allocation[i][j] > 1e-4);
    expect(Math.min(...bought) / Math.max(...values)).toBeGreaterThan(1 - 1e-8);
  }
});

const gale = readCases("exact").find(({ name }) => name.startsWith("Gale")).document;
const arrow = {
  consumers: [
    { utility: linear({ weights: [1, 0] }), endowment: [1, 0] },
    { utility: additiveCes({ weights: [1, 1], rho: 0.5 }), endowment: [0, 1] },
  ],
};

test.each([
  ["Gale's", economyOf(gale)],
  ["Gale's, as oracles,", economyOf(gale, asOracle)],
  ["Arrow's", arrow],
])("%s economy is never reported as having an equilibrium", (_, economy) => {
  for (const start of [undefined, [1, 0], [1, 1e-12], [0, 1]]) {
    const result = findEquilibrium(economy, { start });
    expect(result).toMatchObject({
      status: "not-found",
      reason: expect.stringContaining("quasi-equilibrium"),
    });
    expectNear(result.prices, [1, 0], 1e-6);
  }
});

test("a price that is truly tiny is kept", () => {
  // One consumer keeps the endowment, so prices are marginal utilities: 1 to 2^(ρ − 1).
  const economy = {
    consumers: [{ utility: ces({ weights: [1, 1], rho: -39 }), endowment: [1, 2] }],
  };
  const { status, prices } = findEquilibrium(economy);
  expect(status).toBe("found");
  expectNear(prices[1], 2 ** -40, 1e-9);
});

test("at a limit it returns the best point, and says why", () => {
  const economy = economyOf(readCases("equilibria")[4].document);
  const result = findEquilibrium(economy, { maxIterations: 5, numeraire: [1, 2, 3] });
  expect(result).toMatchObject({
    status: "not-found",
    reason: expect.stringContaining("maxIterations"),
  });
  expect(
    checkPrices(economy, result.allocation, result.prices, { numeraire: [1, 2, 3] }).epsilon,
  ).toBe(result.epsilon);
  expectRefusal(() => findEquilibrium(economy, { start: [1, 1] }), "wrong-length", "options.start");
});

test("nor is Gale's economy with two goods that would be free", () => {
  const consumers = [
    { utility: linear({ weights: [1, 0, 0] }), endowment: [1, 3, 2] },
    { utility: linear({ weights: [0, 2, 1] }), endowment: [0, 1, 2] },
  ];
  expect(findEquilibrium({ consumers }).status).toBe("not-found");
});

test.each([1e7, 1e8])("nor is Gale's economy where the gift is one unit beside %d", (much) => {
  const consumers = [
    { utility: linear({ weights: [1, 0] }), endowment: [much, 0] },
    { utility: linear({ weights: [0, 1] }), endowment: [1, 1] },
  ];
  expect(findEquilibrium({ consumers }, { maxIterations: 5000 }).status).toBe("not-found");
});

test("a good that nobody wants does not hold up a linear market", () => {
  // The first and third swap goods 1 and 4, and the second keeps goods 0 and 3.
  const consumers = [
    { utility: linear({ weights: [0, 0, 0, 0, 2] }), endowment: [0, 2, 3, 0, 0] },
    { utility: linear({ weights: [1, 0, 0, 3, 0] }), endowment: [1, 0, 4, 2, 0] },
    { utility: linear({ weights: [1, 2, 0, 0, 0] }), endowment: [0, 0, 0, 0, 1] },
  ];
  const result = findEquilibrium({ consumers }, { maxIterations: 1000 });
  expectEquilibrium({ consumers }, result);
  const { prices } = result;
  expectNear([prices[2], prices[3] / prices[0], prices[4] / prices[1]], [0, 3, 2], 1e-6);
});

test("a range of low prices is not mistaken for a quasi-equilibrium", () => {
  // No trade is an equilibrium at (t, 1, 1) for every t above 0, up to 1/4.
  const consumers = [
    { utility: linear({ weights: [0, 3, 3] }), endowment: [0, 3, 1] },
    { utility: linear({ weights: [1, 4, 2] }), endowment: [3, 0, 0] },
  ];
  const result = findEquilibrium({ consumers });
  expectEquilibrium({ consumers }, result);
  expectNear(
    result.allocation,
    [
      [0, 3, 1],
      [3, 0, 0],
    ],
    1e-8,
  );
  expect(result.prices[0]).toBeGreaterThan(0);
});

test("a utility that is flat below subsistence is not taken for satiated", () => {
  const value = ([x, y]) => Math.sqrt(Math.max(0, x - 1) * Math.max(0, y - 1));
  const gradient = (bundle) => bundle.map((x) => (x > 1 ? value(bundle) / 2 / (x - 1) : 0));
  const utility = oracleUtility({ goods: 2, shape: "quasi-concave", value, gradient });
  const consumers = [
    [20, 1.1],
    [1.1, 1.1],
  ].map((endowment) => ({ utility, endowment }));
  const { status, prices } = findEquilibrium({ consumers });
  // Above subsistence both spend equally on the two goods, of which 19.1 and 0.2 are left.
  expect(status).toBe("found");
  expectNear(prices[0] / prices[1], 0.2 / 19.1, 1e-7);
});

test("an oracle that can afford its bliss point buys it", () => {
  const shortfalls = (bundle) => [1, 0.25].map((peak, j) => Math.max(0, peak - bundle[j]));
  const bliss = oracleUtility({
    goods: 2,
    value: (bundle) => -(Math.hypot(...shortfalls(bundle)) ** 2),
    gradient: (bundle) => shortfalls(bundle).map((gap) => 2 * gap),
  });
  const consumers = [
    { utility: bliss, endowment: [0.5, 1] },
    { utility: linear({ weights: [1, 1] }), endowment: [2, 2] },
  ];
  const result = findEquilibrium({ consumers });
  expectEquilibrium({ consumers }, result, 1e-7);
  expectNear(result.prices, [0.5, 0.5], 1e-6);
  expectNear(shortfalls(result.allocation[0]), [0, 0], 1e-6);
});
