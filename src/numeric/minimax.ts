import { InteriorPoint } from "./interior-point.js";
import { type Mixture, mixtureBound, normalized, type Tangent } from "./tangent.js";
import { dot, scaled, type Vector } from "./vector.js";

/** A round ends when the working set's gap is this share of the overall gap. */
const ROUND_SHARE = 0.05;
/**
 * The same after a survey that found nothing new, when the working set is probably the final one.
 */
const FINAL_ROUND_SHARE = 1e-4;
/** Steps aim at this share of the round's goal, which leaves room for the error of linearising. */
const AIM = 0.1;
const STEPS_PER_ROUND = 30;
/** The working set keeps this many rows, and this many more for each coordinate. */
const KEPT = 10;
const KEPT_PER_COORDINATE = 3;
/** A round that leaves more than this share of the best gap so far is idle. */
const IDLE = 0.95;
/**
 * The search has stalled after this many idle rounds in a row, and one more for each coordinate.
 */
const PATIENCE = 12;

/** The least maximum of many convex, homogeneous functions over x ≥ 0 with normal·x = 1. */
interface MinimaxProblem<Source> {
  /** Positive in every coordinate. */
  normal: Vector;
  /** A positive point, at any scale. */
  start: Vector;
  /** A lower bound that is known beforehand, or −∞. */
  floor: number;
  /** Looks at the functions at a positive point, where the working set's maximum is `threshold`. */
  survey(point: number[], threshold: number): Survey<Source>;
  /** The gap between the bounds that is close enough, at this point. */
  tolerance(point: Vector, value: number): number;
  /** Asked after every step and survey; true ends the search. */
  stop?(bounds: Bounds<Source>): boolean;
}

export interface Survey<Source> {
  /** An upper bound on the maximum of the functions that were looked at. */
  value: number;
  /** The tangents of the highest few among those above the threshold. */
  tangents: Tangent<Source>[];
  /** Whether some functions were not looked at. */
  partial?: boolean;
}

/** `point` proves `upper`, and `mixture` proves `lower` unless that is still the floor. */
export interface Bounds<Source> {
  lower: number;
  upper: number;
  point: number[];
  mixture: Mixture<Source>;
  steps: number;
}

/**
 * Few of the functions decide the answer. So: survey them, add the highest to a working set, take
 * Newton steps on that set until its gap is well below the overall one, and repeat. The bounds hold
 * however it ends. `model` is the working set as it ended.
 */
export function minimax<Source>(
  problem: MinimaxProblem<Source>,
): Bounds<Source> & { model: InteriorPoint<Source> } {
  const { normal, floor } = problem;
  const start = scaled(problem.start, 1 / dot(normal, problem.start));
  const model = new InteriorPoint<Source>(normal, start);
  const mixture: Mixture<Source> = [];
  const bounds = { lower: floor, upper: Infinity, point: start, mixture, steps: 0, model };
  const raise = (candidate: Mixture<Source>) => {
    const lower = mixtureBound(candidate, normal);
    if (!(lower > bounds.lower)) return;
    bounds.lower = lower;
    bounds.mixture = candidate;
  };
  const closes = (point: Vector, value: number) =>
    value < Infinity && value - bounds.lower <= problem.tolerance(point, value);
  let bestGap = Infinity;
  let idleRounds = 0;
  let stuck = false;

  for (;;) {
    const { point } = model;
    const { value, tangents, partial } = problem.survey(point, model.value());
    if (bounds.lower === -Infinity && tangents[0]) raise([{ tangent: tangents[0], weight: 1 }]);
    if (!partial && (value < bounds.upper || closes(point, value))) {
      bounds.upper = value;
      bounds.point = point;
    } else if (bounds.upper === Infinity) bounds.point = point;
    if (closes(bounds.point, bounds.upper) || problem.stop?.(bounds)) return bounds;
    if (tangents.length + model.rows.length === 0) return bounds;

    const slack = Math.max(value - bounds.lower, problem.tolerance(point, value));
    const gap = Math.min(slack, bounds.upper - bounds.lower);
    // A sample's gap may be far below the true one, so the first full survey starts the count anew.
    if (gap < IDLE * bestGap || (!partial && bounds.upper === value && gap > bestGap)) {
      bestGap = gap;
      idleRounds = 0;
    } else {
      // Cuts that still bite are progress, though the bounds may not show it for many rounds.
      const biting = !stuck && tangents.length > 0 && value - model.value() > gap / 2;
      if (++idleRounds > (PATIENCE + normal.length) * (biting ? PATIENCE : 1)) return bounds;
    }

    // Idle rounds keep more rows, in case those dropped are coming back. If Newton's method got
    // nowhere, the curved rows become cuts, on which it cannot fail in the same way.
    model.prune((KEPT + KEPT_PER_COORDINATE * normal.length) * (1 + idleRounds));
    if (stuck) model.freeze();
    model.restart(tangents, slack);

    const share = tangents.length > 0 ? ROUND_SHARE : FINAL_ROUND_SHARE;
    stuck = true;
    for (let step = 0; step < STEPS_PER_ROUND && stuck; step++) {
      const goal = Math.max(share * gap, problem.tolerance(model.point, value) / 2);
      if (!model.step(AIM * goal)) break;
      bounds.steps++;
      raise(normalized(model.rows));
      if (problem.stop?.(bounds)) return bounds;
      stuck = model.value() - bounds.lower > goal;
    }
  }
}
