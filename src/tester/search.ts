import type { Allocation, Economy } from "../economy/economy.js";
import { Instance } from "../expenditure/instance.js";
import type { LimitReached } from "../input/limits.js";
import { readNumber } from "../input/read.js";
import { REASONS, readSettings, SHARE_OF_EPSILON } from "../input/settings.js";
import { minimax } from "../numeric/minimax.js";
import { dot } from "../numeric/vector.js";
import { balancingPrices } from "./balancing-prices.js";
import { epsilonAt } from "./check-prices.js";
import { SavingsScan } from "./savings-scan.js";
import type { SearchOptions, SmallestEpsilon, TestOptions, TestResult } from "./types.js";
import { provesNo, provesYes } from "./verdict.js";
import { refuseContradiction, toWitness } from "./witness.js";

/** The share of the tolerance that the search may use. The rest is left for the certificates. */
const SEARCH_SHARE = 0.8;
/** Prices at which a sample's F is below this share of ε are likely to pass for everyone. */
const PROMISING = 0.5;
/** The share of its bound that a witness may give up to be shorter. */
const SHORTENING = 1e-6;

/**
 * Is the allocation ε-Walrasian? That is: are there prices at which every consumer's bundle costs
 * within ε of their income, and anything better costs more than their income less ε/h?
 *
 * A yes comes with prices that have passed `checkPrices`, and a no with a witness that has passed
 * `checkWitness`. The search stops as soon as it has either.
 */
export function testAllocation(
  economy: Economy,
  allocation: Allocation,
  options: TestOptions,
): TestResult {
  const given = options ?? {};
  const instance = new Instance(economy, allocation, given);
  const epsilon = readNumber(given.epsilon, "options.epsilon", "non-negative");
  const { lower, upper, prices, witness, reason, stats } = search(instance, given, epsilon);
  if (provesNo(lower, epsilon)) return { verdict: "not-walrasian", witness, lower, upper, stats };
  if (provesYes(instance, prices, upper, epsilon)) {
    return { verdict: "walrasian", prices, lower, upper, stats };
  }
  return { verdict: "undecided", reason: reason ?? REASONS.tie, lower, upper, stats };
}

/**
 * The smallest ε for which the allocation is ε-Walrasian, between two proven bounds. It is 0 at an
 * equilibrium. The time is about linear in the number of consumers.
 */
export function smallestEpsilon(
  economy: Economy,
  allocation: Allocation,
  options: SearchOptions = {},
): SmallestEpsilon {
  return search(new Instance(economy, allocation, options), options);
}

/** Minimises F over prices, until the bounds meet or, given an `epsilon`, until one passes it. */
export function search(instance: Instance, options: SearchOptions, epsilon?: number) {
  const { supply } = instance.market;
  const { limitAt, tolerance, onProgress } = readSettings(instance.market, options);
  const widest = epsilon && options.tolerance === undefined ? SHARE_OF_EPSILON * epsilon : Infinity;
  const allowedGap = (prices: ArrayLike<number>) =>
    Math.min(tolerance * dot(prices, supply), widest);

  const yes = (prices: number[], upper: number) =>
    epsilon !== undefined && provesYes(instance, prices, upper, epsilon);
  const no = (lower: number) => epsilon !== undefined && provesNo(lower, epsilon);

  const balancing = balancingPrices(instance);
  const scan = new SavingsScan(instance, balancing !== undefined);
  let proven = 0;
  let checked: number[] | undefined;
  let limit: LimitReached | undefined;
  const found = minimax({
    normal: instance.numeraire,
    start: balancing ?? supply.map((total) => 1 / total),
    floor: 0,
    survey(prices, threshold) {
      if (checked) return scan.survey(prices, threshold);
      const promising = Math.max(
        PROMISING * (epsilon ?? 0),
        proven + SEARCH_SHARE * allowedGap(prices),
      );
      const survey = scan.survey(prices, threshold, promising);
      if (!survey.partial || survey.value >= promising) return survey;
      // The end seems near, so go straight to the checker, which has to pass over everyone anyway.
      checked = prices;
      return { value: check(prices), tangents: survey.tangents };
    },
    tolerance: (prices) => SEARCH_SHARE * allowedGap(prices),
    stop({ lower, upper, point, steps }) {
      proven = lower;
      onProgress?.({ lower, upper, iterations: steps });
      if (no(lower) || yes(point, upper)) return true;
      limit = limitAt(steps);
      return limit !== undefined;
    },
  });

  function check(prices: number[]): number {
    scan.passes++;
    instance.forgetSearch();
    return epsilonAt(instance, prices);
  }

  // Both bounds come from the checkers. A refuted allocation needs no prices, though, and once time
  // is up the search's own upper bound has to do.
  let { point: prices, upper } = found;
  if (!no(found.lower) && limit !== "time-limit") {
    if (prices !== checked) upper = check(prices);
    // A search that was cut short has moved on since it last looked at everyone.
    const latest = found.model.point;
    const unfinished = upper - found.lower > allowedGap(prices) && !yes(prices, upper);
    const other = unfinished && latest !== prices ? check(latest) : Infinity;
    if (other < upper) [prices, upper] = [latest, other];
  } else if (upper === Infinity) upper = scan.bound(prices);

  const room = no(found.lower)
    ? found.lower - (epsilon ?? 0)
    : allowedGap(prices) - upper + found.lower;
  const needed = found.lower - Math.min(Math.abs(room) / 2, SHORTENING * found.lower);
  const { witness, epsilon: refuted } = toWitness(instance, found.mixture, needed);
  if (refuted > upper) refuseContradiction(instance, witness, prices);
  const lower = Math.min(refuted, upper);

  const converged = upper - lower <= allowedGap(prices);
  const stats = { iterations: found.steps, passes: scan.passes, ...instance.stats };
  const result: SmallestEpsilon = { lower, upper, prices, witness, converged, stats };
  if (!converged) result.reason = REASONS[limit ?? "stalled"];
  onProgress?.({ lower, upper, iterations: found.steps });
  return result;
}
