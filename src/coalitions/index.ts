export { approximateCaratheodory, type UniformCombination } from "./approximate-caratheodory.js";
export { type Coalition, type CoalitionCheck, checkCoalition, type Member } from "./coalition.js";
export { coalitionFromWitness } from "./from-witness.js";
export { type EqualTreatmentResult, replicate, testEqualTreatment } from "./replica.js";
export {
  type CoreOptions,
  type CoreProgress,
  type CoreResult,
  type CoreStats,
  testCore,
} from "./test-core.js";
