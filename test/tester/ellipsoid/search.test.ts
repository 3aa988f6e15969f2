import { describe, expect, test } from "vitest";
import {
  ces,
  checkPrices,
  checkWitness,
  cobbDouglas,
  linear,
  oracleUtility,
  plc,
  smallestEpsilon,
  testAllocation,
  testAllocationByEllipsoid,
} from "../../../src/index.js";
import {
  asOracle,
  economyOf,
  oracleEconomyOf,
  randomDocument,
  readCases,
  worthOf,
} from "../../economies.js";
import { seeded, times } from "../../random.js";

/** The verdict, once its certificate has passed the public checker. */
function verdictOf(economy, allocation, options) {
  const result = testAllocationByEllipsoid(economy, allocation, options);
  expect(result.lower).toBeLessThanOrEqual(result.upper);
  if (result.verdict === "walrasian") {
    expect(checkPrices(economy, allocation, result.prices, options).epsilon).toBeLessThan(
      options.epsilon,
    );
  } else if (result.verdict === "not-walrasian") {
    expect(checkWitness(economy, allocation, result.witness, options).epsilon).toBeGreaterThan(
      options.epsilon,
    );
  }
  return result.verdict;
}

function expectThreshold(economy, allocation, smallest, options = {}, share = 0.02) {
  const at = (factor) => verdictOf(economy, allocation, { ...options, epsilon: factor * smallest });
  expect([at(1 + share), at(1 - share)]).toEqual(["walrasian", "not-walrasian"]);
}

const box = (utility) => ({
  consumers: [
    [1, 0],
    [0, 1],
  ].map((endowment) => ({ utility, endowment })),
});
const symmetric = box(cobbDouglas({ weights: [1, 1] }));
const unequal = [
  [0.4, 0.4],
  [0.6, 0.6],
];
const SMALLEST = 1 - 1 / Math.sqrt(1 + 0.2 ** 2);

describe("reference cases", () => {
  const cases = readCases("allocations").filter(
    ({ document }) => document.allocation[0].length <= 4,
  );

  test.each(cases.filter((entry) => entry.smallestEpsilon > 0))(
    "$name",
    ({ document, smallestEpsilon }) => {
      expectThreshold(economyOf(document), document.allocation, smallestEpsilon);
      expectThreshold(economyOf(document), document.allocation, smallestEpsilon, {}, 1e-6);
      expectThreshold(economyOf(document, asOracle), document.allocation, smallestEpsilon);
    },
  );

  test.each(cases.filter((entry) => entry.smallestEpsilon === 0))("$name", ({ document }) => {
    const at = (epsilon) => verdictOf(economyOf(document), document.allocation, { epsilon });
    expect([at(1e-8), at(0)]).toEqual(["walrasian", "undecided"]);
  });

  test.each(readCases("oracles").filter((entry) => entry.smallestEpsilon > 0))(
    "oracle: $name",
    (entry) => {
      for (const withGradient of [true, false]) {
        expectThreshold(
          oracleEconomyOf(entry, withGradient),
          entry.allocation,
          entry.smallestEpsilon,
        );
      }
    },
  );

  test("Scarf's ten goods", () => {
    const { document, smallestEpsilon } = readCases("allocations")[1];
    expectThreshold(economyOf(document), document.allocation, smallestEpsilon);
  });
});

test("it agrees with the default tester on random economies, in any units", () => {
  for (let seed = 0; seed < 120; seed++) {
    const random = seeded(seed);
    const document = randomDocument(seed, { consumers: 5, goods: 4 });
    const units = document.allocation[0].map(() => (seed % 3 ? 1 : 10 ** random.integer(-6, 6)));
    const rescale = (bundle) => bundle.map((amount, j) => amount * units[j]);
    const { consumers } = economyOf(document, seed % 4 === 1 ? asOracle : undefined);
    const economy = {
      consumers: consumers.map((one) => ({ ...one, endowment: rescale(one.endowment) })),
    };
    const allocation = document.allocation.map(rescale);
    const numeraire = random.pick([
      undefined,
      "total",
      times(units.length, () => random.between(0.1, 9)),
    ]);

    const { lower, upper, prices } = smallestEpsilon(economy, allocation, { numeraire });
    const room = worthOf(economy, prices) * 10 ** random.between(seed % 4 === 1 ? -6 : -8, -1);
    for (const epsilon of [lower - room, upper + room].filter((value) => value >= 0)) {
      const { verdict } = testAllocation(economy, allocation, { epsilon, numeraire });
      expect(verdict).not.toBe("undecided");
      expect(verdictOf(economy, allocation, { epsilon, numeraire }), `seed ${seed}`).toBe(verdict);
    }
  }
});

