import { Fraction } from "../exact/fraction.js";
import { toFloat } from "../exact/rational.js";
import { fractionOf, parseFraction } from "./exactly.js";
import { FRACTIONS, type FractionInterval } from "./kernel/fractions.js";
import type { Preferences } from "./kernel/preferences.js";

// A peak is often at a point of fractions, and only exactly there can a consumer be shown satiated.

/** Slopes are differenced over this share of the largest amount. For a quadratic any step is exact. */
const STEP = 1e-6;
/** Fractions grow too long in a larger system. */
const MOST_GOODS = 20;

/** The first convergent of a number's continued fraction that is within a tolerance. */
export function fractionNear(amount: number, tolerance: number): Fraction {
  let { n, d } = parseFraction(amount);
  let [top, bottom, lastTop, lastBottom] = [1n, 0n, 0n, 1n];
  do {
    const whole = n / d;
    [top, bottom, lastTop, lastBottom] = [
      whole * top + lastTop,
      whole * bottom + lastBottom,
      top,
      bottom,
    ];
    [n, d] = [d, n % d];
  } while (d > 0n && Math.abs(toFloat(new Fraction(top, bottom)) - amount) > tolerance);
  return new Fraction(top, bottom);
}

/** One exact step of Newton's method in the goods that are kept. It lands on a quadratic's summit. */
export function summitNear(preferences: Preferences, kept: number[]): Fraction[] | undefined {
  const free = kept.flatMap((amount, j) => (amount > 0 ? [j] : []));
  const point = kept.map(parseFraction);
  const slopesAt = (at: Fraction[]) =>
    preferences.planeAt(at.map((x) => FRACTIONS.of(x.toFraction()))).slopes;
  const slopes = slopesAt(point) as FractionInterval[];
  if (free.length > MOST_GOODS || slopes.some(({ lower, upper }) => lower !== upper))
    return undefined;

  const step = parseFraction((STEP * Math.max(...kept)).toPrecision(1));
  const columns = free.map((j) => slopesAt(point.map((x, k) => (k === j ? x.add(step) : x))));
  const rows = free.map((i) => [
    ...columns.map((column) => fractionOf(column[i].minus(slopes[i])).div(step)),
    fractionOf(slopes[i]),
  ]);
  // Along a ridge there is no pivot, and that good stays where it is.
  const pivots = free.flatMap((_, a) => {
    if (rows[a][a].n === 0n) return [];
    for (const [b, row] of rows.entries()) {
      const factor = row[a].div(rows[a][a]);
      if (b !== a) rows[b] = row.map((entry, c) => entry.sub(factor.mul(rows[a][c])));
    }
    return [a];
  });
  for (const a of pivots) point[free[a]] = point[free[a]].sub(rows[a][free.length].div(rows[a][a]));
  return point.some((amount) => amount.lt(0)) ? undefined : point;
}
