import { InputError } from "../input/error.js";
import { readFlag, readObject } from "../input/read.js";
import { type DisposalOptions, readBundles } from "./allocation.js";
import type { Allocation, AnyEconomy } from "./economy.js";
import { goodLabel, readMarket } from "./market.js";

/**
 * Makes a rounded allocation add up, by scaling each good to its supply. Zeros stay zero, and the
 * consumers keep their proportions of each good. It scales whatever the gap, so look at the result
 * if the gap may be more than rounding. With `freeDisposal` it only scales down the goods that are
 * handed out beyond their supply, and what is left over stays left over.
 */
export function rebalance(
  economy: AnyEconomy,
  allocation: Allocation,
  options: DisposalOptions = {},
): number[][] {
  const { freeDisposal = false } = readObject(options, "options", ["freeDisposal"]);
  readFlag(freeDisposal, "options.freeDisposal");
  const market = readMarket(economy);
  const totals = readBundles(market, allocation);
  const factors = totals.map((total, j) => {
    if (freeDisposal && total <= market.supply[j]) return 1;
    const factor = market.supply[j] / total;
    if (factor > 0 && factor < Infinity) return factor;
    const problem = `hands out ${total} of ${goodLabel(market, j)}, which cannot be scaled`;
    throw new InputError(
      "unbalanced",
      "allocation",
      `${problem}. Share out its ${market.supply[j]}.`,
    );
  });
  return allocation.map((bundle) => factors.map((factor, j) => bundle[j] * factor));
}