test("a utility with a cap is separated by its gradient, never by differences", () => {
  const document = randomDocument(70, { consumers: 5, goods: 4 });
  const { stats } = testAllocationByEllipsoid(economyOf(document), document.allocation, {
    epsilon: 0.3,
  });
  expect(stats.valueCalls).toBeLessThan(3 * stats.gradientCalls);
});

test("closed forms are left to the checker", () => {
  let calls = 0;
  const { utility } = symmetric.consumers[0];
  const counting = Object.create(utility);
  counting.cheapest = (...question) => {
    calls++;
    return utility.cheapest(...question);
  };
  const at = (epsilon) => testAllocationByEllipsoid(box(counting), unequal, { epsilon }).verdict;
  expect([at(0.01), calls]).toEqual(["not-walrasian", 0]);
  expect([at(0.05), calls]).toEqual(["walrasian", 2]);
});

test("a tie is undecided, between close bounds", () => {
  const result = testAllocationByEllipsoid(symmetric, unequal, { epsilon: SMALLEST });
  expect(result).toMatchObject({
    verdict: "undecided",
    reason: expect.stringContaining("tolerance"),
  });
  expect(result.lower).toBeLessThanOrEqual(SMALLEST);
  expect(result.upper).toBeGreaterThanOrEqual(SMALLEST);
  expect(result.upper - result.lower).toBeLessThan(1e-9);
});

test("a tiny ε and a huge one both get a verdict", () => {
  const equal = [
    [0.5, 0.5],
    [0.5, 0.5],
  ];
  expect(verdictOf(symmetric, equal, { epsilon: 1e-11 })).toBe("walrasian");
  expect(verdictOf(symmetric, unequal, { epsilon: 1e300 })).toBe("walrasian");
  expect(verdictOf(symmetric, unequal, { epsilon: 0 })).toBe("not-walrasian");
});

test.each([1e-9, -1e-9])("CES with ρ = %d, whose values overflow, is Cobb-Douglas", (rho) => {
  expectThreshold(box(ces({ weights: [1, 1], rho })), unequal, SMALLEST);
});

test("rounding in a utility's values makes no witness against an equilibrium", () => {
  const raised = oracleUtility({
    goods: 2,
    value: ([x, y]) => 1e9 + Math.log(x) + Math.log(y),
    gradient: ([x, y]) => [1 / x, 1 / y],
  });
  const equal = [
    [0.5, 0.5],
    [0.5, 0.5],
  ];
  expect(verdictOf(box(raised), equal, { epsilon: 0, tolerance: 1e-12 })).toBe("undecided");
});

test("the balls grow when the cheapest bundle is far away", () => {
  // The first consumer would take 1,000 of the second good for one of the first.
  const utility = (weights) => asOracle(linear({ weights }));
  const economy = {
    consumers: [
      { utility: utility([1000, 1]), endowment: [1, 0] },
      { utility: utility([1, 0]), endowment: [1, 1] },
    ],
  };
  // At prices (1 − q, q) the savings are 1 − 1001q and q, which meet at q = 1/1002.
  expectThreshold(
    economy,
    [
      [1, 0],
      [1, 1],
    ],
    2 / 1002,
  );
});

