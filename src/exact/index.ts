export { checkPricesExact, type ExactPriceCheck } from "./check-prices.js";
export { checkWitnessExact, type ExactWitness, type ExactWitnessCheck } from "./check-witness.js";
export {
  type ExactAllocation,
  type ExactCheckOptions,
  type ExactEconomy,
  type ExactUtility,
  type ExactVector,
  parseEconomyExact,
  rebalanceExact,
} from "./instance.js";
export { parseExactResult } from "./parse-result.js";
export type { ExactNumber } from "./rational.js";
export {
  type ExactOptions,
  type ExactResult,
  type QuasiEquilibrium,
  testAllocationExact,
} from "./test-allocation.js";
