import { SingularValueDecomposition } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { findPoint, minimize } from "../../src/ellipsoid/index.js";
import { dot, norm, plus, scaled, sum } from "../../src/numeric/vector.js";
import { seeded } from "../random.js";
import {
  anyDirection,
  anyVector,
  byCuts,
  DIMENSIONS,
  distanceBetween,
  hiddenBall,
  PLACEMENTS,
  plantedPolytope,
  refusal,
} from "./geometry.js";
import { goffin, NONSMOOTH } from "./nonsmooth.js";

const everything = (center, radius) => ({ center, radius, separate: () => undefined });
const linear = (gradient) => (point) => ({ value: dot(gradient, point), gradient });
const taxicabTo = (target) => (point) => {
  const away = plus(point, target, -1);
  return { value: sum(away.map(Math.abs)), gradient: away.map(Math.sign) };
};

function expectMinimum(result, value, accuracy) {
  expect(result.status).toBe("optimal");
  expect(result.lowerBound).toBeLessThanOrEqual(value);
  expect(result.value - result.lowerBound).toBeLessThanOrEqual(accuracy);
  expect(Math.abs(result.value - value)).toBeLessThanOrEqual(accuracy);
}

describe.each(DIMENSIONS)("in dimension %i", (n) => {
  const random = seeded(n);

  test("finds a small ball within the steps that its volume allows", () => {
    const center = anyVector(random, n);
    const result = findPoint(hiddenBall(random, center, 1e-5, 1e6));
    expect(result.status).toBe("found");
    expect(distanceBetween(result.point, center)).toBeLessThanOrEqual(1e-5);
    expect(result.iterations).toBeLessThan(2 * n * (n + 1) * Math.log(1e6));
  });

  test("proves a gap empty, finds a thin slab, and calls a plane with no point too thin", () => {
    const normal = anyDirection(random, n);
    const slab = (width) => [
      { normal, offset: Math.PI / 10 + width },
      { normal: scaled(normal, -1), offset: -Math.PI / 10 },
    ];
    const setOf = (width) => byCuts(slab(width), anyVector(random, n, 0.1), 2);
    const statuses = [-1e-6, 1e-6].map((width) => findPoint(setOf(width)).status);
    expect(statuses).toEqual(["empty", "found"]);
    const plane = setOf(0);
    const separate = (point) => plane.separate(point) ?? slab(0)[0];
    expect(findPoint({ ...plane, separate }).status).toBe("too-thin");
  });

  test.each(PLACEMENTS)(
    "minimises at size $size, $distance from the origin",
    ({ size, distance }) => {
      const accuracy = 1e-8 * size + 1e-14 * n * n * distance;
      const center = anyVector(random, n, size + distance);
      const gradient = anyDirection(random, n);
      const round = hiddenBall(random, center, size);
      expectMinimum(minimize(linear(gradient), round), dot(gradient, center) - size, accuracy);
      expectMinimum(minimize(taxicabTo(center), round), 0, 3 * accuracy);
    },
  );

  test("minimises over random polytopes, to a vertex or a whole face", () => {
    for (let trial = 0; trial < 50 / n; trial++) {
      const planted = plantedPolytope(random, n, { tight: random.integer(1, n) });
      const { cuts, center, radius, best, direction } = planted;
      const result = minimize(linear(scaled(direction, -1)), byCuts(cuts, center, radius));
      expectMinimum(result, -dot(direction, best), 4e-9);
    }
  });
});

test("deep cuts take fewer steps than central ones, and parallel cuts fewer still", () => {
  const random = seeded(4);
  const target = anyVector(random, 6);
  const slabs = target.map(() => {
    const normal = anyDirection(random, 6);
    return { normal, lower: dot(normal, target) - 1e-4, offset: dot(normal, target) + 1e-4 };
  });
  const sides = slabs.flatMap(({ normal, lower, offset }) => [
    { normal, offset },
    // Sides that are exactly opposite would be paired into parallel cuts.
    { normal: plus(scaled(normal, -1), anyDirection(random, 6), 1e-9), offset: -lower },
  ]);
  const deep = byCuts(sides, scaled(target, 0), 10);
  const central = {
    ...deep,
    separate(point) {
      const cut = deep.separate(point);
      return cut && { normal: cut.normal, offset: dot(cut.normal, point) };
    },
  };
  const results = [central, deep, byCuts(slabs, deep.center, 10)].map((set) => findPoint(set));
  for (const { point } of results) expect(deep.separate(point)).toBeUndefined();
  expect(results[1].iterations).toBeLessThan(results[0].iterations);
  expect(results[2].iterations).toBeLessThan(results[1].iterations / 2);
});

