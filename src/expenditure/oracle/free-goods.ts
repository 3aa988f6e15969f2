import { dot, type Vector } from "../../numeric/vector.js";
import { narrow } from "../../utilities/restriction.js";
import type { Contour } from "../contour.js";

/** Ever larger helpings of a free good, as multiples of the consumer's own and the average. */
export const HELPINGS = [1e10, 1e20, 1e30];
/** Costs that agree this well, relative to the consumer's own bundle, show that more is useless. */
const SATURATED = 1e-9;

/**
 * An oracle's expenditure where some prices are zero. The consumer takes a vast amount of each free
 * good and buys the rest. If the cost falls geometrically as that amount grows, its last fall
 * bounds those to come. Otherwise no bound but 0 is safe.
 */
export function expenditureWithFreeGoods(
  contour: Contour,
  reference: number[],
  typical: number[],
  prices: Vector,
): number {
  const [first, second, third] = HELPINGS.map((helping) => {
    const held = typical.map((x, j) => (prices[j] > 0 ? undefined : helping * (x + reference[j])));
    return contour.restrictedTo(held, narrow(reference, held)).expenditure(narrow(prices, held));
  });
  const fall = Math.abs(second - third);
  const settles = fall <= Math.max((first - second) / 2, SATURATED * dot(prices, reference));
  return settles ? Math.max(0, third - fall) : 0;
}
