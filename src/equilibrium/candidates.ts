import { Oracle } from "../expenditure/oracle/oracle.js";
import { dot, plus } from "../numeric/vector.js";
import { type Candidate, type Effort, POLISH } from "./effort.js";
import { ContourDemand } from "./models/contour.js";
import type { DemandModel } from "./models/model.js";
import { TangentPlanes } from "./models/tangents.js";
import { BarrierPath } from "./path/barrier.js";
import { follow, tighten } from "./path/continuation.js";
import { Equations } from "./path/equations.js";
import { clearByNewton } from "./path/newton.js";
import { GLOBAL, LOCAL, type Plan, positiveShares } from "./plans.js";

/** A path that has turned back to this multiple of the global barrier is lost. */
const RUNAWAY = 100;
const MOST_STEPS = 1500;
/** A local path that has not got to its first look in this many steps is going round in a circle. */
const MOST_LOCAL_STEPS = 100;
/** The first barrier at which the end of the path is worth a look, and the fall between looks. */
const FIRST_LOOK = 1e-9;
const BETWEEN_LOOKS = 30;
/** A price can be no smaller than the barrier, which itself has to stay clear of underflow. */
const LEAST_BARRIER = 1e-250;

/** An economy of stand-ins is solved to this barrier, times the least income or price. */
const STAND_IN_BARRIER = 1e-13;
const MOST_ROUNDS = 300;
/** Refitting has stalled after this many rounds that do not halve its error, and one more for each good. */
const IDLE_ROUNDS = 15;
/** Stand-ins that fit, and still give no equilibrium, get this many chances. */
const MOST_LOOKS = 3;
/** In the first rounds from a start, a price moves by at most about this share. */
const CAREFUL_ROUNDS = 20;
const TRUST = 0.1;

/** The candidates that a plan leads to, each better than the last if all goes well. */
export function* candidatesOf(plan: Plan, effort: Effort): Generator<Candidate> {
  const { market, families } = effort;
  const standIns = market.consumers.map(({ utility }, i) =>
    !families[i] && (plan.planes === "all" || (plan.planes === "oracles" && !utility.cheapest))
      ? standInFor(i, plan, effort)
      : undefined,
  );
  const models = families.map((family, i) => {
    const build = (plan.barrier > 0 && family?.withBarrier) || family?.closedForm;
    return build ? build(market.supply, plan.appetiteOf(i)) : new ContourDemand(effort, i);
  });
  if (standIns.some(Boolean)) yield* refitting(plan, standIns, models, effort);
  else if (plan.barrier === 0) {
    const candidate = clearByNewton(new Equations(effort, models), plan.start, effort);
    if (candidate) yield candidate;
  } else {
    let look = FIRST_LOOK;
    for (const path of pointsOf(plan, models, effort)) {
      if (path.equations.barrier > look) continue;
      look = path.equations.barrier / BETWEEN_LOOKS;
      tighten(path, () => effort.proceed());
      yield path.end();
    }
  }
}

/** The path, each time that it has moved to a new point. */
function* pointsOf({ start, barrier, perturbation }: Plan, models: DemandModel[], effort: Effort) {
  const equations = new Equations(effort, models, perturbation.subsidies);
  const path = new BarrierPath(equations, perturbation, start, barrier);
  let steps = 0;
  const proceed = () => {
    const circling = barrier < GLOBAL && equations.barrier > FIRST_LOOK;
    return steps++ < (circling ? MOST_LOCAL_STEPS : MOST_STEPS) && effort.proceed();
  };
  effort.latest = () => path.present();
  for (const _ of follow(path, proceed)) {
    yield path;
    if (equations.barrier < LEAST_BARRIER || equations.barrier > RUNAWAY * GLOBAL) return;
  }
}

/** Solves the economy of stand-ins, refits them at its allocation, and repeats. */
function* refitting(
  plan: Plan,
  standIns: (TangentPlanes | undefined)[],
  others: DemandModel[],
  effort: Effort,
): Generator<Candidate> {
  let next = plan;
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
      for (const [i, planes] of standIns.entries())
        planes?.settleAt(next.start, incomeAt(next.start, i, effort) || 1 / standIns.length);
      continue;
    }
    let error = 0;
    for (const [i, planes] of standIns.entries()) {
      // Without an income there is no optimum to close in on, only free goods to share out.
      if (incomeAt(end.prices, i, effort) > 0)
        error = Math.max(error, planes?.refit(end.bundles[i]) ?? 0);
      else if (end.prices.includes(0)) planes?.refit(end.bundles[i]);
    }
    [least, idle] = error < least / 2 ? [error, 0] : [least, idle + 1];
    const last = round === MOST_ROUNDS || idle > IDLE_ROUNDS + plan.start.length;
    if (error > POLISH * effort.tolerance && !last) continue;
    looks++;
    yield end;
    if (last) return;
  }
}

/** The end of a path, if it gets near one. A `careful` search stops early at prices that are too far. */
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

function standInFor(consumer: number, { start, barrier }: Plan, effort: Effort): TangentPlanes {
  const { market } = effort;
  // Someone who owns nothing is fitted as if they had an average income.
  const income = incomeAt(start, consumer, effort) || 1 / market.consumers.length;
  const bundle = plus(market.consumers[consumer].endowment, market.supply, income).map(
    (x) => x / 2,
  );
  const planes = new TangentPlanes(new Oracle(market, consumer, effort), bundle);
  if (barrier < GLOBAL) planes.settleAt(start, income);
  return planes;
}

function incomeAt(shares: number[], consumer: number, { market }: Effort): number {
  const { supply, consumers } = market;
  const prices = shares.map((share, j) => share / supply[j]);
  return dot(prices, consumers[consumer].endowment);
}
