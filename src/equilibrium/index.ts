export { type EfficiencyResult, testEfficiency } from "./efficiency.js";
export {
  type EquilibriumOptions,
  type EquilibriumResult,
  findEquilibrium,
} from "./find-equilibrium.js";
