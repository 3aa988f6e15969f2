import type { Contour } from "../expenditure/contour.js";
import { NEXT_TO_NOTHING } from "../expenditure/oracle/oracle.js";
import { findCrossing } from "../numeric/root.js";
import { dot } from "../numeric/vector.js";

/** A good with less than this share of a bundle's cost may be in it by accident. */
const MINOR_SHARE = 1e-3;
/** An amount that cannot spare this share is left as it is. */
const LEAST_SLACK = 1e-6;

/** A search for the least cost is blind to an excess of a cheap good, but a market is not. */
export function withoutSlack(contour: Contour, bundle: number[], prices: number[]): number[] {
  const cost = dot(prices, bundle);
  return trimmed(
    bundle,
    (j) => prices[j] * bundle[j] <= MINOR_SHARE * cost,
    (less) => contour.contains(less),
  );
}

/** A bundle with as little of each chosen good, in turn, as still suffices. */
export function trimmed(
  bundle: number[],
  chosen: (good: number) => boolean,
  suffices: (bundle: number[]) => boolean,
): number[] {
  const rest = bundle.slice();
  for (const [j, amount] of bundle.entries()) {
    if (!(amount > 0 && chosen(j))) continue;
    const sign = (share: number) => {
      rest[j] = share * amount;
      return suffices(rest) ? 1 : -1;
    };
    const { below, above } =
      sign(1 - LEAST_SLACK) > 0
        ? findCrossing(sign, 1, NEXT_TO_NOTHING, 1)
        : { below: 1, above: 1 };
    rest[j] = below === 0 && sign(0) > 0 ? 0 : amount * above;
  }
  return rest;
}
