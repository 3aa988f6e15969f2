import { expect } from "vitest";
import { dot, norm, plus, scaled } from "../../src/numeric/vector.js";
import { times } from "../random.js";

export const DIMENSIONS = [1, 2, 3, 5, 10, 25];

/** Sizes and distances from the origin at which the same shapes must give the same answers. */
export const PLACEMENTS = [
  { size: 1e-9, distance: 0 },
  { size: 1, distance: 0 },
  { size: 1e9, distance: 0 },
  { size: 1, distance: 1e6 },
];

export const anyVector = (random, n, size = 1) => times(n, () => size * random.between(-1, 1));

export function anyDirection(random, n) {
  const vector = anyVector(random, n);
  return scaled(vector, 1 / norm(vector));
}

export const distanceBetween = (a, b) => norm(plus(a, b, -1));

/** A ball known only by its oracle, somewhere inside a ball `looseness` times as large. */
export function hiddenBall(random, center, radius, looseness = 3) {
  return {
    center: plus(center, anyDirection(random, center.length), (radius * (looseness - 1)) / 2),
    radius: radius * looseness,
    separate(point) {
      const normal = plus(point, center, -1);
      if (norm(normal) <= radius) return undefined;
      return { normal, offset: dot(normal, center) + radius * norm(normal) };
    },
  };
}

/** The first cut that a point breaks. */
export function byCuts(cuts, center, radius) {
  const breaks = (point, { normal, offset, lower = -Infinity }) =>
    dot(normal, point) > offset || dot(normal, point) < lower;
  return { center, radius, separate: (point) => cuts.find((cut) => breaks(point, cut)) };
}

/**
 * A random polytope built around its answer: `direction` is a positive mix of the normals of the
 * `tight` cuts through `best`, so `best` maximises it, and is nearest to best + t·direction.
 */
export function plantedPolytope(random, n, { size = 1, distance = 0, tight = n } = {}) {
  const inner = anyVector(random, n, distance);
  const outward = anyDirection(random, n);
  const best = plus(inner, outward, size);
  const cuts = [];
  let direction = times(n, () => 0);
  for (let k = 0; k < tight; k++) {
    const normal = plus(outward, anyDirection(random, n), 0.8);
    cuts.push({ normal, offset: dot(normal, best) });
    direction = plus(direction, normal, random.between(0.1, 1));
  }
  for (let k = 0; k < 3 * n; k++) {
    const normal = anyDirection(random, n);
    cuts.push({ normal, offset: dot(normal, inner) + size * random.between(1.1, 2) });
  }
  const center = plus(inner, anyDirection(random, n), size);
  direction = scaled(direction, 1 / norm(direction));
  return { cuts, center, radius: 4 * size, best, direction };
}

export const refusal = (code, path) => expect.objectContaining({ name: "InputError", code, path });
