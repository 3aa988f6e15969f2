import { describe, expect, test } from "vitest";
import { findPoint, minimize } from "../../src/ellipsoid/index.js";
import {
  ball,
  convexHull,
  decompose,
  intersection,
  levelSet,
  optimize,
  polytope,
  project,
  translate,
} from "../../src/hull/index.js";
import { axis, dot, norm, plus, scaled, sum } from "../../src/numeric/vector.js";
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
} from "../ellipsoid/geometry.js";
import { seeded, times } from "../random.js";

const dotAt = (center) => ball({ center, radius: 0 });
const box = (low, high) =>
  polytope({
    cuts: low.map((lower, j) => ({ normal: axis(low.length, j), lower, offset: high[j] })),
    center: low,
    radius: 1.5 * distanceBetween(low, high),
  });
const nothing = polytope({
  cuts: [{ normal: [1, 0], lower: 1, offset: 0 }],
  center: [0, 0],
  radius: 9,
});

function expectMaximum(result, value, accuracy = 1e-8) {
  expect(result.status).toBe("optimal");
  expect(result.upperBound).toBeGreaterThanOrEqual(value);
  expect(result.upperBound - value).toBeLessThanOrEqual(accuracy);
  expect(Math.abs(result.value - value)).toBeLessThanOrEqual(accuracy);
}

function expectDistance(result, distance, accuracy = 1e-8) {
  expect(result.status).toBe("optimal");
  expect(result.lowerBound).toBeLessThanOrEqual(distance);
  expect(distance - result.lowerBound).toBeLessThanOrEqual(accuracy);
  expect(Math.abs(result.distance - distance)).toBeLessThanOrEqual(accuracy);
}

function expectCombination(hull, point, accuracy = 1e-9) {
  const { status, terms } = decompose(hull, point);
  expect(status).toBe("inside");
  expect(terms.length).toBeLessThanOrEqual(point.length + 1);
  expect(sum(terms.map(({ weight }) => weight))).toBeCloseTo(1, 12);
  let mixed = scaled(point, 0);
  for (const term of terms) {
    expect(term.weight).toBeGreaterThan(0);
    expect(project(hull.parts[term.part], term.point).distance).toBeLessThanOrEqual(accuracy);
    mixed = plus(mixed, term.point, term.weight);
  }
  expect(distanceBetween(mixed, point)).toBeLessThanOrEqual(accuracy);
}