describe("the nonsmooth problems of Lukšan and Vlček", () => {
  test.each(NONSMOOTH)(
    "$name",
    ({ objective, start, minimum, digits }) => {
      const result = minimize(objective, everything(start, 200));
      const published = digits ? 10 ** -digits / 2 : 0;
      expect(result.status).toBe("optimal");
      expect(result.limitedByRadius).toBeUndefined();
      expect(Math.abs(result.value - minimum)).toBeLessThanOrEqual(published + 1e-9);
      expect(result.lowerBound).toBeLessThanOrEqual(minimum + published);
      expect(result.value - result.lowerBound).toBeLessThan(1e-7);
    },
    60_000,
  );
});

describe("a loose radius", () => {
  test.each([1e3, 1e12, 1e15])("of %d, about a distant centre, costs no accuracy", (radius) => {
    const random = seeded(9);
    for (const n of [1, 2, 5]) {
      const set = everything(anyVector(random, n, radius / 4), radius);
      expectMinimum(minimize(taxicabTo(anyVector(random, n)), set), 0, 1e-9);
    }
  });

  test("leaves a set that is truly large its relative accuracy, even at the origin", () => {
    const square = [
      { normal: [3, 4], lower: 0, offset: 1e12 },
      { normal: [4, -3], lower: -1e12, offset: 1e12 },
    ];
    expectMinimum(minimize(linear([3, 4]), byCuts(square, [1, 1], 1e14)), 0, 1);
  });

  test("does not make a wide gap along a flat direction optimal", () => {
    const result = minimize(goffin, everything([1, 2, 3, 4], 1e14));
    expect(result.status).toBe("breakdown");
    expect(result.lowerBound).toBeLessThanOrEqual(0);
  });

  test("does not excuse a cut that misses, or an objective that is not convex", () => {
    const missing = {
      ...everything([0, 0], 1e12),
      separate: () => ({ normal: [1, 0], offset: 1 }),
    };
    expect(() => findPoint(missing)).toThrow(refusal("bad-oracle", "set.separate(point)"));
    const interval = byCuts([{ normal: [1], lower: 0, offset: 1 }], [0], 1e9);
    const wrongSign = ([x]) => ({ value: x, gradient: [-1] });
    expect(() => minimize(wrongSign, interval)).toThrow(refusal("bad-oracle", "objective"));
  });
});

test("a result says when the ball is what stopped it", () => {
  const limited = (objective, radius) =>
    minimize(objective, everything([0, 0], radius)).limitedByRadius;
  const gentle = ([x, y]) => ({ value: 1e-6 * x + Math.abs(y), gradient: [1e-6, Math.sign(y)] });
  expect(limited(linear([3, 4]), 1e6)).toBe(true);
  expect(limited(gentle, 1)).toBe(true);
  expect(limited(taxicabTo([3, 4]), 4.999)).toBe(true);
  expect(limited(taxicabTo([3, 4]), 5.001)).toBeUndefined();
  expect(limited(linear([0, 0]), 1)).toBeUndefined();
});

test("a signal stops a search at its next step", () => {
  const controller = new AbortController();
  const result = minimize(linear([1, 0]), everything([0, 0], 1), {
    signal: controller.signal,
    onStep: ({ iteration }) => iteration === 4 && controller.abort(),
  });
  expect(result).toMatchObject({ status: "time-limit", iterations: 5 });
});

