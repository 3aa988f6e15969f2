import { dot, type Vector } from "../../numeric/vector.js";
import type { Oracle } from "./oracle.js";
import { OracleContour } from "./oracle-contour.js";

/** Ever larger helpings of a free good, as multiples of the consumer's own and the average. */
export const HELPINGS = [1e10, 1e20, 1e30];
/** Costs that agree this well, relative to the consumer's own bundle, show that more is useless. */
const SATURATED = 1e-9;

/**
 * An oracle's expenditure where some prices are zero. The consumer takes a vast amount of each free
 * good and shops for the rest. If the cost falls geometrically as that amount grows, its last fall
 * bounds those to come. Otherwise no bound but 0 is safe.
 */
export function expenditureWithFreeGoods(
  oracle: Oracle,
  reference: number[],
  contour: { level: number; satiated: boolean },
  prices: Vector,
): number {
  const paid = <T>(vector: ArrayLike<T>) => Array.from(vector).filter((_, j) => prices[j] > 0);
  const [first, second, third] = HELPINGS.map((helping) => {
    const held = oracle
      .typical()
      .map((x, j) => (prices[j] > 0 ? undefined : helping * (x + reference[j])));
    return new OracleContour(oracle.holding(held), paid(reference), true, contour).expenditure(
      paid(prices),
    );
  });
  const fall = Math.abs(second - third);
  const settles = fall <= Math.max((first - second) / 2, SATURATED * dot(prices, reference));
  return settles ? Math.max(0, third - fall) : 0;
}
