import type { TimeLimits } from "../input/deadline.js";

/** What is left of a search's time, as the limits of a search inside it. */
export type TimeLeft = () => TimeLimits;

/** Starts the clock for several searches that share one time limit. */
export function shareTime({ timeLimitMs = Infinity, signal }: TimeLimits): TimeLeft {
  const end = performance.now() + timeLimitMs;
  return () => ({
    timeLimitMs: end < Infinity ? Math.max(0, end - performance.now()) : end,
    ...(signal && { signal }),
  });
}

/** An oracle that may run a search of its own, as a hull's does, and so needs the time left. */
type TimedOracle<Answer> = (point: number[], timeLeft?: TimeLeft) => Answer;

/** Users' oracles are promised one argument, so only those listed here are given the second. */
const timedOracles = /* @__PURE__ */ new WeakSet<object>();

export function timed<Answer>(oracle: TimedOracle<Answer>): TimedOracle<Answer> {
  timedOracles.add(oracle);
  return oracle;
}

export function isTimed(oracle: object): boolean {
  return timedOracles.has(oracle);
}
