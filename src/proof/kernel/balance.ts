import { Invalid } from "./decide.js";
import type { Economy } from "./economy.js";
import { FRACTIONS, type FractionInterval } from "./fractions.js";
import type { Written } from "./real.js";
import { compare } from "./written.js";

/** The share of a good's supply by which a document's allocation may miss it. */
const MOST_IMBALANCE = 1e-9;

/**
 * The largest share of a good's supply by which the allocation misses it, rounded up to two digits.
 * No proof needs the allocation to add up, so this is a part of the claim, and not a tolerance.
 */
export function imbalanceOf(economy: Economy, freeDisposal = false): Written {
  const { zero } = FRACTIONS;
  const supply = economy.supply(FRACTIONS);
  let imbalance: Written = 0;
  for (const [j, left] of economy.leftover(FRACTIONS).entries()) {
    const gap = zero.minus(left.min(freeDisposal ? zero : zero.minus(left)));
    const share = (gap.over(supply[j]) as FractionInterval).roundedUp(2);
    if (compare(share, MOST_IMBALANCE) > 0) {
      const problem = `It misses the supply of ${economy.goodLabel(j)} by ${share} of that supply`;
      throw new Invalid(
        `document.allocation: ${problem}, and at most ${MOST_IMBALANCE} is allowed.`,
      );
    }
    if (compare(share, imbalance) > 0) imbalance = share;
  }
  return imbalance;
}
