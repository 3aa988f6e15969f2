import { InputError } from "../input/error.js";
import { readList, readNumber, readObject, readVector } from "../input/read.js";
import { scaled } from "../numeric/vector.js";
import type { AnyEconomy, Consumer, FisherMarket } from "./economy.js";

/** A first consumer with an endowment makes an exchange economy, whatever else is there. */
export function isFisherMarket(economy: AnyEconomy): economy is FisherMarket {
  const first: { endowment?: unknown; budget?: unknown } | undefined = economy.consumers[0];
  const { supply } = economy as Partial<FisherMarket>;
  return first?.endowment === undefined && (supply !== undefined || first?.budget !== undefined);
}

/** Validates the supply and the budgets. The rest is validated as an exchange economy's is. */
export function readBudgets(market: FisherMarket) {
  const supply = readVector(market.supply, "supply", "non-negative");
  let [money, lost] = [0, 0];
  const budgets = Array.from(readList(market.consumers, "consumers"), (buyer, i) => {
    const path = `consumers[${i}]`;
    if ((readObject(buyer, path) as Partial<Consumer>).endowment !== undefined) {
      const problem = "has an endowment, but consumers[0] has none. Give everyone the same kind";
      throw new InputError("wrong-type", path, `${problem} of wealth: an endowment or a budget.`);
    }
    if (buyer.budget === undefined) readObject(buyer, path, ["name", "utility", "budget"]);
    const budget = readNumber(buyer.budget, `${path}.budget`, "non-negative");
    // Kahan's compensation keeps the total true to its last digit among a million buyers.
    const total = money + (budget - lost);
    [money, lost] = [total, total - money - (budget - lost)];
    return budget;
  });
  if (money !== 0) return { supply, budgets, money: Number.isNaN(money) ? Infinity : money };
  const problem = "all have a budget of 0. Give at least one of them some money.";
  throw new InputError("out-of-range", "consumers", problem);
}

/** The buyers as owners, each of their budget's share of every good. */
export function asOwners({ consumers }: FisherMarket, supply: number[], money: number): Consumer[] {
  return Array.from(consumers, ({ name, utility, budget }) => ({
    name,
    utility,
    endowment: scaled(supply, budget / money),
  }));
}
