import { consumerLabel } from "../economy/market.js";
import { Oracle } from "../expenditure/oracle/oracle.js";
import { REASONS } from "../input/settings.js";
import { dot, scaled } from "../numeric/vector.js";
import { cannotSubsist } from "./demand.js";
import { type Assessment, assess, assessRoughly } from "./judge.js";
import type { Found, Search } from "./search.js";
import type { EquilibriumResult } from "./types.js";

/** A bundle is raised by this share to see what it is worth, against this many roundings of its value. */
const RAISE = 0.01;
const ROUNDINGS = 100;

export function success(search: Search, { assessment }: Found): EquilibriumResult {
  return { status: "found", ...reportOf(search, assessment) };
}

/** The best point, and why it is no equilibrium. */
export function failure(search: Search): EquilibriumResult & { status: "not-found" } {
  const { deadline, market } = search;
  const judgeLatest = () => assess(search, search.latest());
  // A closed form is judged in a moment. An oracle can take far longer than the limit.
  const best =
    search.best ??
    (market.hasOracles ? deadline.attempt(judgeLatest) : deadline.regardless(judgeLatest)) ??
    assessRoughly(search, search.latest());
  const reason = search.impossible ?? reasonFor(search, best);
  return { status: "not-found", reason, ...reportOf(search, best) };
}

function reasonFor(search: Search, best: Assessment): string {
  const { error, obstacle } = best;
  let hunger: string | undefined;
  let noise: string | undefined;
  if (!search.limit) {
    search.attempt(() => {
      [hunger, noise] = [whoStarves(search, best), whoLacksDigits(search, best)];
    });
  }
  if (search.limit) return REASONS[search.limit];
  if (hunger) return hunger;
  const remedy = noise ?? "Try another start, or a larger tolerance.";
  return obstacle ?? `The search stalled with an error of ${error.toPrecision(2)}. ${remedy}`;
}

function whoStarves(search: Search, { prices }: Assessment): string | undefined {
  const { market, families } = search;
  const consumer = market.consumers.findIndex(
    ({ endowment }, i) => !families[i] && cannotSubsist(search, i, prices, dot(prices, endowment)),
  );
  if (consumer < 0) return undefined;
  return (
    `At the best prices found, ${consumerLabel(market, consumer)} cannot afford subsistence. ` +
    "Give them a larger endowment, or lower the amounts that they need."
  );
}

/** An oracle whose last digit is worth more than the tolerance cannot be checked to it. */
function whoLacksDigits(search: Search, { allocation }: Assessment): string | undefined {
  const { market, tolerance } = search;
  const consumer = market.consumers.findIndex(({ utility }, i) => {
    if (utility.cheapest) return false;
    const oracle = new Oracle(market, i, search);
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

function reportOf({ stats }: Search, { prices, allocation, epsilon, excessDemand }: Assessment) {
  return { prices, allocation, epsilon, excessDemand, stats };
}
