import { expect, test } from "vitest";
import { convexHull, optimize } from "../../../src/hull/index.js";
import {
  cobbDouglas,
  linear,
  plc,
  smallestEpsilon,
  sqrtShifted,
  tradeSets,
} from "../../../src/index.js";
import { economyOf, PIECEWISE, randomDocument } from "../../economies.js";

const box = (utility) => ({
  consumers: [
    [1, 0],
    [0, 1],
  ].map((endowment) => ({ utility, endowment })),
});
const allocation = [
  [0.4, 0.4],
  [0.6, 0.6],
];

test("a trade set reaches as far as the consumer can save", () => {
  const [set] = tradeSets(box(cobbDouglas({ weights: [1, 1] })), allocation);
  expect(set).toMatchObject({ center: [0, 0], bound: "guess", satiated: false });
  // At prices (1, 4), utility 0.4 costs 2·0.4·√4, out of an income of 1.
  expect(optimize(set, [-1, -4]).value).toBeCloseTo(1 - 1.6, 8);
  expect(set.separate([-1.1, 1])).toEqual({ normal: [-1, 0], offset: 1 });
});

test("γ meets the paper's condition on its own ball", () => {
  const [{ radius, bound }] = tradeSets(
    box(sqrtShifted({ weights: [1, 1], shift: 1 })),
    allocation,
    { epsilon: 0.1 },
  );
  expect(bound).toBe("strongly-concave");
  // Scaled by its rise N up to the total endowment: α = (r + 2)^−1.5/4N and λ = 1/(√2·N).
  const rise = 2 * Math.SQRT2 - 2;
  const slack = (r) =>
    (r * r * (r + 2) ** -1.5) / 4 / rise - 2 * ((2 * 0.05) / Math.SQRT2 / rise + 1);
  expect(slack(radius)).toBeGreaterThanOrEqual(0);
  expect(slack(radius / 2)).toBeLessThan(0);
});

test("Λ is finite when a slope is zero, and holds the furthest useful trade", () => {
  const [set] = tradeSets(box(linear({ weights: [1, 0.001] })), allocation);
  expect(set.bound).toBe("piecewise-linear");
  expect(set.separate([-1, 400.4001])).toBeUndefined();
  expect(tradeSets(box(linear({ weights: [1, 0] })), allocation)[0].radius).toBeLessThan(10);
});

test("a radius can be given, and satiation is flagged", () => {
  const capped = plc({ pieces: [{ slopes: [1, 1] }, { slopes: [0, 0], intercept: 1 }] });
  expect(tradeSets(box(capped), allocation, { radius: 3 })).toMatchObject([
    { radius: 3, bound: "given", satiated: false },
    { radius: 3, bound: "given", satiated: true },
  ]);
});

test("with the paper's radii, the hull test alone gives the verdict", () => {
  let tested = 0;
  for (let seed = 0; seed < 60; seed++) {
    const families = [...PIECEWISE, "sqrtShifted"];
    const document = randomDocument(seed, { consumers: 4, goods: 3, families, satiable: false });
    const economy = economyOf(document);
    const { lower } = smallestEpsilon(economy, document.allocation);
    if (lower < 0.01) continue;
    for (const epsilon of [0.98 * lower, 1.02 * lower]) {
      const sets = tradeSets(economy, document.allocation, { epsilon });
      if (sets.some(({ bound }) => bound === "guess")) continue;
      const cut = convexHull(sets).separate(sets[0].center.map(() => -epsilon / sets.length));
      expect(cut === undefined, `seed ${seed}`).toBe(epsilon < lower);
      tested++;
    }
  }
  expect(tested).toBeGreaterThan(50);
});
