import { dot, type Vector } from "../numeric/vector.js";

/** An interior-point search leaves a free good less than this share of all value. */
const TRACE = 1e-8;

/** Prices with 0 for each good under a `share` of all value. They may no longer be a certificate. */
export function withoutTraces(prices: readonly number[], supply: Vector, share = TRACE): number[] {
  const worth = dot(prices, supply);
  return prices.map((price, j) => (price * supply[j] < share * worth ? 0 : price));
}
