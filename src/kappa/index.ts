export {
  type Guarantee,
  type KappaBoundOptions,
  type KappaBounds,
  kappaBoundFor,
  type NoGuarantee,
} from "./bound-for.js";
export { epsilonBound, kappaBound, type TheoremConstants } from "./theorem.js";
