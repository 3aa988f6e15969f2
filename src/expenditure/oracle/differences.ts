import { toArray } from "../../numeric/vector.js";
import type { Sample } from "./sample.js";

/** Relative steps, in the order tried. A shorter one slips past a nearer kink, with more noise. */
const STEPS = [3e-3, 4e-5, 5e-7];
/** Noisier than a retreat, but it serves where the utility is sharply bent all around. */
const LAST_STEP = 4e-8;
/** A fifth difference above this share of the first is a kink or a sharp bend in the stencil. */
const KINKED_FIFTH_DIFFERENCE = 2e-9;
/** Unless it is under this many times the noise, when a shorter step would only lose more. */
const NOISE_FACTOR = 200;
/** Wherever a kink lies, it moves the slope by less than this share of the fifth difference. */
const KINK_ERROR = 0.25;
const MOST_RETREATS = 12;

/**
 * A gradient from values alone. Differences across a kink mix the pieces differently in each
 * coordinate, which gives no supergradient and could prove a falsehood. So a stencil that holds a
 * kink is shortened, and failing that the bundle retreats a little, to where the utility is smooth.
 * If nothing is smooth the gradient is infinite, which proves nothing.
 */
export function differenceGradient(
  valueAt: (bundle: number[]) => number,
  bundle: number[],
  value: number,
  measuredNoise = 0,
): Sample {
  let sample = { bundle, value };
  for (let retreat = 0; retreat < MOST_RETREATS; retreat++) {
    const smooth = smoothSample(valueAt, sample.bundle, sample.value, measuredNoise, STEPS);
    if (smooth) return smooth;
    // The direction is scattered by the bundle's own last digits, so that successive calls land on
    // all the pieces that meet here, and yet a run can be repeated.
    const reach = 2e-5 * 1.5 ** retreat;
    const lower = bundle.map((x, j) => {
      const scatter = Math.abs((Math.log(x) * 1e9 + 0.618 * (j + 1)) * (retreat + 1)) % 1;
      return x * (1 - reach * scatter);
    });
    sample = { bundle: lower, value: valueAt(lower) };
  }
  const last = smoothSample(valueAt, bundle, value, measuredNoise, [LAST_STEP]);
  return last ?? { bundle, value, gradient: bundle.map(() => Infinity) };
}

function smoothSample(
  valueAt: (bundle: number[]) => number,
  bundle: number[],
  value: number,
  measuredNoise: number,
  steps: number[],
): Sample | undefined {
  const moved = toArray(bundle);
  const gradient: number[] = [];
  let excess = 0;
  for (let j = 0; j < bundle.length; j++) {
    for (const step of steps) {
      const [a, b, c, d, e, f] = [-3, -2, -1, 1, 2, 3].map((multiple) => {
        moved[j] = bundle[j] * (1 + multiple * step);
        return valueAt(moved) - value;
      });
      // Terms of the utility may cancel, so their size is judged by the slopes too.
      const noise = Math.max(
        measuredNoise,
        4 * Number.EPSILON * (Math.abs(value) + Math.abs(d - c) / step),
      );
      const fifth = Math.max(
        Math.abs(e - a + 5 * (b - d) - 10 * c),
        Math.abs(f - b + 5 * (c - e) + 10 * d),
      );
      if (!(fifth <= KINKED_FIFTH_DIFFERENCE * Math.abs(d - c) + NOISE_FACTOR * noise)) continue;
      // Erring upwards keeps the cut valid however much more of the good a bundle holds. For a
      // bundle that holds less, the cut has to give way by the slope's whole range.
      const rise = (45 * (d - c) - 9 * (e - b) + f - a) / 60;
      const doubt = noise + KINK_ERROR * fifth;
      gradient.push((rise + doubt) / (step * bundle[j]));
      excess += (2 * doubt) / step;
      break;
    }
    if (gradient.length === j) return undefined;
    moved[j] = bundle[j];
  }
  return { bundle, value, gradient, excess };
}
