import { describe, expect, test } from "vitest";
import { minimize } from "../../src/ellipsoid/index.js";
import {
  ball,
  convexHull,
  decompose,
  intersection,
  optimize,
  polytope,
  project,
  translate,
} from "../../src/hull/index.js";
import { axis, dot, plus, scaled, sum } from "../../src/numeric/vector.js";
import {
  anyDirection,
  anyVector,
  byCuts,
  distanceBetween,
  hiddenBall,
  refusal,
} from "../ellipsoid/geometry.js";
import { seeded, times } from "../random.js";

const near = (value) => expect.closeTo(value, 8);
const SQUARE = [0, 1].map((j) => ({ normal: axis(2, j), lower: 0, offset: 1 }));

describe.each([1e3, 1e7, 1e12])("with a loose radius of %d", (radius) => {
  test("the unit square is 0.001 from (1.001, 0.5)", () => {
    const square = polytope({ cuts: SQUARE, center: [0, 0], radius });
    for (const set of [square, byCuts(SQUARE, [0, 0], radius), convexHull([square])]) {
      const result = project(set, [1.001, 0.5]);
      expect(result).toMatchObject({ status: "optimal", distance: near(0.001) });
      expect(result.lowerBound).toEqual(near(0.001));
      expect(set.separate([1 + 1e-7, 0.5])).toBeDefined();
      expect(decompose(set, [1 + 1e-7, 0.5]).status).toBe("outside");
    }
  });

  test("slanted boxes, flat or not, keep their distances and their maxima", () => {
    const random = seeded(1);
    for (let trial = 0; trial < 20; trial++) {
      const n = random.integer(1, 5);
      const mirror = anyDirection(random, n);
      const turn = (x) => plus(x, mirror, -2 * dot(mirror, x));
      const widths = times(n, () => random.pick([0, 1, 1]));
      const cuts = widths.map((offset, j) => ({ normal: turn(axis(n, j)), lower: 0, offset }));
      const set = polytope({ cuts, center: anyVector(random, n, radius / 10), radius });

      const point = anyVector(random, n, 2);
      const clamped = point.map((entry, j) => Math.max(0, Math.min(widths[j], entry)));
      const distance = near(distanceBetween(point, clamped));
      expect(project(set, turn(point))).toMatchObject({ status: "optimal", distance });

      const direction = times(n, () => random.pick([0, 1, -1]));
      const value = near(sum(direction.map((entry, j) => Math.max(0, entry) * widths[j])));
      const top = optimize(set, turn(direction));
      expect(top).toMatchObject({ status: "optimal", value, upperBound: value });
    }
  });
});

test("an equation solves as two opposite cuts of any lengths, as it does with `lower`", () => {
  const random = seeded(2);
  for (let trial = 0; trial < 40; trial++) {
    const n = random.integer(2, 6);
    const normals = times(random.integer(1, n - 1), () => times(n, () => random.integer(1, 9)));
    // The target is off `best` along the normals only, so `best` is the nearest solution.
    const best = times(n, () => random.integer(-2, 2));
    const target = normals.reduce((x, normal) => plus(x, normal, random.between(-0.1, 0.1)), best);
    const squares = (x) => ({
      value: distanceBetween(x, target) ** 2,
      gradient: scaled(plus(x, target, -1), 2),
    });
    const cuts = normals.flatMap((normal) => [
      { normal, offset: dot(normal, best) },
      { normal: scaled(normal, -3), offset: -3 * dot(normal, best) },
    ]);
    const center = anyVector(random, n);
    const lenient = cuts.map(({ normal, offset }) => ({ normal, offset: offset + 1e-11 }));
    for (const set of [polytope({ cuts, center, radius: 10 }), byCuts(lenient, center, 10)]) {
      const value = near(squares(best).value);
      expect(minimize(squares, set)).toMatchObject({ status: "optimal", value });
    }
  }
});

