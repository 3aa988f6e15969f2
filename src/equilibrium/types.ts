import type { Numeraire } from "../economy/economy.js";
import type { ThrownAway } from "../economy/thrown-away.js";
import type { OracleStats } from "../expenditure/oracle/oracle.js";
import type { Limits } from "../input/limits.js";
import type { Vector } from "../numeric/vector.js";

export interface EquilibriumOptions extends Limits {
  /** Prices to start from, at any scale. Where there are several equilibria, this selects one. */
  start?: Vector | undefined;
  /** The bundle worth 1 at the returned prices, as for `testAllocation`. */
  numeraire?: Numeraire | undefined;
  /**
   * The largest excess demand, as a share of a good's supply, and the largest ε, as a share of the
   * value of all goods. The default is 1e-9, or 1e-7 where a utility is an oracle.
   */
  tolerance?: number | undefined;
  /** The most times to compute total demand. The default is 500,000. */
  maxIterations?: number | undefined;
  /** `error` is that of the best point checked so far, or the method's own estimate if that is less. */
  onProgress?: ((progress: { iterations: number; error: number }) => void) | undefined;
}

export type EquilibriumResult = ThrownAway & {
  prices: number[];
  /** It adds up to the supply. What is left of a free good stays with its owners. */
  allocation: number[][];
  /**
   * What `checkPrices` gives for these prices and this allocation, or a rough bound above that if
   * the time ran out before an oracle or a formula could be checked.
   */
  epsilon: number;
  /** Demand less supply, before the bundles were made to add up. */
  excessDemand: number[];
  stats: OracleStats & { iterations: number };
} & ({ status: "found" } | { status: "not-found"; reason: string });

export interface EquilibriaResult {
  /** Each is `found`. They are in order of the first good's price, then the second's, and so on. */
  equilibria: EquilibriumResult[];
  /**
   * Present if none was found, if a limit cut the search short, or if one is known to be missing.
   */
  reason?: string;
  stats: OracleStats & { iterations: number };
}
