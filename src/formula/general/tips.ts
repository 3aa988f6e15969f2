import type { Iterate } from "./iterate.js";
import { settle } from "./newton.js";

/** A norm below this share of the sizes within it is at its tip. */
const AT_TIP = 1e-12;

/**
 * Newton's method, where norms may be at their tips, as a standard deviation is under full
 * insurance. There are no derivatives there, so such a norm is replaced by the constraints that keep
 * it at 0. `near` gives, for each norm, a distance from the tip at which that is worth trying.
 */
export function settleAtTips(
  iterate: Iterate,
  hasMultipliers = false,
  near: number[] = [],
): boolean {
  const { program, point } = iterate;
  if (program.norms.length > 0) program.linearize(point, () => 0);
  const tips = program.norms.flatMap((norm, k) =>
    -norm.cell.value <= (near[k] ?? AT_TIP * norm.size(point)) ? [k] : [],
  );
  if (tips.length > 0) {
    const held = iterate.fresh(program.atTips(tips));
    Object.assign(held.point, point);
    if (hasMultipliers) Object.assign(held.multipliers, iterate.multipliers);
    if (settle(held, hasMultipliers)) {
      const { spent, bound, gap, noise, ratio } = held;
      Object.assign(point, held.point);
      Object.assign(iterate, { spent, bound, gap, noise, ratio });
      return true;
    }
    // From the tip itself there is no slope to follow.
    if (near.length === 0) return false;
  }
  return settle(iterate, hasMultipliers);
}
