import type { Curvature } from "../numeric/curvature.js";
import type { Vector } from "../numeric/vector.js";
import type { Held } from "../utilities/utility.js";

/**
 * The bundles that one consumer likes at least as well as a given one. If the contour was given a
 * deadline, any of its methods may leave for that deadline's `attempt`.
 */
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
   * How the cheapest bundle y answers to prices: the matrix −pᵢpⱼ·∂yᵢ/∂pⱼ. It is `undefined` at a
   * kink, where the bundle stays put.
   */
  substitution(prices: Vector, bundle: number[]): Curvature | undefined;
  /**
   * The same set over the goods that are not held, with the others fixed at their held amounts.
   * `inside` is a bundle of those goods that the set then contains. Unless the consumer is
   * satiated, some such bundle must also beat the given one.
   */
  restrictedTo(held: Held, inside: number[]): Contour;
}
