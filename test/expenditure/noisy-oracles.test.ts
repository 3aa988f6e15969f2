import { expect, test } from "vitest";
import {
  checkPrices,
  linear,
  oracleUtility,
  smallestEpsilon,
  testAllocation,
} from "../../src/index.js";
import { economyOf } from "../economies.js";
import { expectNear } from "../expect.js";
import { seeded, times } from "../random.js";

const { log, sqrt } = Math;
const total = (terms) => terms.reduce((a, b) => a + b);

/** Consumers with Σaⱼ·f(xⱼ), who each keep their endowment. */
function separable(weights, bundles, term, slope) {
  const consumers = bundles.map((endowment, i) => ({
    endowment,
    utility: oracleUtility({
      goods: endowment.length,
      value: (bundle) => total(bundle.map((x, j) => weights[i][j] * term(x))),
      gradient: slope && ((bundle) => bundle.map((x, j) => weights[i][j] * slope(x))),
    }),
  }));
  return { consumers };
}

/** The same preferences, from a family's closed form. */
function reference(weights, bundles, family) {
  const consumers = bundles.map((endowment, i) => ({
    endowment,
    utility: { ...family, weights: weights[i] },
  }));
  return smallestEpsilon(economyOf({ consumers }), bundles);
}

test.each([
  ["a constant and a linear term", (x) => 1e7 + x, undefined, 1, { family: "linear" }],
  ["CRRA in dollars", (x) => (x ** -2 - 1) / -2, undefined, 2e4, { family: "ces", rho: -2 }],
  [
    "roots that cancel",
    (x) => sqrt(x + 1e9) - sqrt(1e9),
    (x) => 0.5 / sqrt(x + 1e9),
    1,
    { family: "sqrtShifted", shift: 1e9 },
  ],
])(
  "rounding in %s never makes prices look better than they are",
  (_, term, slope, scale, family) => {
    for (let seed = 0; seed < 40; seed++) {
      const random = seeded(seed);
      const weights = times(2, () => times(2, () => random.between(1, 4)));
      const bundles = times(2, () => times(2, () => scale * random.between(0.5, 2)));
      const { lower, prices } = reference(weights, bundles, family);
      const { epsilon } = checkPrices(separable(weights, bundles, term, slope), bundles, prices);
      expect(epsilon).toBeGreaterThanOrEqual(lower);
      expect(epsilon).toBeLessThan(lower + 0.01 * scale);
    }
  },
);

test("nor does it give a yes just below the smallest ε", () => {
  const weights = [
    [3, 2],
    [3, 1],
  ];
  const bundles = [
    [32636.323450133204, 47160.96962336451],
    [40692.495689727366, 71008.2473885268],
  ];
  const right = reference(weights, bundles, { family: "ces", rho: -2 }).lower;
  const economy = separable(weights, bundles, (x) => (x ** -2 - 1) / -2);
  const resultAt = (share) =>
    testAllocation(economy, bundles, { epsilon: share * right, maxIterations: 30 });
  expect([0.99, 2].map((share) => resultAt(share).verdict)).toEqual(["not-walrasian", "walrasian"]);
  // The values have too few digits for a verdict this close, but the bounds must still be true.
  const { lower, upper } = resultAt(1 - 1e-5);
  expect(upper).toBeGreaterThan(right);
  expect(lower).toBeLessThan(right);
  expect(lower).toBeGreaterThan(0.999 * right);
});

test.each([1, 0.1, 0.01, 0.001])("√(1 + x) − 1 needs no gradient at amounts near %d", (scale) => {
  const weights = [
    [1, 2],
    [2, 1],
  ];
  const bundles = [
    [0.8, 0.3],
    [0.2, 0.7],
  ].map((bundle) => bundle.map((x) => scale * x));
  const result = smallestEpsilon(
    separable(weights, bundles, (x) => sqrt(1 + x) - 1),
    bundles,
  );
  const { upper } = reference(weights, bundles, { family: "sqrtShifted", shift: 1 });
  expectNear([result.lower, result.upper], [upper, upper], 1e-7 * scale);
});

const aboveSubsistence = (x) => (x > 1 ? log(x - 1) : -Infinity);

test.each([
  [
    [
      [10, 5, 5],
      [1.1, 1.1, 2],
    ],
    (x) => 1 / (x - 1),
  ],
  [
    [
      [10, 1.02, 1.02],
      [1.02, 1.1, 10],
    ],
    undefined,
  ],
])("near subsistence, Stone-Geary is still Cobb-Douglas shifted (%#)", (bundles, slope) => {
  const weights = times(2, () => [1, 1, 1]);
  const result = smallestEpsilon(separable(weights, bundles, aboveSubsistence, slope), bundles);
  const shifted = bundles.map((bundle) => bundle.map((x) => x - 1));
  const { upper } = reference(weights, shifted, { family: "cobbDouglas" });
  expectNear([result.lower, result.upper], [upper, upper], 1e-6);
});

