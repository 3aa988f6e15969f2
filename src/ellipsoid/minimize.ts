import { InputError } from "../input/error.js";
import { readFunction, readNumber, readObject, readVector } from "../input/read.js";
import { showPoint } from "../input/text.js";
import { absoluteDot, dot, norm, plus, scaled, toArray, type Vector } from "../numeric/vector.js";
import { ORACLE_SLACK, rounding, targetLength } from "./precision.js";
import { Search, type SolverOptions, type Unfinished } from "./search.js";
import { type Ball, type ConvexSet, readAnswer, readSet } from "./set.js";

/** A convex function's value and gradient at a point. At a kink, any subgradient will do. */
export type ConvexFunction = (point: number[]) => { value: number; gradient: Vector };

export type MinimizeResult =
  | {
      status: "optimal";
      point: number[];
      value: number;
      lowerBound: number;
      /** Present if the point is on the surface of the set's ball, so a larger ball may do better. */
      limitedByRadius?: true;
      iterations: number;
    }
  | { status: "empty"; iterations: number }
  | {
      status: Unfinished;
      /** The best point so far, with its value and the bound. Absent if no point was found. */
      point?: number[];
      value?: number;
      lowerBound?: number;
      limitedByRadius?: true;
      iterations: number;
    };

/** A search has closed in on the surface of its ball once it is within this share of the radius. */
const SURFACE_DEPTH = 0.01;

/** A function's tangent plane at a point. */
interface Tangent {
  point: number[];
  value: number;
  gradient: Vector;
}

/**
 * Minimises a convex function, smooth or not, over a set. The objective is asked only about points
 * that the set's oracle has accepted. Each digit of accuracy takes about 4.6·n² steps.
 *
 * However the search ends, no point of the set has a value below `lowerBound`.
 *
 * @example
 * minimize(([x]) => ({ value: Math.abs(x - 3), gradient: [Math.sign(x - 3)] }), {
 *   center: [0],
 *   radius: 2,
 *   separate: () => undefined,
 * }); // { status: "optimal", point: [1.99999…], value: 1.00000…, lowerBound: 0.99999…, … }
 */
export function minimize(
  objective: ConvexFunction,
  set: ConvexSet,
  options: SolverOptions = {},
): MinimizeResult {
  const search = new Search(readSet(set, "set"), options);
  return descend(readConvexFunction(objective, "objective"), search);
}

/** A function that the inside can trust: its answers are checked. */
export function readConvexFunction(convex: ConvexFunction, path: string): ConvexFunction {
  readFunction(convex, path);
  const place = `${path}(point)`;
  return (point) => {
    const answer = convex(toArray(point));
    return readAnswer(point, () => {
      if (typeof answer !== "object") readObject(answer, place, ["value", "gradient"]);
      return {
        value: readNumber(answer?.value, `${place}.value`),
        gradient: readVector(answer.gradient, `${place}.gradient`, "finite", point.length),
      };
    });
  };
}

/** Runs a search to the minimum. The ellipsoid always holds every point that beats the best. */
export function descend(objective: ConvexFunction, search: Search): MinimizeResult {
  const { ellipsoid, set, tolerance } = search;
  const target = targetLength(set, tolerance);
  let best: Tangent | undefined;
  let lowerBound = -Infinity;
  let steepest = 0;
  let status: MinimizeResult["status"];

  for (;;) {
    // Once it has a point, a search may go thinner than the tolerance: a steep objective needs it.
    const point = search.nextPoint(target * (best ? Number.EPSILON : 1));
    if (typeof point === "string") {
      status = point;
      break;
    }
    const { value, gradient } = objective(point);
    const tangent = { point, value, gradient };
    steepest = Math.max(steepest, norm(gradient));
    if (best) requireBelow(tangent, best, steepest, set);
    if (!best || value < best.value) best = tangent;

    const noise = rounding(point.length) * (Math.abs(value) + Math.abs(best.value));
    const excess = Math.max(0, value - best.value - noise);
    search.record(true, { normal: gradient, offset: dot(gradient, point) - excess });
    const outcome = ellipsoid.cut(gradient, excess);
    lowerBound = Math.max(lowerBound, Math.min(value - ellipsoid.reach - noise, best.value));
    const closed = best.value - lowerBound <= tolerance * Math.min(1, steepest * set.radius);
    const spent = outcome === "empty" || ellipsoid.reach <= noise;
    if (closed || spent || (outcome === "stalled" && !ellipsoid.reframe())) {
      status = closed ? "optimal" : "breakdown";
      break;
    }
  }

  const { iterations } = search;
  if (!best) return { status: status as "empty" | Unfinished, iterations };
  const { point, value, gradient } = best;
  const noise = rounding(point.length) * Math.abs(value);
  // The best point's tangent also bounds the last ellipsoid, whose centre may be outside the set.
  const rise = dot(gradient, plus(ellipsoid.center(), point, -1)) - ellipsoid.reachAlong(gradient);
  const fall = status === "empty" ? 0 : Math.max(0, -rise);
  lowerBound = Math.min(Math.max(lowerBound, value - fall - noise), value);

  const stuck = status === "too-thin" || status === "breakdown";
  if (status === "empty" || (stuck && value - lowerBound <= acceptedGap(best, steepest, search))) {
    status = "optimal";
  }
  const limited = isOnSurface(point, search) && { limitedByRadius: true as const };
  return { status, point, value, lowerBound, ...limited, iterations };
}

/** The gap that is still a success when rounding has ended the search. */
function acceptedGap(
  { point, value, gradient }: Tangent,
  steepest: number,
  search: Search,
): number {
  // At the bottom of a kink, one subgradient can be far shorter than its neighbours.
  const slope = Math.max(norm(gradient), Math.min(1, steepest));
  const size = Math.min(Math.abs(value) / slope || 0, norm(point));
  const ofValue = Math.min(search.tolerance, 8 * rounding(point.length)) * Math.abs(value);
  return slope * search.acceptedLength(size) + ofValue;
}

/** Whether the ellipsoid, which holds every minimiser, has closed in on the surface of the ball. */
function isOnSurface(point: Vector, { ellipsoid, set }: Search): boolean {
  const away = plus(point, set.center, -1);
  const outward = scaled(away, 1 / norm(away));
  const height = dot(outward, plus(ellipsoid.center(), set.center, -1));
  const reach = ellipsoid.reachAlong(outward);
  const furthest = norm(plus(ellipsoid.center(), set.center, -1)) + reach;
  return furthest >= set.radius && height - reach >= (1 - SURFACE_DEPTH) * set.radius;
}

/** A tangent of a convex function is below it everywhere. Without that, no bound would hold. */
function requireBelow(tangent: Tangent, other: Tangent, steepest: number, { radius }: Ball): void {
  const { point, value, gradient } = tangent;
  const step = plus(other.point, point, -1);
  const predicted = value + dot(gradient, step);
  if (predicted <= other.value) return;
  const length = norm(step) + Math.min(1, radius);
  const size = steepest * length + Math.abs(value) + absoluteDot(gradient, point);
  // The root leaves room for gradients by finite differences, which have half the digits.
  const slack = Math.sqrt(ORACLE_SLACK) * size + rounding(point.length) * steepest * radius;
  if (predicted <= other.value + slack) return;
  const problem = `has a tangent at ${showPoint(point)} that passes above its value at ${showPoint(other.point)}: ${predicted} against ${other.value}. Give a convex function, and check its gradient.`;
  throw new InputError("bad-oracle", "objective", problem);
}
