import { timed } from "../ellipsoid/clock.js";
import { type ConvexFunction, readConvexFunction } from "../ellipsoid/minimize.js";
import { rounding } from "../ellipsoid/precision.js";
import { type Ball, ballCut, type ConvexSet, type Cut, readBall } from "../ellipsoid/set.js";
import { readList, readNumber, readObject, readVector } from "../input/read.js";
import { absoluteDot, dot, norm, plus, type Vector } from "../numeric/vector.js";
import {
  ballBound,
  hasOptimizer,
  type OptimizableSet,
  radiusLimit,
  readBody,
  readPoint,
} from "./body.js";

/** The points within `radius` of `center`. A radius of 0 gives a single point. */
export function ball(shape: { center: Vector; radius: number }): OptimizableSet {
  return trustedBall(readBall(readObject(shape, "ball", ["center", "radius"]), ""));
}

export function trustedBall(bounds: Ball): OptimizableSet {
  return {
    center: bounds.center,
    radius: bounds.radius,
    separate: (point) => ballCut(bounds, readPoint(point, bounds)),
    optimize: (direction) => ({
      status: "optimal",
      point: plus(bounds.center, direction, bounds.radius / (norm(direction) || 1)),
      upperBound: ballBound(bounds, direction),
    }),
  };
}

/**
 * The points of a ball at which a convex function is at most `level` (default 0). The function is
 * asked only about points of the ball.
 *
 * @example
 * levelSet({
 *   evaluate: ([x, y]) => ({ value: x ** 4 + y ** 4, gradient: [4 * x ** 3, 4 * y ** 3] }),
 *   level: 1,
 *   center: [0, 0],
 *   radius: 2,
 * });
 */
export function levelSet(shape: {
  evaluate: ConvexFunction;
  level?: number | undefined;
  center: Vector;
  radius: number;
}): ConvexSet {
  const { level = 0 } = readObject(shape, "levelSet", ["evaluate", "level", "center", "radius"]);
  const bounds = readBall(shape, "");
  const evaluate = readConvexFunction(shape.evaluate, "evaluate");
  readNumber(level, "level");

  function tangentCut(point: number[]): Cut | undefined {
    const { value, gradient } = evaluate(point);
    if (value <= level) return undefined;
    // At the function's minimum the gradient is zero, and the cut 0 ≤ level − value shows
    // emptiness.
    if (norm(gradient) === 0) return { normal: gradient, offset: level - value };
    const noise = rounding(point.length) * (Math.abs(value) + Math.abs(level));
    return { normal: gradient, offset: dot(gradient, point) - Math.max(0, value - level - noise) };
  }

  return {
    ...bounds,
    separate(given) {
      const point = readPoint(given, bounds);
      return ballCut(bounds, point) ?? tangentCut(point);
    },
  };
}

/** The points common to all the sets. They are asked in order, so put the cheap ones first. */
export function intersection(sets: ArrayLike<ConvexSet>): ConvexSet {
  const bodies = Array.from(readList(sets, "sets"), (set, i) => readBody(set, `sets[${i}]`));
  for (const [i, { center }] of bodies.entries()) {
    readList(center, `sets[${i}].center`, bodies[0].center.length);
  }
  const smallest = bodies.reduce((least, body) => (body.radius < least.radius ? body : least));
  return {
    center: smallest.center,
    radius: smallest.radius,
    separate: timed((given, timeLeft) => {
      const point = readPoint(given, smallest);
      for (const body of bodies) {
        const cut = body.separate(point, timeLeft);
        if (cut) return cut;
      }
      return undefined;
    }),
  };
}

/** The set moved by `shift`. It keeps its own `optimize`, if it has one. */
export function translate(set: ConvexSet, shift: Vector): ConvexSet {
  const body = readBody(set, "set");
  const move = readVector(shift, "shift", "finite", body.center.length);
  const noise = (normal: Vector) => rounding(move.length) * absoluteDot(normal, move);

  const moved: OptimizableSet = {
    center: plus(body.center, move),
    radius: body.radius,
    separate: timed((given, timeLeft) => {
      const point = readPoint(given, body);
      const cut = body.separate(plus(point, move, -1), timeLeft);
      if (!cut) return undefined;
      const { normal, offset, lower } = cut;
      const rise = dot(normal, move);
      return {
        normal,
        // The allowance for rounding stops at the point, which must still be cut off.
        offset: Math.min(offset + rise + noise(normal), dot(normal, point)),
        ...(lower !== undefined && { lower: lower + rise - noise(normal) }),
      };
    }),
    optimize(direction, options) {
      const result = body.optimize(direction, options);
      if (result.status === "empty") return result;
      const { status, point, iterations } = result;
      const upperBound = result.upperBound + dot(direction, move) + noise(direction);
      if (!point) return { ...result, upperBound };
      return { status, point: plus(point, move), upperBound, ...radiusLimit(result), iterations };
    },
  };
  const { optimize: _, ...separable } = moved;
  return hasOptimizer(set) ? moved : separable;
}
