import type { Market } from "../economy/market.js";
import type { OracleStats, Work } from "../expenditure/oracle/oracle.js";
import type { Deadline } from "../input/deadline.js";
import { sum, type Vector } from "../numeric/vector.js";
import type { Family } from "./models/families.js";

/** What every part of a search shares. */
export interface Effort extends Work {
  readonly market: Market;
  readonly stats: OracleStats & { iterations: number };
  readonly deadline: Deadline;
  /** The largest error that an equilibrium may have. */
  readonly tolerance: number;
  /** Each consumer's built-in family, if they have one. */
  readonly families: (Family | undefined)[];
  /** The search's latest point, for when it is stopped before any is worth judging. */
  latest: () => Candidate;
  /**
   * Counts one more computation of total demand, or returns false if a limit forbids it. `distance`
   * is the method's own measure of how far it still has to go, for reports of progress.
   */
  proceed(distance?: number): boolean;
}

/** Prices, and bundles that should be the demands there. Goods are in units of their supply. */
export interface Candidate {
  /** Each good's share of all value. A free good's is exactly 0. */
  prices: number[];
  bundles: Vector[];
  /** The sign that the index theorem counts, or 0 if it is not known. */
  index: number;
}

/** The search goes on to this share of the tolerance, so that other tests see a tie as a tie. */
export const POLISH = 1e-3;

/** A path that breaks down may leave NaN behind, which is no point to judge or to report. */
export function isFinitePoint({ prices, bundles }: Candidate): boolean {
  return Number.isFinite(bundles.reduce((all, bundle) => all + sum(bundle), sum(prices)));
}
