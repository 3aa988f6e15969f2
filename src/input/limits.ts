import { readCount, readNumber } from "./read.js";

/** Limits on the work of a search. Reaching one is a result, never an exception. */
export interface Limits {
  /** The most iterations to take. Each function states its default. */
  maxIterations?: number;
  /** The most time to take, in milliseconds. There is no limit by default. */
  timeLimitMs?: number;
}

export type LimitReached = "iteration-limit" | "time-limit";

/** Says, given the iterations taken so far, which limit has been reached, if any. */
export type LimitCheck = (iterations: number) => LimitReached | undefined;

/** Validates the limits and starts the clock. */
export function startLimits(limits: Limits, defaultIterations: number): LimitCheck {
  const { maxIterations = defaultIterations, timeLimitMs = Infinity } = limits;
  if (maxIterations !== Infinity) readCount(maxIterations, "options.maxIterations");
  if (timeLimitMs !== Infinity) readNumber(timeLimitMs, "options.timeLimitMs", "non-negative");
  const deadline = performance.now() + timeLimitMs;
  return (iterations) => {
    if (iterations >= maxIterations) return "iteration-limit";
    return deadline < Infinity && performance.now() >= deadline ? "time-limit" : undefined;
  };
}
