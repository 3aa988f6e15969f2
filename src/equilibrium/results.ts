import { thrownAwayIn } from "../economy/thrown-away.js";
import { REASONS } from "../input/settings.js";
import { whoLacksDigits, whoStarves } from "./diagnoses.js";
import { isFinitePoint } from "./effort.js";
import { type Assessment, assess, assessRoughly } from "./judge.js";
import type { Found, Search } from "./search.js";
import type { EquilibriumResult } from "./types.js";

export function success(search: Search, { assessment }: Found): EquilibriumResult {
  return { status: "found", ...reportOf(search, assessment) };
}

/** The best point, and why it is no equilibrium. */
export function failure(search: Search): EquilibriumResult & { status: "not-found" } {
  const { deadline, families } = search;
  const latest = () => [search.latest()].find(isFinitePoint) ?? search.atEndowments();
  const judgeLatest = () => assess(search, latest());
  // A family is judged in a moment. An oracle or a formula can take far longer than the limit.
  const best =
    search.best ??
    (families.every(Boolean) ? deadline.regardless(judgeLatest) : deadline.attempt(judgeLatest)) ??
    assessRoughly(search, latest());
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

function reportOf(search: Search, { prices, allocation, epsilon, excessDemand }: Assessment) {
  const { market, stats, deadline } = search;
  return {
    prices,
    allocation,
    epsilon,
    excessDemand,
    stats,
    ...thrownAwayIn(market, allocation, deadline),
  };
}
