import { dot, type Vector } from "../numeric/vector.js";

/** An interior-point search leaves a free good less than this share of all value. */
const TRACE = 1e-8;

/**
 * Prices as a person should see them, with a free good at 0. They may no longer be a certificate.
 */
export function withoutTraces(prices: readonly number[], supply: Vector): number[] {
  const worth = dot(prices, supply);
  return prices.map((price, j) => (price * supply[j] < TRACE * worth ? 0 : price));
}
