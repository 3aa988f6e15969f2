import type { Vector } from "../numeric/vector.js";
import type { Utility } from "../utilities/utility.js";

export interface Consumer {
  /** Used in messages and pictures. */
  name?: string | undefined;
  utility: Utility;
  /** How much of each good the consumer owns before trade. */
  endowment: Vector;
}

/** An exchange economy. Somebody must own some of every good. */
export interface Economy {
  consumers: readonly Consumer[];
  /** The goods' names, used in messages and pictures. */
  goods?: readonly string[] | undefined;
}

/** A consumer in a Fisher market, who brings money and no goods. */
export interface Buyer {
  /** Used in messages and pictures. */
  name?: string | undefined;
  utility: Utility;
  budget: number;
}

/**
 * A fixed supply, sold to consumers with budgets. It is the exchange economy in which each of them
 * owns their budget's share of every good, with prices and ε in the budgets' money.
 */
export interface FisherMarket {
  /** How much there is of each good. */
  supply: Vector;
  consumers: readonly Buyer[];
  /** The goods' names, used in messages and pictures. */
  goods?: readonly string[] | undefined;
}

/** What every function takes as its economy. */
export type AnyEconomy = Economy | FisherMarket;

/** One bundle for each consumer. Together they must add up to the supply. */
export type Allocation = readonly Vector[];

/**
 * The bundle that is worth 1, and so the unit of ε. The default is one of each good, which puts
 * prices on the paper's simplex; in a Fisher market it is money. `"total"` is the whole endowment,
 * which makes ε a share of all wealth, whatever units the goods are measured in. A good's name
 * stands for one unit of that good.
 */
export type Numeraire = "total" | (string & {}) | Vector;
