import { expect, test } from "vitest";
import { findEquilibrium } from "../../src/equilibrium/index.js";
import { ces, checkPrices, cobbDouglas, linear, plc } from "../../src/index.js";
import {
  asOracle,
  economyOf,
  oracleEconomyOf,
  PIECEWISE,
  randomDocument,
  readCases,
  SMOOTH,
} from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";
import { unequalDocument } from "./economies.js";
import { expectEquilibrium } from "./expect.js";
import { faultOf } from "./reference.js";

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
      expect(faultOf(document, result)).toBeUndefined();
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

test("of 500 smooth economies up to 50 × 10, all are found", () => {
  for (let seed = 0; seed < 500; seed++) {
    const economy = economyOf(randomDocument(seed, { consumers: 50, goods: 10, families: SMOOTH }));
    expectEquilibrium(economy, findEquilibrium(economy));
  }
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
  expect(result.stats.iterations).toBeLessThan(60);
  for (const [i, { utility }] of consumers.entries()) {
    const values = utility.weights.map((weight, j) => weight / result.prices[j]);
    const bought = values.filter((_, j) => result.allocation[i][j] > 0);
    expect(Math.min(...bought) / Math.max(...values)).toBeGreaterThan(1 - 1e-8);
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

test.each(readCases("kinked-equilibria"))("$name", ({ document }) => {
  const economy = economyOf(document);
  const result = findEquilibrium(economy);
  expectEquilibrium(economy, result);
  expect(faultOf(document, result, 1e-9)).toBeUndefined();
  expect(result.stats.iterations).toBeLessThan(1000);
});

test("none is missed of 5,000 economies with positive endowments and very unequal wealth", () => {
  const faults = times(5000, (seed) => {
    const document = unequalDocument(seed);
    const result = findEquilibrium(economyOf(document));
    const fault = result.status === "found" ? faultOf(document, result) : result.reason;
    return fault ? [`${seed}: ${fault}`] : [];
  });
  expect(faults.flat()).toEqual([]);
}, 120_000);

test("the units of the goods do not matter", () => {
  const units = [1e-9, 1, 1e9];
  const inUnits = (scales) => ({
    consumers: [
      {
        utility: linear({ weights: [1, 2, 1].map((a, j) => a / scales[j]) }),
        endowment: [3, 1, 1],
      },
      { utility: cobbDouglas({ weights: [1, 1, 2] }), endowment: [1, 2, 1] },
    ].map(({ utility, endowment }) => ({
      utility,
      endowment: endowment.map((x, j) => x * scales[j]),
    })),
  });
  const [plain, scaled] = [[1, 1, 1], units].map((scales) =>
    findEquilibrium(inUnits(scales), { numeraire: "total" }),
  );
  expectNear(
    scaled.prices.map((price, j) => price * units[j]),
    plain.prices,
    1e-12,
  );
});

test("a tiny price is kept beside a kinked consumer too", () => {
  // The second keeps their third good. The first's marginal utilities then price the others.
  const consumers = [
    { utility: ces({ weights: [1, 1, 0], rho: -39 }), endowment: [1, 8, 0] },
    { utility: linear({ weights: [0, 0, 1] }), endowment: [0, 0, 1] },
  ];
  const { status, prices } = findEquilibrium({ consumers });
  expect(status).toBe("found");
  expectNear(prices[1] / prices[0] / 8 ** -40, 1, 1e-9);
  expectNear(findEquilibrium({ consumers }, { numeraire: [0, 1, 0] }).prices[0] / 8 ** 40, 1, 1e-9);
});

test("many smooth goods take a handful of iterations", () => {
  const random = seeded(2);
  const vector = () => times(120, () => random.between(0.1, 2));
  const consumers = times(30, () => ({
    utility: { family: "ces", weights: vector(), rho: random.between(-2, 0.7) },
    endowment: vector(),
  }));
  const result = findEquilibrium(economyOf({ consumers }));
  expectEquilibrium(economyOf({ consumers }), result);
  expect(faultOf({ consumers }, result, 1e-9)).toBeUndefined();
  expect(result.stats.iterations).toBeLessThan(10);
});

test("a start selects among the equilibria of a kinked economy", () => {
  // The two CES consumers have three equilibria, and the third is too small to move them.
  const { document, prices } = readCases("equilibria")[2];
  const small = { utility: { family: "linear", weights: [1, 3] }, endowment: [1e-9, 1e-9] };
  const economy = economyOf({ consumers: [...document.consumers, small] });
  for (const [first, second] of prices) {
    const result = findEquilibrium(economy, { start: [1.05 * first, second] });
    expectEquilibrium(economy, result);
    expectNear(result.prices, [first, second], 1e-5);
  }
});

test("a numeraire that turns out to be free is named as the obstacle", () => {
  const economy = economyOf(readCases("equilibria")[6].document);
  expect(findEquilibrium(economy, { numeraire: [0, 1] })).toMatchObject({
    status: "found",
    prices: [0, 1],
  });
  const utility = linear({ weights: [0, 1] });
  const result = findEquilibrium(
    { consumers: [{ utility, endowment: [1, 1] }] },
    { numeraire: [1, 0] },
  );
  expect(result).toMatchObject({
    status: "not-found",
    reason: expect.stringContaining("numeraire is free"),
  });
});

test.each(["linear", "ces", "plc"])(
  "progress with %s utilities shows an error that falls",
  (family) => {
    const random = seeded(1);
    const vector = () => times(12, () => random.between(0.5, 2));
    const make = {
      linear: () => linear({ weights: vector() }),
      ces: () => ces({ weights: vector(), rho: -2 }),
      plc: () => plc({ pieces: times(3, () => ({ slopes: vector() })) }),
    }[family];
    const errors = [];
    const consumers = times(12, () => ({ utility: make(), endowment: vector() }));
    findEquilibrium({ consumers }, { onProgress: ({ error }) => errors.push(error) });
    expect(errors.slice(1).every(Number.isFinite)).toBe(true);
    expect(errors.at(-1)).toBeLessThan(1e-3 * errors[1]);
  },
);