describe("statuses", () => {
  const disc = hiddenBall(seeded(5), [1, 2], 0.5, 40);

  test("a single point is never called empty", () => {
    const random = seeded(6);
    for (let trial = 0; trial < 100; trial++) {
      const n = random.integer(1, 4);
      const point = anyVector(random, n, 10 ** random.integer(-9, 9));
      const size = norm(point) * 10 ** random.integer(-6, 0);
      const center = plus(point, anyDirection(random, n), size);
      const set = { ...hiddenBall(random, point, 0), center, radius: 2 * size };
      expect(["too-thin", "found"]).toContain(findPoint(set).status);
    }
  });

  test("a ball of radius 0 is its centre", () => {
    expect(findPoint(everything([1, 2], 0))).toMatchObject({ status: "found", point: [1, 2] });
    expectMinimum(minimize(linear([1, 1]), everything([1, 2], 0)), 3, 1e-13);
    expect(findPoint(byCuts([{ normal: [1], offset: 0 }], [1], 0)).status).toBe("empty");
  });

  test("the set ends at its ball", () => {
    expectMinimum(minimize(linear([3, 4]), everything([0, 0], 2)), -10, 1e-9);
    expect(findPoint(byCuts([{ normal: [1, 1], offset: -1.5 }], [0, 0], 1)).status).toBe("empty");
  });

  test("an empty set has no minimum", () => {
    const set = byCuts([{ normal: [0, 0], offset: -1 }], [0, 0], 1);
    expect(minimize(linear([1, 0]), set)).toEqual({ status: "empty", iterations: 1 });
  });

  test("a limit leaves the best point and a bound that holds", () => {
    const result = minimize(linear([1, 0]), disc, { maxIterations: 20 });
    expect(result).toMatchObject({ status: "iteration-limit", iterations: 20 });
    expect(result.lowerBound).toBeLessThan(0.5);
    expect(result.value).toBeGreaterThan(0.5);
    expect(findPoint(disc, { timeLimitMs: 0 })).toEqual({ status: "time-limit", iterations: 0 });
  });

  test("a tolerance below rounding ends in breakdown, with a bound that holds", () => {
    const result = minimize(linear([1, 0]), disc, { tolerance: 1e-20 });
    expect(result.status).toBe("breakdown");
    expect(result.lowerBound).toBeLessThanOrEqual(0.5);
    expect(result.lowerBound).toBeGreaterThan(0.5 - 1e-11);
  });

  test("run into rounding, the bound never passes an exact minimum nor calls a set empty", () => {
    const random = seeded(8);
    for (let trial = 0; trial < 400; trial++) {
      // Whole numbers, so the cuts through `best` and the minimum are exact. Some sets are flat.
      const n = random.integer(1, 5);
      const whole = (size) => anyVector(random, n, size).map(Math.round);
      const best = whole(10 ** random.integer(0, 9));
      const normals = Array.from({ length: random.integer(1, n + 1) }, () => whole(3));
      const cuts = normals.map((normal) => ({ normal, offset: dot(normal, best) }));
      const gradient = normals.reduce((total, normal) => plus(total, normal, -1), scaled(best, 0));
      const radius = 10 ** random.integer(-3, 6);
      const set = byCuts(cuts, plus(best, anyDirection(random, n), radius / 2), radius);
      const objective = (x) => ({ value: dot(gradient, plus(x, best, -1)), gradient });
      const { status, point, lowerBound } = minimize(objective, set, { tolerance: 1e-30 });
      expect(status).not.toBe("empty");
      // Cuts with independent normals leave room inside, so only a flat set may yield no point.
      const isRoomy =
        new SingularValueDecomposition(normals, { autoTranspose: true }).rank === normals.length;
      if (isRoomy || point) expect(lowerBound).toBeLessThanOrEqual(0);
      else expect(["too-thin", "breakdown"]).toContain(status);
    }
  });

  test("a constant, a large constant term and an extreme slope do no harm", () => {
    expectMinimum(
      minimize(() => ({ value: 7, gradient: [0, 0] }), disc),
      7,
      1e-13,
    );
    const raised = ([x]) => ({ value: 1e12 + x, gradient: [1, 0] });
    expectMinimum(minimize(raised, disc), 1e12 + 0.5, 1e-2);
    for (const slope of [1e-200, 1e200]) {
      expectMinimum(minimize(linear([slope, 0]), disc), 0.5 * slope, 2e-8 * slope);
    }
  });
});

