import { expect, test } from "vitest";
import { testEfficiency } from "../../src/equilibrium/index.js";
import {
  checkPrices,
  cobbDouglas,
  replicate,
  smallestEpsilon,
  testAllocation,
  testCore,
  utilityLosses,
} from "../../src/index.js";
import { expectNear, expectRefusal } from "../expect.js";

// Cobb-Douglas buyers spend fixed shares: 10 + 7.5 on bread and 10 + 22.5 on wine.
const market = {
  goods: ["bread", "wine"],
  supply: [1, 2],
  consumers: [
    { utility: cobbDouglas({ weights: [1, 1] }), budget: 20 },
    { utility: cobbDouglas({ weights: [1, 3] }), budget: 30 },
  ],
};
const prices = [17.5, 16.25];
const equilibrium = [
  [10 / 17.5, 10 / 16.25],
  [7.5 / 17.5, 22.5 / 16.25],
];
const equalSplit = [
  [0.5, 1],
  [0.5, 1],
];

test("prices are in the budgets' money", () => {
  const result = testAllocation(market, equilibrium, { epsilon: 1e-6 });
  expect(result.verdict).toBe("walrasian");
  expectNear(result.prices, prices, 1e-2);
  expect(checkPrices(market, equilibrium, prices).epsilon).toBeLessThan(1e-11);
  expectNear(testEfficiency(market, equilibrium).transfers, [0, 0], 1e-3);
  expect(testCore(market, equilibrium, { replicas: Infinity }).verdict).toBe("in-core");
});

test("ten times the right prices overspend every budget ninefold, and a tenth leave most of it", () => {
  const dear = checkPrices(market, equilibrium, [175, 162.5]);
  expect(dear.prices).toEqual([175, 162.5]);
  expectNear(
    [dear.epsilon, dear.consumers[0].income, dear.consumers[0].spending],
    [270, 20, 200],
    1e-9,
  );
  expectNear(checkPrices(market, equilibrium, [1.75, 1.625]).epsilon, 2 * 27, 1e-9);
  const [{ utility, bestUtility }] = utilityLosses(market, equilibrium, [1.75, 1.625]).consumers;
  expectNear(bestUtility / utility, 10, 1e-9);
});

test("ε is that of owners of their budgets' shares, in money unless a numeraire is given", () => {
  const consumers = market.consumers.map(({ utility, budget }) => ({
    utility,
    endowment: [budget / 50, budget / 25],
  }));
  const share = smallestEpsilon({ consumers }, equalSplit, { numeraire: "total" }).upper;
  const inMoney = smallestEpsilon(market, equalSplit);
  expectNear(inMoney.upper, 50 * share, 1e-7);
  expectNear(smallestEpsilon(market, equalSplit, { numeraire: "total" }).upper, share, 1e-9);
  for (const level of [0.9, 1.01, 1.1, 1.3]) {
    const moved = inMoney.prices.map((price) => level * price);
    expect(checkPrices(market, equalSplit, moved).epsilon).toBeGreaterThanOrEqual(inMoney.lower);
  }
});

test("a replica of a Fisher market is one, with the same prices", () => {
  const replica = replicate(market, 2);
  expect([replica.supply, replica.consumers.map(({ budget }) => budget)]).toEqual([
    [2, 4],
    [20, 30, 20, 30],
  ]);
  expect(checkPrices(replica, [...equilibrium, ...equilibrium], prices).epsilon).toBeLessThan(
    1e-10,
  );
});

test("consumers with endowments are owners, whatever else they carry", () => {
  const consumers = market.consumers.map((buyer, i) => ({ ...buyer, endowment: equalSplit[i] }));
  const check = checkPrices({ ...market, consumers }, equalSplit, [30, 10]);
  expect([check.prices, check.consumers[0].income]).toEqual([[0.75, 0.25], 0.625]);
});

const [ann, bob] = market.consumers;
test.each([
  [{ supply: undefined }, "missing", "supply"],
  [{ supply: [1, 0] }, "unowned-good", "supply[1]"],
  [{ supply: [1, 2, 3] }, "wrong-length", "consumers[0].utility"],
  [{ consumers: [ann, { ...bob, budget: -1 }] }, "out-of-range", "consumers[1].budget"],
  [{ consumers: [ann, { utility: bob.utility, budgt: 1 }] }, "unknown-key", "consumers[1].budgt"],
  [{ consumers: [ann, { ...bob, endowment: [1, 1] }] }, "wrong-type", "consumers[1]"],
  [
    { consumers: [ann, bob].map((buyer) => ({ ...buyer, budget: 0 })) },
    "out-of-range",
    "consumers",
  ],
])("a faulty market is refused at the place: %#", (change, code, path) => {
  expectRefusal(() => smallestEpsilon({ ...market, ...change }, equalSplit), code, path);
});