describe.each(DIMENSIONS)("in dimension %i", (n) => {
  const random = seeded(n);

  test.each(PLACEMENTS)(
    "two balls of size $size, $distance away, make a capsule",
    ({ size, distance }) => {
      const accuracy = 1e-8 * size + 1e-13 * n * distance;
      const start = anyVector(random, n, 9 * size + distance);
      const along = anyDirection(random, n);
      const end = plus(start, along, 5 * size);
      const capsule = convexHull([start, end].map((center) => ball({ center, radius: size })));
      const direction = anyDirection(random, n);
      const top = Math.max(dot(direction, start), dot(direction, end)) + size;
      expectMaximum(optimize(capsule, direction), top, accuracy);

      for (let trial = 0; trial < 25 / n; trial++) {
        const point = plus(
          plus(start, along, size * random.between(-2, 7)),
          anyDirection(random, n),
          size * random.between(0, 2),
        );
        const share = Math.max(0, Math.min(5 * size, dot(along, plus(point, start, -1))));
        const gap = distanceBetween(point, plus(start, along, share)) - size;
        expectDistance(project(capsule, point), Math.max(0, gap), accuracy);
        const cut = capsule.separate(point);
        expect(cut !== undefined).toBe(gap > 0);
        if (!cut) expectCombination(capsule, point, accuracy);
        else {
          expect(dot(cut.normal, point)).toBeGreaterThan(cut.offset);
          const reach =
            Math.max(dot(cut.normal, start), dot(cut.normal, end)) + size * norm(cut.normal);
          expect(reach).toBeLessThanOrEqual(cut.offset);
        }
      }
    },
  );

  test.each(PLACEMENTS)("random polytopes of size $size, $distance away", (placement) => {
    const accuracy = 1e-8 * placement.size + 1e-13 * n * placement.distance;
    for (let trial = 0; trial < 25 / n; trial++) {
      const { best, direction, ...shape } = plantedPolytope(random, n, {
        ...placement,
        tight: random.integer(1, n),
      });
      const set = polytope(shape);
      expectMaximum(optimize(set, direction), dot(direction, best), accuracy);
      const point = plus(best, direction, placement.size);
      const nearest = project(set, point);
      expect(nearest.status).toBe("optimal");
      expect(Math.abs(nearest.distance - placement.size)).toBeLessThan(accuracy);
    }
  });

  test("the hull of the unit vectors is the simplex, which is flat and misses the origin", () => {
    const simplex = convexHull(times(n, (j) => dotAt(axis(n, j))));
    expectDistance(project(simplex, axis(n, 0, 0)), Math.sqrt(1 / n));
    const weights = times(n, () => random.between(0.1, 1));
    const point = scaled(weights, 1 / sum(weights));
    const { terms } = decompose(simplex, point);
    expect(terms.map(({ weight }) => weight)).toEqual(
      point.map((share) => expect.closeTo(share, 12)),
    );
    expect(simplex.separate(scaled(point, 1 + 1e-7))).toBeDefined();
    expect(simplex.separate(scaled(point, 1 - 1e-7))).toBeDefined();
  });

  test("a box projects by clamping, even when it is flat", () => {
    const low = anyVector(random, n);
    const high = low.map((side, j) => side + (j % 2 ? 0 : 1));
    const point = anyVector(random, n, 3);
    const clamped = point.map((entry, j) => Math.max(low[j], Math.min(high[j], entry)));
    const result = project(box(low, high), point);
    expectDistance(result, distanceBetween(point, clamped));
    expect(distanceBetween(result.point, clamped)).toBeLessThan(1e-8);
  });

  test("a slanted flat box can be optimised over and be a part", () => {
    for (let trial = 0; trial < 100 / n; trial++) {
      // A reflection turns the axes into a random orthonormal frame.
      const mirror = anyDirection(random, n);
      const turn = (x) => plus(x, mirror, -2 * dot(mirror, x));
      const widths = times(n, () => random.pick([0, 1]));
      const cuts = widths.map((offset, j) => ({ normal: turn(axis(n, j)), lower: 0, offset }));
      const set = polytope({ cuts, center: anyVector(random, n), radius: 100 });
      const direction = anyVector(random, n);
      const best = sum(direction.map((entry, j) => Math.max(0, entry) * widths[j]));
      expect(optimize(set, turn(direction))).toMatchObject({
        status: "optimal",
        value: expect.closeTo(best, 9),
      });
      expectCombination(convexHull([set]), turn(widths.map((width) => width * random.next())));
    }
  });

  test("a set given only by its separation oracle", () => {
    const center = anyVector(random, n, 5);
    const set = hiddenBall(random, center, 2);
    const direction = anyDirection(random, n);
    expectMaximum(optimize(set, scaled(direction, 3)), 3 * (dot(direction, center) + 2));
    expectDistance(project(set, plus(center, direction, 3)), 1);
  });
});

test("a hull of oracles tells points 1e-7 inside its straight edge from those outside", () => {
  const random = seeded(1);
  const hull = convexHull([hiddenBall(random, [10, 20, 5], 1), hiddenBall(random, [14, 20, 5], 1)]);
  expectCombination(hull, [11, 21 - 1e-7, 5]);
  const { status, cut } = decompose(hull, [11, 21 + 1e-7, 5]);
  expect(status).toBe("outside");
  expect(dot(cut.normal, [11, 21 + 1e-7, 5]) - cut.offset).toBeGreaterThan(0.49e-7);
});