describe("options", () => {
  test("a limit gives undecided, with bounds that hold", () => {
    for (const [limit, remedy] of [
      [{ maxIterations: 1 }, "maxIterations"],
      [{ timeLimitMs: 0 }, "timeLimitMs"],
    ]) {
      const result = testAllocationByEllipsoid(symmetric, unequal, { epsilon: 0.019, ...limit });
      expect(result).toMatchObject({
        verdict: "undecided",
        reason: expect.stringContaining(remedy),
      });
      expect(result.stats.iterations).toBeLessThanOrEqual(1);
      expect(result.lower).toBeLessThanOrEqual(SMALLEST);
      expect(result.upper).toBeGreaterThanOrEqual(SMALLEST);
    }
  });

  test("progress ends with the result's bounds", () => {
    const seen = [];
    const onProgress = (progress) => seen.push(progress);
    const { lower, upper, stats } = testAllocationByEllipsoid(symmetric, unequal, {
      epsilon: 0.02,
      onProgress,
    });
    expect(seen.at(-1)).toEqual({ lower, upper, iterations: stats.iterations });
  });

  test.each([
    [undefined, "options.epsilon"],
    [{ epsilon: -1 }, "options.epsilon"],
    [{ epsilon: 1, tolerance: 0 }, "options.tolerance"],
    [{ epsilon: 1, tolerence: 1 }, "options.tolerence"],
  ])("refuses %j", (options, path) => {
    expect(() => testAllocationByEllipsoid(symmetric, unequal, options)).toThrow(
      expect.objectContaining({ name: "InputError", path }),
    );
  });

  test("names the consumer whose oracle returns NaN", () => {
    const broken = oracleUtility({
      goods: 2,
      value: ([x, y]) => x + y,
      gradient: () => [1, Number.NaN],
    });
    expect(() => testAllocationByEllipsoid(box(broken), unequal, { epsilon: 0.1 })).toThrow(
      expect.objectContaining({ code: "bad-oracle", path: "consumers[0].utility" }),
    );
  });
});

describe("markets and numeraires", () => {
  test("a Fisher market's ε is in money", () => {
    // At the only price, 10, each buyer's bundle is worth 1 more or less than their budget.
    const utility = linear({ weights: [1] });
    const market = { supply: [1], consumers: [4, 6].map((budget) => ({ utility, budget })) };
    expectThreshold(market, [[0.3], [0.7]], 2);
  });

  test("one good can be the numeraire", () => {
    // At prices (1, q) the savings are 1 − 0.8√q and q − 1.2√q, which meet at √q = 0.2 + √1.04.
    const smallest = 2 * (1 - 0.8 * (0.2 + Math.sqrt(1.04)));
    const named = { ...symmetric, goods: ["food", "wine"] };
    for (const numeraire of ["food", [1, 0]])
      expectThreshold(named, unequal, smallest, { numeraire });
  });

  test("goods left over count against an allocation, even of satiated consumers", () => {
    const utility = plc({ pieces: [{ slopes: [1] }, { slopes: [0], intercept: 0.5 }] });
    const economy = { consumers: times(3, () => ({ utility, endowment: [1] })) };
    expectThreshold(economy, [[0.9], [0.8], [0.7]], 0.6, { freeDisposal: true });
  });

  test("random economies agree with the default tester", () => {
    for (let seed = 0; seed < 12; seed++) {
      const document = randomDocument(seed, { consumers: 3, goods: 3 });
      const economy = economyOf(document);
      const allocation = document.allocation.map((bundle) => bundle.map((x) => 0.9 * x));
      const numeraire = seed % 2 ? "x1" : allocation[0].map((_, j) => (j % 2 ? 0 : j + 1));
      const options = { freeDisposal: true, numeraire };
      const { upper, converged } = smallestEpsilon(economy, allocation, options);
      expect(converged).toBe(true);
      expectThreshold(economy, allocation, upper, options);
    }
  });
});

test.each([1, 30, 300])(
  "a signal at call %i of a utility stops it there, as the reason",
  (last) => {
    const controller = new AbortController();
    let calls = 0;
    const value = ([x, y]) => {
      if (++calls === last) controller.abort();
      return Math.sqrt(x * y);
    };
    const economy = box(oracleUtility({ goods: 2, value }));
    const options = { epsilon: SMALLEST, signal: controller.signal };
    const { verdict, reason, lower, upper } = testAllocationByEllipsoid(economy, unequal, options);
    expect([verdict, calls]).toEqual(["undecided", last]);
    expect(reason).toContain("aborted");
    expect(lower <= SMALLEST && SMALLEST <= upper).toBe(true);
  },
);
