import { expect, test } from "vitest";
import {
  checkPrices,
  cobbDouglas,
  leontief,
  linear,
  oracleUtility,
  smallestEpsilon,
  testAllocation,
  testAllocationByEllipsoid,
} from "../../src/index.js";
import { asOracle, onDiagonal } from "../economies.js";
import { expectCertified, expectNear, expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";

const { exp, hypot, log, max, min, sqrt } = Math;
const oracle = (value, gradient, shape) => oracleUtility({ goods: 2, value, gradient, shape });

/** Ann has the utility under test. Both keep (1, 1), which equal prices support for Bob. */
function testWith(utility) {
  const consumers = [
    { name: "Bob", utility: cobbDouglas({ weights: [1, 1] }), endowment: [1, 1] },
    { name: "Ann", utility, endowment: [1, 1] },
  ];
  return testAllocation(
    { consumers },
    [
      [1, 1],
      [1, 1],
    ],
    { epsilon: 1e-3 },
  );
}

const squares = [([x, y]) => x * x + y * y, ([x, y]) => [2 * x, 2 * y]];

test.each([
  ["x² + y²", oracle(...squares), "not concave"],
  ["x² + y², declared quasi-concave", oracle(...squares, "quasi-concave"), "not quasi-concave"],
  ["x² + y², with no gradient", oracle(squares[0]), "not concave"],
  ["a homogeneous convex function", oracle(([x, y]) => hypot(x, y)), "not concave"],
  [
    "max(x, y)",
    oracle(
      ([x, y]) => max(x, y),
      () => [0.5, 0.5],
    ),
    "not concave",
  ],
  ["xy, not declared quasi-concave", oracle(([x, y]) => x * y), 'shape: "quasi-concave"'],
  [
    "a mistyped gradient",
    oracle(
      ([x, y]) => 2 * log(x) + log(y),
      ([x, y]) => [1 / x, 1 / y],
    ),
    "gradient",
  ],
  [
    "a bad",
    oracle(
      ([x, y]) => 2 * x - y,
      () => [2, -1],
    ),
    "not monotone",
  ],
  ["a bad, with no gradient", oracle(([x, y]) => 2 * x - y), "not monotone"],
  ["a falling utility", oracle(([x, y]) => -x - y), "not monotone"],
  ["a thick indifference curve", oracle(([x, y]) => min(x + y, 1) + max(0, x + y - 5)), "thick"],
  [
    "a floor up to subsistence",
    oracle(([x, y]) => max(0, x * y - 4), undefined, "quasi-concave"),
    "subsistence",
  ],
  ["NaN", oracle(() => Number.NaN), "returned NaN at (1, 1)"],
  ["nothing", oracle(() => {}), "returned undefined at (1, 1)"],
  ["Infinity", oracle(() => Infinity), "Infinity at (1, 1)"],
  [
    "a short gradient",
    oracle(
      ([x, y]) => x + y,
      () => [1],
    ),
    "length 1",
  ],
  [
    "a NaN in the gradient",
    oracle(
      ([x, y]) => x + y,
      () => [1, Number.NaN],
    ),
    "NaN in place 1",
  ],
  [
    "a least cost that is too high",
    { goods: 2, value: ([x, y]) => x + y, cheapest: (p, u, y) => y.fill(u) && u * (p[0] + p[1]) },
    "allocated bundle costs",
  ],
  [
    "a least cost that is NaN",
    { goods: 2, value: ([x, y]) => x + y, cheapest: () => Number.NaN },
    "NaN",
  ],
])("%s is refused, by consumer and point", (_, utility, words) => {
  expectRefusal(() => testWith(utility), "bad-oracle", "consumers[1].utility", '"Ann"', words, "(");
});

test.each([
  ["log x + log y", ([x, y]) => log(x) + log(y), "concave"],
  ["a negative one", ([x, y]) => -1 / sqrt(x * y), "concave"],
  ["xy", ([x, y]) => x * y, "quasi-concave"],
  ["exp(xy)", ([x, y]) => exp(x * y), "quasi-concave"],
  ["a large offset", ([x, y]) => 1e4 + sqrt(x * y), "concave"],
])("only preferences count: %s gives the closed form of the symmetric box", (_, value, shape) => {
  const utility = oracle(value, undefined, shape);
  const economy = {
    consumers: [
      [1, 0],
      [0, 1],
    ].map((endowment) => ({ utility, endowment })),
  };
  const result = smallestEpsilon(economy, onDiagonal(0.4));
  expectCertified(economy, onDiagonal(0.4), result, 1e-7);
  expectNear(result.upper, 1 - 1 / sqrt(1.04), 1e-7);
  // Given nothing, the first consumer saves all their income p, and the second 1 − p − 2√(p − p²).
  expectNear(smallestEpsilon(economy, onDiagonal(0)).upper, 1 - 1 / sqrt(2), 1e-7);
});

test("a utility that is NaN only at the origin is never asked there", () => {
  expect(testWith(oracle(([x, y]) => (x * y) / (x + y))).verdict).toBe("walrasian");
});

test("an oracle may change or keep the array that it is given", () => {
  const greedy = oracle((bundle) => min(...bundle.splice(0, 2)));
  expect(testWith(greedy).verdict).toBe("walrasian");
});

test("a satiated oracle's saving does not count", () => {
  expect(testWith(oracle(([x, y]) => min(x + 3 * y, 1))).verdict).toBe("walrasian");
  expect(testWith(oracle(([x, y]) => min(x + 3 * y, 9))).verdict).toBe("not-walrasian");
});

test.each([
  [leontief({ requirements: [1, 2] }), 1],
  [linear({ weights: [0, 1] }), 1],
  [linear({ weights: [1, 1] }), 0],
])("with a free good an oracle's expenditure is its family's (%#)", (family, cost) => {
  const economy = { consumers: [{ utility: asOracle(family), endowment: [1, 1] }] };
  expectNear(checkPrices(economy, [[1, 1]], [0, 1]).consumers[0].saving, 1 - cost, 1e-9);
});

test("an error thrown by an oracle reaches the caller as it is", () => {
  const error = new RangeError("mine");
  expect(() =>
    testWith(
      oracle(() => {
        throw error;
      }),
    ),
  ).toThrow(error);
});

const alike = (utility, endowments) => ({
  consumers: endowments.map((endowment) => ({ utility, endowment })),
});
const aboveSubsistence = ([x, y]) => (min(x, y) > 1 ? log(x - 1) + log(y - 1) : -Infinity);

test.each([
  ["values that a constant has flattened", ([x, y]) => (2 - x ** -4 - y ** -4) / 4, [3000, 1000]],
  ["values that have rounded to their limit", ([x, y]) => 2 - exp(-x) - exp(-y), [50, 60]],
  [
    "a power written as ^, flat on the diagonal",
    ([x, y]) => x ^ (0.5 + y) ^ 0.5,
    [0.4, 0.4],
    [0.6, 0.6],
  ],
  ["a utility that is flat on the diagonal", ([x, y]) => Math.abs(x - y), [2, 2]],
  ["a bundle below subsistence", aboveSubsistence, [0.5, 0.5]],
  ["a bundle at subsistence", aboveSubsistence, [1, 1]],
])("%s would give a false verdict, so it is refused", (_, value, bundle, other = [3, 3]) => {
  const bundles = [bundle, other];
  const call = () => smallestEpsilon(alike(oracle(value), bundles), bundles);
  expectRefusal(call, "bad-oracle", "consumers[0].utility", "is flat around");
});

test.each([([x, y]) => [1 / (x - 1), 1 / (y - 1)], undefined])(
  "Stone-Geary is the symmetric box, shifted (%#)",
  (gradient) => {
    const economy = alike(oracle(aboveSubsistence, gradient), [
      [2, 1],
      [1, 2],
    ]);
    const allocation = onDiagonal(0.01).map((bundle) => bundle.map((x) => x + 1));
    expectNear(smallestEpsilon(economy, allocation).upper, 1 - 1 / sqrt(1 + 0.98 ** 2), 1e-6);
  },
);

test("a better bundle halfway along the tangent shows a utility that is not quasi-concave", () => {
  const value = ([x, y]) => max(sqrt(x * y), (x ** 0.9 * y ** 0.1) / 1.2);
  expectRefusal(
    () => testWith(oracle(value, undefined, "quasi-concave")),
    "bad-oracle",
    "consumers[1].utility",
    "not quasi-concave",
  );
});

test("differences get past a kink on the only ray there is", () => {
  const utility = oracleUtility({ goods: 1, value: ([x]) => min(2 * x, x + 1) });
  expect(smallestEpsilon(alike(utility, [[1], [1]]), [[1], [1]]).upper).toBeLessThan(1e-7);
});

test("a free good that saturates slowly still lowers the cost to its limit", () => {
  // With y free, −1/√x = −2 at x = 1/4.
  const economy = alike(
    oracle(([x, y]) => -1 / sqrt(x) - 1 / sqrt(y)),
    [[1, 1]],
  );
  expectNear(checkPrices(economy, [[1, 1]], [1, 0]).consumers[0].saving, 0.75, 1e-7);
});

test("the least of three smooth functions converges in few calls, to the ellipsoid method's verdicts", () => {
  const random = seeded(1);
  const goods = 8;
  const draw = () => times(goods, () => random.between(0.3, 2));
  const consumers = times(2, () => {
    const rows = times(3, draw).map((row) =>
      row.map((weight) => weight / row.reduce((a, b) => a + b)),
    );
    const valueOn = (row, bundle) =>
      row.reduce((all, weight, j) => all + weight * sqrt(bundle[j]), 0);
    const lowest = (bundle) =>
      rows.reduce((a, b) => (valueOn(b, bundle) < valueOn(a, bundle) ? b : a));
    const value = (bundle) => valueOn(lowest(bundle), bundle);
    const gradient = (bundle) => lowest(bundle).map((weight, j) => weight / 2 / sqrt(bundle[j]));
    return { utility: oracleUtility({ goods, value, gradient }), endowment: draw() };
  });
  const allocation = consumers.map(({ endowment }) => endowment);
  const { converged, upper, stats } = smallestEpsilon({ consumers }, allocation);
  expect(converged).toBe(true);
  expect(stats.gradientCalls).toBeLessThan(50_000);
  const verdictAt = (factor) =>
    testAllocationByEllipsoid({ consumers }, allocation, { epsilon: factor * upper }).verdict;
  expect([0.99, 1.01].map(verdictAt)).toEqual(["not-walrasian", "walrasian"]);
});
