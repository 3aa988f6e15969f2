import type { Allocation, AnyEconomy } from "../economy/economy.js";
import { readPrices } from "../economy/numeraire.js";
import { reach } from "../expenditure/demand.js";
import { Instance } from "../expenditure/instance.js";
import { HELPINGS } from "../expenditure/oracle/free-goods.js";
import { Oracle } from "../expenditure/oracle/oracle.js";
import { readCount, readNumber, readObject } from "../input/read.js";
import { dot, scaled, sum, toArray, type Vector } from "../numeric/vector.js";
import type { CheckOptions } from "./types.js";

export interface UtilityLosses {
  consumers: {
    /** The utility of the allocated bundle. */
    utility: number;
    /** The most utility that the consumer's income buys. It is `Infinity` if there is no most. */
    bestUtility: number;
    /** How much better that is, or 0 if the allocated bundle is at least as good. */
    loss: number;
  }[];
  largestLoss: number;
  /** The mean of |p·xᵢ − p·ωᵢ|, in units of the numeraire. */
  averageBudgetGap: number;
}

/**
 * The other measures of the paper's appendix, at given prices: how much utility each consumer loses
 * against their best affordable bundle, and the average budget gap. Unlike ε, a loss depends on how
 * the utility is scaled.
 */
export function utilityLosses(
  economy: AnyEconomy,
  allocation: Allocation,
  prices: Vector,
  options?: CheckOptions,
): UtilityLosses {
  const instance = new Instance(economy, allocation, options);
  const { market } = instance;
  const normalized = readPrices(prices, instance.numeraire);
  const incomes = market.consumers.map(({ endowment }) => dot(normalized, endowment));
  const charged = instance.inMoney ? toArray(prices) : normalized;
  const consumers = incomes.map((income, i) => {
    const oracle = new Oracle(market, i, instance);
    const utility = oracle.value(allocation[i]);
    if (
      utility === Infinity ||
      (utility === 0 && oracle.value(market.supply) === 0 && oracle.utility.level?.(market.supply))
    ) {
      throw oracle.error(`is ${utility}, beyond floating point. Scale its weights to add up to 1.`);
    }
    const bestUtility = bestAffordable(instance, oracle, i, charged, income);
    return { utility, bestUtility, loss: bestUtility > utility ? bestUtility - utility : 0 };
  });
  const gaps = incomes.map((income, i) => Math.abs(dot(charged, allocation[i]) - income));
  return {
    consumers,
    largestLoss: consumers.reduce((largest, { loss }) => Math.max(largest, loss), 0),
    averageBudgetGap: sum(gaps) / gaps.length,
  };
}

function bestAffordable(
  instance: Instance,
  oracle: Oracle,
  consumer: number,
  prices: number[],
  income: number,
): number {
  const { market } = instance;
  const { supply } = market;
  const share = income / dot(prices, supply);
  if (prices.includes(0)) {
    // A utility that gains no less from each further helping of the free goods has no best.
    const [first, second, third] = HELPINGS.map((helping) =>
      oracle.value(supply.map((total, j) => total * (prices[j] > 0 ? share : helping))),
    );
    if (third === Infinity || third - second > 0.99 * (second - first)) return Infinity;
    if (income === 0) return third;
  }
  if (income === 0) return oracle.value(scaled(supply, 0));
  const best = reach(market, consumer, prices, income, share, instance);
  return best.unbounded ? Infinity : oracle.value(scaled(supply, best.multiple));
}

export interface ConvertedEpsilon {
  /** ε̂ = ελ√ℓ/h. */
  utilityLoss: number;
  /** max(ε̂, ε), which covers the budget gaps too. */
  budgetGap: number;
}

/**
 * The paper's conversion of ε to a bound ε̂ on the utility loss, for λ-Lipschitz utilities and
 * prices on the simplex. It holds for a consumer whose best affordable bundle has at least ε/h of
 * every good. At a corner the loss can be larger, so measure it with `utilityLosses`.
 */
export function convertEpsilon(parameters: {
  epsilon: number;
  lambda: number;
  /** h, the number of consumers. */
  types: number;
  goods: number;
}): ConvertedEpsilon {
  readObject(parameters, "", ["epsilon", "lambda", "types", "goods"]);
  const epsilon = readNumber(parameters.epsilon, "epsilon", "non-negative");
  const lambda = readNumber(parameters.lambda, "lambda", "positive");
  const perConsumer = epsilon / readCount(parameters.types, "types");
  const utilityLoss = perConsumer * lambda * Math.sqrt(readCount(parameters.goods, "goods"));
  return { utilityLoss, budgetGap: Math.max(utilityLoss, epsilon) };
}
