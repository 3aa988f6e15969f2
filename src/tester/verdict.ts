import type { Instance } from "../expenditure/instance.js";
import { dot, type Vector } from "../numeric/vector.js";

/**
 * A bound this close to ε is a tie, which floating point cannot decide. It is relative to the value
 * of all goods, and covers the rounding of the inputs and of the checkers' sums.
 */
const TIE = 2 ** -46;

/** Whether prices whose checked bound is `upper` prove the allocation ε-Walrasian. */
export function provesYes(instance: Instance, prices: Vector, upper: number, epsilon: number) {
  return upper + TIE * (epsilon + dot(prices, instance.market.supply)) < epsilon;
}

/**
 * Whether a witness whose checked bound is `lower` refutes it. That bound allows for its own sums.
 */
export function provesNo(lower: number, epsilon: number): boolean {
  return lower > epsilon * (1 + TIE);
}
