import type { Allocation, Economy } from "../economy/economy.js";
import { Instance } from "../expenditure/instance.js";
import { COST_DOUBT, contradiction } from "../expenditure/oracle/oracle.js";
import { InputError } from "../input/error.js";
import { readVector } from "../input/read.js";
import { showPoint } from "../input/text.js";
import { dot, scaled, type Vector } from "../numeric/vector.js";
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

export interface PriceCheck {
  /** The prices make the allocation ε-Walrasian for every ε above this. */
  epsilon: number;
  /** The prices, scaled so that the numeraire is worth 1. */
  prices: number[];
  consumers: Account[];
  /** Whether some utility gave no gradient, so that `epsilon` rests on finite differences. */
  finiteDifferences: boolean;
}

/**
 * How good given prices are, straight from the definition and without any search over prices.
 * They may be at any scale, and some may be zero.
 */
export function checkPrices(
  economy: Economy,
  allocation: Allocation,
  prices: Vector,
  options?: CheckOptions,
): PriceCheck {
  const instance = new Instance(economy, allocation, options);
  const normalized = readPrices(prices, instance.numeraire);
  const consumers: Account[] = [];
  const epsilon = epsilonAt(instance, normalized, consumers);
  const { finiteDifferences } = instance.stats;
  return { epsilon, prices: normalized, consumers, finiteDifferences };
}

export function readPrices(prices: Vector, numeraire: number[], path = "prices"): number[] {
  const copy = readVector(prices, path, "non-negative", numeraire.length);
  const largest = Math.max(...copy);
  if (largest === 0) throw new InputError("out-of-range", path, "are all 0. Make one positive.");
  // Prices that are normalised already keep every bit, so a result can be checked to its last
  // digit.
  if (Math.abs(dot(copy, numeraire) - 1) <= copy.length * Number.EPSILON) return copy;
  const tame = copy.map((price) => price / largest);
  return scaled(tame, 1 / dot(tame, numeraire));
}

/** `dot` again, kept apart so that the engine specialises it to the arrays of a long pass. */
export function costOf(bundle: Vector, prices: Float64Array): number {
  let cost = 0;
  for (let j = 0; j < prices.length; j++) cost += prices[j] * bundle[j];
  return cost;
}

/** F(p): the largest budget gap, or h times the largest saving if that is more. */
export function epsilonAt(instance: Instance, prices: Vector, accounts?: Account[]): number {
  const { market, allocation } = instance;
  const count = market.consumers.length;
  const packed = new Float64Array(prices);
  const average = dot(prices, market.supply) / count;
  let epsilon = 0;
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
