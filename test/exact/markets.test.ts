import { describe, expect, test } from "vitest";
import {
  checkPricesExact,
  checkWitnessExact,
  parseEconomyExact,
  parseExactResult,
  rebalanceExact,
  testAllocationExact,
} from "../../src/exact/index.js";
import { checkPrices, smallestEpsilon } from "../../src/index.js";
import { parseEconomy } from "../../src/json/index.js";
import { expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";
import { certified, giving, linear, smallIntegers } from "./helpers.js";

const plain = (value) => JSON.parse(JSON.stringify(value));
const buyer = (weights, budget) => ({ utility: { family: "linear", weights }, budget });

describe("a Fisher market", () => {
  // The second buyer is indifferent, so the prices are equal, and add up to the money.
  const market = {
    supply: [1, 1],
    consumers: [buyer([2, 1], "1/3"), buyer([1, 1], 1)],
    allocation: [
      ["1/2", 0],
      ["1/2", 1],
    ],
  };

  test("has its prices in money, from data or from text", () => {
    const { economy, allocation } = parseEconomyExact(JSON.stringify(market));
    for (const document of [market, { ...economy, allocation }]) {
      expect(plain(certified(document, 0).prices)).toEqual(["2/3", "2/3"]);
    }
    expect(plain(certified(market, 0, { numeraire: "x" }).prices)).toEqual(["1", "1"]);
  });

  test("does not rescale prices that are too high", () => {
    expect(plain(checkPricesExact(market, market.allocation, [1, 1]))).toMatchObject({
      epsilon: "1/2",
      consumers: [
        { budgetGap: "1/6", saving: "-1/6" },
        { budgetGap: "1/2", saving: "-1/2" },
      ],
    });
  });

  test("judges any prices as the floating-point checker does", () => {
    const { economy, allocation } = parseEconomy(market);
    const random = seeded(1);
    for (let trial = 0; trial < 50; trial++) {
      const prices = times(2, () => random.integer(1, 12) / 8);
      const { epsilon } = checkPrices(economy, allocation, prices);
      const exact = checkPricesExact(market, market.allocation, prices);
      expect(Number(exact.epsilon)).toBeCloseTo(epsilon, 12);
    }
  });

  test("is rebalanced to its supply", () => {
    const rounded = times(2, () => [0.33, 3]);
    expect(plain(rebalanceExact(market, rounded))).toEqual(times(2, () => ["1/2", "1/2"]));
    const partly = rebalanceExact(market, rounded, { freeDisposal: true });
    expect(plain(partly)).toEqual(times(2, () => ["33/100", "1/2"]));
  });

  test.each([
    [{ supply: [1, 0] }, "unowned-good", "supply[1]"],
    [{ consumers: [buyer([1, 1], 0), buyer([1, 1], 0)] }, "out-of-range", "consumers"],
    [{ consumers: [buyer([1, 1], -1), buyer([1, 1], 2)] }, "out-of-range", "consumers[0].budget"],
    [{ supply: [1, 2] }, "unbalanced", "allocation"],
  ])("is refused with %j", (change, code, path) => {
    expectRefusal(() => certified({ ...market, ...change }, 0), code, path);
  });
});

describe("a numeraire that lacks a good", () => {
  const document = {
    goods: ["food", "wine"],
    consumers: [linear([1, 3], [1, 0]), linear([1, 3], [0, 1])],
    allocation: [
      [1, 0],
      [0, 1],
    ],
  };

  test("may be a name or a list", () => {
    const pricesIn = (numeraire) => plain(certified(document, 0, { numeraire }).prices);
    expect(["food", "wine", [0, 2]].map(pricesIn)).toEqual([
      ["1", "3"],
      ["1/3", "1"],
      ["1/6", "1/2"],
    ]);
    expectRefusal(() => pricesIn("fod"), "wrong-type", "options.numeraire", "food");
    expectRefusal(() => pricesIn([0, 0]), "out-of-range", "options.numeraire");
  });

  test("is not refuted by a witness that runs short of that good", () => {
    const witness = { trades: [{ consumer: 0, weight: 1, bundle: [0, 1] }] };
    const check = checkWitnessExact(document, document.allocation, witness, { numeraire: "food" });
    expect(plain(check)).toEqual({ valid: true, epsilon: "0", strict: false });
  });
});

test("under free disposal, ε is at least the value of what satiated consumers leave", () => {
  const utility = { family: "separablePlc", segments: [[{ slope: 1, length: "1/2" }]] };
  const document = {
    consumers: times(3, () => ({ utility, endowment: [1] })),
    allocation: [[0.9], [0.8], [0.7]],
  };
  expect(plain(certified(document, 0, { freeDisposal: true }))).toMatchObject({
    smallestEpsilon: "3/5",
    witness: { trades: [], budgets: [], leftover: "1" },
  });
  expectRefusal(() => certified(document, 0), "unbalanced", "allocation", "freeDisposal");
  const generous = { ...document, allocation: [[2], [2], [2]] };
  expectRefusal(() => certified(generous, 0, { freeDisposal: true }), "unbalanced", "allocation");
});

test("with goods left over and any numeraire, ties are certified within floating point's bounds", () => {
  const seen = new Set();
  for (let seed = 0; seed < 400; seed++) {
    const random = seeded(seed);
    const document = smallIntegers(seed);
    const goods = document.allocation[0].length;
    if (seed % 2) random.pick(document.allocation)[random.integer(0, goods - 1)] /= 2;
    const numeraire = times(goods, () => random.pick([0, 0, 2])).with(seed % goods, 1);
    const options = { numeraire, freeDisposal: true };
    const value = certified(document, 0, options).smallestEpsilon;
    const { lower, upper } = smallestEpsilon(
      parseEconomy(document).economy,
      document.allocation,
      options,
    );
    expect(lower - 1e-9 <= value && value <= upper + 1e-9, `seed ${seed}`).toBe(true);
    seen.add(`${certified(document, value, options).verdict} ${value > 0}`);
  }
  expect(seen.size).toBe(4);
});

test.each([
  [{ elasticity: 0 }, { family: "leontief", requirements: [1, 0, 1] }],
  [{ elasticity: Infinity }, { family: "linear", weights: [2, 0, 5] }],
  [{ elasticity: "Infinity" }, { family: "linear", weights: [2, 0, 5] }],
  [{ rho: 1 }, { family: "linear", weights: [2, 0, 5] }],
])("ces with %o is its limit", (exponent, limit) => {
  const smallestWith = (utility) =>
    certified(
      {
        consumers: [{ utility, endowment: [3, 1, 2] }, linear([1, 2, 1], [1, 1, 2])],
        allocation: [
          [2, 0, 1],
          [2, 2, 3],
        ],
      },
      0,
    ).smallestEpsilon;
  expect(smallestWith({ family: "ces", weights: [2, 0, 5], ...exponent })).toEqual(
    smallestWith(limit),
  );
});

describe("limits", () => {
  const document = giving(1);
  const run = (limits) =>
    testAllocationExact(document, document.allocation, { epsilon: 0, ...limits });

  test("a time limit is the reason, and one that is not reached changes nothing", () => {
    const result = run({ timeLimitMs: 0 });
    expect(result).toEqual({
      verdict: "undecided",
      reason: expect.stringContaining("time limit"),
      stats: { passes: 0 },
    });
    expectRefusal(() => parseExactResult(result), "out-of-range", "verdict", "undecided");
    expect(run({ timeLimitMs: 1e9, signal: undefined })).toEqual(run({}));
    expectRefusal(() => run({ timeLimitMs: -1 }), "out-of-range", "options.timeLimitMs");
  });

  test("a signal stops the test before another pivot", () => {
    const controller = new AbortController();
    let pivots = 0;
    const onProgress = () => controller.abort(pivots++);
    expect(run({ signal: controller.signal, onProgress }).reason).toContain("aborted");
    expect(pivots).toBe(1);
  });
});
