import { Oracle } from "../expenditure/oracle/oracle.js";
import { dot, plus, scaled, sum } from "../numeric/vector.js";
import type { Utility } from "../utilities/utility.js";
import { type Candidate, type Effort, POLISH } from "./effort.js";
import { ContourDemand } from "./models/contour.js";
import type { Family } from "./models/families.js";
import type { DemandModel } from "./models/model.js";
import { TangentPlanes } from "./models/tangents.js";
import { BarrierPath } from "./path/barrier.js";
import { follow } from "./path/continuation.js";
import { Equations } from "./path/equations.js";
import { clearByNewton } from "./path/newton.js";

/** From this barrier the path forgets its start, and from that it keeps close to it. */
export const GLOBAL = 1;
export const LOCAL = 1e-3;
/** A path that has turned back to this multiple of the global barrier is lost. */
const RUNAWAY = 100;
/** The first barrier at which the end of the path is worth a look, and the fall between looks. */
const FIRST_LOOK = 1e-9;
const BETWEEN_LOOKS = 30;
/** A price can be no smaller than the barrier, which itself has to stay clear of underflow. */
const LEAST_BARRIER = 1e-140;
/** An economy of stand-ins is solved to this barrier, times the least income. */
const STAND_IN_BARRIER = 1e-13;
const MOST_STEPS = 1000;
const MOST_LOCAL_STEPS = 150;
const MOST_ROUNDS = 100;
/** Stand-ins that fit and still give no equilibrium are refitted this many times. */
const MOST_LOOKS = 3;
/** In the first rounds from a start, a price moves by at most about this share. */
const CAREFUL_ROUNDS = 20;
const TRUST = 0.1;

/** One way of looking for an equilibrium. */
export interface Plan {
  /** Positive shares of all value. */
  start: number[];
  /** The barrier at the start. At 0 there is no path, only Newton's method. */
  barrier: number;
  /** Which path to follow. 0 is the plain one, and each other number bends it in its own way. */
  variant: number;
  /** Whether to replace a utility outside the families by tangent planes, or to use its contours. */
  usesPlanes(utility: Utility): boolean;
}

/** The candidates that a plan leads to, each better than the last if all goes well. */
export function* candidatesOf(
  plan: Plan,
  families: (Family | undefined)[],
  effort: Effort,
  onPoint: (point: () => Candidate) => void,
): Generator<Candidate> {
  const { consumers, supply } = effort.market;
  const standIns = consumers.map(({ utility }, i) =>
    !families[i] && plan.usesPlanes(utility) ? standInFor(i, plan, effort) : undefined,
  );
  const fixed = families.map((family, i) => {
    const build = (plan.barrier > 0 && family?.withBarrier) || family?.closedForm;
    return build ? build(supply) : new ContourDemand(effort, i);
  });
  if (plan.barrier === 0) {
    const equations = new Equations(effort, fixed);
    const candidate = clearByNewton(equations, plan.start, families.every(Boolean), effort);
    if (candidate) yield candidate;
  } else if (!standIns.some(Boolean)) {
    let look = FIRST_LOOK;
    for (const { path, barrier } of pathOf(plan, fixed, effort)) {
      onPoint(() => path.end());
      if (barrier > look) continue;
      look = barrier / BETWEEN_LOOKS;
      yield path.end();
    }
  } else yield* refitting(plan, standIns, fixed, effort, onPoint);
}

