export { type Demand, demand } from "./demand.js";
export { type EfficiencyResult, testEfficiency } from "./efficiency.js";
export { findEquilibria } from "./find-equilibria.js";
export { findEquilibrium } from "./find-equilibrium.js";
export type { EquilibriaResult, EquilibriumOptions, EquilibriumResult } from "./types.js";
