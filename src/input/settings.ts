import type { Deadline, Interruption } from "./deadline.js";
import { type Limits, readMaxIterations } from "./limits.js";
import { readFunction, readNumber } from "./read.js";

const TOLERANCE = 1e-9;
/** An oracle's costs are themselves found by search, to about a thousandth of this. */
const ORACLE_TOLERANCE = 1e-7;
/** By default a test narrows the bounds to this share of ε too, so that a tiny ε gets a verdict. */
export const SHARE_OF_EPSILON = 1e-3;

/** Why a search was stopped from outside. */
export type Stop = "iteration-limit" | Interruption;

export const REASONS = {
  "iteration-limit": "The iteration limit was reached. Raise maxIterations.",
  "time-limit": "The time limit was reached. Raise timeLimitMs.",
  aborted: "The search was aborted by its signal.",
  stalled: "Rounding, or noise in an oracle, keeps the bounds apart.",
  "free-numeraire":
    "The numeraire is almost free at the best prices, so ε cannot be measured in it. Choose " +
    'another good, or "total".',
  tie:
    "ε is within the tolerance of the smallest ε, which is a tie that floating point cannot " +
    "decide. Test a slightly different ε (at an equilibrium, a small positive one), or use edgeworth/exact for a piecewise-linear economy.",
};

/** The keys that `readSettings` and `Deadline` read. */
export const SETTINGS = ["tolerance", "maxIterations", "timeLimitMs", "signal", "onProgress"];

interface Options<Progress> extends Limits {
  tolerance?: number | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

/** Validates the options that every search takes, and fills in the defaults. */
export function readSettings<Progress>(
  { hasOracles }: { hasOracles: boolean },
  options: Options<Progress>,
  deadline: Deadline,
  defaultIterations = 10_000,
) {
  const { onProgress, tolerance = hasOracles ? ORACLE_TOLERANCE : TOLERANCE } = options;
  readNumber(tolerance, "options.tolerance", "positive");
  if (onProgress !== undefined) readFunction(onProgress, "options.onProgress");
  const maxIterations = readMaxIterations(options, defaultIterations);
  const limitAt = (iterations: number): Stop | undefined =>
    iterations >= maxIterations ? "iteration-limit" : deadline.reached();
  return { limitAt, tolerance, maxIterations, onProgress };
}