/** Solves the economy of stand-ins, refits them at its allocation, and repeats. */
function* refitting(
  plan: Plan,
  standIns: (TangentPlanes | undefined)[],
  fixed: DemandModel[],
  effort: Effort,
  onPoint: (point: () => Candidate) => void,
): Generator<Candidate> {
  const { tolerance } = effort;
  let next = plan;
  let looks = 0;
  for (let round = 1; round <= MOST_ROUNDS && looks < MOST_LOOKS; round++) {
    const models = fixed.map((model, i) => standIns[i]?.model() ?? model);
    // Far from where they were fitted, the stand-ins could lead away from the nearest equilibrium.
    const careful = plan.barrier < GLOBAL && round <= CAREFUL_ROUNDS;
    const end =
      endOf(next, models, effort, careful) ??
      endOf({ ...next, barrier: GLOBAL }, models, effort, false);
    if (!end) return;
    next = { ...plan, start: positiveShares(end.prices), barrier: LOCAL };
    if (!end.bundles) {
      for (const [i, planes] of standIns.entries())
        planes?.settleAt(next.start, incomeAt(next.start, i, effort), LOCAL ** 2);
      continue;
    }
    onPoint(() => end);
    const error = standIns.reduce(
      (most, planes, i) => Math.max(most, planes?.refit(end.bundles[i]) ?? 0),
      0,
    );
    if (error > POLISH * tolerance && round < MOST_ROUNDS) continue;
    looks++;
    yield end;
  }
}

function incomeAt(shares: number[], consumer: number, { market }: Effort): number {
  const { supply, consumers } = market;
  const prices = shares.map((share, j) => share / supply[j]);
  return dot(prices, consumers[consumer].endowment) || 1 / consumers.length;
}

function standInFor(consumer: number, { start, barrier }: Plan, effort: Effort): TangentPlanes {
  const { supply, consumers } = effort.market;
  const owned = supply.map((unit, j) => consumers[consumer].endowment[j] / unit);
  const income = incomeAt(start, consumer, effort);
  const bundle = supply.map((unit, j) => (unit * (owned[j] + income)) / 2);
  const planes = new TangentPlanes(new Oracle(effort.market, consumer, effort), bundle);
  if (barrier < GLOBAL) planes.settleAt(start, income, LOCAL ** 2);
  return planes;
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
  for (const { path, barrier, leastShare } of pathOf(plan, models, effort)) {
    const moves = start.map((share, j) => path.values[j] - share);
    const excess = Math.max(
      ...moves.map((move, j) => Math.abs(move) / (start[j] + TRUST / start.length) / TRUST),
    );
    if (careful && excess > 1) return { prices: plus(start, moves, 1 / excess) };
    if (barrier <= FIRST_LOOK) end = path.end();
    if (barrier <= STAND_IN_BARRIER * Math.max(leastShare(), STAND_IN_BARRIER)) break;
  }
  return end;
}

function* pathOf({ start, barrier, variant }: Plan, models: DemandModel[], effort: Effort) {
  // Uneven tastes break a symmetry at which the path would fork.
  const tastes = start.map((share, j) => share * 2 ** (uneven(j, variant) * (variant ? 4 : 0.3)));
  const subsidies = models.map(
    (_, i) => 10 ** (variant ? 2 * uneven(i, -variant) : 0) / models.length,
  );
  const equations = new Equations(effort, models, subsidies);
  const path = new BarrierPath(equations, scaled(tastes, 1 / sum(tastes)), start, barrier);
  const leastShare = () => Math.min(equations.leastIncome(), ...equations.prices);
  const most = barrier < GLOBAL ? MOST_LOCAL_STEPS : MOST_STEPS;
  let steps = 0;
  for (const _ of follow(path, () => steps++ < most && effort.proceed())) {
    yield { path, barrier: equations.barrier, leastShare };
    if (equations.barrier < LEAST_BARRIER || equations.barrier > RUNAWAY * GLOBAL) return;
  }
}

/** Numbers between -1 and 1 with no pattern, which are the same in every run. */
export function uneven(place: number, variant: number): number {
  return Math.sin(1e3 * Math.sqrt(2 + place) * (variant + Math.PI));
}

/** A price of zero is raised to this share of all value, to start from. */
const LEAST_START = 1e-6;

export function positiveShares(values: number[]): number[] {
  const total = sum(values);
  return values.map((value) => value / total || LEAST_START);
}
