import { InputError } from "../input/error.js";
import { readList } from "../input/read.js";
import type { Allocation } from "./economy.js";
import { goodLabel, type Market, readTotals } from "./market.js";

/** How far, relative to its supply, the allocation of a good may be from adding up. */
const BALANCE = 1e-9;
/** Amounts written to two digits can miss their total by this share. A wider gap is real. */
export const ROUNDING_GAP = 0.02;

export interface DisposalOptions {
  /**
   * Lets the allocation leave goods over. What is left counts against it: ε is at least its value.
   * By default the allocation has to add up.
   */
  freeDisposal?: boolean | undefined;
}

/** Validates the bundles of an allocation, which need not add up, and returns their sum. */
export function readBundles(market: Market, allocation: Allocation): number[] {
  const count = market.consumers.length;
  readList(allocation, "allocation", count);
  return readTotals(
    count,
    market.goods,
    (i) => allocation[i],
    (i) => `allocation[${i}]`,
  );
}

/** Validates an allocation, and returns what it leaves over under free disposal, if anything. */
export function readLeftover(
  market: Market,
  allocation: Allocation,
  freeDisposal: boolean,
): number[] | undefined {
  const { supply } = market;
  const totals = readBundles(market, allocation);
  const gaps = totals.map((total, j) => (total - supply[j]) / supply[j]);
  const faults = gaps.map((gap) => (freeDisposal ? gap : Math.abs(gap)));
  const good = faults.indexOf(Math.max(...faults));
  if (faults[good] <= BALANCE) {
    const left = freeDisposal && gaps.some((gap) => gap < 0);
    return left ? supply.map((total, j) => Math.max(0, total - totals[j])) : undefined;
  }
  const gap = round(Math.abs(totals[good] - supply[good]), 6);
  throw new InputError(
    "unbalanced",
    "allocation",
    `hands out ${round(totals[good], 12)} of ${goodLabel(market, good)}, but ` +
      `${market.money ? "the supply is" : "the consumers own"} ${round(supply[good], 12)}: ` +
      `${gap} too ${gaps[good] > 0 ? "much" : "little"}. ${remedyForGaps(freeDisposal ? gaps.map((share) => Math.max(0, share)) : gaps)}`,
  );
}

/** What to do about an allocation that misses each good's supply by these shares of it. */
export function remedyForGaps(gaps: number[]): string {
  if (gaps.every((gap) => Math.abs(gap) <= ROUNDING_GAP)) {
    return "If the numbers are rounded, use rebalance(economy, allocation) or --rebalance.";
  }
  return gaps.every((gap) => gap <= BALANCE)
    ? "If goods are really left over, set freeDisposal: true or use --free-disposal."
    : "An allocation cannot hand out more of any good than there is, so check the amounts.";
}

function round(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}
