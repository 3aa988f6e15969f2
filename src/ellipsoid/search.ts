import { type LimitCheck, type LimitReached, type Limits, startLimits } from "../input/limits.js";
import { readFunction, readObject } from "../input/read.js";
import { dot, norm, toArray } from "../numeric/vector.js";
import { Ellipsoid } from "./ellipsoid.js";
import { type Resolution, readTolerance, resolution } from "./precision.js";
import { type ConvexSet, type Cut, Unresolved } from "./set.js";

/** The ellipsoid { center + Σ uₖ·axes[k] : |u| ≤ 1 } at one step, and the cut about to be made. */
export interface Step {
  /** Counted from 0. */
  iteration: number;
  center: number[];
  /** Conjugate semi-axes. In the plane, the outline is center + cos t·axes[0] + sin t·axes[1]. */
  axes: number[][];
  /** Whether the centre is in the set. If so, any cut comes from the objective. */
  feasible: boolean;
  /** Absent when `findPoint` has found its point. */
  cut?: Cut;
}

export interface SolverOptions extends Limits {
  /**
   * The width below which a set is too thin, and the gap between value and lower bound that ends a
   * minimisation. It is absolute, but shrinks with a radius, or a range of the objective, below 1.
   * If rounding ends the search first, it is met relative to the size of the problem. Default 1e-9.
   */
  tolerance?: number;
  /** Default 1000·n·(n + 1) in dimension n, which is more than double precision can use. */
  maxIterations?: number;
  /** Called at every step with plain data that it may keep. */
  onStep?: (step: Step) => void;
}

/**
 * Why a search has no answer, though there may be one. "too-thin": the set, if it has any point,
 * lies in a slab no wider than the tolerance. "breakdown": rounding leaves no room for another
 * step.
 */
export type Unfinished = "too-thin" | LimitReached | "breakdown";

export function defaultIterations(dimension: number): number {
  return 1000 * dimension * (dimension + 1);
}

/** One run of the ellipsoid method over a trusted set. */
export class Search {
  iterations = 0;
  readonly ellipsoid: Ellipsoid;
  readonly tolerance: number;
  readonly resolution: Resolution;
  private readonly set: ConvexSet;
  private readonly limitReached: LimitCheck;
  private readonly onStep: SolverOptions["onStep"];

  constructor(set: ConvexSet, options: SolverOptions) {
    readObject(options, "options", ["tolerance", "maxIterations", "timeLimitMs", "onStep"]);
    const { onStep } = options;
    this.onStep = onStep === undefined ? undefined : readFunction(onStep, "options.onStep");
    this.set = set;
    this.ellipsoid = new Ellipsoid(set);
    this.tolerance = readTolerance(options);
    this.resolution = resolution(set, this.tolerance);
    this.limitReached = startLimits(options, defaultIterations(set.center.length));
  }

  /** Cuts until the centre is in the set, or the ellipsoid is no wider than `thinnest`. */
  nextPoint(thinnest: number): number[] | "empty" | Unfinished {
    for (;;) {
      const limit = this.limitReached(this.iterations);
      if (limit) return limit;
      const center = this.ellipsoid.center();
      let cut: Cut | undefined;
      try {
        cut = this.set.separate(center);
      } catch (error) {
        if (error instanceof Unresolved) return error.status;
        throw error;
      }
      if (!cut) return center;

      const { normal, offset, lower = -Infinity } = cut;
      const level = dot(normal, center);
      this.record(false, cut);
      const outcome = this.ellipsoid.cut(normal, level - offset, level - lower);
      if (outcome === "empty") return outcome;
      const width = (2 * this.ellipsoid.reach) / norm(normal);
      if (width <= thinnest) return "too-thin";
      if (outcome === "stalled") return width <= this.resolution.enough ? "too-thin" : "breakdown";
    }
  }

  /** Counts a step and shows it to the user. */
  record(feasible: boolean, cut?: Cut): void {
    const { ellipsoid, iterations: iteration } = this;
    this.onStep?.({
      iteration,
      center: ellipsoid.center(),
      axes: ellipsoid.axes(),
      feasible,
      ...(cut && { cut: { ...cut, normal: toArray(cut.normal) } }),
    });
    this.iterations++;
  }
}
