export { type FindPointResult, findPoint } from "./find-point.js";
export { type ConvexFunction, type MinimizeResult, minimize } from "./minimize.js";
export type { SolverOptions, Step } from "./search.js";
export type { ConvexSet, Cut } from "./set.js";
