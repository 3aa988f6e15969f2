import { sum } from "../numeric/vector.js";
import type { Box, CutPool } from "./cuts.js";

/** With no more members than this left to choose, a relaxation costs more than the branching. */
const FEW = 2;

/** The search for the smallest blocking coalition, as the branching sees it. */
export interface CoalitionSearch {
  cuts: CutPool;
  /** Solves one coalition. It either records a block, which lowers `largest`, or adds a cut. */
  solve(copies: number[]): void;
  /** The largest size that is still of interest. */
  largest(): number;
  /** Called at every node; true abandons the search. */
  stop(): boolean;
}

/** Searches a box depth first, and returns whether it was searched to the end. */
export function explore(branching: CoalitionSearch, start: Box): boolean {
  const open = [start];
  for (let box = open.pop(); box; box = open.pop()) {
    if (branching.stop()) return false;
    box.most = Math.min(box.most, branching.largest());
    if (!tighten(box) || branching.cuts.excludes(box)) continue;
    const { lower, upper } = box;
    if (lower.every((low, i) => low === upper[i])) {
      branching.solve(lower);
      continue;
    }
    const relaxed = box.most - sum(lower) > FEW ? branching.cuts.relax(box) : lower;
    if (!relaxed) continue;

    // Halve the widest range; among equals, that of the type that the relaxation is least sure of.
    const score = (i: number) => upper[i] - lower[i] + doubt(relaxed[i]);
    const type = lower.reduce((best, _, i) => (score(i) > score(best) ? i : best), 0);
    const middle = lower[type] + Math.floor((upper[type] - lower[type]) / 2);
    const fewer = { ...box, lower: lower.slice(), upper: upper.slice() };
    fewer.upper[type] = middle;
    lower[type] = middle + 1;
    open.push(...(relaxed === lower || relaxed[type] > middle + 0.5 ? [fewer, box] : [box, fewer]));
  }
  return true;
}

function doubt(copies: number): number {
  return Math.abs(copies - Math.round(copies));
}

/** Narrows each type's range to what the sizes allow. Returns false if nothing is left. */
function tighten({ lower, upper, least, most }: Box): boolean {
  const room = most - sum(lower);
  if (room < 0 || least > most) return false;
  for (let i = 0; i < lower.length; i++) upper[i] = Math.min(upper[i], lower[i] + room);
  const spare = sum(upper) - least;
  for (let i = 0; i < lower.length; i++) lower[i] = Math.max(lower[i], upper[i] - spare);
  return spare >= 0;
}
