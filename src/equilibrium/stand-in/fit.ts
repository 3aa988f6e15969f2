import type { Oracle } from "../../expenditure/oracle/oracle.js";
import type { Sample } from "../../expenditure/oracle/sample.js";
import { findCrossing } from "../../numeric/root.js";
import { axis, dot, plus, scaled, sum, type Vector } from "../../numeric/vector.js";
import { curvatureRows } from "./curvature.js";
import {
  carriedTo,
  HEIGHT_ROUNDING,
  heightOf,
  isFlat,
  isSamePiece,
  type Plane,
  Planes,
} from "./planes.js";

/** A slope under this many times the doubt in a difference is measured again, over these steps. */
const FAINT = 10;
const LONGER_STEPS = [1e-13, 1e-11, 1e-9, 1e-7];
/** A plane with this share of all the multipliers binds. */
const BINDING = 1e-6;
/**
 * A hidden piece is sought this far past the kink, or farther if its slope has to be differenced.
 */
const PAST_KINK = 1e-7;
const DIFFERENCED_PAST_KINK = 1e-5;
/** A piece that is found this near the centre is carried there by its curvature. */
const CARRIED = 1e-3;
/** A level is looked for within this factor of a bundle. */
const FAR = 1e3;

/** A tangent plane at or just beside a bundle, unless the utility has none there. */
export function sampleAt(
  oracle: Oracle,
  bundle: number[],
  value = oracle.value(bundle),
): Sample | undefined {
  const sample = Number.isFinite(value) ? oracle.sample(bundle, value) : undefined;
  if (!sample?.gradient.every(Number.isFinite)) return undefined;
  return { ...sample, gradient: sample.gradient.map((_, j) => slopeOf(oracle, sample, j)) };
}

/**
 * Planes around a new centre, given a sample there and the earlier planes with their multipliers.
 * At a kink an oracle shows only one piece. So each other piece that binds is sought on its own
 * side, and the multipliers weigh their curvatures, as in sequential quadratic programming.
 */
export function fitAround(
  oracle: Oracle,
  centre: number[],
  sample: Sample,
  earlier: Plane[],
  multipliers: Vector,
): Planes {
  const total = sum(multipliers);
  const binding = [...earlier.keys()].filter((k) => multipliers[k] > BINDING * total);
  const slopes = [sample, ...binding.map((k) => earlier[k])].map(({ gradient }) => gradient);
  const mean = scaled(
    slopes.reduce((all, gradient) => plus(all, gradient)),
    1 / slopes.length,
  );
  /**
   * The relative change that makes a piece the lowest: more of the goods that the others value
   * more.
   */
  const sideOf = ({ gradient }: Sample) => {
    const side = centre.map((x, j) => Math.max(0, x * (mean[j] - gradient[j])));
    return scaled(side, 1 / Math.max(...side, Number.MIN_VALUE ** 0.5));
  };
  const planeOf = (found: Sample): Plane => {
    const plane = { ...found, curvature: curvatureRows(oracle, found, sideOf(found)) };
    const close = centre.every((x, j) => Math.abs(found.bundle[j] / x - 1) < CARRIED);
    return close || found === sample ? carriedTo(centre, plane) : plane;
  };

  const fresh = [planeOf(sample)];
  const weights = [0];
  for (const k of binding) {
    const old = earlier[k];
    let place = fresh.findIndex((plane) => isSamePiece(old, plane));
    // Where all is flat, an old plane is as good as a new one.
    if (place < 0 && old.curvature.length + fresh[0].curvature.length > 0) {
      const found = seek(oracle, old, fresh[0], sideOf(old));
      place = found ? fresh.findIndex((plane) => isSamePiece(found, plane)) : -1;
      if (found && place < 0) place = fresh.push(planeOf(found)) - 1;
    }
    if (place >= 0) weights[place] = (weights[place] ?? 0) + multipliers[k] / total;
  }
  return new Planes(
    fresh,
    weights.some(Boolean) ? weights : [1],
    earlier.map((plane) => redrawn(oracle, plane, fresh[0])),
  );
}

/** A sample from where an old plane has gone below the latest one. */
function seek(oracle: Oracle, old: Plane, latest: Plane, side: number[]): Sample | undefined {
  const { bundle: centre } = latest;
  const move = centre.map((x, j) => x * side[j]);
  const closing = dot(plus(latest.gradient, old.gradient, -1), move);
  const gap = Math.max(0, heightOf(old, centre) - latest.value);
  const length =
    (2 * gap) / closing + (oracle.utility.gradient ? PAST_KINK : DIFFERENCED_PAST_KINK);
  return closing > 0 && length < 1 ? sampleAt(oracle, plus(centre, move, length)) : undefined;
}

/**
 * A quasi-concave utility can rise above a plane from another level. So where one comes close, it
 * is drawn again at the latest level, on the same ray. A closed form need not state its shape.
 */
function redrawn(oracle: Oracle, plane: Plane, latest: Plane): Plane {
  const { shape, cheapest } = oracle.utility;
  const apart = Math.abs(plane.value - latest.value) - HEIGHT_ROUNDING * Math.abs(latest.value);
  const close = apart > Math.max(0, heightOf(plane, latest.bundle) - latest.value);
  if (!close || isFlat(plane) || isFlat(latest) || (shape !== "quasi-concave" && !cheapest))
    return plane;
  const shortfall = (multiple: number) =>
    oracle.value(scaled(plane.bundle, multiple)) - latest.value;
  const { above } = findCrossing(shortfall, 1, 1 / FAR, FAR);
  const found = above < Infinity && sampleAt(oracle, scaled(plane.bundle, above));
  return { ...plane, ...found };
}

/**
 * Differences overstate a slope that they can hardly see, which would give a useless good a price.
 */
function slopeOf(
  oracle: Oracle,
  { bundle, value, gradient, excess = 0 }: Sample,
  good: number,
): number {
  if (excess === 0 || gradient[good] * bundle[good] > FAINT * excess) return gradient[good];
  let secant = 0;
  for (const share of LONGER_STEPS) {
    const step = share * (bundle[good] + oracle.market.supply[good]);
    const rise = oracle.value(plus(bundle, axis(bundle.length, good, step))) - value;
    secant = Math.max(0, rise) / step;
    if (rise > FAINT * excess) break;
  }
  return Math.min(gradient[good], secant);
}
