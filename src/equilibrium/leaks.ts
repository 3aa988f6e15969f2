import { consumerLabel, goodLabel, type Market } from "../economy/market.js";
import { dot } from "../numeric/vector.js";
import type { Utility } from "../utilities/utility.js";
import { Circulation } from "./circulation.js";
import type { Family } from "./models/families.js";

/** A search leaves traces of unwanted goods: under this share of their supply, and of the income. */
const TRACE = 1e-9;
/** Goods that trade with no others, and have under this share of all value, could hide such a trace. */
const LEAST_CLOSED_SHARE = 1e-6;
/** A marginal utility that is still rising between these shares of the supply rises without end. */
const [TINY, TINIER] = [1e-50, 1e-100];
const RISING = 1.001;

/**
 * An economy with no equilibrium can come within any tolerance of one, as Gale's and Arrow's do when
 * a price falls towards zero. What gives it away is a payment, however small, that never comes back.
 */
export function whyMoneyLeaks(
  { market, families }: { market: Market; families: (Family | undefined)[] },
  prices: number[],
  bundles: number[][],
): string | undefined {
  const { consumers, supply } = market;
  if (market.budgets) return undefined;
  const incomes = consumers.map(({ endowment }) => dot(prices, endowment));
  const holds = (i: number, j: number) =>
    bundles[i][j] > (families[i] ? 0 : TRACE * Math.min(supply[j], incomes[i] / prices[j]));
  const priced = (j: number) => prices[j] > 0;
  const held = new Circulation(market, priced, holds);
  const buys = (i: number, j: number) =>
    holds(i, j) ||
    (incomes[i] > 0 &&
      !held.joins(i, j) &&
      isEssential(consumers[i].utility, bundles[i], j, supply));
  const flows = new Circulation(market, priced, buys);

  for (const [i, { endowment }] of consumers.entries()) {
    const inside = prices.map((price, j) => (flows.joins(i, j) ? price : 0));
    const hidden = !families[i] && dot(inside, supply) < LEAST_CLOSED_SHARE * dot(prices, supply);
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

/** Whether a good's marginal utility is infinite at zero, so that some is bought at any price. */
function isEssential(utility: Utility, bundle: number[], good: number, supply: number[]): boolean {
  const [slope, steeper] = [TINY, TINIER].map(
    (share) =>
      utility.gradient?.(bundle.map((x, j) => (j === good || x === 0 ? share * supply[j] : x)))[
        good
      ] ?? 0,
  );
  return steeper > RISING * slope;
}
