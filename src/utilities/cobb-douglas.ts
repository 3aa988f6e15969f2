import type { Vector } from "../numeric/vector.js";
import { Ces } from "./ces.js";
import { readParameters, readWeights, type Utility } from "./utility.js";

/** Πxⱼ^(aⱼ/Σa): the consumer spends the fixed share aⱼ/Σa on good j. */
export function cobbDouglas(parameters: { weights: Vector }): Utility {
  readParameters(parameters, ["weights"]);
  return new Ces(readWeights(parameters.weights, "weights"), 0);
}
