import { toArray, type Vector } from "../numeric/vector.js";
import type { Oracle } from "./oracle.js";

/** A level this close to the cap, relative to it, is at the cap. */
const AT_CAP = 1e-12;
/** The two probes above a bundle, as multiples of the bundle plus the average endowment. */
const NEAR = 1e-3;
const FAR = 1e3;

/** Whether a level is above another by more than the given relative rounding. */
export function exceeds(level: number, other: number, rounding: number): boolean {
  return level > (other === -Infinity ? other : other + rounding * Math.abs(other));
}

export function isAtCap(level: number, cap: number): boolean {
  return cap < Infinity && level >= cap - AT_CAP * Math.abs(cap);
}

/**
 * Whether nothing beats a bundle, for a utility that states no cap. A concave utility that stays
 * flat when every good rises is flat for good. One that rises again later has a thick
 * indifference curve, for which "as good" and "better" cost different sums, and is refused.
 */
export function probeSatiation(oracle: Oracle, bundle: Vector, value: number): boolean {
  if (value === -Infinity) return false;
  const typical = oracle.typical();
  const plus = (share: number) => toArray(bundle).map((x, j) => x + share * (x + typical[j]));
  const [near, far] = [plus(NEAR), plus(FAR)];
  const riseTo = (more: number[]) => {
    const next = oracle.value(more);
    if (next >= value - FAR * AT_CAP * Math.abs(value))
      return isAtCap(value, next) ? 0 : next - value;
    throw oracle.error(
      `is not monotone: it falls from ${value} at ${oracle.place(bundle)} to ${next} at ` +
        `${oracle.place(more)}. More of a good must never be worse.`,
    );
  };
  if (riseTo(near) > 0) return false;
  // Values can lose to rounding a rise that the gradient still shows.
  if (oracle.utility.gradient && oracle.gradient(near).some((slope) => slope > 0)) return false;
  const rise = riseTo(far);
  if ((rise * NEAR) / FAR <= 2 * AT_CAP * Math.abs(value)) return rise === 0;
  throw oracle.error(
    `is flat just above ${oracle.place(bundle)} and rises again by ${oracle.place(far)}. That is ` +
      "not concave, and such thick indifference curves are not supported. Give it some slope there.",
  );
}
