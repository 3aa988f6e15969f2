import type { Candidate, Effort } from "../effort.js";
import type { DemandModel } from "../models/model.js";
import { GLOBAL, type Plan } from "../plans.js";
import { BarrierPath } from "./barrier.js";
import { follow } from "./continuation.js";
import { Equations } from "./equations.js";

/**
 * How far off the path a point may be. The first is quick, but can step past a turn, so a path that
 * gets lost is followed again with the second. Both are under ½, which is Newton's step for a ratio
 * of two unknowns that is wrong by any large factor.
 */
const NEARNESS = [0.45, 0.05];
/** A path that has turned back to this multiple of the global barrier is lost. */
const RUNAWAY = 100;
const MOST_STEPS = 1500;
/**
 * A local path that has not got to its first look in this many steps is going round in a circle.
 */
const MOST_LOCAL_STEPS = 100;
/** The first barrier at which the end of the path is worth a look, and the fall between looks. */
export const FIRST_LOOK = 1e-9;
const BETWEEN_LOOKS = 30;
/** A price can be no smaller than the barrier, which itself has to stay clear of underflow. */
const LEAST_BARRIER = 1e-250;

/**
 * The path, each time that it has moved to a new point. Below some barrier, prices are made exact.
 */
export function* pointsOf(
  { start, barrier, perturbation }: Plan,
  models: DemandModel[],
  effort: Effort,
  exactBelow = () => 0,
) {
  for (const nearness of barrier < GLOBAL ? NEARNESS.slice(0, 1) : NEARNESS) {
    const equations = new Equations(effort, models, perturbation.subsidies);
    const path = new BarrierPath(equations, perturbation, start, barrier);
    let [steps, looked] = [0, false];
    const proceed = () =>
      steps++ < (barrier < GLOBAL && !looked ? MOST_LOCAL_STEPS : MOST_STEPS) &&
      effort.proceed(equations.barrier);
    effort.latest = () => path.present();
    for (const _ of follow(path, nearness, proceed, () => equations.barrier <= exactBelow())) {
      looked ||= equations.barrier <= FIRST_LOOK;
      yield path;
      if (equations.barrier < LEAST_BARRIER || equations.barrier > RUNAWAY * GLOBAL) break;
    }
    if (looked) return;
  }
}

/** Ever better estimates of where a path ends. */
export function* endsOf(plan: Plan, models: DemandModel[], effort: Effort): Generator<Candidate> {
  let look = FIRST_LOOK;
  for (const path of pointsOf(plan, models, effort, () => look)) {
    if (path.equations.barrier > look) continue;
    look = path.equations.barrier / BETWEEN_LOOKS;
    yield path.end();
  }
}
