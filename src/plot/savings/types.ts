/** One consumer's place in a chart of savings. Amounts are values at the chart's prices. */
export interface ConsumerSaving {
  /** Their index in the economy. */
  consumer: number;
  name: string;
  income: number;
  /** Income, less the least cost of being as well off. It is negative for someone who overspends. */
  saving: number;
  /** The saving as a share of income. */
  share: number;
}

/** Everything in a chart of savings. */
export interface SavingsData {
  /** The consumers who have an income and are not satiated, the largest share first. */
  consumers: ConsumerSaving[];
  /** How many of the economy's consumers are not among them, for each reason. */
  omitted: { satiated: number; withoutIncome: number };
  /** The prices at which the savings are measured. */
  prices: number[];
  /** Where they came from: the caller, a finished search for the best, or one that was cut short. */
  pricesAre: "given" | "best" | "best-found";
  /** The ε that was given, or else the smallest that these prices support. */
  epsilon: number;
  /** The saving that ε allows each consumer: ε divided by the number of consumers. */
  threshold: number;
  averageIncome: number;
  /** The prices make the allocation ε-Walrasian for every ε above this, as in `checkPrices`. */
  supportedEpsilon: number;
  /** Present if the prices, or the search for them, settle whether it is so at the given ε. */
  verdict?: "walrasian" | "not-walrasian";
  /** How many consumers' bundles cost more than ε above or below their income. */
  offBudget: number;
  /** Whether no allocation was given, so that everyone keeps their endowment. */
  beforeTrade: boolean;
  /** Why the work stopped early. If nobody's saving was found by then, there are no `consumers`. */
  unfinished?: { reason: string };
}
