import { readMarket } from "../economy/market.js";
import { rebalance } from "../economy/rebalance.js";
import { InputError } from "../input/error.js";
import { parseEconomy } from "../json/index.js";
import type { Context } from "./command.js";
import { figure, namesOf } from "./format.js";

/** The document, with its allocation rebalanced if that was asked for. */
export function load({ bytes, flags, note }: Context) {
  const { economy, allocation: given } = parseEconomy(bytes);
  let allocation = given;
  if (given && flags.has("rebalance")) {
    allocation = rebalance(economy, given);
    const change = allocation.reduce(
      (most, bundle, i) =>
        Math.max(most, ...bundle.map((x, j) => Math.abs(x / given[i][j] - 1) || 0)),
      0,
    );
    note(`Rebalanced: no amount changed by more than ${figure(100 * change, 2)}%.`);
  }
  return { economy, allocation, names: namesOf(economy), supply: readMarket(economy).supply };
}

export function needed<T>(allocation: T | undefined): T {
  if (allocation) return allocation;
  const remedy = 'Add "allocation", with one bundle for each consumer.';
  throw new InputError("missing", "allocation", `is missing. ${remedy}`);
}
