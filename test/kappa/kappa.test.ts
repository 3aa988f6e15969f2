import Fraction from "fraction.js";
import { expect, test } from "vitest";
import {
  additiveCes,
  ces,
  epsilonBound,
  kappaBound,
  kappaBoundFor,
  linear,
  oracleUtility,
  plc,
  sqrtShifted,
} from "../../src/index.js";
import { expectNear, expectRefusal } from "../expect.js";
import { seeded } from "../random.js";

const roots = sqrtShifted({ weights: [1, 1], shift: 1 });
const boxOf = (second, first = roots) => ({
  consumers: [
    { utility: first, endowment: [1, 0] },
    { name: "Bob", utility: second, endowment: [0, 1] },
  ],
});
const constants = { types: 2, goods: 3, alpha: 0.5, lambda: 1 };

test("the worked example gives 946,564,023 and 21", () => {
  const { theorem, rounding } = kappaBoundFor(boxOf(roots), { epsilon: 0.1 });
  expect(theorem).toMatchObject({
    kappa: 946_564_023,
    replicas: 946_564_023,
    equalTreatment: "implied",
  });
  expectNear(
    [theorem.lambda, theorem.radius / 543.87614, theorem.alpha / 6.9303289e-6],
    [0.25, 1, 1],
    1e-8,
  );
  expect(rounding).toEqual({ applies: true, kappa: 21, replicas: 21, equalTreatment: "assumed" });
});

test("a custom utility that declares its constants gets the same bound", () => {
  const declared = oracleUtility({
    goods: 2,
    value: ([x, y]) => Math.sqrt(x + 1) + Math.sqrt(y + 1),
    lipschitz: Math.SQRT1_2,
    strongConcavity: (center, radius) => (Math.max(...center) + radius + 1) ** -1.5 / 4,
  });
  expect(kappaBoundFor(boxOf(declared, declared), { epsilon: 0.1 }).theorem.kappa).toBe(
    946_564_023,
  );
});

test("a whole value is not rounded up, and the inverse returns to it", () => {
  // 32·(12 + 16) and 32·(60 + 400).
  expect([0.5, 0.1].map((epsilon) => kappaBound({ ...constants, epsilon }))).toEqual([896, 14_720]);
  expectNear(epsilonBound({ ...constants, kappa: 896 }), 0.5, 1e-15);
});

test("against exact fractions, a bound is never too small and hardly too large", () => {
  for (let seed = 0; seed < 500; seed++) {
    const random = seeded(seed);
    const [e, a, l] = [0, 0, 0].map(
      () => new Fraction(random.integer(1, 999), 10 ** random.integer(0, 8)),
    );
    const [types, goods] = [random.integer(1, 50), random.integer(1, 50)];
    const exact = l
      .mul(goods * types)
      .div(e)
      .add(e.pow(-2).mul(types ** 2))
      .mul(16)
      .div(a)
      .ceil().n;
    const given = { types, goods, alpha: a.valueOf(), lambda: l.valueOf() };
    const kappa = kappaBound({ ...given, epsilon: e.valueOf() });
    expect(BigInt(kappa)).toBeGreaterThanOrEqual(exact);
    expect(kappa).toBeLessThanOrEqual(Number(exact) * (1 + 1e-15) + 1);
    const epsilon = epsilonBound({ ...given, kappa });
    expect(kappaBound({ ...given, epsilon })).toBeLessThanOrEqual(kappa);
    expect(kappaBound({ ...given, epsilon: epsilon * (1 - 1e-12) })).toBeGreaterThan(kappa);
  }
});

test.each([
  [ces({ weights: [1, 1], rho: 0.5 }), "homogeneous"],
  [linear({ weights: [1, 1] }), "piecewise linear"],
  [additiveCes({ weights: [1, 1], rho: 0.5 }), "not Lipschitz"],
  [sqrtShifted({ weights: [1, 0], shift: 1 }), "zero weight"],
  [oracleUtility({ goods: 2, value: ([x, y]) => x + y }), "not declared"],
])("the theorem says which assumption fails and for whom (%#)", (utility, why) => {
  const { theorem, rounding } = kappaBoundFor(boxOf(utility), { epsilon: 0.1 });
  expect(theorem).toEqual({ applies: false, reason: expect.stringMatching(`"Bob".*${why}`) });
  expect(rounding.kappa).toBe(21);
});

test.each([
  plc({ pieces: [{ slopes: [1, 1] }, { slopes: [0, 0], intercept: 1 }] }),
  oracleUtility({ goods: 2, value: ([x, y]) => Math.min(1, x + y) }),
])("neither bound covers a satiable consumer (%#)", (utility) => {
  const refused = { applies: false, reason: expect.stringMatching('"Bob".*satiated') };
  expect(kappaBoundFor(boxOf(utility), { epsilon: 0.1 })).toEqual({
    theorem: refused,
    rounding: refused,
  });
});

test("W sums the ℓ largest endowments of a good, in units of the numeraire", () => {
  const consumers = [
    [5, 1],
    [1, 1],
    [3, 9],
  ].map((endowment) => ({ utility: roots, endowment }));
  expect(kappaBoundFor({ consumers }, { epsilon: 4 }).rounding.kappa).toBe(8);
  expect(kappaBoundFor({ consumers }, { epsilon: 5, numeraire: [1, 2] }).rounding.kappa).toBe(5);
});

test.each([
  ["types", 1.5],
  ["goods", 0],
  ["alpha", -1],
  ["lambda", Infinity],
  ["epsilon", Number.NaN],
])("%s = %s is refused", (key, value) => {
  expectRefusal(
    () => kappaBound({ ...constants, epsilon: 1, [key]: value }),
    "out-of-range",
    key,
    String(value),
  );
});

test("a missing or strange key is refused", () => {
  expectRefusal(() => epsilonBound(constants), "missing", "kappa");
  expectRefusal(() => kappaBound({ ...constants, eps: 1 }), "unknown-key", "eps", "epsilon");
  expectRefusal(
    () => kappaBoundFor(boxOf(roots), { epsilon: 0 }),
    "out-of-range",
    "options.epsilon",
  );
});