describe("composition", () => {
  test("a lens is the intersection of two discs", () => {
    const lens = intersection([
      ball({ center: [-3, 0], radius: 5 }),
      ball({ center: [3, 0], radius: 5 }),
    ]);
    expectMaximum(optimize(lens, [0, 1]), 4);
    expectDistance(project(lens, [7, 0]), 5);
  });

  test("a level set of the 4-norm reaches as far as the dual norm", () => {
    const evaluate = (x) => ({
      value: sum(x.map((t) => t ** 4)),
      gradient: x.map((t) => 4 * t ** 3),
    });
    const set = levelSet({ evaluate, level: 1, center: [0, 0], radius: 2 });
    const reach = (1 + 2 ** (4 / 3)) ** (3 / 4);
    expectMaximum(optimize(set, [1, 2]), reach);
    expectMaximum(optimize(translate(set, [100, -7]), [1, 2]), reach + 86);
    expect(findPoint(levelSet({ evaluate, level: -1, center: [0, 0], radius: 2 })).status).toBe(
      "empty",
    );
  });

  test("a translation keeps a flat set usable", () => {
    const segment = translate(box([0, 0], [1, 0]), [1e6, 3]);
    expectMaximum(optimize(segment, [1, 1]), 1e6 + 4);
    expectDistance(project(segment, [1e6 + 0.5, 5]), 2);
  });

  test("a hull can be intersected, minimised over and made a part again", () => {
    const triangle = convexHull(
      [
        [1, 1],
        [5, 1],
        [1, 5],
      ].map(dotAt),
    );
    const squares = (x) => ({
      value: (x[0] - 4) ** 2 + (x[1] - 4) ** 2,
      gradient: [2 * x[0] - 8, 2 * x[1] - 8],
    });
    expect(minimize(squares, triangle)).toMatchObject({
      status: "optimal",
      value: expect.closeTo(2, 7),
    });
    const clipped = intersection([box([0, 0], [2, 9]), triangle]);
    expectMaximum(optimize(clipped, [2, 1]), 8);
    expectDistance(project(convexHull([clipped, dotAt([2, -3])]), [3, 0]), 1);
  });

  test("nesting costs one optimisation of each leaf, however deep", () => {
    let calls = 0;
    const leaf = (x) => ({
      ...dotAt([x, x * x]),
      optimize() {
        calls++;
        return { status: "optimal", point: [x, x * x] };
      },
    });
    let hull = leaf(0);
    for (let x = 1; x < 40; x++) hull = convexHull([translate(hull, [0, 0]), leaf(x)]);
    expectMaximum(optimize(hull, [20, -1]), 100);
    expect(calls).toBe(40);
    const { status, iterations } = decompose(hull, [10.5, 110.4]);
    expect(status).toBe("outside");
    expect(calls).toBe(40 * (1 + iterations));
    expectCombination(hull, [10.5, 110.6]);
  });
});

describe("degenerate parts", () => {
  const disc = ball({ center: [0, 0], radius: 1 });
  const line = byCuts([{ normal: [1, Math.PI], lower: Math.E, offset: Math.E }], [3, 0], 1);
  const never = {
    ...line,
    separate: (x) => line.separate(x) ?? { normal: [1, Math.PI], offset: dot([1, Math.PI], x) },
  };

  test("empty parts add nothing", () => {
    const apart = intersection([disc, ball({ center: [3, 0], radius: 1 })]);
    const hull = convexHull([nothing, disc, apart]);
    expectMaximum(optimize(hull, [1, 0]), 1);
    expectDistance(project(hull, [0, 3]), 2);
    expectCombination(hull, [0.3, 0.2]);
  });

  test("a hull of empty parts is empty", () => {
    const hull = convexHull([nothing, nothing]);
    const results = [
      optimize(hull, [1, 0]),
      project(hull, [1, 0]),
      decompose(hull, [1, 0]),
      findPoint(hull),
    ];
    expect(results.map(({ status }) => status)).toEqual(["empty", "empty", "empty", "empty"]);
  });

  test("a hull of one point is that point", () => {
    for (const point of [
      [0, 0],
      [1e9, -3],
    ]) {
      const hull = convexHull([dotAt(point), dotAt(point)]);
      expectCombination(hull, point);
      expectDistance(project(hull, plus(point, [3, 4])), 5, 1e-5);
      expect(findPoint(hull)).toMatchObject({ status: "found", point });
    }
  });

  test("the solver can work on a flat hull", () => {
    const triangle = convexHull(
      [
        [3, 0, 0],
        [0, 2, 0],
        [0, 0, 1],
      ].map(dotAt),
    );
    expect(dot(findPoint(triangle).point, [2, 3, 6])).toBeCloseTo(6, 7);
    const height = (x) => ({ value: -x[1], gradient: [0, -1, 0] });
    expect(minimize(height, triangle)).toMatchObject({
      status: "optimal",
      value: expect.closeTo(-2, 7),
    });
  });

  test("a line is clipped by the ball of its polytope", () => {
    const chord = polytope({
      cuts: [{ normal: [0, 1], lower: 3, offset: 3 }],
      center: [0, 0],
      radius: 5,
    });
    expectMaximum(optimize(chord, [1, 1]), 7);
  });

  test("a part in which no point is found is reported only where it matters", () => {
    const hull = convexHull([disc, never]);
    expect(optimize(never, [1, 0]).status).toBe("too-thin");
    expect(optimize(hull, [1, 0])).toMatchObject({ status: "too-thin", value: 1 });
    expectMaximum(optimize(hull, [-1, 0]), 1);
    expectCombination(hull, [0.5, 0]);
    expect(decompose(hull, [0, 2]).status).toBe("outside");
    expect(decompose(hull, [2, 0]).status).toBe("too-thin");
    expect(project(hull, [2, 0]).status).toBe("too-thin");
    expect(findPoint(intersection([ball({ center: [2, 0], radius: 0.1 }), hull])).status).toBe(
      "too-thin",
    );
    expect(() => hull.separate([2, 0])).toThrow(refusal("unsupported", "point"));
  });

  test("a zero direction asks for any point", () => {
    for (const set of [disc, box([1, 1], [2, 2]), hiddenBall(seeded(2), [4, 4], 1)]) {
      const result = optimize(convexHull([set]), [0, 0]);
      expectMaximum(result, 0);
      expect(set.separate(result.point)).toBeUndefined();
    }
  });
});

