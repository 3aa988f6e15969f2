import { CholeskyDecomposition, determinant, Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { Ellipsoid } from "../../src/ellipsoid/ellipsoid.js";
import { dot, norm, plus } from "../../src/numeric/vector.js";
import { seeded, times } from "../random.js";
import { anyDirection, anyVector } from "./geometry.js";

const unitBall = (n) => new Ellipsoid({ center: times(n, () => 0), radius: 1 });
const factorOf = (ellipsoid) => new Matrix(ellipsoid.axes()).transpose();
const near = (numbers) => numbers.map((number) => expect.closeTo(number, 12));

/** At most 1 for a point of the ellipsoid. */
function gauge(ellipsoid, point) {
  const away = Matrix.columnVector(plus(point, ellipsoid.center(), -1));
  return norm(solve(factorOf(ellipsoid), away).to1DArray());
}

describe("one cut of the unit ball matches the textbook", () => {
  test.each([0, 0.3, 0.9])("at depth %d", (depth) => {
    const n = 3;
    const ellipsoid = unitBall(n);
    expect(ellipsoid.cut([2, 0, 0], 2 * depth)).toBe("shrunk");
    const across = n * Math.sqrt((1 - depth ** 2) / (n * n - 1));
    expect(ellipsoid.center()).toEqual(near([-(1 + n * depth) / (n + 1), 0, 0]));
    expect(ellipsoid.axes().map(norm)).toEqual(near([(n * (1 - depth)) / (n + 1), across, across]));
  });

  test("for a symmetric slab", () => {
    const ellipsoid = unitBall(2);
    ellipsoid.cut([1, 0], -0.25, 0.25);
    expect(ellipsoid.center()).toEqual(near([0, 0]));
    expect(ellipsoid.axes().map(norm)).toEqual(near([0.25 * Math.SQRT2, Math.sqrt(2 * 0.9375)]));
  });

  test("on the line, where it is the interval that remains", () => {
    const ellipsoid = unitBall(1);
    ellipsoid.cut([-1], 0.2, 0.6);
    expect([...ellipsoid.center(), ...ellipsoid.axes()[0]]).toEqual(near([0.4, 0.2]));
  });

  test("when it is too shallow to help, or misses", () => {
    expect(unitBall(2).cut([1, 0], -0.5)).toBe("stalled");
    expect(unitBall(2).cut([1, 0], 1)).toBe("shrunk");
    expect(unitBall(2).cut([1, 0], 1 + 1e-12)).toBe("empty");
    expect(unitBall(2).cut([1, 0], 0.2, 0.1)).toBe("empty");
  });
});

test("a parallel cut keeps the rims of its slab, in less volume than a deep cut", () => {
  const random = seeded(1);
  for (let trial = 0; trial < 100; trial++) {
    const from = random.between(0, 0.6);
    const to = random.between(from + 0.05, 0.95);
    const [parallel, deep] = [unitBall(3), unitBall(3)];
    parallel.cut([-1, 0, 0], from, to);
    deep.cut([-1, 0, 0], from);
    for (const x of [from, to]) {
      const rim = gauge(parallel, [x, Math.sqrt(1 - x * x), 0]);
      expect(rim).toBeLessThanOrEqual(1);
      expect(rim).toBeGreaterThan(1 - 1e-12);
    }
    expect(determinant(factorOf(parallel))).toBeLessThan(determinant(factorOf(deep)));
  }
});

test("the shape stays positive definite and keeps its point over 100,000 steps", () => {
  const random = seeded(2);
  const n = 60;
  const point = anyVector(random, n, 0.1);
  const ellipsoid = unitBall(n);
  let steps = 0;
  for (; steps < 100_000; steps++) {
    const normal = anyVector(random, n);
    const side = Math.sign(dot(normal, plus(ellipsoid.center(), point, -1)));
    if (
      ellipsoid.cut(
        normal.map((entry) => side * entry),
        0,
      ) !== "shrunk"
    )
      break;
  }
  expect(steps).toBe(100_000);
  const factor = factorOf(ellipsoid);
  expect(new CholeskyDecomposition(factor.mmul(factor.transpose())).isPositiveDefinite()).toBe(
    true,
  );
  expect(gauge(ellipsoid, point)).toBeLessThanOrEqual(1);
});

test("cuts from one side only stall before rounding loses the point", () => {
  const random = seeded(3);
  for (let trial = 0; trial < 200; trial++) {
    const n = random.integer(2, 6);
    const point = anyVector(random, n, 0.3);
    const normal = anyDirection(random, n);
    const ellipsoid = unitBall(n);
    let outcome = "shrunk";
    while (outcome === "shrunk") {
      const excess = dot(normal, plus(ellipsoid.center(), point, -1));
      outcome = ellipsoid.cut(
        normal.map((entry) => (excess < 0 ? -entry : entry)),
        Math.abs(excess),
      );
    }
    expect(outcome).toBe("stalled");
    expect(ellipsoid.reach).toBeLessThan(1e-11);
    expect(gauge(ellipsoid, point)).toBeLessThanOrEqual(1);
    expect(Math.max(...ellipsoid.axes().flat().map(Math.abs))).toBeLessThan(2 * Math.sqrt(n));
  }
});
