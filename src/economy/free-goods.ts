import { dot, type Vector } from "../numeric/vector.js";
import type { Oracle } from "./oracle.js";
import { OracleContour } from "./oracle-contour.js";

/** Two helpings of a free good, as multiples of the average endowment. */
const HELPINGS = [1e15, 1e30];
/** Costs that agree this well, relative to the consumer's own bundle, show that more is useless. */
const SATURATED = 1e-9;

/**
 * An oracle's expenditure where some prices are zero. The consumer takes a vast amount of each free
 * good and shops for the rest. If a still vaster amount would lower the cost again, no bound but 0
 * is safe.
 */
export function expenditureWithFreeGoods(
  oracle: Oracle,
  reference: number[],
  contour: { level: number; satiated: boolean },
  prices: Vector,
): number {
  const paid = <T>(vector: ArrayLike<T>) => Array.from(vector).filter((_, j) => prices[j] > 0);
  const [some, more] = HELPINGS.map((helping) => {
    const held = oracle
      .typical()
      .map((x, j) => (prices[j] > 0 ? undefined : helping * (x + reference[j])));
    return new OracleContour(oracle.holding(held), paid(reference), contour).expenditure(
      paid(prices),
    );
  });
  return some - more <= SATURATED * dot(prices, reference) ? Math.min(some, more) : 0;
}
