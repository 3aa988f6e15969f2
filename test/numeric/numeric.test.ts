import { expect, test } from "vitest";
import { thin } from "../../src/numeric/caratheodory.js";
import { cheapestCover } from "../../src/numeric/covering.js";
import { NormalEquations } from "../../src/numeric/factor.js";
import { minimax } from "../../src/numeric/minimax.js";
import { findCrossing } from "../../src/numeric/root.js";
import { mixtureBound } from "../../src/numeric/tangent.js";
import { dot } from "../../src/numeric/vector.js";
import { expectNear } from "../expect.js";
import { seeded, times } from "../random.js";

test("minimax solves a matrix game of known value", () => {
  // Rock, paper, scissors with a double stake on one pair, shifted by 3.
  const slopes = [
    [3, 2, 5],
    [4, 3, 2],
    [1, 4, 3],
  ];
  const { lower, upper, point } = minimax({
    normal: [1, 1, 1],
    start: [5, 1, 1],
    floor: -Infinity,
    tolerance: () => 1e-12,
    survey: (x, threshold) => ({
      value: Math.max(...slopes.map((slope) => dot(slope, x))),
      tangents: slopes.filter((slope) => dot(slope, x) > threshold).map((slope) => ({ slope })),
    }),
  });
  expectNear([lower, upper, point], [3, 3, [0.25, 0.5, 0.25]], 1e-11);
});

test("thinning keeps the bound with at most one term a coordinate", () => {
  for (let seed = 0; seed < 100; seed++) {
    const random = seeded(seed);
    const size = random.integer(1, 6);
    const ones = times(size, () => 1);
    const slope = () => times(size, () => random.integer(0, 3) + 0.5);
    const mixture = times(30, () => ({ weight: 1 / 30, tangent: { slope: slope() } }));
    const thinned = thin(mixture, size);
    expect(thinned.length).toBeLessThanOrEqual(size);
    expect(mixtureBound(thinned, ones)).toBeGreaterThan(mixtureBound(mixture, ones) - 1e-12);
  }
});

test.each([1e-9, 1, 1e9])("a covering program is solved in units of %s", (unit) => {
  // The least 2x + 3y with x + 2y ≥ 4 and 3x + y ≥ 7 is at (2, 1).
  const solution = new Float64Array(2);
  const cost = cheapestCover([1 / unit, 2, 3 / unit, 1], [3, 0], 7, [2 / unit, 3], solution);
  expectNear([cost, solution[0] / unit, solution[1]], [7, 2, 1], 1e-14);
});

test("normal equations keep a small term that the product would drown", () => {
  const equations = new NormalEquations(2);
  expect(equations.factor(Float64Array.of(1e9, 1e9), 1, Float64Array.of(1, 0, 0, 1))).toBe(true);
  // (1, −1) is an eigenvector with eigenvalue 1.
  const vector = Float64Array.of(1, -1);
  equations.solve(vector);
  expectNear([...vector], [1, -1], 1e-6);
});

test.each([
  [(t) => t ** 3 - 8e-30, 2e-10],
  [(t) => Math.log(Math.max(0, t - 5)), 6],
  [(t) => (t < 1e7 ? -1 : 1), 1e7],
])("a crossing is bracketed (%#)", (rising, root) => {
  const { below, above } = findCrossing(rising, 1, 1e-20, 1e20);
  expectNear([below / root, above / root], [1, 1], 1e-13);
  expect([rising(below) < 0, rising(above) < 0]).toEqual([true, false]);
});
