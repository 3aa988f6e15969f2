import { descend } from "../ellipsoid/minimize.js";
import { readTolerance, rounding } from "../ellipsoid/precision.js";
import { SEARCH_OPTIONS, Search, type Unfinished } from "../ellipsoid/search.js";
import {
  type Ball,
  type ConvexSet,
  readAnswer,
  readSet,
  type TrustedSet,
} from "../ellipsoid/set.js";
import { InputError } from "../input/error.js";
import { type Limits, startLimits } from "../input/limits.js";
import { readFunction, readNumber, readObject, readVector } from "../input/read.js";
import { show, suggest } from "../input/text.js";
import { absoluteDot, dot, norm, scaled, toArray, type Vector } from "../numeric/vector.js";

export interface HullOptions extends Limits {
  /**
   * The accuracy, as a distance. It is absolute, but shrinks with a radius below 1. If rounding
   * ends the search first, it is met relative to the size of the answer. Default 1e-9.
   */
  tolerance?: number | undefined;
  /**
   * Default 1000·n·(n + 1) in dimension n. On a hull, `optimize` allows this many steps for each
   * part, and `project` and `decompose` this many directions.
   */
  maxIterations?: number | undefined;
}

/** What a set's own `optimize` answers. Only a point that is not exact needs an `upperBound`. */
export type Optimum =
  | ({ status: "optimal"; point: Vector } & OptimumDetails)
  | { status: "empty"; iterations?: number | undefined }
  | ({ status: Unfinished; point?: Vector | undefined } & OptimumDetails);

interface OptimumDetails {
  upperBound?: number | undefined;
  limitedByRadius?: boolean | undefined;
  iterations?: number | undefined;
}

/**
 * A set that knows a quicker way than the ellipsoid method to its furthest point in a direction.
 */
export interface OptimizableSet extends ConvexSet {
  optimize(direction: number[], options: HullOptions): Optimum;
}

export type OptimizeResult =
  | {
      status: "optimal";
      point: number[];
      value: number;
      upperBound: number;
      /** Present if the point is on the surface of a ball that only bounds a set. */
      limitedByRadius?: true;
      iterations: number;
    }
  | { status: "empty"; iterations: number }
  | {
      status: Unfinished;
      /** The best point so far, with its value. Absent if no point was found. */
      point?: number[];
      value?: number;
      upperBound: number;
      limitedByRadius?: true;
      iterations: number;
    };

/** A set that the inside can trust, with both oracles. */
export interface Body extends TrustedSet {
  optimize(direction: Vector, options: HullOptions): OptimizeResult;
}

const STATUSES = ["optimal", "empty", "too-thin", "iteration-limit", "time-limit", "breakdown"];

/**
 * Maximises direction·x over a set, with the set's own `optimize` if it has one and by the
 * ellipsoid method if not. However the search ends, no point of the set has a value above
 * `upperBound`.
 */
export function optimize(
  set: ConvexSet,
  direction: Vector,
  options: HullOptions = {},
): OptimizeResult {
  const body = readBody(set, "set");
  const towards = readVector(direction, "direction", "finite", body.center.length);
  return body.optimize(towards, readOptions(options));
}

/** A set's own oracle may never read the options, so they are all checked here. */
export function readOptions(options: HullOptions): HullOptions {
  readObject(options, "options", SEARCH_OPTIONS);
  readTolerance(options);
  startLimits(options, 1);
  return options;
}

/** A set's `separate` is public too, so it checks the point that it is given. */
export function readPoint(point: Vector, { center }: { center: Vector }): number[] {
  return readVector(point, "point", "finite", center.length);
}

export function hasOptimizer(set: ConvexSet): set is OptimizableSet {
  return "optimize" in set && set.optimize !== undefined;
}

export function readBody(set: ConvexSet, path: string): Body {
  const trusted = readSet(set, path);
  if (!hasOptimizer(set)) {
    return { ...trusted, optimize: (...question) => optimizeBySeparation(trusted, ...question) };
  }
  readFunction(set.optimize, `${path}.optimize`);
  const place = `${path}.optimize(direction)`;
  return {
    ...trusted,
    optimize(direction, options) {
      const answer = set.optimize(toArray(direction), { ...options });
      return readAnswer(direction, () => readOptimum(answer, place, trusted, direction));
    },
  };
}

function readOptimum(answer: Optimum, path: string, ball: Ball, direction: Vector): OptimizeResult {
  const { status, iterations = 0 } = readObject(answer, path);
  if (!STATUSES.includes(status)) {
    const problem = `is ${show(status)}. ${suggest(String(status), STATUSES)}`;
    throw new InputError("bad-oracle", `${path}.status`, problem);
  }
  readNumber(iterations, `${path}.iterations`, "non-negative");
  if (answer.status === "empty") return { status: "empty", iterations };

  const { upperBound: given = ballBound(ball, direction) } = answer;
  const upperBound = readNumber(given, `${path}.upperBound`);
  if (answer.status !== "optimal" && answer.point === undefined) {
    return { status: answer.status, upperBound, iterations };
  }
  const point = readVector(answer.point as Vector, `${path}.point`, "finite", direction.length);
  const value = dot(direction, point);
  const exact = status === "optimal" && answer.upperBound === undefined;
  const least = value + rounding(point.length) * absoluteDot(direction, point);
  const bound = exact ? least : Math.max(upperBound, value);
  return {
    status: answer.status,
    point,
    value,
    upperBound: bound,
    ...radiusLimit(answer),
    iterations,
  };
}

/** The field that a result passes on from the one that found its point. */
export function radiusLimit({ limitedByRadius }: OptimumDetails): { limitedByRadius?: true } {
  return limitedByRadius ? { limitedByRadius } : {};
}

/** No point of the ball goes further in the direction, whatever the rounding. */
export function ballBound({ center, radius }: Ball, direction: Vector): number {
  const reach = radius * norm(direction);
  const noise = rounding(center.length) * (absoluteDot(direction, center) + reach);
  return dot(direction, center) + reach + noise;
}

/** Optimisation from separation: the ellipsoid method on a linear objective. */
export function optimizeBySeparation(
  set: TrustedSet,
  direction: Vector,
  options: HullOptions,
): OptimizeResult {
  // With a unit gradient the tolerance is a distance.
  const length = norm(direction) || 1;
  const gradient = scaled(direction, -1 / length);
  const search = new Search(set, options);
  const result = descend((x) => ({ value: dot(gradient, x), gradient }), search);
  if (result.status === "empty") return result;

  const { status, point, lowerBound, iterations } = result;
  const center = search.ellipsoid.center();
  if (point === undefined || lowerBound === undefined) {
    // The last ellipsoid holds the whole set, so a hull can still tell where this part is not.
    const bound = dot(direction, center) + search.ellipsoid.reachAlong(direction);
    const upperBound = Math.min(bound, ballBound(set, direction));
    return { status: status as Unfinished, upperBound, iterations };
  }
  const value = dot(direction, point);
  const upperBound = Math.max(-lowerBound * length, value);
  return { status, point, value, upperBound, ...radiusLimit(result), iterations };
}
