import type { Market } from "../economy/market.js";
import { findCrossing } from "../numeric/root.js";
import { scaled, type Vector } from "../numeric/vector.js";
import type { Contour } from "./contour.js";
import { contourThrough } from "./contour-through.js";
import { NEXT_TO_NOTHING, type Work } from "./oracle/oracle.js";

/** A cost this close to the income, relative to it, spends it. */
const SPENT = 1e-13;
/** The same for an oracle, whose costs are found by search. */
const ORACLE_SPENT = 1e-9;

/** The highest contour that an income reaches. */
export interface Reach {
  contour: Contour;
  /** The contour passes through this multiple of the total endowment. */
  multiple: number;
  /** Whether the consumer can afford ever higher contours, as when a wanted good is free. */
  unbounded: boolean;
}

/**
 * Inverts the expenditure function, for a positive income. Every contour crosses the ray through
 * the total endowment, so the search is over one number, which `guess` estimates.
 */
export function reach(
  market: Market,
  consumer: number,
  prices: Vector,
  income: number,
  guess: number,
  work: Work,
): Reach {
  const through = (multiple: number) =>
    contourThrough(market, consumer, scaled(market.supply, multiple), work, true);
  const spent = market.consumers[consumer].utility.cheapest ? SPENT : ORACLE_SPENT;
  const [least, greatest] = [NEXT_TO_NOTHING, 1 / NEXT_TO_NOTHING];
  let best: Reach | undefined;
  const overspend = (multiple: number) => {
    const contour = through(multiple);
    const excess = contour.expenditure(prices) / income - 1;
    if (excess > spent) return excess;
    best = { contour, multiple, unbounded: !contour.satiated && multiple >= greatest };
    return excess >= -spent || contour.satiated ? 0 : excess;
  };

  // With homothetic preferences, cost is proportional to the multiple, and one correction is exact.
  const first = overspend(guess);
  if (first !== 0) {
    findCrossing(overspend, first > -1 ? guess / (1 + first) : guess, least, greatest, true);
  }
  return best ?? { contour: through(least), multiple: least, unbounded: false };
}
