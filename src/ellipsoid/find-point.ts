import { targetLength } from "./precision.js";
import { Search, type SolverOptions, type Unfinished } from "./search.js";
import { type ConvexSet, readSet } from "./set.js";

export type FindPointResult =
  | { status: "found"; point: number[]; iterations: number }
  | { status: "empty" | Unfinished; iterations: number };

/**
 * Finds a point that the set's oracle accepts, by the ellipsoid method. A set that holds a ball of
 * radius r takes at most about 2n(n + 1)·ln(radius/r) steps, each of one oracle call and O(n²)
 * time.
 *
 * "empty" is a proof: the cuts leave no point of the ball. A set that is flat, a single point, or
 * empty by less than the tolerance may be "too-thin" instead.
 *
 * @example
 * findPoint({
 *   center: [0, 0],
 *   radius: 10,
 *   separate: ([x, y]) => (x + y >= 3 ? undefined : { normal: [-1, -1], offset: -3 }),
 * }); // { status: "found", point: [3.36…, 3.36…], iterations: 2 }
 */
export function findPoint(set: ConvexSet, options: SolverOptions = {}): FindPointResult {
  const search = new Search(readSet(set, "set"), options);
  const point = search.nextPoint(targetLength(search.set, search.tolerance));
  if (typeof point === "string") return { status: point, iterations: search.iterations };
  search.record(true);
  return { status: "found", point, iterations: search.iterations };
}
