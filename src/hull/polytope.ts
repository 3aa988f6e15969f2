import { shareTime } from "../ellipsoid/clock.js";
import { acceptedLength, readTolerance, roundingAt } from "../ellipsoid/precision.js";
import { ballCut, type ConvexSet, type Cut, readBall, readCut } from "../ellipsoid/set.js";
import { readList, readObject } from "../input/read.js";
import { axis, dot, norm, plus, scaled, toArray, type Vector } from "../numeric/vector.js";
import {
  type HullOptions,
  type OptimizableSet,
  type Optimum,
  optimizeBySeparation,
  radiusLimit,
  readPoint,
} from "./body.js";
import { dualSimplex } from "./dual-simplex.js";

/**
 * The points of a ball that satisfy every cut, up to rounding. A cut with `lower` is a slab, and
 * with `lower` equal to `offset` an equation. Flat polytopes can be optimised over and projected
 * on.
 *
 * @example
 * const square = polytope({
 *   cuts: [
 *     { normal: [1, 0], lower: 0, offset: 1 },
 *     { normal: [0, 1], lower: 0, offset: 1 },
 *   ],
 *   center: [0.5, 0.5],
 *   radius: 1,
 * });
 */
export function polytope(shape: {
  cuts: ArrayLike<Cut>;
  center: Vector;
  radius: number;
}): OptimizableSet {
  const bounds = readBall(readObject(shape, "polytope", ["cuts", "center", "radius"]), "");
  const n = bounds.center.length;
  const sides = Array.from(readList(shape.cuts, "cuts")).flatMap((cut, i) => {
    readObject(cut, `cuts[${i}]`, ["normal", "offset", "lower"]);
    return unitSides(readCut(cut, `cuts[${i}]`, n));
  });

  /** The deepest cut. */
  function separate(point: Vector): Cut | undefined {
    let deepest: Cut | undefined;
    let depth = roundingAt(point, bounds);
    for (const side of sides) {
      const excess = dot(side.normal, point) - side.offset;
      if (excess <= depth) continue;
      deepest = side;
      depth = excess;
    }
    return deepest ? { ...deepest, normal: toArray(deepest.normal) } : ballCut(bounds, point);
  }

  function optimize(direction: Vector, options: HullOptions = {}): Optimum {
    const timeLeft = shareTime(options);
    let set: ConvexSet = { ...bounds, separate };
    for (;;) {
      const vertex = dualSimplex(set, direction, { ...options, ...timeLeft() });
      if (vertex?.status === "empty") return vertex;
      if (!vertex) break;
      const accuracy = acceptedLength(set, readTolerance(options), norm(vertex.point));
      const gap = vertex.upperBound - dot(direction, vertex.point);
      if (gap <= accuracy * norm(direction)) {
        const room = bounds.radius - norm(plus(vertex.point, bounds.center, -1));
        return { ...vertex, ...radiusLimit({ limitedByRadius: room < accuracy }) };
      }
      // The rounding in the bound grows with the ball, and the cuts may well show a smaller one.
      const smaller = inSmallerBall(set, timeLeft());
      if (!smaller) break;
      set = smaller;
    }
    return optimizeBySeparation(set, direction, { ...options, ...timeLeft() });
  }

  return { ...bounds, separate: (point) => separate(readPoint(point, bounds)), optimize };
}

/** The same polytope in a ball around its own box, if that is at most half as large. */
function inSmallerBall(set: ConvexSet, limits: HullOptions): ConvexSet | undefined {
  const n = set.center.length;
  const timeLeft = shareTime(limits);
  const center: number[] = [];
  const widths: number[] = [];
  for (let j = 0; j < n; j++) {
    const [high, low] = [1, -1].map((sign) => {
      const vertex = dualSimplex(set, axis(n, j, sign), timeLeft());
      return sign * (vertex?.status === "optimal" ? vertex.upperBound : Infinity);
    });
    center.push((high + low) / 2);
    widths.push(high - low);
  }
  // A radius below 1 would tighten the tolerance.
  const radius = Math.max(1, norm(widths));
  return radius <= set.radius / 2 ? { ...set, center, radius } : undefined;
}

/** The one or two sides of a cut, with unit normals so that their depths can be compared. */
function unitSides({ normal, offset, lower }: Cut): Cut[] {
  const length = norm(normal) || 1;
  const unit = toArray(normal).map((entry) => entry / length);
  if (lower === undefined) return [{ normal: unit, offset: offset / length }];
  return [
    { normal: unit, offset: offset / length, lower: lower / length },
    { normal: scaled(unit, -1), offset: -lower / length, lower: -offset / length },
  ];
}
