export { checkPricesExact, type ExactPriceCheck } from "./check-prices.js";
export { checkWitnessExact, type ExactWitness, type ExactWitnessCheck } from "./check-witness.js";
export {
  type AnyExactEconomy,
  type ExactAllocation,
  type ExactEconomy,
  type ExactFisherMarket,
  type ExactUtility,
  parseEconomyExact,
  rebalanceExact,
} from "./economy.js";
export type { ExactCheckOptions } from "./instance.js";
export type { ExactNumber, ExactVector } from "./numbers.js";
export { parseExactResult } from "./parse-result.js";
export {
  type ExactOptions,
  type ExactResult,
  type ExactUndecided,
  type QuasiEquilibrium,
  testAllocationExact,
} from "./test-allocation.js";
