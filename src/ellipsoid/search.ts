import { type LimitCheck, type LimitReached, type Limits, startLimits } from "../input/limits.js";
import { readFunction, readObject } from "../input/read.js";
import { dot, norm, toArray } from "../numeric/vector.js";
import { shareTime, type TimeLeft } from "./clock.js";
import { Ellipsoid } from "./ellipsoid.js";
import { acceptedLength, readTolerance } from "./precision.js";
import { type Cut, type TrustedSet, Unresolved } from "./set.js";
import { Slabs } from "./slabs.js";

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
   * If rounding ends the search first, it is met relative to the size of the answer. Default 1e-9.
   */
  tolerance?: number | undefined;
  /** Default 1000·n·(n + 1) in dimension n, which is more than double precision can use. */
  maxIterations?: number | undefined;
  /** Called at every step with plain data that it may keep. */
  onStep?: ((step: Step) => void) | undefined;
}

/**
 * Why a search has no answer, though there may be one. "too-thin": the set, if it has any point,
 * lies in a slab no wider than the tolerance. "breakdown": rounding leaves no room for another
 * step.
 */
export type Unfinished = "too-thin" | LimitReached | "breakdown";

/**
 * Along a flat direction the ellipsoid stays as long as the ball, and the rounding of a normal over
 * that length limits how thin it can get. A search that ends so may miss by this many tolerances.
 */
const FLAT_ALLOWANCE = 1000;

export const SEARCH_OPTIONS = ["tolerance", "maxIterations", "timeLimitMs", "signal"];

export function defaultIterations(dimension: number): number {
  return 1000 * dimension * (dimension + 1);
}

/** One run of the ellipsoid method over a trusted set. */
export class Search {
  iterations = 0;
  readonly ellipsoid: Ellipsoid;
  readonly tolerance: number;
  readonly set: TrustedSet;
  private readonly slabs = new Slabs();
  private readonly timeLeft: TimeLeft;
  private readonly limitReached: LimitCheck;
  private readonly onStep: SolverOptions["onStep"];

  constructor(set: TrustedSet, options: SolverOptions) {
    readObject(options, "options", [...SEARCH_OPTIONS, "onStep"]);
    const { onStep } = options;
    this.onStep = onStep === undefined ? undefined : readFunction(onStep, "options.onStep");
    this.set = set;
    this.ellipsoid = new Ellipsoid(set);
    this.tolerance = readTolerance(options);
    this.limitReached = startLimits(options, defaultIterations(set.center.length));
    this.timeLeft = shareTime(options);
  }

  /** Cuts until the centre is in the set, or the ellipsoid is no wider than `thinnest`. */
  nextPoint(thinnest: number): number[] | "empty" | Unfinished {
    const { ellipsoid } = this;
    for (;;) {
      const limit = this.limitReached(this.iterations);
      if (limit) return limit;
      const center = ellipsoid.center();
      let cut: Cut | undefined;
      try {
        cut = this.set.separate(center, this.timeLeft);
      } catch (error) {
        if (error instanceof Unresolved) return error.status;
        throw error;
      }
      if (!cut) return center;

      const slab = this.slabs.complete(cut);
      const { normal, offset, lower = -Infinity } = slab;
      const level = dot(normal, center);
      this.record(false, slab);
      const outcome = ellipsoid.cut(normal, level - offset, level - lower);
      if (outcome === "empty") return outcome;
      const width = (2 * ellipsoid.reach) / norm(normal);
      if (width <= thinnest) return "too-thin";
      if (outcome === "stalled" && !ellipsoid.reframe()) {
        return width <= this.acceptedLength() ? "too-thin" : "breakdown";
      }
    }
  }

  /** The length that is still a success when rounding has ended the search. */
  acceptedLength(size = 0): number {
    const { ellipsoid, set, tolerance } = this;
    // An ellipsoid that spans the ball owes its length, and the drift of its centre, to a bound
    // that may be loose. Then only its distance from the origin says how large the answer is.
    const center = ellipsoid.center();
    const distance = norm(center) - ellipsoid.reachAlong(center) / norm(center) || 0;
    const length = norm(ellipsoid.axes().map(norm));
    const own = length < set.radius / 2 ? length : 0;
    return acceptedLength(set, tolerance, Math.max(FLAT_ALLOWANCE, distance, own, size));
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
