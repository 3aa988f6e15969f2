import type { ThrownAway } from "../economy/thrown-away.js";
import type { CheckOptions } from "../expenditure/instance.js";
import type { OracleStats } from "../expenditure/oracle/oracle.js";
import type { Limits } from "../input/limits.js";

/**
 * Proof that no prices will do. Each trade gives a consumer, who is not satiated, a bundle at least
 * as good as the allocated one. The trades' weights λ and the budgets' signed weights μ have
 * Σλ + Σ|μ| = 1, and v = h·Σλᵢ(ωᵢ − yᵢ) + Σμᵢ(xᵢ − ωᵢ) is left over: the smallest ε is at least
 * minⱼ vⱼ/dⱼ, for the numeraire d. Where dⱼ = 0, vⱼ only has to be non-negative.
 */
export interface Witness {
  trades: { consumer: number; weight: number; bundle: number[] }[];
  budgets: { consumer: number; weight: number }[];
  /** Under free disposal, a weight on what the allocation leaves over, which joins both sums. */
  leftover?: number;
}

export type { CheckOptions };

export interface SearchOptions extends CheckOptions, Limits {
  /**
   * Stop once upper − lower is at most this share of the value of all goods. The default is 1e-9,
   * or 1e-7 where a utility is an oracle.
   */
  tolerance?: number | undefined;
  /** Called with the bounds so far, after every iteration. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

export interface TestOptions extends SearchOptions {
  /** The ε to test, in units of the numeraire. */
  epsilon: number;
}

/** What is known of the smallest ε: it lies between `lower` and `upper`. */
export interface EpsilonBounds {
  lower: number;
  upper: number;
}

/** `upper` is `Infinity` until every consumer has been looked at once. */
export interface Progress extends EpsilonBounds {
  iterations: number;
}

export interface Stats extends OracleStats {
  /** The steps that `maxIterations` limits. */
  iterations: number;
  /** How many times every consumer was looked at. */
  passes: number;
  /** Present if a limit or the signal ended the search. */
  stoppedBy?: "iteration-limit" | "time-limit" | "aborted";
}

export type TestResult = EpsilonBounds &
  ThrownAway & { stats: Stats } & (
    | { verdict: "walrasian"; prices: number[] }
    | { verdict: "not-walrasian"; witness: Witness }
    | { verdict: "undecided"; reason: string }
  );

export interface SmallestEpsilon extends EpsilonBounds, ThrownAway {
  /** These prove `upper`. */
  prices: number[];
  /** This proves `lower`. */
  witness: Witness;
  /** Whether the bounds came within the tolerance. They hold either way. */
  converged: boolean;
  /** Why they did not. */
  reason?: string;
  stats: Stats;
}
