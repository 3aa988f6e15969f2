import { shareTime, type TimeLeft, timed } from "../ellipsoid/clock.js";
import { readTolerance, targetLength } from "../ellipsoid/precision.js";
import type { Unfinished } from "../ellipsoid/search.js";
import { type Ball, ballCut, type ConvexSet, type Cut, Unresolved } from "../ellipsoid/set.js";
import { readObject } from "../input/read.js";
import { showPoint } from "../input/text.js";
import { axis, norm, type Vector } from "../numeric/vector.js";
import { approach } from "./approach.js";
import {
  type HullOptions,
  type OptimizableSet,
  type OptimizeResult,
  radiusLimit,
  readPoint,
} from "./body.js";
import { type Part, readParts } from "./parts.js";

export interface Hull extends OptimizableSet {
  /** The sets that it was made of. A plain point has become a ball of radius 0. */
  readonly parts: readonly ConvexSet[];
}

/**
 * The convex hull of the union of the sets, as in the proof of Barman and Echenique's testing
 * theorem: it is optimised over as the best over its parts, and separation comes from optimisation.
 * A part may be a plain point, an empty set or another hull.
 *
 * Its `separate` accepts points within `tolerance` of the hull (default 1e-9), and its cuts hold
 * for the whole hull. If the answer hangs on a part in which no point can be found, the solvers
 * report "too-thin", and a direct call throws an `InputError`.
 *
 * @example
 * const stadium = convexHull([
 *   ball({ center: [0, 0], radius: 1 }),
 *   ball({ center: [4, 0], radius: 1 }),
 * ]);
 * stadium.separate([2, 0.9]); // undefined: inside, though in neither ball
 */
export function convexHull(
  sets: ArrayLike<ConvexSet | Vector>,
  options: { tolerance?: number | undefined } = {},
): Hull {
  const tolerance = readTolerance(readObject(options, "options", ["tolerance"]));
  const { parts, bounds, members } = readParts(sets, "sets");
  const { center, radius } = bounds;

  function separate(given: Vector, timeLeft?: TimeLeft): Cut | undefined {
    const point = readPoint(given, bounds);
    const outside = ballCut(bounds, point);
    if (outside) return outside;
    const { status, cut } = approach(parts, bounds, point, "cut", { tolerance, ...timeLeft?.() });
    if (status === "inside") return undefined;
    if (status === "empty") {
      // Every cut holds the empty set. This one misses the ball, which ends a search at once.
      return {
        normal: axis(point.length, 0),
        offset: center[0] - 2 * radius - Math.abs(center[0]) - 1,
      };
    }
    if (cut || status === "outside") return cut;
    const problem = `${showPoint(point)} cannot be placed in or out of the hull, because the search ended as "${status}". Give each flat part as a polytope or with its own optimize, or call decompose, which returns this as a status.`;
    throw new Unresolved(status, problem);
  }

  return {
    ...bounds,
    parts: members,
    separate: timed(separate),
    optimize: (direction, options) => bestOfParts(parts, bounds, direction, options),
  };
}

function bestOfParts(
  parts: Part[],
  ball: Ball,
  direction: Vector,
  options: HullOptions = {},
): OptimizeResult {
  const timeLeft = shareTime(options);
  let best: { point: number[]; value: number } | undefined;
  let doubt: { status: Unfinished; upperBound: number } | undefined;
  let upperBound = -Infinity;
  let iterations = 0;
  for (const part of parts) {
    const result = part(direction, { ...options, ...timeLeft() }).result;
    iterations += result.iterations;
    if (result.status === "empty") continue;
    const { status, point, value = -Infinity } = result;
    upperBound = Math.max(upperBound, result.upperBound);
    if (point && (!best || value > best.value)) best = { point, value, ...radiusLimit(result) };
    if (status !== "optimal" && (!doubt || result.upperBound > doubt.upperBound)) {
      doubt = { status, upperBound: result.upperBound };
    }
  }
  // An unfinished part does no harm if it could not have won.
  const accuracy = targetLength(ball, readTolerance(options)) * norm(direction);
  if (doubt && !(best && doubt.upperBound <= best.value + accuracy)) {
    return { status: doubt.status, ...best, upperBound, iterations };
  }
  return best
    ? { status: "optimal", ...best, upperBound, iterations }
    : { status: "empty", iterations };
}
