import type { Market } from "../economy/market.js";
import { type Limits, startLimits } from "./limits.js";
import { readFunction, readNumber } from "./read.js";

const TOLERANCE = 1e-9;
/** An oracle's costs are themselves found by search, to about a thousandth of this. */
const ORACLE_TOLERANCE = 1e-7;
/** By default a test narrows the bounds to this share of ε too, so that a tiny ε gets a verdict. */
export const SHARE_OF_EPSILON = 1e-3;

export const REASONS = {
  "iteration-limit": "The iteration limit was reached. Raise maxIterations.",
  "time-limit": "The time limit was reached. Raise timeLimitMs.",
  stalled: "Rounding, or noise in an oracle, keeps the bounds apart.",
  tie:
    "ε is within the tolerance of the smallest ε, a tie. Move it, or use edgeworth/exact for a " +
    "piecewise-linear economy.",
};

/** The keys that `readSettings` reads. */
export const SETTINGS = ["tolerance", "maxIterations", "timeLimitMs", "onProgress"];

/** Validates the options that every search takes, fills in the defaults and starts the clock. */
export function readSettings<Progress>(
  market: Market,
  options: Limits & { tolerance?: number; onProgress?(progress: Progress): void },
  defaultIterations = 10_000,
) {
  const { onProgress, maxIterations = defaultIterations } = options;
  const { tolerance = market.hasOracles ? ORACLE_TOLERANCE : TOLERANCE } = options;
  readNumber(tolerance, "options.tolerance", "positive");
  if (onProgress !== undefined) readFunction(onProgress, "options.onProgress");
  const limitAt = startLimits(options, defaultIterations);
  market.outOfTime = () => limitAt(0) !== undefined;
  return { limitAt, tolerance, maxIterations, onProgress };
}