describe("limits and input", () => {
  const random = seeded(3);
  const disc = ball({ center: [0, 0], radius: 1 });
  const hull = convexHull([hiddenBall(random, [0, 0], 1), hiddenBall(random, [4, 0], 1)]);

  test("a limit leaves bounds that hold", () => {
    const top = optimize(hull, [1, 0], { maxIterations: 10 });
    expect(top.status).toBe("iteration-limit");
    expect(top.upperBound).toBeGreaterThan(5);
    const nearest = project(hull, [1, 3], { maxIterations: 2 });
    expect(nearest.status).toBe("iteration-limit");
    expect(nearest.lowerBound).toBeLessThan(2);
    expect(nearest.distance).toBeGreaterThan(2);
    expect(decompose(hull, [1, 3], { timeLimitMs: 0 }).status).toBe("time-limit");
    expect(optimize(hull, [1, 3], { timeLimitMs: 0 }).status).toBe("time-limit");
  });

  const answering = (answer) => ({ ...disc, optimize: () => answer });
  test.each([
    [() => convexHull([]), "wrong-length", "sets"],
    [() => convexHull([disc, dotAt([1])]), "wrong-length", "sets[1].center"],
    [() => intersection([disc, null]), "wrong-type", "sets[1]"],
    [() => ball({ centre: [0], radius: 1 }), "unknown-key", "ball.centre"],
    [
      () => polytope({ cuts: [{ normal: [1], offset: 0 }], center: [0, 0], radius: 1 }),
      "wrong-length",
      "cuts[0].normal",
    ],
    [() => translate(disc, [1]), "wrong-length", "shift"],
    [() => optimize(disc, [1, Number.NaN]), "out-of-range", "direction[1]"],
    [() => optimize(disc, [1, 0], { maxIterations: -1 }), "out-of-range", "options.maxIterations"],
    [() => project(disc, [1]), "wrong-length", "point"],
    [() => hull.separate([1]), "wrong-length", "point"],
    [
      () => optimize(answering({ status: "ok" }), [1, 0]),
      "bad-oracle",
      "set.optimize(direction).status",
    ],
    [
      () => optimize(answering({ status: "optimal", point: [1] }), [1, 0]),
      "bad-oracle",
      "set.optimize(direction).point",
    ],
    [
      () =>
        optimize(
          convexHull([
            disc,
            { center: [0, 0], radius: 1, separate: () => ({ normal: [1, 0], offset: 5 }) },
          ]),
          [1, 0],
        ),
      "bad-oracle",
      "sets[1].separate(point)",
    ],
  ])("refuses %s", (call, code, path) => {
    expect(call).toThrow(refusal(code, path));
  });
});
