import { InputError } from "../input/error.js";
import { readFunction, readNumber, readObject, readVector } from "../input/read.js";
import { showPoint } from "../input/text.js";
import { absoluteDot, dot, norm, plus, toArray, type Vector } from "../numeric/vector.js";
import { ORACLE_SLACK, rounding } from "./precision.js";
import { Search, type SolverOptions, type Unfinished } from "./search.js";
import { type ConvexSet, readAnswer, readSet } from "./set.js";

/** A convex function's value and gradient at a point. At a kink, any subgradient will do. */
export type ConvexFunction = (point: number[]) => { value: number; gradient: Vector };

export type MinimizeResult =
  | { status: "optimal"; point: number[]; value: number; lowerBound: number; iterations: number }
  | { status: "empty"; iterations: number }
  | {
      status: Unfinished;
      /** The best point so far, with its value and the bound. Absent if no point was found. */
      point?: number[];
      value?: number;
      lowerBound?: number;
      iterations: number;
    };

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
  const trusted = readSet(set, "set");
  const search = new Search(trusted, options);
  return descend(readConvexFunction(objective, "objective"), trusted.radius, search);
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
export function descend(objective: ConvexFunction, radius: number, search: Search): MinimizeResult {
  const { ellipsoid, tolerance, resolution } = search;
  let best: Tangent | undefined;
  let lowerBound = -Infinity;
  let range = 0;
  let status: MinimizeResult["status"];

  for (;;) {
    // Once it has a point, a search may go thinner than the tolerance: a steep objective needs it.
    const point = search.nextPoint(resolution.aim * (best ? Number.EPSILON : 1));
    if (typeof point === "string") {
      status = point;
      break;
    }
    const { value, gradient } = objective(point);
    const tangent = { point, value, gradient };
    range = Math.max(range, norm(gradient) * radius);
    if (best) requireBelow(tangent, best, range);
    if (!best || value < best.value) best = tangent;

    const noise = rounding(point.length) * (Math.abs(value) + Math.abs(best.value));
    const excess = Math.max(0, value - best.value - noise);
    search.record(true, { normal: gradient, offset: dot(gradient, point) - excess });
    const outcome = ellipsoid.cut(gradient, excess);
    lowerBound = Math.max(lowerBound, Math.min(value - ellipsoid.reach - noise, best.value));
    const closed = best.value - lowerBound <= tolerance * Math.min(1, range);
    if (closed || outcome !== "shrunk" || ellipsoid.reach <= noise) {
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

  const enough =
    resolution.enough * norm(gradient) + Math.min(tolerance * Math.abs(value), 8 * noise);
  const stuck = status === "too-thin" || status === "breakdown";
  if (status === "empty" || (stuck && value - lowerBound <= enough)) status = "optimal";
  return { status, point, value, lowerBound, iterations };
}

/** A tangent of a convex function is below it everywhere. Without that, no bound would hold. */
function requireBelow(tangent: Tangent, other: Tangent, range: number): void {
  const { point, value, gradient } = tangent;
  let predicted = value;
  for (let j = 0; j < point.length; j++) predicted += gradient[j] * (other.point[j] - point[j]);
  const size = range + Math.abs(value) + absoluteDot(gradient, point);
  // The root leaves room for gradients by finite differences, which have half the digits.
  if (predicted <= other.value + Math.sqrt(ORACLE_SLACK) * size) return;
  const problem = `has a tangent at ${showPoint(point)} that passes above its value at ${showPoint(other.point)}: ${predicted} against ${other.value}. Give a convex function, and check its gradient.`;
  throw new InputError("bad-oracle", "objective", problem);
}
