import { type Market, readMarket } from "../economy/market.js";
import { reach } from "../expenditure/demand.js";
import {
  NEXT_TO_NOTHING,
  newOracleStats,
  Oracle,
  type Work,
} from "../expenditure/oracle/oracle.js";
import { readNumber, readObject, readVector } from "../input/read.js";
import { dot, scaled, type Vector } from "../numeric/vector.js";
import type { Utility } from "../utilities/utility.js";

export interface Demand {
  /** A best affordable bundle. A satiated consumer's is a cheapest one, and may leave money over. */
  bundle: number[];
  /** Its utility. */
  value: number;
}

/**
 * What one consumer buys at given prices with a given income. Where several bundles are equally
 * good, it is one of them.
 *
 * @example
 * demand(cobbDouglas({ weights: [1, 3] }), { prices: [1, 2], income: 8 }).bundle // [2, 3]
 */
export function demand(utility: Utility, budget: { prices: Vector; income: number }): Demand {
  readObject(budget, "", ["prices", "income"]);
  const prices = readVector(budget.prices, "prices", "non-negative", utility?.goods);
  const income = readNumber(budget.income, "income", "non-negative");
  const endowment = prices.map((price) => (price > 0 && income > 0 ? income / price : 1));
  const market = readMarket({ consumers: [{ utility, endowment }] });
  const work = { stats: newOracleStats(market) };
  const { contour } = reach(market, 0, prices, income, 1, work);
  const bundle = contour.cheapest(prices);
  return { bundle, value: utility.value(bundle) };
}

/** Whether all that a consumer can afford is no better than nothing, though more would be. */
export function cannotSubsist(
  work: Work & { market: Market },
  consumer: number,
  prices: number[],
): boolean {
  const { market } = work;
  const oracle = new Oracle(market, consumer, work);
  const income = dot(prices, market.consumers[consumer].endowment);
  const floor = oracle.value(scaled(market.supply, NEXT_TO_NOTHING));
  if (income === 0) return floor === -Infinity;
  const { contour, multiple } = reach(market, consumer, prices, income, 1, work);
  return !contour.satiated && oracle.value(scaled(market.supply, multiple)) <= floor;
}
