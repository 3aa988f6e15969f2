import { counted, listed, numeral } from "../drawing/text.js";
import { percent } from "./scale.js";
import type { ConsumerSaving, SavingsData } from "./types.js";

/** Incomes or shares this close, relative to their size, differ only by a search's rounding. */
export const ALIKE = 1e-6;
const PRICES = {
  given: "the given prices",
  best: "the prices that make ε smallest",
  "best-found": "the best prices that were found",
};

/** The best prices tend to make the largest savings equal, and then nobody is singled out. */
export function findingOf(consumers: ConsumerSaving[]): string {
  const most = Math.max(0, consumers[0]?.share ?? 0);
  if (percent(most) === "0%") return "Nobody could save anything.";
  const tied = consumers.filter(({ share }) => share >= most * (1 - ALIKE)).length;
  // A name that is a number would read as a count.
  const name = consumers[0].name.replace(/^(consumer )?(?=\d)/, "Consumer ");
  const who = tied > 1 ? `${consumerCount(tied)} could each` : `${name} could`;
  return `${who} save the most: ${percent(most)} of their income.`;
}

/** What the chart proves about ε. `over` consumers are over the threshold. */
export function verdictOf(data: SavingsData, over: number): string {
  const { epsilon, supportedEpsilon, verdict, offBudget, threshold, averageIncome } = data;
  const asked = `ε = ${numeral(epsilon, 15)}`;
  if (verdict === "walrasian") return `The allocation is ε-Walrasian at ${asked}.`;
  const passing = `These prices pass at any ε above ${roundedUp(supportedEpsilon)}`;
  if (supportedEpsilon === epsilon)
    return `${passing}, which is ${percent(threshold / averageIncome)} of all income.`;
  const faults = [
    over > 0 ? `${consumerCount(over)} could save more than the threshold` : "",
    offBudget > 0 ? `${consumerCount(offBudget)} would be more than ε off budget` : "",
  ].filter(Boolean);
  const why = faults.length > 0 ? `At these prices, ${listed(faults)}.` : `${passing}.`;
  if (verdict) return `No prices pass at ${asked}. ${why}`;
  return faults.length > 0
    ? `These prices do not pass at ${asked}, because ${listed(faults)}.`
    : why;
}

export function thresholdOf({ threshold, averageIncome }: SavingsData): string {
  return `${numeral(threshold)}, or ${percent(threshold / averageIncome)} of the average income`;
}

export function notesOf(data: SavingsData, isMarked: boolean): string[] {
  const { consumers, omitted, pricesAre, beforeTrade, unfinished } = data;
  const count = consumers.length + omitted.satiated + omitted.withoutIncome;
  const left = [
    omitted.satiated > 0 ? `${consumerCount(omitted.satiated)} at satiation` : "",
    omitted.withoutIncome > 0 ? `${consumerCount(omitted.withoutIncome)} with no income` : "",
  ].filter(Boolean);
  return [
    beforeTrade ? "No allocation was given, so these are the savings before any trade." : "",
    `Savings are measured at ${PRICES[pricesAre]}.`,
    percent(consumers.at(-1)?.share ?? 0).startsWith("−")
      ? "A negative saving means that the consumer could not afford to be this well off."
      : "",
    `The threshold is ε divided by the number of consumers, ${counted(count)}.`,
    isMarked ? "" : `It is ${thresholdOf(data)}, which is off the scale.`,
    left.length > 0 ? `Not shown: ${listed(left)}.` : "",
    unfinished?.reason ?? "",
  ].filter(Boolean);
}

/** To three digits, so that a bound that is printed still holds. */
function roundedUp(value: number): string {
  const nearest = Number(value.toPrecision(3));
  return numeral(nearest >= value ? nearest : nearest + 10 ** (Math.floor(Math.log10(value)) - 2));
}

function consumerCount(count: number): string {
  return `${counted(count)} consumer${count === 1 ? "" : "s"}`;
}
