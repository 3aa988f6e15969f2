import { scaled, toArray } from "../../numeric/vector.js";

type ValueAt = (bundle: number[]) => number;

/** Over relative steps this short, third differences hold nothing but rounding. */
const STEP = 1e-6;
/** Rounding is sought at each of these shares of the average, once a good falls below it. */
const SMALL_SHARES = [0.1, 1e-3, 1e-5, 1e-7, 1e-9];
/** This share of a rise in value may be plain rounding, or the bend of a power in the hundreds. */
const PLAIN_ROUNDING = 1e-8;

/**
 * The rounding in a utility's values near a bundle, which their size does not show where terms
 * cancel, as in log(1 + x) for a small x.
 */
export function noiseAt(valueAt: ValueAt, bundle: number[]): number {
  // Even steps can all round alike, so each window has its own. They begin some way off, and the
  // roughest is set aside, since the bundle may be at or near a kink.
  const thirds = Array.from({ length: 8 }, (_, window) => {
    const [a, b, c, d] = [0, 1, 2, 3].map((k) =>
      valueAt(scaled(bundle, 1 + STEP * (99 + 19 * window + k * Math.log(Math.PI + window)))),
    );
    return Math.abs(d - a + 3 * (b - c)) || 0;
  });
  return thirds.sort((a, b) => b - a)[1];
}

/**
 * A tiny x is lost in 1 + x, and then shows neither its slope nor its rounding. So this looks at
 * the larger amounts above it, leaving out those above `least`, which have been seen.
 */
export function noiseAbove(
  valueAt: ValueAt,
  bundle: number[],
  value: number,
  typical: number[],
  least: number[],
): number[] {
  return SMALL_SHARES.map((share) => {
    const small = scaled(typical, share);
    if (!small.some((x, j) => bundle[j] < x && x <= least[j])) return 0;
    const lifted = (at: number[]) => valueAt(bundle.map((x, j) => Math.max(x, at[j])));
    return noiseAt(lifted, small) - PLAIN_ROUNDING * (lifted(small) - value) || 0;
  });
}

/**
 * The first step by which more of each good moves the value. With convex preferences, a good that
 * helps at all helps at once, so a flat stretch before it is a stair that rounding has made.
 */
export function firstStairs(
  valueAt: ValueAt,
  bundle: number[],
  value: number,
  typical: number[],
): number[] {
  return bundle.map((x, j) => {
    const moved = toArray(bundle);
    let stair = 0;
    for (
      let extra = Number.EPSILON * x;
      !stair && extra > 0 && extra < x + typical[j];
      extra *= 4
    ) {
      moved[j] = x + extra;
      stair = Math.abs(valueAt(moved) - value);
    }
    return stair || 0;
  });
}
