import type { Market } from "../economy/market.js";
import type { Vector } from "../numeric/vector.js";
import { ClosedContour } from "./closed-contour.js";
import { Oracle, type OracleStats } from "./oracle/oracle.js";
import { OracleContour } from "./oracle/oracle-contour.js";

/** The bundles that one consumer likes at least as well as a given one. */
export interface Contour {
  /** Whether no bundle is better than the given one. */
  readonly satiated: boolean;
  contains(bundle: number[]): boolean;
  /** Whether a bundle is better than the given one, by more than rounding. */
  isBeatenBy(bundle: Vector): boolean;
  /** The least cost of a bundle in the set, at non-negative prices, erring low. */
  expenditure(prices: Vector): number;
  /** A bundle in the set that costs hardly more than the least, at positive prices. */
  cheapest(prices: Vector): number[];
  /**
   * How the cheapest bundle y answers to prices: a function that adds a multiple of the matrix
   * −pᵢpⱼ·∂yᵢ/∂pⱼ to a lower triangle. It is `undefined` at a kink, where the bundle stays put.
   */
  substitution(prices: Vector, bundle: number[]): Substitution | undefined;
}

export type Substitution = (weight: number, matrix: Float64Array) => void;

/** `lenient` is for a bundle that the library chose, where a utility's flatness is no fault. */
export function contourThrough(
  market: Market,
  consumer: number,
  bundle: Vector,
  stats: OracleStats,
  lenient = false,
): Contour {
  return market.consumers[consumer].utility.cheapest
    ? ClosedContour.through(market, consumer, bundle, stats, lenient)
    : new OracleContour(new Oracle(market, consumer, stats), bundle, lenient);
}
