import { Oracle } from "../../expenditure/oracle/oracle.js";
import { dot, plus } from "../../numeric/vector.js";
import { type Candidate, type Effort, POLISH } from "../effort.js";
import type { DemandModel } from "../models/model.js";
import { FIRST_LOOK, pointsOf } from "../path/points.js";
import { GLOBAL, LOCAL, type Plan, positiveShares } from "../plans.js";
import { StandIn } from "./stand-in.js";

/** An economy of stand-ins is solved to this barrier, times the least income or price. */
const STAND_IN_BARRIER = 1e-13;
const MOST_ROUNDS = 300;
/**
 * Refitting has stalled after this many rounds that do not halve its error, and one more for each
 * good.
 */
const IDLE_ROUNDS = 15;
/** Stand-ins that fit, and still give no equilibrium, get this many chances. */
const MOST_LOOKS = 3;
/** In the first rounds from a start, a price moves by at most about this share. */
const CAREFUL_ROUNDS = 20;
const TRUST = 0.1;

/** Solves the economy of stand-ins, refits them at its allocation, and repeats. */
export function* refitting(
  plan: Plan,
  standIns: (StandIn | undefined)[],
  others: DemandModel[],
  effort: Effort,
): Generator<Candidate> {
  let next = plan;
  let previous: Candidate | undefined;
  let [looks, least, idle] = [0, Infinity, 0];
  for (let round = 1; round <= MOST_ROUNDS && looks < MOST_LOOKS; round++) {
    const models = others.map((model, i) => standIns[i]?.model(plan.appetiteOf(i)) ?? model);
    // Far from where they were fitted, the stand-ins could lead away from the nearest equilibrium.
    const careful = plan.barrier < GLOBAL && round <= CAREFUL_ROUNDS;
    const end =
      endOf(next, models, effort, careful) ??
      endOf({ ...plan, barrier: GLOBAL }, models, effort, false);
    if (!end) return;
    next = { ...plan, start: positiveShares(end.prices), barrier: LOCAL };
    if (!end.bundles) {
      for (const [i, standIn] of standIns.entries())
        standIn?.settleAt(next.start, incomeAt(next.start, i, effort) || 1 / standIns.length);
      continue;
    }
    // A misfit in value is blind to a cheap good, whose market has to clear all the same.
    let error = previous ? distanceBetween(previous, end) ** 2 : 1;
    previous = end;
    for (const [i, standIn] of standIns.entries()) {
      // Without an income there is no optimum to close in on, only free goods to share out.
      if (incomeAt(end.prices, i, effort) > 0)
        error = Math.max(error, standIn?.refit(end.bundles[i]) ?? 0);
      else if (end.prices.includes(0)) standIn?.refit(end.bundles[i]);
    }
    [least, idle] = error < least / 2 ? [error, 0] : [least, idle + 1];
    const last = round === MOST_ROUNDS || idle > IDLE_ROUNDS + plan.start.length;
    if (error > POLISH * effort.tolerance && !last) continue;
    looks++;
    yield end;
    if (last) return;
  }
}

/**
 * The largest relative change in a price, or in a bundle if that is less: either may not be unique.
 */
function distanceBetween(one: Candidate, other: Candidate): number {
  let [prices, amounts] = [0, 0];
  for (const [j, price] of one.prices.entries()) {
    const change = Math.abs(price - other.prices[j]);
    prices = Math.max(prices, change && change / Math.max(price, other.prices[j]));
    for (const [i, bundle] of one.bundles.entries()) {
      amounts = Math.max(amounts, Math.abs(bundle[j] - other.bundles[i][j]));
    }
  }
  return Math.min(prices, amounts);
}

/**
 * The end of a path, if it gets near one. A `careful` search stops early at prices that are too
 * far.
 */
function endOf(
  plan: Plan,
  models: DemandModel[],
  effort: Effort,
  careful: boolean,
): Candidate | { prices: number[]; bundles?: undefined } | undefined {
  const { start } = plan;
  let end: Candidate | undefined;
  for (const path of pointsOf(plan, models, effort)) {
    const { prices, barrier } = path.equations;
    const moves = plus(prices, start, -1);
    const distance = Math.max(
      ...moves.map((move, j) => Math.abs(move) / (start[j] + TRUST / start.length)),
    );
    if (careful && distance > TRUST) return { prices: plus(start, moves, TRUST / distance) };
    if (barrier <= FIRST_LOOK) end = path.end();
    const least = Math.min(path.equations.leastIncome(), ...prices);
    if (barrier <= STAND_IN_BARRIER * Math.max(least, STAND_IN_BARRIER)) break;
  }
  return end;
}

export function standInFor(consumer: number, { start, barrier }: Plan, effort: Effort): StandIn {
  const { market } = effort;
  // Someone who owns nothing is fitted as if they had an average income.
  const income = incomeAt(start, consumer, effort) || 1 / market.consumers.length;
  const bundle = plus(market.consumers[consumer].endowment, market.supply, income).map(
    (x) => x / 2,
  );
  const standIn = new StandIn(new Oracle(market, consumer, effort), bundle);
  if (barrier < GLOBAL) standIn.settleAt(start, income);
  return standIn;
}

function incomeAt(shares: number[], consumer: number, { market }: Effort): number {
  const { supply, consumers } = market;
  const prices = shares.map((share, j) => share / supply[j]);
  return dot(prices, consumers[consumer].endowment);
}
