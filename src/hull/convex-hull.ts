import { readTolerance, resolution, rounding } from "../ellipsoid/precision.js";
import type { Unfinished } from "../ellipsoid/search.js";
import { type Ball, ballCut, type ConvexSet, type Cut, Unresolved } from "../ellipsoid/set.js";
import { readObject } from "../input/read.js";
import { showPoint } from "../input/text.js";
import { axis, norm, plus, type Vector } from "../numeric/vector.js";
import { approach } from "./approach.js";
import {
  type Body,
  type HullOptions,
  hasOptimizer,
  type OptimizableSet,
  type OptimizeResult,
  readBodies,
  readPoint,
  shareTime,
} from "./body.js";

export interface Hull extends OptimizableSet {
  /** The sets that it was made of. */
  readonly parts: readonly ConvexSet[];
}

/**
 * The convex hull of the union of the sets, as in the proof of Barman and Echenique's testing
 * theorem: it is optimised over as the best over its parts, and separation comes from optimisation.
 * Parts may be empty, and may be hulls themselves.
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
export function convexHull(sets: ArrayLike<ConvexSet>, options: { tolerance?: number } = {}): Hull {
  const tolerance = readTolerance(readObject(options, "options", ["tolerance"]));
  const bodies = readBodies(sets, "sets");
  const { center, radius } = bodies.reduce<Ball>(enclose, bodies[0]);
  const bounds = { center, radius };

  function separate(given: Vector): Cut | undefined {
    const point = readPoint(given, bounds);
    const outside = ballCut(bounds, point);
    if (outside) return outside;
    const { status, cut } = approach(bodies, bounds, point, "cut", { tolerance });
    if (status === "inside") return undefined;
    if (status === "empty") {
      // Every cut holds the empty set. This one misses the ball, which ends a search at once.
      return {
        normal: axis(point.length, 0),
        offset: center[0] - 2 * radius - Math.abs(center[0]) - 1,
      };
    }
    if (cut || status === "outside") return cut;
    const problem = `${showPoint(point)} cannot be placed in or out of the hull (${status}). Give each flat part as a polytope or with its own optimize, or call decompose, which returns this as a status.`;
    throw new Unresolved(status, problem);
  }

  return {
    ...bounds,
    parts: Array.from(sets),
    separate,
    optimize: (direction, options) => bestOfParts(bodies, bounds, direction, options),
  };
}

/** The parts of a hull, and nothing for any other set. */
export function partsOf(set: ConvexSet, path: string): Body[] | undefined {
  const isHull = hasOptimizer(set) && "parts" in set;
  return isHull ? readBodies((set as Hull).parts, `${path}.parts`) : undefined;
}

/** The least ball around two balls. */
function enclose(a: Ball, b: Ball): Ball {
  const between = plus(b.center, a.center, -1);
  const distance = norm(between);
  if (distance + b.radius <= a.radius) return a;
  if (distance + a.radius <= b.radius) return b;
  const radius = (distance + a.radius + b.radius) / 2;
  const center = plus(a.center, between, (radius - a.radius) / distance);
  return { center, radius: radius + 2 * rounding(center.length) * (radius + norm(center)) };
}

function bestOfParts(
  parts: Body[],
  ball: Ball,
  direction: Vector,
  options: HullOptions,
): OptimizeResult {
  const timeLeft = shareTime(options);
  let best: { point: number[]; value: number } | undefined;
  let doubt: { status: Unfinished; upperBound: number } | undefined;
  let upperBound = -Infinity;
  let iterations = 0;
  for (const part of parts) {
    const result = part.optimize(direction, { ...options, timeLimitMs: timeLeft() });
    iterations += result.iterations;
    if (result.status === "empty") continue;
    const { status, point, value = -Infinity } = result;
    upperBound = Math.max(upperBound, result.upperBound);
    if (point && (!best || value > best.value)) best = { point, value };
    if (status !== "optimal" && (!doubt || result.upperBound > doubt.upperBound)) {
      doubt = { status, upperBound: result.upperBound };
    }
  }
  // An unfinished part does no harm if it could not have won.
  const accuracy = resolution(ball, readTolerance(options)).aim * norm(direction);
  if (doubt && !(best && doubt.upperBound <= best.value + accuracy)) {
    return { status: doubt.status, ...best, upperBound, iterations };
  }
  return best
    ? { status: "optimal", ...best, upperBound, iterations }
    : { status: "empty", iterations };
}
