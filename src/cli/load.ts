import { readBundles } from "../economy/allocation.js";
import { readMarket } from "../economy/market.js";
import { rebalance } from "../economy/rebalance.js";
import { InputError } from "../input/error.js";
import { parseEconomy } from "../json/index.js";
import type { Context } from "./command.js";
import { figure, namesOf } from "./format.js";

/** A good that has to be scaled by more than this share is probably mistyped. */
const ROUNDING = 0.05;

/** The document, with its allocation rebalanced if that was asked for. */
export function load({ bytes, flags, note }: Context) {
  const { economy, allocation: given } = parseEconomy(bytes);
  const market = readMarket(economy);
  const { supply } = market;
  const names = namesOf(economy);
  let allocation = given;
  if (given && flags.has("rebalance")) {
    allocation = rebalance(economy, given);
    const changes = readBundles(market, given).map((total, j) => Math.abs(supply[j] / total - 1));
    const most = Math.max(...changes);
    const good = names.good(changes.indexOf(most));
    note(`Rebalanced: no amount changed by more than ${figure(100 * most, 2)}%.`);
    if (most > ROUNDING)
      note(`That is more than rounding. Check the amounts of ${good} for a typo.`);
  }
  return { economy, allocation, names, supply };
}

export function needed<T>(allocation: T | undefined): T {
  if (allocation) return allocation;
  const remedy = 'Add "allocation", with one bundle for each consumer.';
  throw new InputError("missing", "allocation", `is missing. ${remedy}`);
}
