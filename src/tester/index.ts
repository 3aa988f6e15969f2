export type { DisposalOptions } from "../economy/allocation.js";
export type {
  Allocation,
  AnyEconomy,
  Buyer,
  Consumer,
  Economy,
  FisherMarket,
  Numeraire,
} from "../economy/economy.js";
export { rebalance } from "../economy/rebalance.js";
export type { ThrownAway, Waste } from "../economy/thrown-away.js";
export { type Account, checkPrices, type PriceCheck } from "./check-prices.js";
export { checkWitness, type WitnessCheck } from "./check-witness.js";
export { testAllocationByEllipsoid } from "./ellipsoid/search.js";
export { type TradeSet, type TradeSetOptions, tradeSets } from "./ellipsoid/trade-sets.js";
export {
  type ConvertedEpsilon,
  convertEpsilon,
  type UtilityLosses,
  utilityLosses,
} from "./other-notions.js";
export { smallestEpsilon, testAllocation } from "./search.js";
export type {
  CheckOptions,
  EpsilonBounds,
  Progress,
  SearchOptions,
  SmallestEpsilon,
  Stats,
  TestOptions,
  TestResult,
  Witness,
} from "./types.js";
