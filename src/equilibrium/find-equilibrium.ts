import type { AnyEconomy } from "../economy/economy.js";
import { failure, success } from "./results.js";
import { Search } from "./search.js";
import type { EquilibriumOptions, EquilibriumResult } from "./types.js";

/**
 * Looks for a Walrasian equilibrium. `found` means that markets clear, budgets balance and
 * `checkPrices` agrees, all within the tolerance. Otherwise it returns the best point that it saw.
 *
 * It smooths the economy with a barrier until its equilibrium is plain, and follows that
 * equilibrium as the barrier falls to zero. That takes some tens of Newton steps, or a handful if
 * demand is smooth.
 */
export function findEquilibrium(
  economy: AnyEconomy,
  options: EquilibriumOptions = {},
): EquilibriumResult {
  const search = new Search(economy, options);
  const found = search.anywhere();
  return found ? success(search, found) : failure(search);
}