test("with one good free, Stone-Geary costs the subsistence amount of the other", () => {
  const bundles = [
    [2, 3],
    [3, 2],
  ];
  const economy = separable(
    times(2, () => [1, 1]),
    bundles,
    aboveSubsistence,
  );
  const { consumers } = checkPrices(economy, bundles, [0, 1]);
  expectNear(
    consumers.map(({ saving }) => saving),
    [2, 1],
    1e-9,
  );
});

test.each([
  ["a cap", (x, base) => Math.min(base + x, base + 0.04) - base],
  ["a logarithm", (x, base) => base * log(1 + Math.min(x, 0.04) / base)],
])("a slope that %s rounds away at a corner is not taken for none", (_, term) => {
  // With y + 3·min(x, 0.04) against (1, 1), the savings 0.12 − 0.16p and 2p − 1 meet at p = 14/27.
  const truth = 2 / 27;
  const bundles = [
    [0, 1],
    [1, 1],
  ];
  for (const base of [1e3, 1e6, 1e9, 1e12]) {
    const utility = oracleUtility({ goods: 2, value: ([x, y]) => y + 3 * term(x, base) });
    const consumers = [
      { utility, endowment: bundles[0] },
      { utility: linear({ weights: [1, 1] }), endowment: bundles[1] },
    ];
    // The logarithm falls short of the line by up to 0.04²/(2·base), and both round by an ulp of base.
    const slack = 0.003 / base + 8 * Number.EPSILON * base;
    const { lower, upper } = smallestEpsilon({ consumers }, bundles, { maxIterations: 30 });
    expect(lower).toBeLessThan(truth + slack);
    expect(upper).toBeGreaterThan(truth - slack);
    expect(testAllocation({ consumers }, bundles, { epsilon: 0.01 }).verdict).toBe("not-walrasian");
  }
});

test.each([0, 1e-17, 5e-15, 1e-14, 2e-14])(
  "x + log(1 + x) keeps both its slopes at x = %d",
  (dust) => {
    const bundle = [dust, 0.005];
    const utility = oracleUtility({ goods: 2, value: ([x, y]) => 0.6 * x + 0.6 * log(1 + x) + y });
    const economy = {
      consumers: [
        { utility, endowment: bundle },
        { utility, endowment: [0.005, 0] },
      ],
    };
    const { consumers } = checkPrices(economy, [bundle, [0.005, 0]], [0.5, 0.5]);
    // At equal prices the cheapest bundle is x alone, with x + log(1 + x) = 0.005/0.6.
    let x = 0;
    for (let step = 0; step < 9; step++) x += (0.005 / 0.6 - x - Math.log1p(x)) / 2;
    expectNear(consumers[0].saving, 0.5 * (0.005 - x), 1e-9);
  },
);

test.each([[[10, 5, 10]], [[30, 70, 1]]])(
  "a poor consumer with the powers %j still converges",
  (weights) => {
    const bundles = [
      [1, 2, 4],
      [400, 100, 100],
    ];
    const value = (bundle) => bundle.reduce((product, x, j) => product * x ** weights[j], 1);
    const utility = oracleUtility({ goods: 3, value, shape: "quasi-concave" });
    const consumers = bundles.map((endowment) => ({ utility, endowment }));
    const { lower, upper } = smallestEpsilon({ consumers }, bundles, { maxIterations: 100 });
    const truth = reference([weights, weights], bundles, { family: "cobbDouglas" }).upper;
    expectNear([lower, upper], [truth, truth], 1e-7 * 400);
  },
);

test.each([20, 50])(
  "a leap beside subsistence does not stall the search, with %d of money",
  (money) => {
    const bundles = [
      [20, money],
      [10, money],
    ];
    const utility = oracleUtility({ goods: 2, value: ([x, y]) => aboveSubsistence(x) + y });
    const consumers = [
      { utility, endowment: bundles[0] },
      { utility: linear({ weights: [1, 1] }), endowment: bundles[1] },
    ];
    // At prices (q, 1) the first saves 19q − 1 − log 19q, which rises, and the second money·(1 − q).
    let [low, high] = [0.1, 1];
    for (let step = 0; step < 50; step++) {
      const q = (low + high) / 2;
      if (19 * q - 1 - log(19 * q) < money * (1 - q)) low = q;
      else high = q;
    }
    const truth = (2 * money * (1 - low)) / (1 + low);
    const { lower, upper } = smallestEpsilon({ consumers }, bundles);
    expectNear([lower, upper], [truth, truth], 1e-7 * 2 * money);
  },
);
