import { InputError } from "./error.js";
import { readNumber } from "./read.js";
import { show } from "./text.js";

export interface TimeLimits {
  /** The most time to take, in milliseconds. There is no limit by default. */
  timeLimitMs?: number | undefined;
  /**
   * An `AbortSignal`, which is read wherever the time limit is. A search is synchronous, so a timer
   * cannot fire during it: abort from a callback, such as `onProgress` or a utility.
   */
  signal?: { readonly aborted: boolean } | undefined;
}

export type Interruption = "time-limit" | "aborted";

/** Unwinds a search from deep inside a consumer's own problem. It never reaches a user. */
class Interrupted extends Error {}

/** The deadline whose work is under way. Searches are synchronous, so there is only one. */
let running: Deadline | undefined;

/** For a long loop within a utility, which is not told who has called it. */
export function enforceDeadline(): void {
  running?.enforce();
}

/** The moment at which a search has to give up. */
export class Deadline {
  private readonly end: number;
  private readonly signal: TimeLimits["signal"];
  private suspended = false;

  /** Validates the limits and starts the clock. With no limits, the deadline never comes. */
  constructor(limits?: TimeLimits) {
    const { timeLimitMs = Infinity, signal } = limits ?? {};
    if (timeLimitMs !== Infinity) readNumber(timeLimitMs, "options.timeLimitMs", "non-negative");
    if (signal !== undefined && typeof signal?.aborted !== "boolean") {
      const remedy = "Give an AbortSignal, such as the signal of an AbortController.";
      throw new InputError("wrong-type", "options.signal", `is ${show(signal)}. ${remedy}`);
    }
    this.end = timeLimitMs < Infinity ? performance.now() + timeLimitMs : Infinity;
    this.signal = signal;
  }

  reached(): Interruption | undefined {
    if (this.signal?.aborted) return "aborted";
    return this.end < Infinity && performance.now() >= this.end ? "time-limit" : undefined;
  }

  /** Once the deadline is reached, this leaves for the nearest `attempt`. */
  enforce(): void {
    if (!this.suspended && this.reached()) throw new Interrupted();
  }

  /** The result of some work, or `undefined` if the deadline cut it short. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return this.run(work, this.suspended);
    } catch (error) {
      if (error instanceof Interrupted) return undefined;
      throw error;
    }
  }

  /** Runs the short closing work that even an interrupted search needs for its answer. */
  regardless<T>(work: () => T): T {
    return this.run(work, true);
  }

  private run<T>(work: () => T, suspended: boolean): T {
    const before = [running, this.suspended] as const;
    [running, this.suspended] = [this, suspended];
    try {
      return work();
    } finally {
      [running, this.suspended] = before;
    }
  }
}
