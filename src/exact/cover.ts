import type { Deadline } from "../input/deadline.js";
import type { Fraction } from "./fraction.js";
import { type Integers, integerDot } from "./rational.js";

/**
 * The bundles at or above a level, as a linear program in integers. An activity buys one good, or
 * none, and non-negative amounts of them must meet every row: Σ coefficient·amount ≥ need.
 */
export interface Cover {
  goodOf: (number | undefined)[];
  rows: { terms: [activity: number, coefficient: bigint][]; need: bigint }[];
  /** Claims the cheapest amounts, and the rows' multipliers, over one denominator. */
  propose(
    prices: bigint[],
    deadline?: Deadline,
  ): { amounts: bigint[]; multipliers: bigint[]; denominator: bigint };
}

/** A concave, non-decreasing and piecewise-linear utility. */
export interface Preferences {
  value(bundle: readonly Fraction[]): Fraction;
  /** The highest value on any amounts of the `available` goods alone, unless there is no highest. */
  cap(available: (good: number) => boolean): Fraction | undefined;
  cover(level: Fraction): Cover;
}

/**
 * The proposal is not trusted. Amounts that meet the rows, multipliers under which no activity is
 * underpriced, and equal values for the two prove by weak duality that nothing is cheaper.
 */
export function cheapestBundle(cover: Cover, prices: bigint[], deadline?: Deadline): Integers {
  deadline?.enforce();
  const { amounts, multipliers, denominator } = cover.propose(prices, deadline);
  const underpricing = cover.goodOf.map((good) =>
    good === undefined ? 0n : -prices[good] * denominator,
  );
  let bound = 0n;
  let proven = denominator > 0n && [...amounts, ...multipliers].every((entry) => entry >= 0n);
  for (const [k, { terms, need }] of cover.rows.entries()) {
    let met = 0n;
    for (const [activity, coefficient] of terms) {
      met += coefficient * amounts[activity];
      underpricing[activity] += coefficient * multipliers[k];
    }
    proven &&= met >= need * denominator;
    bound += multipliers[k] * need;
  }
  const numerators = prices.map(() => 0n);
  for (const [activity, good] of cover.goodOf.entries()) {
    if (good !== undefined) numerators[good] += amounts[activity];
  }
  proven &&=
    underpricing.every((excess) => excess <= 0n) && integerDot(prices, numerators) === bound;
  if (!proven) throw new Error("A cheapest bundle failed its proof. This is a bug in edgeworth.");
  return { numerators, denominator };
}
