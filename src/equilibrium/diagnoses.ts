import { consumerLabel } from "../economy/market.js";
import { Oracle } from "../expenditure/oracle/oracle.js";
import { dot, scaled, toArray } from "../numeric/vector.js";
import { cannotSubsist, isBelowSubsistence } from "./demand.js";
import type { Effort } from "./effort.js";
import type { Assessment } from "./judge.js";

/**
 * A bundle is raised by this share to see what it is worth, against this many roundings of its
 * value.
 */
const RAISE = 0.01;
const ROUNDINGS = 100;
/** This multiple of the supply of the other goods shows whether they can make up for one. */
const ABUNDANCE = 1e15;
const SUBSISTENCE_REMEDY = "Give them a larger endowment, or lower the amounts that they need.";

/** Someone who needs more of every good than they own cannot afford subsistence at any prices. */
export function whoMustStarve(effort: Effort): string | undefined {
  const { market, families } = effort;
  const consumer = market.consumers.findIndex(({ endowment }, i) => {
    const limitedBy = (good: number) =>
      market.supply.map((unit, j) => (j === good ? endowment[j] : ABUNDANCE * unit));
    const fallsShort = (bundle: number[]) => isBelowSubsistence(effort, i, bundle);
    return (
      !families[i] &&
      fallsShort(toArray(endowment)) &&
      market.supply.every((_, j) => fallsShort(limitedBy(j)))
    );
  });
  if (consumer < 0) return undefined;
  return `Whatever the prices, ${consumerLabel(market, consumer)} cannot afford subsistence. ${SUBSISTENCE_REMEDY}`;
}

export function whoStarves(effort: Effort, { prices }: Assessment): string | undefined {
  const { market, families } = effort;
  const consumer = market.consumers.findIndex(
    ({ endowment }, i) => !families[i] && cannotSubsist(effort, i, prices, dot(prices, endowment)),
  );
  if (consumer < 0) return undefined;
  return `At the best prices found, ${consumerLabel(market, consumer)} cannot afford subsistence. ${SUBSISTENCE_REMEDY}`;
}

/** An oracle whose last digit is worth more than the tolerance cannot be checked to it. */
export function whoLacksDigits(effort: Effort, { allocation }: Assessment): string | undefined {
  const { market, tolerance } = effort;
  const consumer = market.consumers.findIndex(({ utility }, i) => {
    if (utility.cheapest) return false;
    const oracle = new Oracle(market, i, effort);
    const [value, more] = [1, 1 + RAISE].map((factor) =>
      oracle.value(scaled(allocation[i], factor)),
    );
    return (
      more > value &&
      ROUNDINGS * Number.EPSILON * Math.abs(value) > (tolerance * (more - value)) / RAISE
    );
  });
  if (consumer < 0) return undefined;
  return (
    `The utility of ${consumerLabel(market, consumer)} has run out of digits: its values hardly change ` +
    "beside their size. Drop its constant term, or write it with formulaUtility, which does that for you."
  );
}
