import { Deadline, type TimeLimits } from "./deadline.js";
import { readCount } from "./read.js";

/** Limits on the work of a search. Reaching one is a result, never an exception. */
export interface Limits extends TimeLimits {
  /** The most iterations to take. Each function states its default. */
  maxIterations?: number | undefined;
}

/** As a status, "time-limit" stands for an aborted signal too. */
export type LimitReached = "iteration-limit" | "time-limit";

/** Says, given the iterations taken so far, which limit has been reached, if any. */
export type LimitCheck = (iterations: number) => LimitReached | undefined;

export function readMaxIterations(limits: Limits, defaultIterations: number): number {
  const { maxIterations = defaultIterations } = limits;
  return maxIterations === Infinity ? Infinity : readCount(maxIterations, "options.maxIterations");
}

/** Validates the limits and starts the clock, for a solver that reports a status. */
export function startLimits(limits: Limits, defaultIterations: number): LimitCheck {
  const maxIterations = readMaxIterations(limits, defaultIterations);
  const deadline = new Deadline(limits);
  return (iterations) =>
    iterations >= maxIterations ? "iteration-limit" : deadline.reached() && "time-limit";
}
