import type { Market } from "../economy/market.js";
import { NEXT_TO_NOTHING, newOracleStats, Oracle } from "../expenditure/oracle/oracle.js";
import { axis, plus, scaled } from "../numeric/vector.js";
import { ces } from "../utilities/ces.js";
import { type Candidate, Demands } from "./demands.js";
import { clearByNewton } from "./newton.js";

/** The softness is 1 − ρ. Below the last, demand is mostly the rounding of the prices. */
const FIRST_SOFTNESS = 0.5;
const LAST_SOFTNESS = 1e-10;
/** A stage multiplies the softness by this, or after a failure by something nearer 1. */
const BOLDEST = 0.25;
const MEEKEST = 0.9;
/** A stage whose markets clear this well is good enough to start the next. */
const ON_PATH = 1e-5;

/** The equilibrium of one softened economy. */
type Stage = Candidate & { softness: number };

/**
 * Linear demand jumps, which defeats Newton's method. So this makes the linear consumers CES, and
 * follows that economy's equilibrium as ρ rises to 1. Rounding stops it short of 1, so each
 * candidate is extrapolated from the last three stages.
 */
export function* softenedCandidates(
  demands: Demands,
  start: number[],
  goal: number,
  stop: () => boolean,
): Generator<Candidate> {
  const { market } = demands;
  const slopes = market.consumers.map((_, i) => constantSlopes(market, i));
  if (!slopes.some(Boolean)) return;
  // Newton's method needs every price positive, so unwanted goods go to a hermit who trades nothing.
  const spare = demands
    .total(start)
    .map((amount, j) => (amount > 0 || slopes.some((own) => own?.[j]) ? 0 : market.supply[j]));
  const hermits = spare.some(Boolean)
    ? [{ utility: ces({ weights: spare.map(Math.sign), rho: 0 }), endowment: spare }]
    : [];
  const traders = market.consumers.map(({ utility, endowment }) => ({
    utility,
    endowment: spare.map((amount, j) => (amount ? 0 : endowment[j])),
  }));

  let path: Stage[] = [];
  for (let factor = BOLDEST; factor < MEEKEST && !stop(); ) {
    const softness = path.length > 0 ? path[0].softness * factor : FIRST_SOFTNESS;
    if (softness < LAST_SOFTNESS) return;
    const consumers = traders.map((consumer, i) => {
      const weights = slopes[i];
      return weights ? { ...consumer, utility: ces({ weights, rho: 1 - softness }) } : consumer;
    });
    const soft = new Demands({ ...market, consumers: [...consumers, ...hermits] }, demands.stats);
    const guess = path.length > 0 ? pricesAt(softness, path.slice(0, 2)) : start;
    const prices = clearByNewton(soft, guess, goal, ON_PATH, stop);
    if (prices) {
      path = [{ softness, ...soft.at(prices) }, ...path.slice(0, 2)];
      factor = Math.max(BOLDEST, factor ** 1.5);
      yield {
        prices: pricesAt(0, path).map((price, j) => (spare[j] ? NEXT_TO_NOTHING * price : price)),
        bundles: bundlesAtEnd(path).slice(0, traders.length),
      };
    } else if (path.length === 0) return;
    else factor = Math.sqrt(factor);
  }
}

function pricesAt(softness: number, path: Stage[]): number[] {
  return extrapolate(softness, path, ({ prices }) => prices.map(Math.log)).map(Math.exp);
}

function bundlesAtEnd(path: Stage[]): number[][] {
  return path[0].bundles.map((_, i) =>
    extrapolate(0, path, ({ bundles }) => bundles[i]).map((amount) => Math.max(0, amount)),
  );
}

/** Lagrange's polynomial through a vector of each stage, at another softness. */
function extrapolate(softness: number, path: Stage[], vectorOf: (stage: Stage) => number[]) {
  const weightOf = (stage: Stage) =>
    path.reduce(
      (weight, other) =>
        other === stage
          ? weight
          : (weight * (softness - other.softness)) / (stage.softness - other.softness),
      1,
    );
  return path.map((stage) => scaled(vectorOf(stage), weightOf(stage))).reduce((a, b) => plus(a, b));
}

/** The slopes of a piecewise-linear utility, if they are the same at nothing and on every axis. */
function constantSlopes(market: Market, consumer: number): number[] | undefined {
  const { supply, goods } = market;
  const { leastSlope = Infinity, gradient } = market.consumers[consumer].utility;
  if (leastSlope === Infinity || !gradient) return undefined;
  const oracle = new Oracle(market, consumer, { stats: newOracleStats(market) });
  const slopes = oracle.gradient(scaled(supply, 0));
  const holdsAt = (amount: number, good: number) =>
    oracle.gradient(axis(goods, good, amount)).every((slope, j) => slope === slopes[j]);
  return slopes.some((slope) => slope > 0) && supply.every(holdsAt) ? slopes : undefined;
}