test("a maximum says when it is on a ball that only bounds its set", () => {
  const strip = polytope({ cuts: [SQUARE[1]], center: [0, 0], radius: 50 });
  for (const set of [strip, translate(strip, [1, 1]), convexHull([strip, [0, 5]])]) {
    expect(optimize(set, [1, 0]).limitedByRadius).toBe(true);
  }
  const square = polytope({ cuts: SQUARE, center: [0, 0], radius: 50 });
  for (const set of [square, ball({ center: [0, 0], radius: 1 })]) {
    expect(optimize(set, [1, 1])).not.toHaveProperty("limitedByRadius");
  }
});

describe("plain points", () => {
  test.each([2, 3, 6])("10,000 of them fill a cube of dimension %i", (n) => {
    const random = seeded(n);
    const corners = times(2 ** n, (k) => times(n, (j) => ((k >> j) & 1 ? 1 : -1)));
    const points = [...times(10_000, () => anyVector(random, n)), ...corners];
    const hull = convexHull(points);
    const direction = anyVector(random, n);
    expect(optimize(hull, direction).point).toEqual(direction.map(Math.sign));

    const outside = [3, ...anyVector(random, n - 1)];
    expect(project(hull, outside)).toMatchObject({ status: "optimal", distance: near(2) });

    const inside = anyVector(random, n);
    const { terms } = decompose(hull, inside);
    for (const { part, point } of terms) expect(point).toEqual(points[part]);
    const mixed = terms.reduce((x, { point, weight }) => plus(x, point, weight), axis(n, 0, 0));
    expect(mixed).toEqual(inside.map(near));
  });

  test("mix with sets, keep their places, and are copied", () => {
    const apex = new Float64Array([0, 5]);
    const cone = convexHull([[0, 0], ball({ center: [0, 0], radius: 3 }), apex]);
    apex.fill(0);
    optimize(cone, [0, 1]).point.fill(0);
    expect(cone.parts[2]).toMatchObject({ center: [0, 5], radius: 0 });
    expect(decompose(cone, [0, 5]).terms).toEqual([{ part: 2, weight: 1, point: [0, 5] }]);
    // The tangent from the apex is 4x + 3y = 15.
    expect(project(cone, [3, 4]).distance).toEqual(near(9 / 5));
  });

  test("are checked", () => {
    expect(() => convexHull([[0, 0], [1]])).toThrow(refusal("wrong-length", "sets[1]"));
    expect(() => convexHull([[0, Number.NaN]])).toThrow(refusal("out-of-range", "sets[0][1]"));
  });
});

describe("a signal", () => {
  const height = (x) => ({ value: x[0], gradient: axis(4, 0) });
  const wrapped = (hull) => intersection([translate(hull, [0, 0, 0, 0])]);
  test.each([
    ["optimize", (hull, options) => optimize(hull, [1, 2, 3, 4], options)],
    ["project", (hull, options) => project(hull, [1, 2, 3, 4], options)],
    ["decompose", (hull, options) => decompose(hull, [3, 0.5, 0.5, 0.5], options)],
    ["minimize", (hull, options) => minimize(height, hull, options)],
    ["optimize, in a nest", (hull, options) => optimize(wrapped(hull), [1, 2, 3, 4], options)],
    ["project, in a nest", (hull, options) => project(wrapped(hull), [3, 1, 1, 1], options)],
  ])("stops %s before a part is asked again", (_, ask) => {
    const controller = new AbortController();
    let calls = 0;
    const parts = [0, 3, 6].map((x) => {
      const part = hiddenBall(seeded(x), [x, 0, 0, 0], 1);
      function separate(...given) {
        expect(given).toHaveLength(1);
        if (++calls === 10) controller.abort();
        return part.separate(given[0]);
      }
      return { ...part, separate };
    });
    expect(ask(convexHull(parts), { signal: controller.signal }).status).toBe("time-limit");
    expect(calls).toBe(10);
  });
});
