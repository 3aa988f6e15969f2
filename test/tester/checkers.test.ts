import { expect, test } from "vitest";
import {
  ces,
  checkPrices,
  checkWitness,
  convertEpsilon,
  linear,
  oracleUtility,
  plc,
  utilityLosses,
} from "../../src/index.js";
import { asOracle, onDiagonal, symmetricBox } from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";

const box = symmetricBox();
const oracles = { consumers: box.consumers.map((c) => ({ ...c, utility: asOracle(c.utility) })) };
const split = onDiagonal(0.4);

test.each([box, oracles])(
  "prices are judged by the closed form e = 2u√(pq), at any scale",
  (economy) => {
    const { epsilon, prices, consumers } = checkPrices(economy, split, [9, 1]);
    expectNear(prices, [0.9, 0.1], 1e-15);
    expectNear(
      consumers.map(({ saving }) => saving),
      [0.9 - 0.24, 0.1 - 0.36],
      1e-9,
    );
    expectNear(
      consumers.map(({ budgetGap }) => budgetGap),
      [0.5, 0.5],
      1e-15,
    );
    expectNear(epsilon, 1.32, 1e-9);
    // With a free good, any utility costs as little as one likes.
    expect(checkPrices(economy, split, [1, 0]).epsilon).toBe(2);
  },
);

test("prices that are not prices are refused", () => {
  expectRefusal(() => checkPrices(box, split, [0, 0]), "out-of-range", "prices");
  expectRefusal(() => checkPrices(box, split, [1, -1]), "out-of-range", "prices[1]");
  expectRefusal(() => checkPrices(box, split, [1]), "wrong-length", "prices");
});

const witness = {
  trades: [
    { consumer: 0, weight: 0.6, bundle: [0.4, 0.4] },
    { consumer: 1, weight: 0.4, bundle: [0.75, 0.48] },
  ],
  budgets: [],
};
const withTrade = (change) => ({
  ...witness,
  trades: [{ ...witness.trades[0], ...change }, witness.trades[1]],
});

test("a witness's bound is its least leftover", () => {
  // v = 2·(0.6·(0.6, −0.4) + 0.4·(−0.75, 0.52)) = (0.12, −0.064).
  expectNear(checkWitness(box, split, witness).epsilon, -0.064, 1e-11);
  expectNear(checkWitness(box, split, witness, { numeraire: [1, 2] }).epsilon, -0.032, 1e-11);
  const budget = { trades: [], budgets: [{ consumer: 0, weight: -1 }] };
  expectNear(checkWitness(box, split, budget).epsilon, -0.4, 1e-14);
});

test.each([
  [withTrade({ bundle: [0.4, 0.4 - 1e-9] }), "prefers the allocated bundle"],
  [withTrade({ bundle: [-1, 5] }), "bundle[0]"],
  [withTrade({ bundle: [1] }), "bundle"],
  [withTrade({ weight: 0.7 }), "add up to 1.1"],
  [withTrade({ weight: -0.6 }), "weight"],
  [withTrade({ weight: Number.NaN }), "NaN"],
  [withTrade({ consumer: 2 }), "index from 0 to 1"],
  [{ trades: [], budgets: [] }, "add up to 0"],
  [null, "witness"],
])("a false witness is not valid (%#)", (forged, reason) => {
  expect(checkWitness(box, split, forged)).toEqual({
    valid: false,
    reason: expect.stringContaining(reason),
  });
});

test("a satiated consumer cannot stand in a witness, and their saving does not count", () => {
  const capped = plc({ pieces: [{ slopes: [1] }, { slopes: [0], intercept: 1 }] });
  const economy = { consumers: [{ utility: capped, endowment: [3] }] };
  const trades = [{ consumer: 0, weight: 1, bundle: [1] }];
  expect(checkWitness(economy, [[3]], { trades, budgets: [] }).reason).toContain("satiated");
  expect(checkPrices(economy, [[3]], [1])).toMatchObject({
    epsilon: 0,
    consumers: [{ satiated: true }],
  });
});

test.each([box, oracles])("utility losses follow the closed form v = m/2√(pq)", (economy) => {
  const { consumers, largestLoss, averageBudgetGap } = utilityLosses(economy, split, [0.9, 0.1]);
  expectNear(
    consumers.map(({ bestUtility }) => bestUtility),
    [1.5, 1 / 6],
    1e-8,
  );
  expectNear([largestLoss, consumers[1].loss, averageBudgetGap], [1.1, 0, 0.5], 1e-8);
  const free = utilityLosses(economy, split, [1, 0]).consumers.map(({ loss }) => loss);
  expect(free).toEqual([Infinity, 0]);
});

test("ε converts to ε̂, and the budget gap needs the larger", () => {
  expect(convertEpsilon({ epsilon: 0.5, lambda: 2, types: 8, goods: 4 })).toEqual({
    utilityLoss: 0.25,
    budgetGap: 0.5,
  });
  expect(convertEpsilon({ epsilon: 0.5, lambda: 8, types: 2, goods: 4 })).toEqual({
    utilityLoss: 4,
    budgetGap: 4,
  });
});

test("the paper's conversion fails at a corner, as the docs say", () => {
  const consumers = [
    { utility: linear({ weights: [1, 0] }), endowment: [1, 0] },
    { utility: linear({ weights: [0, 1] }), endowment: [0, 1] },
  ];
  const [allocation, prices] = [
    [
      [1, 1],
      [0, 0],
    ],
    [0.999, 0.001],
  ];
  const { epsilon } = checkPrices({ consumers }, allocation, prices);
  expect(convertEpsilon({ epsilon, lambda: 1, types: 2, goods: 2 }).utilityLoss).toBeLessThan(
    0.002,
  );
  expectNear(utilityLosses({ consumers }, allocation, prices).largestLoss, 1, 1e-9);
});

test("a loss that floating point cannot hold is refused, and one with no bound is Infinity", () => {
  const alone = (utility) => ({ consumers: [{ utility, endowment: [1, 2] }] });
  const overflowing = alone(ces({ weights: [1, 2], rho: 0.001 }));
  expectRefusal(
    () => utilityLosses(overflowing, [[1, 2]], [1, 1]),
    "bad-oracle",
    "consumers[0].utility",
    "add up to 1",
  );
  const quasilinear = alone(oracleUtility({ goods: 2, value: ([x, y]) => x + Math.log(y) }));
  expect(utilityLosses(quasilinear, [[1, 2]], [1, 0]).largestLoss).toBe(Infinity);
});
