import type { Allocation, AnyEconomy } from "../economy/economy.js";
import { thrownAwayIn } from "../economy/thrown-away.js";
import { Instance } from "../expenditure/instance.js";
import { Deadline } from "../input/deadline.js";
import { readNumber } from "../input/read.js";
import { REASONS, readSettings, SHARE_OF_EPSILON, type Stop } from "../input/settings.js";
import { type Bounds, minimax } from "../numeric/minimax.js";
import { dot, scaled } from "../numeric/vector.js";
import { balancingPrices } from "./balancing-prices.js";
import { epsilonAt } from "./check-prices.js";
import { SavingsScan } from "./savings-scan.js";
import type { Term } from "./terms.js";
import type { SearchOptions, SmallestEpsilon, TestOptions, TestResult } from "./types.js";
import { provesNo, provesYes } from "./verdict.js";
import { refuseContradiction, toWitness } from "./witness.js";

/** The share of the tolerance that the search may use. The rest is left for the certificates. */
const SEARCH_SHARE = 0.8;
/** Prices at which a sample's F is below this share of ε are likely to pass for everyone. */
const PROMISING = 0.5;
/** The share of its bound that a witness may give up to be shorter. */
const SHORTENING = 1e-6;
/** A numeraire whose goods have less than this share of all value is nearly free. */
const NEARLY_FREE = 1e-3;

/**
 * Is the allocation ε-Walrasian? That is: are there prices at which every consumer's bundle costs
 * within ε of their income, and anything better costs more than their income less ε/h?
 *
 * A yes comes with prices that have passed `checkPrices`, and a no with a witness that has passed
 * `checkWitness`. The search stops as soon as it has either.
 */
export function testAllocation(
  economy: AnyEconomy,
  allocation: Allocation,
  options: TestOptions,
): TestResult {
  const given = options ?? {};
  const instance = new Instance(economy, allocation, given, new Deadline(given));
  const epsilon = readNumber(given.epsilon, "options.epsilon", "non-negative");
  const { lower, upper, prices, witness, reason, stats } = search(instance, given, epsilon);
  const found = {
    lower,
    upper,
    stats,
    ...thrownAwayIn(instance.market, allocation, instance.deadline),
  };
  if (provesNo(lower, epsilon)) return { verdict: "not-walrasian", witness, ...found };
  if (provesYes(instance, prices, upper, epsilon))
    return { verdict: "walrasian", prices, ...found };
  return { verdict: "undecided", reason: reason ?? REASONS.tie, ...found };
}

/**
 * The smallest ε for which the allocation is ε-Walrasian, between two proven bounds. It is 0 at an
 * equilibrium. The time is about linear in the number of consumers.
 */
export function smallestEpsilon(
  economy: AnyEconomy,
  allocation: Allocation,
  options: SearchOptions = {},
): SmallestEpsilon {
  const instance = new Instance(economy, allocation, options, new Deadline(options));
  return {
    ...search(instance, options),
    ...thrownAwayIn(instance.market, allocation, instance.deadline),
  };
}

