import { expect, test } from "vitest";
import { checkPricesExact, parseEconomyExact } from "../../src/exact/index.js";
import { expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";
import { certified, linear } from "./helpers.js";

const withUtility = (utility, bundle = [2, 3, 1]) => ({
  consumers: [{ utility, endowment: [5, 2, 3] }, linear([1, 2, 3], [1, 4, 3])],
  allocation: [bundle, bundle.map((amount) => 6 - amount)],
});

/** The first consumer's savings at many prices, which tell their contour from any other. */
function savings(document) {
  const random = seeded(1);
  return times(12, () => {
    const prices = times(3, () => random.integer(0, 9)).with(random.integer(0, 2), 2);
    const { attained, consumers } = checkPricesExact(document, document.allocation, prices);
    return [consumers[0].saving.toFraction(), consumers[0].satiated, attained];
  });
}

const plc = (...pieces) => ({
  family: "plc",
  pieces: pieces.map(([intercept, ...slopes]) => ({ slopes, intercept })),
});
const SUBSTITUTES = plc([0, 1, 2, 0]);
const COMPLEMENTS = plc([0, 2, 0, 0], [0, 0, 1, 0]);
const MIXED = plc([0, 1, 0, 1], [0, 0, 1, 1]);

test.each([
  ["x + 2y", SUBSTITUTES],
  ["x/3 + (2/3)*y + log(2)", SUBSTITUTES],
  ["0.1x + 0.2y", SUBSTITUTES],
  ["sqrt(2)*x + 2*sqrt(2)*y", SUBSTITUTES],
  ["x + sqrt(4)*y", SUBSTITUTES],
  ["2^(x + 2y)", SUBSTITUTES],
  ["1 - exp(-3x - 6y)", SUBSTITUTES],
  ["-1/(x + 2y)", SUBSTITUTES],
  ["log(x + 2y - 7)", SUBSTITUTES],
  ["sqrt(log(x + 2y))", SUBSTITUTES],
  ["log(log(x + 2y) - 1)", SUBSTITUTES],
  ["((x + 2y)^(1 - 10) - 1)/(1 - 10)", SUBSTITUTES],
  ["min(2x, y)", COMPLEMENTS],
  ["log(min(x, y/2) - 1)", COMPLEMENTS],
  ["min(4x^2, y^2)", COMPLEMENTS],
  ["-max(-2x, -y)", COMPLEMENTS],
  ["min(x, y) + z", MIXED],
  ["sqrt(3*min(x, y) + 3z - 2)", MIXED],
  ["min(x, y, 1)", plc([0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 0])],
  ["-(4 - x - y)^2", plc([0, 1, 1, 0], [4, 0, 0, 0])],
  [{ family: "formula", formula: "a*x + y", parameters: { a: "1/2" } }, SUBSTITUTES],
])("%j has the preferences of its family", (formula, family) => {
  expect(savings(withUtility(formula))).toEqual(savings(withUtility(family)));
  const [found, expected] = [formula, family].map((utility) => certified(withUtility(utility), 0));
  expect(found.smallestEpsilon).toEqual(expected.smallestEpsilon);
});

/** A random formula, and the same function multiplied out into one minimum. */
function randomTree(random, depth, goods) {
  if (depth === 0) {
    const [good, slope, intercept] = [
      random.pick(goods),
      random.integer(0, 3),
      random.integer(-1, 4),
    ];
    const piece = [intercept, 0, 0, 0].with(good + 1, slope);
    return { text: `(${slope}*${"xyz"[good]} + (${intercept}))`, pieces: [piece] };
  }
  const [a, b] = times(2, () =>
    randomTree(
      random,
      random.integer(Math.max(0, depth - 2), depth - 1),
      random.chance(0.5) ? goods : [random.pick(goods)],
    ),
  );
  if (random.chance(0.5))
    return { text: `min(${a.text}, ${b.text})`, pieces: [...a.pieces, ...b.pieces] };
  const pieces = a.pieces.flatMap((p) =>
    b.pieces.map((q) => p.map((entry, k) => entry + 2 * q[k])),
  );
  return { text: `(${a.text} + 2*${b.text})`, pieces };
}

test("random nests of sums and minima agree with their multiplied-out forms, ties included", () => {
  for (let seed = 0; seed < 120; seed++) {
    const random = seeded(seed);
    const { text, pieces } = randomTree(random, random.integer(2, 4), [0, 1, 2]);
    const bundle = times(3, () => random.integer(0, 4));
    const [nested, flat] = [text, plc(...pieces)].map((utility) => withUtility(utility, bundle));
    expect(savings(nested), text).toEqual(savings(flat));
    const value = certified(flat, 0).smallestEpsilon;
    const { verdict } = certified(flat, value);
    expect(certified(nested, value), text).toMatchObject({ verdict, smallestEpsilon: value });
  }
});

test.each([
  ["one-good minima", (j) => `min(2x${j}, x${j} + 1, 3)`],
  ["two-good minima", (j) => `min(x${j}, x${(j % 40) + 1})`],
])("a sum of 40 %s is not multiplied out", (_, term) => {
  // Two like consumers, of whom one gives the other a sixth of an even bundle of 3/2: at equal
  // prices the giver saves 1/4, and by symmetry and convexity no prices do better.
  const utility = times(40, (j) => term(j + 1)).join(" + ");
  const even = (amount) => times(40, () => amount);
  const document = {
    consumers: times(2, () => ({ utility, endowment: even("3/2") })),
    allocation: [even("5/4"), even("7/4")],
  };
  const { smallestEpsilon, stats } = certified(document, 0);
  expect(smallestEpsilon.toFraction()).toBe("1/2");
  expect(stats.passes).toBeLessThanOrEqual(2);
});

test("a formula uses the goods' names, and keeps a parameter's digits", () => {
  const { economy, allocation } = parseEconomyExact(`{
    "goods": ["food", "olive oil"], "supply": [1, 1], "allocation": [[1, 1]],
    "consumers": [{ "budget": 1, "utility": { "family": "formula",
      "formula": "a*food + (1 - a)*\`olive oil\`", "parameters": { "a": 0.10000000000000000000001 } } }]
  }`);
  expect(certified({ ...economy, allocation }, 0).prices[0].toString(30)).toBe(
    "0.10000000000000000000001",
  );
});

test.each([
  ["x*y", "minima and positive multiples"],
  ["max(x, y)", "minima and positive multiples"],
  ["x - y", "may fall"],
  ["x + y - 2*abs(x - y)", "may fall"],
  ["x + log(y)", "minima and positive multiples"],
  ["x + sqrt(2)*y", "not known to be a fraction"],
  ["min(x, log(3))", "not known to be a fraction"],
  ["x + y + 0*log(z - 1)", "subsistence"],
])("%s is refused", (formula, words) => {
  const call = () => certified(withUtility(formula), 0);
  expectRefusal(call, "unsupported", "consumers[0].utility.formula", formula, words);
});

test("an allocation outside a formula's domain is refused", () => {
  const call = () => certified(withUtility("log(x + 2y - 8.5)"), 0);
  expectRefusal(call, "out-of-range", "allocation[0]", "subsistence");
});

test("constants that grow too long are refused", () => {
  const call = () => certified(withUtility("1e300*1e300*1e300*1e300*x + y"), 0);
  expectRefusal(call, "too-large", "consumers[0].utility.formula");
});

test.each([{ rho: 1 }, { elasticity: 0 }])(
  "ces with %j and no weight is refused, as everywhere",
  (more) => {
    const call = () => certified(withUtility({ family: "ces", weights: [0, 0, 0], ...more }), 0);
    expectRefusal(call, "out-of-range", "consumers[0].utility.weights", "all 0");
  },
);
