import { dot, plus, scaled, sum } from "../../numeric/vector.js";
import { firstStairs } from "./noise.js";
import { NEXT_TO_NOTHING, type Oracle, UNDERFLOW } from "./oracle.js";
import type { Sample } from "./sample.js";
import { notMonotone } from "./satiation.js";

/** A contradiction must pass this share of the bundles' worth, so a rough gradient is not one. */
const SLOPE_DOUBT = 1e-6;
/** And this share of the values themselves. */
const VALUE_DOUBT = 1e-10;
/** A probe within this share of the tangent plane's worth is on it. */
const ON_PLANE = 1e-12;
/** No probe holds more of a good than this many times the larger of the bundle and the average. */
const FARTHEST = 100;

/**
 * Looks around a sample for an answer that the declared shape rules out. A certificate treats the
 * sample's tangent plane as a bound, so the probes lie on that plane, near and far, where a
 * utility such as x² + y² or a mistyped gradient shows itself. No finite search can prove a shape.
 */
export function probeShape(oracle: Oracle, sample: Sample): void {
  const { bundle, gradient, excess = 0 } = sample;
  const worth = dot(gradient, bundle);
  // A slope that is all differencing error, as on a flat floor, gives no plane to contradict.
  if (!(worth > excess && worth < Infinity)) return;
  const probe = (other: number[]) => checkPair(oracle, sample, other, oracle.value(other));
  const typical = oracle.typical();
  for (let j = 0; j < bundle.length; j++) {
    const farthest = FARTHEST * Math.max(bundle[j], typical[j]);
    const far = Math.min(farthest, (0.99 * worth) / gradient[j]);
    const near = scaled([0.003, -0.003, -0.5], bundle[j]);
    for (const extra of [...scaled([1, 0.5, 0.15, 0.01, 1e-4], far), ...near]) {
      // More of good j, paid for by less of everything.
      const other = scaled(bundle, 1 - (extra * gradient[j]) / worth);
      other[j] += extra;
      probe(other);
    }
  }
  for (const factor of [0.5, 0.997, 1.003, 2]) probe(scaled(bundle, factor));
}

/** Throws if the value at another bundle contradicts the sample. */
export function checkPair(oracle: Oracle, sample: Sample, other: number[], value: number): void {
  const { bundle, gradient, excess = 0 } = sample;
  const worth = dot(gradient, bundle);
  const otherWorth = dot(gradient, other);
  const gain = value - sample.value;
  const doubt =
    SLOPE_DOUBT * (worth + otherWorth) + VALUE_DOUBT * Math.abs(sample.value) + excess + UNDERFLOW;
  const isReal = (discrepancy: number) =>
    discrepancy > doubt &&
    discrepancy >
      doubt + roundingAt(oracle, bundle, sample.value) + roundingAt(oracle, other, value);
  const report = (broken: string, remedy: string) =>
    oracle.error(
      `is not ${broken}: it is ${value} at ${oracle.place(other)}, above its tangent plane at ` +
        `${oracle.place(bundle)}. ${oracle.utility.gradient ? "Check its gradient. " : ""}${remedy}`,
    );

  if (other.every((x, j) => Math.sign(gain) * (x - bundle[j]) <= 0) && isReal(Math.abs(gain))) {
    throw gain < 0
      ? notMonotone(oracle, bundle, sample.value, other, value)
      : notMonotone(oracle, other, value, bundle, sample.value);
  }
  if (oracle.utility.shape === "quasi-concave") {
    if (otherWorth - worth <= ON_PLANE * worth && isReal(gain)) {
      throw report("quasi-concave", "Preferences must be convex.");
    }
  } else if (isReal(gain - (otherWorth - worth))) {
    throw report("concave", 'If it is only quasi-concave, declare shape: "quasi-concave".');
  }
}

/**
 * Near zero, log(1 + x) moves in stairs that are far larger than its values' own last digits. They
 * take many calls to measure, so this is asked only before an accusation.
 */
function roundingAt(oracle: Oracle, bundle: number[], value: number): number {
  const typical = oracle.typical();
  const positive = plus(bundle, typical, NEXT_TO_NOTHING);
  const stairs = sum(firstStairs((at) => oracle.value(at), positive, value, typical));
  const rise = Math.abs(oracle.value(plus(bundle, typical)) - value);
  return Math.min(stairs, SLOPE_DOUBT * rise) || 0;
}
