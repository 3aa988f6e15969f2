import { readNumber } from "../input/read.js";
import type { Vector } from "../numeric/vector.js";
import { additiveCes } from "./additive-ces.js";
import { readParameters, type Utility } from "./utility.js";

/** Σaⱼ√(xⱼ + θ): the strongly concave example of the paper's appendix. */
export function sqrtShifted(parameters: { weights: Vector; shift: number }): Utility {
  const { weights, shift } = readParameters(parameters, ["weights", "shift"]);
  return additiveCes({ weights, rho: 0.5, shift: readNumber(shift, "shift", "non-negative") });
}
