import type { Deadline } from "../input/deadline.js";
import { type BuiltIn, KEPT } from "../utilities/utility.js";
import type { Allocation } from "./economy.js";
import type { Market } from "./market.js";

/** To give up less than this share of an amount is rounding. */
const SPECK = 1e-9;

/** A consumer who is better off with only a part of their bundle. */
export interface Waste {
  consumer: number;
  /** What they throw away of each good. */
  amounts: number[];
}

/** The part of a result that says what is thrown away. */
export interface ThrownAway {
  /** Present if some formula falls at its consumer's bundle, unless the time ran out first. */
  thrownAway?: Waste[];
}

export function thrownAwayIn(
  market: Market,
  allocation: Allocation,
  deadline?: Deadline,
): ThrownAway {
  if (!market.hasFormulas) return {};
  const find = () =>
    market.consumers.flatMap(({ utility }, consumer) => {
      const bundle = allocation[consumer];
      const amounts = (utility as BuiltIn)
        [KEPT]?.(bundle)
        ?.map((kept, j) => (kept < bundle[j] * (1 - SPECK) ? bundle[j] - kept : 0));
      return amounts?.some(Boolean) ? [{ consumer, amounts }] : [];
    });
  const thrownAway = deadline ? deadline.attempt(find) : find();
  return thrownAway?.length ? { thrownAway } : {};
}
