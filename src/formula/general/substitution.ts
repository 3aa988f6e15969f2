import { type Curvature, differenceCurvature } from "../../numeric/curvature.js";
import { dot, scaled, type Vector } from "../../numeric/vector.js";
import type { Iterate } from "./iterate.js";
import { NEARLY_FLAT } from "./ldl.js";
import { activeSystem, settle } from "./newton.js";

/** A purchase, or a response to prices, below this share of the cost is rounding. */
const NO_RESPONSE = 1e-9;

/**
 * How a cheapest bundle answers to prices, from Newton's equations. The iterate must be aimed at that
 * bundle. Where there are no derivatives, it takes differences of `cheapest`.
 */
export function substitutionAt(
  iterate: Iterate,
  bundle: number[],
  cheapest: (prices: Vector, found: Float64Array) => void,
): Curvature | undefined {
  const { prices } = iterate;
  const { goods } = iterate.program;
  // Where a whole nest is not bought, the barrier leaves traces of it.
  const trace = NO_RESPONSE * dot(prices, bundle);
  const hasTrace = bundle.some((amount, j) => amount > 0 && prices[j] * amount < trace);
  if (hasTrace || !settle(iterate)) {
    const slopeAt = (moved: Vector) => {
      const found = new Float64Array(goods);
      cheapest(moved, found);
      return scaled(found, -1);
    };
    const matrix = differenceCurvature(slopeAt, prices, scaled(bundle, -1));
    return matrix && { matrix };
  }
  const system = activeSystem(iterate);
  const bought = system.variables.filter((j) => j < goods);
  const matrix = new Float64Array(goods * goods);
  system.factor(NEARLY_FLAT);
  system.gap.fill(0);
  for (const j of bought) {
    system.force.fill(0)[j] = prices[j];
    system.solve();
    for (const i of bought) if (i >= j) matrix[i * goods + j] = prices[i] * system.move[i];
  }
  const responds = bought.some((j) => matrix[j * goods + j] > NO_RESPONSE * iterate.spent);
  return responds ? { matrix } : undefined;
}
