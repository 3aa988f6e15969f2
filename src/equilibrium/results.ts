import { consumerLabel } from "../economy/market.js";
import { REASONS } from "../input/settings.js";
import { dot } from "../numeric/vector.js";
import { cannotSubsist } from "./demand.js";
import { type Assessment, assess, assessRoughly } from "./judge.js";
import type { Found, Search } from "./search.js";
import type { EquilibriumResult } from "./types.js";

export function success(search: Search, { assessment }: Found): EquilibriumResult {
  return { status: "found", ...reportOf(search, assessment) };
}

/** The best point, and why it is no equilibrium. A fault in an oracle is thrown, never hidden. */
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

function reasonFor(search: Search, { prices, error, obstacle, refusal }: Assessment): string {
  const { market, families } = search;
  let starving = -1;
  if (!search.limit) {
    search.attempt(() => {
      starving = market.consumers.findIndex(
        ({ endowment }, i) =>
          !families[i] && cannotSubsist(search, i, prices, dot(prices, endowment)),
      );
    });
  }
  if (search.limit) return REASONS[search.limit];
  if (starving >= 0) {
    return (
      `At the best prices found, ${consumerLabel(market, starving)} cannot afford subsistence: nothing ` +
      "within their budget is better than having nothing. Give them more, or lower what they need."
    );
  }
  if (refusal?.code === "bad-oracle") throw refusal;
  if (refusal) return `The search stalled at an allocation that ${refusal.problem}`;
  return (
    obstacle ??
    `The search stalled with an error of ${error.toPrecision(2)}. Try another start, or a larger tolerance.`
  );
}

function reportOf({ stats }: Search, { prices, allocation, epsilon, excessDemand }: Assessment) {
  return { prices, allocation, epsilon, excessDemand, stats };
}