/** Minimises F over prices, until the bounds meet or, given an `epsilon`, until one passes it. */
export function search(instance: Instance, options: SearchOptions, epsilon?: number) {
  const { market, numeraire, deadline } = instance;
  const { supply } = market;
  const { limitAt, tolerance, onProgress } = readSettings(market, options, deadline);
  const widest = epsilon && options.tolerance === undefined ? SHARE_OF_EPSILON * epsilon : Infinity;
  // Where the numeraire lacks a good, that good's price is unbounded, and so is the value of all
  // goods. A tolerance that grew with it would call any bounds converged.
  const unitWorth = numeraire.includes(0) ? leastWorth(supply, numeraire) : Infinity;
  const allowedGap = (prices: ArrayLike<number>) =>
    Math.min(
      tolerance * dot(prices, supply),
      Math.max((tolerance * unitWorth) / NEARLY_FREE, SHARE_OF_EPSILON * found.lower),
      widest,
    );

  const yes = (prices: number[], upper: number) =>
    epsilon !== undefined && provesYes(instance, prices, upper, epsilon);
  const no = (lower: number) => epsilon !== undefined && provesNo(lower, epsilon);

  const balancing = balancingPrices(instance);
  const start = balancing ?? supply.map((total) => 1 / total);
  const scan = new SavingsScan(instance, balancing !== undefined);
  const point = scaled(start, 1 / dot(numeraire, start));
  let found: Bounds<Term> = { lower: 0, upper: Infinity, point, mixture: [], steps: 0 };
  let checked: number[] | undefined;
  let mostWorth = 0;
  let limit: Stop | undefined;

  function check(prices: number[]): number {
    scan.passes++;
    instance.forgetSearch();
    return epsilonAt(instance, prices);
  }

  function survey(prices: number[], threshold: number) {
    mostWorth = Math.max(mostWorth, dot(prices, supply));
    if (checked) return scan.survey(prices, threshold);
    const promising = Math.max(
      PROMISING * (epsilon ?? 0),
      found.lower + SEARCH_SHARE * allowedGap(prices),
    );
    const sample = scan.survey(prices, threshold, promising);
    if (!sample.partial || sample.value >= promising) return sample;
    // The end seems near, so go straight to the checker, which has to pass over everyone anyway.
    checked = prices;
    return { value: check(prices), tangents: sample.tangents };
  }

  function stop(bounds: Bounds<Term>): boolean {
    found = bounds;
    const { lower, upper, steps } = bounds;
    onProgress?.({ lower, upper, iterations: steps });
    if (no(lower) || yes(bounds.point, upper)) return true;
    limit = limitAt(steps);
    return limit !== undefined;
  }

  /** The best prices, with the checker's bound. A refuted allocation needs none. */
  function solve() {
    const aim = (prices: ArrayLike<number>) => SEARCH_SHARE * allowedGap(prices);
    const bounds = minimax({ normal: numeraire, start, floor: 0, survey, tolerance: aim, stop });
    found = bounds;
    if (no(bounds.lower)) return undefined;
    const prices = bounds.point;
    const upper = prices === checked ? bounds.upper : check(prices);
    // A search that was cut short has moved on since it last looked at everyone.
    const latest = bounds.model.point;
    const unfinished = upper - bounds.lower > allowedGap(prices) && !yes(prices, upper);
    const other = unfinished && latest !== prices ? check(latest) : Infinity;
    return other < upper ? { prices: latest, upper: other } : { prices, upper };
  }

  // Once time is up, the search's own upper bound has to do.
  const best = deadline.attempt(solve);
  if (!best) limit ??= deadline.reached();
  const prices = best?.prices ?? found.point;
  const upper = best?.upper ?? (found.upper < Infinity ? found.upper : scan.bound(prices));

  const room = no(found.lower)
    ? found.lower - (epsilon ?? 0)
    : allowedGap(prices) - upper + found.lower;
  const needed = found.lower - Math.min(Math.abs(room) / 2, SHORTENING * found.lower);
  const { witness, epsilon: refuted } = deadline.regardless(() =>
    toWitness(instance, found.mixture, needed),
  );
  if (refuted > upper) deadline.regardless(() => refuseContradiction(instance, witness, prices));
  const lower = Math.min(refuted, upper);

  const converged = upper - lower <= allowedGap(prices);
  const stats = {
    iterations: found.steps,
    passes: scan.passes,
    ...instance.stats,
    ...(limit && !converged && { stoppedBy: limit }),
  };
  const result: SmallestEpsilon = { lower, upper, prices, witness, converged, stats };
  const free = unitWorth < NEARLY_FREE * mostWorth;
  if (!converged) result.reason = REASONS[limit ?? (free ? "free-numeraire" : "stalled")];
  onProgress?.({ lower, upper, iterations: found.steps });
  return result;
}

/** The least that the supply can be worth, when the numeraire is worth 1. */
function leastWorth(supply: number[], numeraire: number[]): number {
  return Math.min(...supply.map((total, j) => total / numeraire[j]));
}
