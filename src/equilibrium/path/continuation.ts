import { dot } from "../../numeric/vector.js";

const MOST_CORRECTIONS = 5;
/** After a correction this small, what is left is its square, which is below any tolerance. */
const TIGHT = 1e-6;
const MOST_TIGHTENINGS = 3;
/** A correction takes an unknown at most this share of the way to zero. */
const TO_BOUNDARY = 0.9;
/** A stride is the logarithm of the largest factor by which a step may change an unknown. */
const FIRST_STRIDE = 1.5;
const LONGEST_STRIDE = 7;
const SHORTEST_STRIDE = 1e-7;
/** What the stride is multiplied by, after a step that needed no correction and one. */
const GROWTH = [1.6, 1.2];
/**
 * An unknown is a power of the parameter if its slope changes by under this share for each factor
 * e.
 */
const STEADY = 0.25;

/** A curve of positive unknowns, one of which is its parameter. Changes are relative. */
export interface Curve {
  readonly values: Float64Array;
  /** The parameter's place among them. */
  readonly parameter: number;
  /** Newton's step to the curve at a fixed parameter, and the derivatives by the log parameter. */
  readonly correction: Float64Array;
  readonly tangent: Float64Array;
  /** Fills in those two, and returns the sign of the determinant of Newton's matrix. */
  linearize(): number;
}

/**
 * Follows a curve by predictor and corrector, at first towards a lower parameter and then along its
 * arc, since it may turn back. It yields at each point on the curve, and ends if it loses the
 * curve. A point is on the curve if Newton's step changes no unknown by more than the share
 * `nearness`. Where `closely` says so, the unknowns before the parameter are first made all but
 * exact.
 */
export function* follow(
  curve: Curve,
  nearness: number,
  proceed: () => boolean,
  closely: () => boolean,
): Generator<void> {
  const { values, correction, tangent } = curve;
  const current = [values, correction, tangent];
  const saved = current.map((vector) => vector.slice());
  const powers = new Uint8Array(values.length);
  let orientation = 0;
  let direction = -1;
  let stride = FIRST_STRIDE;
  let [corrections, tightenings] = [0, 0];
  let lastDistance = Infinity;

  while (proceed()) {
    const sign = curve.linearize();
    const distance = sign === 0 ? Infinity : shorten(correction, tangent);
    const near = distance < nearness * Math.min(1, stride);
    if (near && tightenings < MOST_TIGHTENINGS && closely() && isLoose(curve)) {
      correct(curve);
      tightenings++;
      continue;
    }
    if (near) {
      // At a turn the determinant passes through 0 and the tangent through infinity. Either sign
      // alone may flip by rounding.
      if (sign === -orientation && dot(tangent, saved[2]) < 0) direction = -direction;
      if (orientation !== 0) markPowers(curve, saved[0], saved[2], powers);
      orientation = sign;
      stride = Math.min(LONGEST_STRIDE, stride * (GROWTH[corrections] ?? 1));
      for (const [k, vector] of current.entries()) saved[k].set(vector);
      yield;
    } else if (corrections < MOST_CORRECTIONS && distance < 2 * lastDistance) {
      correct(curve);
      corrections++;
      lastDistance = distance;
      continue;
    } else {
      stride = Math.min(stride / 3, 1);
      powers.fill(0);
      if (orientation === 0 || stride < SHORTEST_STRIDE) return;
      for (const [k, vector] of current.entries()) vector.set(saved[k]);
    }
    predict(curve, direction, stride, powers);
    [corrections, tightenings] = [0, 0];
    lastDistance = Infinity;
  }
}

function isLoose({ correction, parameter }: Curve): boolean {
  return correction.subarray(0, parameter).some((change) => Math.abs(change) > TIGHT);
}

/** Frees the parameter too, which gives the shortest Newton step. Returns its largest entry. */
function shorten(correction: Float64Array, tangent: Float64Array): number {
  const along = dot(correction, tangent) / dot(tangent, tangent);
  let largest = 0;
  for (let k = 0; k < correction.length; k++) {
    correction[k] -= along * tangent[k];
    largest = Math.max(largest, Math.abs(correction[k]));
  }
  return largest;
}

function correct({ values, correction }: Curve): void {
  let fall = 0;
  for (let k = 0; k < values.length; k++) fall = Math.max(fall, -correction[k]);
  const length = Math.min(1, TO_BOUNDARY / fall);
  for (let k = 0; k < values.length; k++) values[k] *= 1 + length * correction[k];
}

function markPowers(
  curve: Curve,
  lastValues: Float64Array,
  lastTangent: Float64Array,
  powers: Uint8Array,
): void {
  const { values, tangent, parameter } = curve;
  const allowed = STEADY * Math.min(1, Math.log(lastValues[parameter] / values[parameter]));
  for (let k = 0; k < powers.length; k++) {
    powers[k] = Math.abs(tangent[k] - lastTangent[k]) < allowed * Math.abs(tangent[k]) ? 1 : 0;
  }
  powers[parameter] = 0;
}

/**
 * As the parameter falls to zero, an unknown either settles, and is then linear in it, or behaves
 * as a power of it. Extrapolating each in its own way lets a step cover several orders of
 * magnitude.
 */
function predict(
  { values, parameter, correction, tangent }: Curve,
  direction: number,
  stride: number,
  powers: Uint8Array,
): void {
  let [fall, rise] = [0, 0];
  for (let k = 0; k < values.length; k++) {
    if (powers[k]) continue;
    const slope = (direction * tangent[k]) / (1 + correction[k]);
    if (slope > rise) rise = slope;
    if (-slope > fall) fall = -slope;
  }
  const length = direction * Math.min(-Math.expm1(-stride) / fall, Math.expm1(stride) / rise);
  const ratio = 1 + length / (1 + correction[parameter]);
  for (let k = 0; k < values.length; k++) {
    values[k] *= powers[k]
      ? (1 + correction[k]) * ratio ** tangent[k]
      : 1 + correction[k] + length * tangent[k];
  }
}
