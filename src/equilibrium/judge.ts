import type { AnyEconomy, Numeraire } from "../economy/economy.js";
import { consumerLabel, goodLabel } from "../economy/market.js";
import { readNumeraire, readPrices } from "../economy/numeraire.js";
import { Instance } from "../expenditure/instance.js";
import { InputError } from "../input/error.js";
import { dot, plus, scaled } from "../numeric/vector.js";
import { type Account, epsilonAt } from "../tester/check-prices.js";
import { isBelowSubsistence } from "./demand.js";
import type { Candidate, Effort } from "./effort.js";
import { gainsFromFreeGoods, shareFreeGoods, withIdleGoodsFree } from "./free-goods.js";
import { whyMoneyLeaks } from "./leaks.js";

/** Each consumer's own errors may be this many tolerances of their own income. */
const OWN_ERROR = 1000;
/** A reason names at most this many free goods. */
const MOST_NAMED = 3;

export const FREE_NUMERAIRE =
  "The numeraire is free in the equilibrium that the search reached, so it cannot be worth 1. These prices make all goods together worth 1. Choose another numeraire.";

/** A candidate made into a true allocation, and how far it is from an equilibrium. */
export interface Assessment {
  prices: number[];
  allocation: number[][];
  epsilon: number;
  /** Demand less supply, before the bundles were made to add up. */
  excessDemand: number[];
  /** The largest of ε and the excess demands, as shares of all value and of the supplies. */
  error: number;
  /** What keeps a candidate with a small error from being an equilibrium. */
  obstacle?: string | undefined;
  /** Whether a good is free only within the tolerance, so that a tiny price would be better. */
  roughlyFree?: boolean;
  /** Whether markets clear only with someone below subsistence. */
  clearsByHunger?: boolean;
}

/** What a candidate is judged against. */
export interface Standard extends Effort {
  readonly economy: AnyEconomy;
  readonly numeraire: Numeraire | undefined;
}

/** Judges a candidate by the definition, whichever search it came from. */
export function assess(standard: Standard, candidate: Candidate): Assessment {
  const { market, tolerance, families } = standard;
  const { supply } = market;
  const shares = withIdleGoodsFree(standard, candidate);
  const { prices, bundles, numeraire } = inOwnUnits(standard, { ...candidate, prices: shares });
  const rider = shareFreeGoods(standard, prices, bundles);
  const point = { prices, ...rationed(standard, prices, bundles) };

  const imbalance = point.excessDemand.reduce(
    (most, excess, j) => Math.max(most, (prices[j] > 0 ? Math.abs(excess) : excess) / supply[j]),
    0,
  );

  const accounts: Account[] = [];
  let epsilon: number;
  try {
    const instance = new Instance(
      standard.economy,
      point.allocation,
      { numeraire },
      standard.deadline,
    );
    epsilon = epsilonAt(instance, prices, accounts);
    standard.stats.finiteDifferences ||= instance.stats.finiteDifferences;
  } catch (refusal) {
    // A poor candidate can leave someone below subsistence, which is no fault of their utility.
    const starved =
      refusal instanceof InputError
        ? point.allocation.findIndex(
            (bundle, i) => !families[i] && isBelowSubsistence(standard, i, bundle),
          )
        : -1;
    if (starved < 0) throw refusal;
    const obstacle = `The search ends with ${consumerLabel(market, starved)} below subsistence. Try another start.`;
    return {
      ...point,
      epsilon: Infinity,
      error: Infinity,
      obstacle,
      clearsByHunger: imbalance <= tolerance,
    };
  }
  const error = Math.max(imbalance, epsilon / dot(prices, supply));
  const assessment = { ...point, epsilon, error };
  const free = [...supply.keys()].filter((j) => prices[j] === 0);
  // ε is measured against the whole economy, in which a poor consumer's error would be lost.
  const wronged = accounts.findIndex(
    ({ income, budgetGap, saving, satiated }) =>
      Math.max(budgetGap, satiated ? 0 : saving) > OWN_ERROR * tolerance * income,
  );
  if (rider >= 0) {
    const named = free.slice(0, MOST_NAMED).map((j) => goodLabel(market, j));
    const goods = [...named, ...(free.length > MOST_NAMED ? ["others"] : [])].join(" and ");
    const obstacle =
      `The search ends where ${goods} would be free, but ${consumerLabel(market, rider)} then ` +
      "wants more for nothing. That is only a quasi-equilibrium, and there may be no equilibrium.";
    return { ...assessment, obstacle };
  }
  if (!(error <= tolerance)) return assessment;
  if (wronged >= 0) {
    return {
      ...assessment,
      obstacle: `The best point is too far from the demand of ${consumerLabel(market, wronged)}.`,
    };
  }
  const obstacle =
    whyMoneyLeaks(standard, prices, bundles, accounts) ??
    (numeraire === standard.numeraire ? undefined : FREE_NUMERAIRE);
  const roughlyFree =
    free.length > 0 &&
    accounts.some(
      ({ income }, i) => income > 0 && gainsFromFreeGoods(standard, i, prices, bundles[i]),
    );
  return { ...assessment, obstacle, roughlyFree };
}

/** A candidate that there is no time to judge. No saving is more than the whole of an income. */
export function assessRoughly(standard: Standard, candidate: Candidate): Assessment {
  const { consumers } = standard.market;
  const { prices, bundles } = inOwnUnits(standard, candidate);
  const point = { prices, ...rationed(standard, prices, bundles) };
  const richest = consumers.reduce(
    (most, { endowment }) => Math.max(most, dot(prices, endowment)),
    0,
  );
  return { ...point, epsilon: consumers.length * richest, error: Infinity };
}

function inOwnUnits(standard: Standard, candidate: Candidate) {
  const { market } = standard;
  const { consumers, supply } = market;
  const unscaled = supply.map((unit, j) => candidate.prices[j] / unit);
  const numeraire =
    dot(unscaled, readNumeraire(market, standard.numeraire)) > 0 ? standard.numeraire : "total";
  const prices = readPrices(unscaled, readNumeraire(market, numeraire));
  const bundles = candidate.bundles.map((bundle, i) => {
    // Whoever has no income holds priced goods only by the path's subsidy.
    const penniless = dot(prices, consumers[i].endowment) === 0;
    return supply.map((unit, j) => (penniless && prices[j] > 0 ? 0 : unit * bundle[j]));
  });
  return { prices, bundles, numeraire };
}

/** Excess demand is rationed, and what nobody takes stays with its owners. */
function rationed({ market }: Standard, prices: number[], bundles: number[][]) {
  const { consumers, supply } = market;
  const total = scaled(supply, 0);
  for (const bundle of bundles) for (let j = 0; j < total.length; j++) total[j] += bundle[j];
  const excessDemand = plus(total, supply, -1);
  const shared = total.map((amount, j) => amount > (prices[j] > 0 ? 0.5 : 1) * supply[j]);
  const factors = total.map((amount, j) => (shared[j] ? supply[j] / amount : 1));
  const unsold = total.map((amount, j) => (shared[j] ? 0 : 1 - amount / supply[j]));
  const allocation = bundles.map((bundle, i) =>
    bundle.map((x, j) => x * factors[j] + unsold[j] * consumers[i].endowment[j]),
  );
  return { allocation, excessDemand };
}
