import type { Allocation, AnyEconomy } from "../economy/economy.js";
import { readPrices } from "../economy/numeraire.js";
import { type ThrownAway, thrownAwayIn } from "../economy/thrown-away.js";
import { Instance } from "../expenditure/instance.js";
import { assumptionsOf, COST_DOUBT, contradiction } from "../expenditure/oracle/oracle.js";
import { showPoint } from "../input/text.js";
import { dot, toArray, type Vector } from "../numeric/vector.js";
import type { CheckOptions } from "./types.js";

/** One consumer's position at given prices. */
export interface Account {
  /** The value of the endowment. */
  income: number;
  /** The value of the allocated bundle. */
  spending: number;
  /** |spending − income|, which the definition holds to ε. */
  budgetGap: number;
  /** Income less the least cost of doing as well, which the definition holds to ε/h. */
  saving: number;
  /** Nothing is better than this consumer's bundle, so their saving does not count. */
  satiated: boolean;
}

export interface PriceCheck extends ThrownAway {
  /** The prices make the allocation ε-Walrasian for every ε above this. */
  epsilon: number;
  /** The prices, scaled so that the numeraire is worth 1. Prices in money stay as they are. */
  prices: number[];
  consumers: Account[];
  /** Whether some utility gave no gradient, so that `epsilon` rests on finite differences. */
  finiteDifferences: boolean;
  /** Present if the shape of some formula could not be proved, so that `epsilon` assumes it. */
  shapeAssumed?: true;
}

/**
 * How good given prices are, straight from the definition and without any search over prices.
 * Some may be zero. They may be at any scale, except in a Fisher market, where they are in money.
 * There, prices that do not value the supply at the sum of the budgets are judged both as they
 * stand and rescaled to that sum, and the worse of the two counts.
 */
export function checkPrices(
  economy: AnyEconomy,
  allocation: Allocation,
  prices: Vector,
  options?: CheckOptions,
): PriceCheck {
  const instance = new Instance(economy, allocation, options);
  return { ...priceCheck(instance, prices), ...thrownAwayIn(instance.market, allocation) };
}

/** The same for a validated economy. */
export function priceCheck(instance: Instance, prices: Vector, path = "prices"): PriceCheck {
  const normalized = readPrices(prices, instance.numeraire, path);
  const consumers: Account[] = [];
  const epsilon = epsilonAt(instance, normalized, consumers);
  const { finiteDifferences } = instance.stats;
  const check = {
    epsilon,
    prices: normalized,
    consumers,
    finiteDifferences,
    ...assumptionsOf(instance.market),
  };
  return instance.inMoney ? inMoney(check, toArray(prices), instance) : check;
}

/** Costs are proportional to the level of prices, and budgets are not. */
function inMoney(
  check: PriceCheck,
  prices: number[],
  { numeraire, leftover }: Instance,
): PriceCheck {
  const level = dot(prices, numeraire);
  if (prices.every((price, j) => price === check.prices[j])) return check;
  let epsilon = Math.max(check.epsilon, leftover ? dot(prices, leftover) : 0);
  const consumers = check.consumers.map(({ income, satiated, ...rescaled }) => {
    const spending = level * rescaled.spending;
    const budgetGap = Math.abs(spending - income);
    const saving = income - level * (income - rescaled.saving);
    epsilon = Math.max(epsilon, budgetGap, satiated ? 0 : check.consumers.length * saving);
    return { income, spending, budgetGap, saving, satiated };
  });
  return { ...check, epsilon, prices, consumers };
}

/** `dot` again, kept apart so that the engine specialises it to the arrays of a long pass. */
export function costOf(bundle: Vector, prices: Float64Array): number {
  let cost = 0;
  for (let j = 0; j < prices.length; j++) cost += prices[j] * bundle[j];
  return cost;
}

/** F(p): the largest of the budget gaps, h times the savings, and the value of what is left over. */
export function epsilonAt(instance: Instance, prices: Vector, accounts?: Account[]): number {
  const { market, allocation } = instance;
  const count = market.consumers.length;
  const packed = new Float64Array(prices);
  const average = dot(prices, market.supply) / count;
  let epsilon = instance.leftover ? dot(prices, instance.leftover) : 0;
  for (let i = 0; i < count; i++) {
    const income = costOf(market.consumers[i].endowment, packed);
    const spending = costOf(allocation[i], packed);
    const contour = instance.contour(i);
    const expenditure = contour.expenditure(packed);
    if (expenditure > spending + COST_DOUBT * (spending + COST_DOUBT * average)) {
      throw contradiction(
        market,
        i,
        `at prices ${showPoint(prices)} the least cost is ${expenditure}, but ` +
          `the allocated bundle costs ${spending}`,
      );
    }
    const { satiated } = contour;
    const budgetGap = Math.abs(spending - income);
    const saving = income - Math.min(expenditure, spending);
    epsilon = Math.max(epsilon, budgetGap, satiated ? 0 : count * saving);
    accounts?.push({ income, spending, budgetGap, saving, satiated });
  }
  return epsilon;
}
