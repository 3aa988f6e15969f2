import type { Allocation, AnyEconomy } from "../../economy/economy.js";
import { readMarket } from "../../economy/market.js";
import { type CheckOptions, Instance } from "../../expenditure/instance.js";
import { Deadline, type TimeLimits } from "../../input/deadline.js";
import { readNumber, readObject } from "../../input/read.js";
import { REASONS } from "../../input/settings.js";
import type { Vector } from "../../numeric/vector.js";
import { priceCheck } from "../../tester/check-prices.js";
import { smallestEpsilon } from "../../tester/search.js";
import { provesNo, provesYes } from "../../tester/verdict.js";
import type { ConsumerSaving, SavingsData } from "./types.js";

export const SAVINGS_OPTIONS = [
  "allocation",
  "prices",
  "epsilon",
  "numeraire",
  "freeDisposal",
  "timeLimitMs",
  "signal",
];
/** The share of a time limit that the search for prices may take. The rest is for the savings. */
const SEARCH_SHARE = 0.6;

export interface SavingsOptions extends CheckOptions, TimeLimits {
  /** By default everyone keeps their endowment. */
  allocation?: Allocation | undefined;
  /** The prices to measure savings at. By default, those that make ε smallest. */
  prices?: Vector | undefined;
  /** The ε whose threshold is marked. By default, the smallest that the prices support. */
  epsilon?: number | undefined;
}

/** Each consumer's saving at some prices, ranked by its share of their income. */
export function savingsChartData(economy: AnyEconomy, options: SavingsOptions = {}): SavingsData {
  const { numeraire, freeDisposal, timeLimitMs, signal } = readObject(
    options,
    "options",
    SAVINGS_OPTIONS,
  );
  const deadline = new Deadline(options);
  if (options.epsilon !== undefined) readNumber(options.epsilon, "options.epsilon", "non-negative");
  const { allocation = readMarket(economy).consumers.map(({ endowment }) => endowment) } = options;
  const instance = new Instance(economy, allocation, { numeraire, freeDisposal }, deadline);
  const limits = { signal, timeLimitMs: timeLimitMs && SEARCH_SHARE * timeLimitMs };
  const { prices, reason, lower } =
    options.prices === undefined
      ? smallestEpsilon(economy, allocation, { numeraire, freeDisposal, ...limits })
      : { prices: options.prices, reason: undefined, lower: 0 };
  const check = deadline.attempt(() => priceCheck(instance, prices, "options.prices"));

  const supportedEpsilon = check?.epsilon ?? Infinity;
  const { epsilon = supportedEpsilon } = options;
  const consumers: ConsumerSaving[] = [];
  const omitted = { satiated: 0, withoutIncome: 0 };
  let [offBudget, wealth] = [0, 0];
  for (const [consumer, { income, saving, budgetGap, satiated }] of check?.consumers.entries() ??
    []) {
    const name = instance.market.consumers[consumer].name ?? `consumer ${consumer}`;
    wealth += income;
    if (budgetGap > epsilon) offBudget++;
    if (satiated) omitted.satiated++;
    else if (income === 0) omitted.withoutIncome++;
    else consumers.push({ consumer, name, income, saving, share: saving / income });
  }

  const passes = check && provesYes(instance, check.prices, supportedEpsilon, epsilon);
  const verdict = passes ? "walrasian" : provesNo(lower, epsilon) && "not-walrasian";
  const stopped = check ? reason : REASONS[deadline.reached() ?? "time-limit"];
  return {
    consumers: consumers.sort((a, b) => b.share - a.share),
    omitted,
    prices: check?.prices ?? Array.from(prices),
    pricesAre: options.prices ? "given" : reason ? "best-found" : "best",
    epsilon,
    threshold: epsilon / allocation.length,
    averageIncome: wealth / allocation.length,
    supportedEpsilon,
    ...(verdict && { verdict }),
    offBudget,
    beforeTrade: options.allocation === undefined,
    ...(stopped && { unfinished: { reason: stopped } }),
  };
}
