import { expect, test } from "vitest";
import { minimize } from "../../src/ellipsoid/index.js";
import * as utilities from "../../src/utilities/index.js";
import { economyOf, PIECEWISE, randomDocument, SMOOTH, valueByFormula } from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";

const { additiveCes, ces, cobbDouglas, leontief, linear, plc, separablePlc, sqrtShifted } =
  utilities;
const dot = (a, b) => a.reduce((total, x, j) => total + x * b[j], 0);
const levelOf = (utility, bundle) => (utility.level ?? utility.value).call(utility, bundle);

function samples(family, count) {
  return times(count, (seed) => {
    const document = randomDocument(seed, { families: [family], consumers: 1, goods: 4 });
    const [{ utility }] = economyOf(document).consumers;
    const random = seeded(seed);
    const draw = () => times(utility.goods, () => random.between(0.2, 3));
    return { data: document.consumers[0].utility, utility, draw };
  });
}

test.each([...SMOOTH, ...PIECEWISE])("%s has its formula's values and supergradients", (family) => {
  for (const { data, utility, draw } of samples(family, 60)) {
    const [x, y] = [draw(), draw()];
    const [atX, atY] = [valueByFormula(data, x), valueByFormula(data, y)];
    expectNear(utility.value(x) / atX, 1, 1e-11);
    const near = x.map((amount, j) => amount + 1e-5 * (y[j] - amount));
    const far = x.map((amount, j) => amount - 1e-5 * (y[j] - amount));
    for (const z of [y, near, far]) {
      const tangent = atX + dot(utility.gradient(x), z) - dot(utility.gradient(x), x);
      expect(valueByFormula(data, z)).toBeLessThanOrEqual(tangent + 1e-11 * (atX + atY));
    }
  }
});

test.each([...SMOOTH, ...PIECEWISE])("%s's cheapest bundle is the ellipsoid method's", (family) => {
  for (const { data, utility, draw } of samples(family, 15)) {
    const [reference, prices] = [draw(), draw()];
    const level = valueByFormula(data, reference) * (1 - 1e-12);
    const bundle = new Float64Array(utility.goods);
    const cost = utility.cheapest(prices, levelOf(utility, reference), bundle);
    expectNear(dot(prices, bundle), cost, 1e-12);
    expect(valueByFormula(data, [...bundle])).toBeGreaterThanOrEqual(level);

    const separate = (y) => {
      const negative = y.findIndex((amount) => amount <= 0);
      if (negative >= 0) return { normal: y.map((_, j) => -(j === negative)), offset: 0 };
      if (valueByFormula(data, y) >= level) return undefined;
      const normal = utility.gradient(y).map((slope) => -slope);
      return { normal, offset: dot(normal, y) };
    };
    const cheapest = minimize((y) => ({ value: dot(prices, y), gradient: prices }), {
      center: reference,
      radius: 200,
      separate,
    });
    expectNear(cost, cheapest.value, 1e-6);
  }
});

test.each([
  [1e-12, 2],
  [-1e-12, 2],
  [1e-320, 2],
  [-1e9, 1],
  [-1e308, 1],
  [1 - 1e-12, 2.5],
])("CES with rho %s keeps its digits", (rho, mean) => {
  // The limits of the power mean of 1 and 4: geometric, least and arithmetic.
  expectNear(ces({ weights: [3, 3], rho }).level([1, 4]), mean, 1e-8);
});

test("a zero quantity gives utility 0 when goods are complements", () => {
  expect(ces({ weights: [1, 1], rho: -2 }).value([0, 3])).toBe(0);
  expect(cobbDouglas({ weights: [1, 1] }).value([0, 3])).toBe(0);
  expectNear(cobbDouglas({ weights: [0, 1] }).value([0, 3]), 3, 1e-15);
});

test.each([
  ["a wanted good is free", cobbDouglas({ weights: [1, 1] }), 0],
  ["a substitute is free", sqrtShifted({ weights: [1, 1], shift: 1 }), 0],
  ["a complement is free", ces({ weights: [1, 1], rho: -1 }), 0.5],
  ["an unwanted good is free", linear({ weights: [0, 1] }), 1],
])("the least cost when %s", (_, utility, cost) => {
  expectNear(utility.cheapest([0, 1], levelOf(utility, [1, 1]), new Float64Array(2)), cost, 1e-15);
});

test("a shift far above the bundle costs no digits", () => {
  const utility = sqrtShifted({ weights: [2, 1], shift: 1e6 });
  const cost = utility.cheapest([1, 1], utility.level([1e-9, 1e-9]), new Float64Array(2));
  expectNear(cost / 1.5e-9, 1, 1e-12);
});

test("separablePlc over 300 goods is not expanded into its 3^300 pieces", () => {
  const segments = times(300, (j) => [
    { slope: 3, length: 1 },
    { slope: 2, length: j },
    { slope: 1 },
  ]);
  const prices = times(300, () => 1);
  expect(separablePlc({ segments }).cheapest(prices, 920, new Float64Array(300))).toBe(310);
});

test("a utility keeps its own copy of its parameters", () => {
  const weights = [1, 2];
  const utility = ces({ weights, rho: 0.5 });
  expect(weights).toEqual([1, 2]);
  weights[0] = 100;
  expectNear(utility.value([1, 1]), 9, 1e-13);
});

test.each([
  [() => ces({ weights: [1, 1], rho: 2 }), "not-concave", "rho", "2"],
  [() => ces({ weights: [1, -1], rho: 0.5 }), "out-of-range", "weights[1]", "-1"],
  [() => ces({ weights: [1, 1] }), "missing", "rho", "Give"],
  [
    () => utilities.oracleUtility({ goods: 2, value: (x, y) => x * y }),
    "wrong-type",
    "value",
    "one list",
  ],
  [() => ces({ weigths: [1, 1], rho: 0 }), "unknown-key", "weigths", 'Did you mean "weights"'],
  [() => cobbDouglas({ weights: [0, 0] }), "out-of-range", "weights", "positive"],
  [() => linear({ weights: [Number.NaN] }), "out-of-range", "weights[0]", "NaN"],
  [() => linear(), "missing", "parameters", "weights"],
  [() => leontief({ requirements: [] }), "wrong-length", "requirements", "at least one"],
  [() => additiveCes({ weights: [1], rho: 1.5 }), "not-concave", "rho", "between 0 and 1"],
  [() => sqrtShifted({ weights: [1], shift: -1 }), "out-of-range", "shift", "-1"],
  [
    () => plc({ pieces: [{ slopes: [1, 1] }, { slopes: [1] }] }),
    "wrong-length",
    "pieces[1].slopes",
    "2",
  ],
  [
    () => separablePlc({ segments: [[{ slope: 1, length: 1 }, { slope: 2 }]] }),
    "not-concave",
    "segments[0][1].slope",
    "falling",
  ],
  [
    () => separablePlc({ segments: [[{ slope: 2 }, { slope: 1 }]] }),
    "missing",
    "segments[0][0].length",
    "Give",
  ],
  [
    () => utilities.oracleUtility({ goods: 2, value: () => 0, shape: "quasiconcave" }),
    "out-of-range",
    "shape",
    '"quasi-concave"?',
  ],
  [() => linear({ weights: [1, 1] }).value([1]), "wrong-length", "bundle", "2"],
])("bad parameters are refused (%#)", (call, code, path, word) => {
  expectRefusal(call, code, path, word);
});
