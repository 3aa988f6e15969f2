import type { Vector } from "../numeric/vector.js";
import type { Utility } from "../utilities/utility.js";

export interface Consumer {
  /** Used in messages and pictures. */
  name?: string;
  utility: Utility;
  /** How much of each good the consumer owns before trade. */
  endowment: Vector;
}

/** An exchange economy. Somebody must own some of every good. */
export interface Economy {
  consumers: readonly Consumer[];
  /** The goods' names, used in messages and pictures. */
  goods?: readonly string[];
}

/** One bundle for each consumer. Together they must add up to the endowments. */
export type Allocation = readonly Vector[];

/**
 * The bundle that is worth 1, and so the unit of ε. The default is one of each good, which puts
 * prices on the paper's simplex. `"total"` is the whole endowment, which makes ε a share of all
 * wealth, whatever units the goods are measured in.
 */
export type Numeraire = "total" | Vector;
