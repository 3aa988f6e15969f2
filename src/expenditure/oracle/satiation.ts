import { findCrossing } from "../../numeric/root.js";
import { scaled, toArray, type Vector } from "../../numeric/vector.js";
import { AT_CAP } from "../../utilities/utility.js";
import { NEXT_TO_NOTHING, type Oracle, UNDERFLOW } from "./oracle.js";

/** The two probes above a bundle, as multiples of the bundle plus the average endowment. */
const NEAR = 1e-3;
const FAR = 1e3;
/** The edge of a flat stretch is judged by the value this share across it. */
const ACROSS = 0.01;
/** A floor that ends within this share of the average endowment is far inside the tolerance. */
const NEGLIGIBLE_FLOOR = 1e-9;

/** Whether a level is above another by more than the given relative rounding. */
export function exceeds(level: number, other: number, rounding: number): boolean {
  return level > (other === -Infinity ? other : other + rounding * Math.abs(other));
}

export function isAtCap(level: number, cap: number): boolean {
  return cap < Infinity && level >= cap - AT_CAP * Math.abs(cap);
}

/**
 * Whether nothing beats a bundle, for a utility that states no cap. A concave utility that stays
 * flat when every good rises is flat for good. Two kinds of flatness would prove falsehoods, and
 * are refused: one that rises again later, and one that is only the end of the values' digits. A
 * `lenient` caller, who is probing far outside the economy, takes both for satiation, unless the flat stretch is the floor.
 */
export function probeSatiation(oracle: Oracle, bundle: Vector, value: number, lenient = false) {
  const typical = oracle.typical();
  const plus = (share: number, only?: number) =>
    toArray(bundle).map((x, j) => ((only ?? j) === j ? x + share * (x + typical[j]) : x));
  const rises = (more: number[]) => {
    const next = oracle.value(more);
    if (next >= value - FAR * AT_CAP * Math.abs(value)) return !isAtCap(value, next);
    throw notMonotone(oracle, bundle, value, more, next);
  };
  if (value === -Infinity || rises(plus(NEAR))) return false;
  if (lenient) return value > oracle.value(scaled(typical, NEXT_TO_NOTHING)) || !rises(plus(FAR));
  // A faulty utility can be flat along one ray alone, and a false "satiated" hides a saving.
  const alone = (share: number) => typical.map((_, good) => plus(share, good));
  const flatForGood = ![plus(FAR), ...alone(1), ...alone(FAR)].some(rises);
  // A true cap is reached at a slope, so a little below its edge the value is clearly lower.
  const edge = edgeOf(oracle, plus(NEAR), (other) => isAtCap(other, value));
  const below = oracle.value(scaled(edge, 1 - ACROSS));
  if (flatForGood && (isAtCap(below, value) || differs(below, value))) return true;
  if (!flatForGood && value <= oracle.value(scaled(typical, NEXT_TO_NOTHING)))
    probeFloor(oracle, bundle, value);
  throw tooFlat(oracle, bundle);
}

/**
 * For a bundle that is no better than nothing: refuses a utility that stays at that floor up to a
 * subsistence level, since "as good" then costs nothing and "better" does not.
 */
export function probeFloor(oracle: Oracle, bundle: Vector, value: number): void {
  const edge = edgeOf(oracle, scaled(oracle.typical(), FAR), (other) => other > value);
  const beyond = oracle.value(scaled(edge, 1 + ACROSS));
  // Underflow, overflow and rounding make floors too, which the utility leaves imperceptibly.
  const abrupt = value === -Infinity ? beyond > -1 / UNDERFLOW : differs(beyond, value);
  if (!abrupt || edge[0] <= NEGLIGIBLE_FLOOR * oracle.typical()[0]) return;
  throw oracle.error(
    `is flat around ${oracle.place(bundle)}, where it is ${value}, as it is for an empty bundle. ` +
      "This bundle is at or below the consumer's subsistence level, where the test has no " +
      "meaning. Give the consumer more than subsistence.",
  );
}

export function notMonotone(oracle: Oracle, less: Vector, from: number, more: Vector, to: number) {
  return oracle.error(
    `is not monotone: it falls from ${from} at ${oracle.place(less)} to ${to} at ` +
      `${oracle.place(more)}. More of a good must never be worse.`,
  );
}

/** The least multiple of a bundle, up to 1, whose value passes a test. */
function edgeOf(oracle: Oracle, bundle: number[], passes: (value: number) => boolean): number[] {
  const sign = (multiple: number) => (passes(oracle.value(scaled(bundle, multiple))) ? 1 : -1);
  return scaled(bundle, Math.min(1, findCrossing(sign, 1, NEXT_TO_NOTHING, 1).above));
}

function differs(other: number, value: number): boolean {
  return Math.abs(other - value) > Math.max(FAR * AT_CAP * Math.abs(value), UNDERFLOW);
}

function tooFlat(oracle: Oracle, bundle: Vector) {
  return oracle.error(
    `is flat around ${oracle.place(bundle)}, although it has not reached a cap. If its values have ` +
      "run out of digits there, drop its constant term, or write it with formulaUtility, which " +
      "does that for you. If it has a power, write that with **, because ^ means something else " +
      "in JavaScript. If its indifference curve is really thick, give it some slope.",
  );
}
