export * from "./coalitions/index.js";
export { InputError, type InputErrorCode } from "./input/error.js";
export * from "./kappa/index.js";
export type { Vector } from "./numeric/vector.js";
export * from "./tester/index.js";
export * from "./utilities/index.js";
