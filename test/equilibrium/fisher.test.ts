import { expect, test } from "vitest";
import { findEquilibria, findEquilibrium } from "../../src/equilibrium/index.js";
import { cobbDouglas, leontief, linear } from "../../src/index.js";
import { expectNear } from "../expect.js";
import { seeded, times } from "../random.js";
import { dot, faultOf } from "./reference.js";

const marketOf = (supply, buyers) => ({
  supply,
  consumers: buyers.map(({ weights, budget }) => ({ utility: linear({ weights }), budget })),
});

test("prices are in money", () => {
  const consumers = [
    { utility: cobbDouglas({ weights: [1, 3] }), budget: 20 },
    { utility: leontief({ requirements: [1, 0] }), budget: 30 },
  ];
  expectNear(findEquilibrium({ supply: [5, 3], consumers }).prices, [7, 5], 1e-10);
});

test("a linear market ends on its exact support, without idle buyers and unwanted goods", () => {
  const market = marketOf(
    [1, 1, 4],
    [
      { weights: [2, 1, 0], budget: 5 },
      { weights: [1, 3, 0], budget: 1 },
      { weights: [1, 1, 0], budget: 0 },
    ],
  );
  const { prices, allocation } = findEquilibrium(market);
  expectNear(prices, [4, 2, 0], 1e-12);
  expectNear(
    allocation.map((bundle) => bundle.slice(0, 2)),
    [
      [1, 0.5],
      [0, 0.5],
      [0, 0],
    ],
    1e-12,
  );
  expect([prices[2], allocation[1][0]]).toEqual([0, 0]);
  expect(findEquilibria(market).equilibria.map((result) => result.prices)).toEqual([prices]);
});

test("a buyer with no money who alone wants a good leaves no equilibrium", () => {
  const market = marketOf(
    [1, 1],
    [
      { weights: [1, 0], budget: 1 },
      { weights: [0, 1], budget: 0 },
    ],
  );
  expect(findEquilibrium(market).reason).toMatch(/^This economy has no equilibrium/);
});

test("linear markets of every shape take few steps, with ties, zeros and unequal budgets", () => {
  for (let seed = 0; seed < 300; seed++) {
    const random = seeded(seed);
    const [count, goods] = [random.integer(1, 40), random.integer(1, 40)];
    const [zeros, spread] = [random.pick([0, 0.5, 0.9]), random.pick([0, 3, 9])];
    const weight = random.pick([
      () => 1,
      () => random.integer(1, 3),
      () => 10 ** random.between(-6, 0),
    ]);
    const supply = times(goods, () => 10 ** (random.between(-1, 1) * Math.min(spread, 3)));
    const buyers = times(count, (i) => ({
      weights: times(goods, (j) => (j !== i % goods && random.chance(zeros) ? 0 : weight())),
      budget: 10 ** -random.between(0, spread),
    }));
    const result = findEquilibrium(marketOf(supply, buyers));
    const money = buyers.reduce((total, { budget }) => total + budget, 0);
    const consumers = buyers.map(({ weights, budget }) => ({
      utility: { family: "linear", weights },
      endowment: supply.map((total) => (total * budget) / money),
    }));
    expect([seed, result.status, faultOf({ consumers }, result, 1e-9)]).toEqual([
      seed,
      "found",
      undefined,
    ]);
    expectNear(dot(result.prices, supply) / money, 1, 1e-12);
    expect(result.stats.iterations).toBeLessThan(80);
  }
});