test("each step shows an ellipse that holds the minimum and is smaller than the last", () => {
  const steps = [];
  const disc = hiddenBall(seeded(7), [1, 2], 0.5);
  const result = minimize(linear([1, 0]), disc, {
    tolerance: 1e-6,
    onStep: (step) => steps.push(step),
  });
  expect(steps.map(({ iteration }) => iteration)).toEqual([...Array(result.iterations).keys()]);
  expect(JSON.parse(JSON.stringify(steps[0]))).toMatchObject({
    center: disc.center,
    axes: [
      [1.5, 0],
      [0, 1.5],
    ],
  });
  const cross = (a, b) => a[0] * b[1] - a[1] * b[0];
  let last = Infinity;
  for (const { center, axes, feasible, cut } of steps) {
    const area = cross(axes[0], axes[1]);
    const away = plus([0.5, 2], center, -1);
    expect(Math.hypot(cross(away, axes[0]), cross(away, axes[1]))).toBeLessThanOrEqual(area);
    expect(area).toBeLessThan(0.78 * last);
    expect(feasible).toBe(!disc.separate(center));
    expect(dot(cut.normal, [0.5, 2])).toBeLessThanOrEqual(cut.offset);
    last = area;
  }
});

describe("input", () => {
  const disc = everything([0, 0], 1);

  test("callbacks get plain arrays, which they may change", () => {
    const spoil = (point) => {
      expect(Array.isArray(point)).toBe(true);
      point.fill(Number.NaN);
    };
    const objective = (point) => {
      const value = point[0];
      spoil(point);
      return { value, gradient: new Float64Array([1, 0]) };
    };
    const set = { center: new Float64Array(2), radius: 1, separate: spoil };
    const result = minimize(objective, set, { onStep: ({ center }) => spoil(center) });
    expectMinimum(result, -1, 1e-9);
    expect(Array.isArray(result.point)).toBe(true);
  });

  test.each([
    [{ normal: [Number.NaN, 0], offset: 0 }, "set.separate(point).normal[0]"],
    [{ normal: [1], offset: 0 }, "set.separate(point).normal"],
    [{ normal: [1, 0] }, "set.separate(point).offset"],
    [{ normal: [1, 0], offset: 0.5 }, "set.separate(point)"],
    [{ normal: [1, 0], offset: 0.5, lower: -0.5 }, "set.separate(point)"],
    [{ normal: [0, 0], offset: 0 }, "set.separate(point)"],
    [false, "set.separate(point)"],
  ])("refuses the cut %j", (cut, path) => {
    expect(() => findPoint({ ...disc, separate: () => cut })).toThrow(refusal("bad-oracle", path));
  });

  test.each([
    [() => ({ value: Number.NaN, gradient: [1, 0] }), "objective(point).value"],
    [() => ({ value: 1, gradient: [1] }), "objective(point).gradient"],
    [() => 1, "objective(point)"],
    [([x]) => ({ value: x, gradient: [-1, 0] }), "objective"],
  ])("refuses the objective %s", (objective, path) => {
    expect(() => minimize(objective, disc)).toThrow(refusal("bad-oracle", path));
  });

  test("refuses bad sets and options", () => {
    expect(() => findPoint({ ...disc, radius: -1 })).toThrow(refusal("out-of-range", "set.radius"));
    expect(() => findPoint({ ...disc, center: [] })).toThrow(refusal("wrong-length", "set.center"));
    expect(() => findPoint({ center: [0], radius: 1 })).toThrow(refusal("missing", "set.separate"));
    expect(() => findPoint(disc, { tol: 1 })).toThrow(refusal("unknown-key", "options.tol"));
    expect(() => findPoint(disc, { tolerance: 0 })).toThrow(
      refusal("out-of-range", "options.tolerance"),
    );
  });

  test("lets an oracle's own exception through", () => {
    const separate = () => {
      throw new RangeError("mine");
    };
    expect(() => findPoint({ ...disc, separate })).toThrow(RangeError);
  });
});
