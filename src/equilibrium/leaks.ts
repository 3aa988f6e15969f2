import { consumerLabel, goodLabel } from "../economy/market.js";
import { NEXT_TO_NOTHING, Oracle } from "../expenditure/oracle/oracle.js";
import { dot } from "../numeric/vector.js";
import type { Account } from "../tester/check-prices.js";
import { Circulation } from "./circulation.js";
import type { Effort } from "./effort.js";

/**
 * An oracle's search leaves traces of goods: under this share of their supply, and of the income.
 */
const TRACE = 1e-9;
/**
 * Without a gradient, such a trace cannot be ruled out among goods with under this share of all
 * value.
 */
const LEAST_CLOSED_SHARE = 1e-6;
/**
 * A marginal utility that still rises by this factor between these shares of the supply has no
 * limit.
 */
const TINY_SHARES = [1e-50, 1e-100];
const RISING = 1.001;

/**
 * An economy with no equilibrium can come within any tolerance of one, as Gale's and Arrow's do
 * when a price falls towards zero. What gives it away is a payment, however small, that never comes
 * back.
 */
export function whyMoneyLeaks(
  effort: Effort,
  prices: number[],
  bundles: number[][],
  accounts: Account[],
): string | undefined {
  const { market, families } = effort;
  const { consumers, supply } = market;
  const priced = (j: number) => prices[j] > 0;
  const ownsAll = ({ endowment }: (typeof consumers)[number]) =>
    supply.every((_, j) => endowment[j] > 0);
  if (consumers.every((consumer, i) => accounts[i].income === 0 || ownsAll(consumer)))
    return undefined;

  // What is of no use is there by rounding, unless its holder has nothing better to buy.
  const holds = (i: number, j: number) => {
    const { income, satiated } = accounts[i];
    const trace = families[i] ? 0 : TRACE * Math.min(supply[j], income / prices[j]);
    return bundles[i][j] > trace && (satiated || isUseful(effort, i, bundles[i], j));
  };
  const held = new Circulation(market, priced, holds);
  const buys = (i: number, j: number) =>
    holds(i, j) ||
    (accounts[i].income > 0 && !held.joins(i, j) && isEssential(effort, i, bundles[i], j));
  const flows = new Circulation(market, priced, buys);

  for (const [i, { utility, endowment }] of consumers.entries()) {
    const inside = prices.map((price, j) => (flows.joins(i, j) ? price : 0));
    const hidden =
      !utility.gradient && dot(inside, supply) < LEAST_CLOSED_SHARE * dot(prices, supply);
    const good = prices.findIndex(
      (price, j) => price > 0 && (inside[j] > 0 ? hidden : endowment[j] > 0 || buys(i, j)),
    );
    if (good < 0) continue;
    return (
      `The search ends near prices at which ${consumerLabel(market, i)} would trade ${goodLabel(market, good)} ` +
      "with nothing coming back. That is only a quasi-equilibrium, and there may be no equilibrium."
    );
  }
  return undefined;
}

/** Whether a bundle would be worse without one of its goods. */
function isUseful(effort: Effort, consumer: number, bundle: number[], good: number): boolean {
  const { market, families } = effort;
  const weights = families[consumer]?.weights;
  if (weights) return weights[good] > 0;
  const oracle = new Oracle(market, consumer, effort);
  const without = bundle.map((x, j) => (j === good ? NEXT_TO_NOTHING * x : x));
  return (
    oracle.value(without) < oracle.value(bundle) ||
    (oracle.utility.gradient?.(without)[good] ?? 0) > 0
  );
}

/** Whether a good's marginal utility is infinite at zero, so that some is bought at any price. */
function isEssential(
  { market }: Effort,
  consumer: number,
  bundle: number[],
  good: number,
): boolean {
  const { utility } = market.consumers[consumer];
  const [slope, steeper] = TINY_SHARES.map((share) => {
    const point = bundle.map((x, j) => (j === good || x === 0 ? share * market.supply[j] : x));
    return utility.gradient?.(point)[good] ?? 0;
  });
  return steeper > RISING * slope;
}
