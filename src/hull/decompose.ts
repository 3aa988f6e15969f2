import type { Unfinished } from "../ellipsoid/search.js";
import type { ConvexSet } from "../ellipsoid/set.js";
import { toArray, type Vector } from "../numeric/vector.js";
import { approach } from "./approach.js";
import { type HullOptions, readBody, readOptions, readPoint } from "./body.js";
import { asPart, partsOf } from "./parts.js";

/** One term of a convex combination: a point of `hull.parts[part]`, with a positive weight. */
export interface Term {
  part: number;
  weight: number;
  point: number[];
}

export type DecomposeResult =
  | { status: "inside"; terms: Term[]; iterations: number }
  | { status: "outside"; cut: { normal: number[]; offset: number }; iterations: number }
  | { status: "empty" | Unfinished; iterations: number };

/**
 * Says whether a point is in a hull, and shows it. A set that is not a hull is its own only part.
 *
 * Inside: at most n + 1 terms, whose weights sum to 1 and whose weighted points sum to the given
 * point, within the tolerance. A part may give several terms. Outside: a cut with a unit normal, at
 * least half as deep as the point is distant, unless a limit or a thin part ended the search.
 */
export function decompose(
  hull: ConvexSet,
  point: Vector,
  options: HullOptions = {},
): DecomposeResult {
  const body = readBody(hull, "hull");
  const target = readPoint(point, body);
  const found = approach(
    partsOf(hull, "hull") ?? [asPart(body, 0)],
    body,
    target,
    "cut",
    readOptions(options),
  );
  const { status, cut, nearest, iterations } = found;
  if (status === "inside") {
    const terms = nearest.corners.map((corner, k) => ({ ...corner, weight: nearest.weights[k] }));
    return { status, terms: terms.sort((a, b) => a.part - b.part), iterations };
  }
  if (status === "empty" || !cut) return { status: status as "empty" | Unfinished, iterations };
  return {
    status: "outside",
    cut: { normal: toArray(cut.normal), offset: cut.offset },
    iterations,
  };
}
