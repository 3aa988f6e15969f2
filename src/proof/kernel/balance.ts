import { decide, Invalid } from "./decide.js";
import type { Economy } from "./economy.js";
import type { Claim } from "./format.js";
import { FRACTIONS } from "./fractions.js";
import { type Arithmetic, Imprecise, type Written } from "./real.js";
import { compare } from "./written.js";

/** The share of a good's supply by which a document's allocation may miss it. */
const MOST_IMBALANCE = 1e-9;
/** Only fractions can show that there is no imbalance, but on more amounts they would double the time. */
const FEW_AMOUNTS = 2000;

/**
 * A bound, of two digits, on the share of any good's supply by which the allocation misses it. No
 * proof needs the allocation to add up, so this is a part of the claim, and not a tolerance.
 */
export function imbalanceOf(economy: Economy, claim: Partial<Claim>): Written {
  const isExact =
    economy.count * economy.goods <= FEW_AMOUNTS || ("epsilon" in claim && claim.epsilon === 0);

  function boundIn(numbers: Arithmetic): Written {
    const { zero } = numbers;
    if (isExact && numbers !== FRACTIONS) throw new Imprecise();
    let imbalance: Written = 0;
    for (const [j, left] of economy.leftover(numbers).entries()) {
      const gap = zero.minus(left.min(claim.freeDisposal ? zero : zero.minus(left)));
      const share = gap.over(economy.supply(numbers)[j]).roundedUp(2);
      if (compare(share, imbalance) > 0) imbalance = share;
      if (compare(share, MOST_IMBALANCE) <= 0) continue;
      if (numbers !== FRACTIONS) throw new Imprecise();
      throw new Invalid(
        `document.allocation: It misses the supply of ${economy.goodLabel(j)} by ${share} of that ` +
          `supply, and at most ${MOST_IMBALANCE} is allowed.`,
      );
    }
    return imbalance;
  }
  return decide(boundIn, () => "whether the allocation adds up");
}
