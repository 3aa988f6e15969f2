import { toArray } from "../numeric/vector.js";
import type { Sample } from "./oracle.js";

/** Relative steps, in the order tried. A shorter one slips past a nearer kink, with more noise. */
const STEPS = [2e-4, 1e-5, 5e-7];
/** A third difference above this share of the first is a kink inside the stencil. */
const KINK = 1e-6;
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
): Sample {
  let sample = { bundle, value };
  for (let retreat = 0; retreat < MOST_RETREATS; retreat++) {
    const gradient = smoothGradient(valueAt, sample.bundle, sample.value);
    if (gradient) return { ...sample, gradient };
    // The direction is scattered by the bundle's own last digits, so that successive calls land on
    // all the pieces that meet here, and yet a run can be repeated.
    const reach = 2e-5 * 1.5 ** retreat;
    const lower = bundle.map((x, j) => {
      const scatter = Math.abs((Math.log(x) * 1e9 + 0.618 * (j + 1)) * (retreat + 1)) % 1;
      return x * (1 - reach * scatter);
    });
    sample = { bundle: lower, value: valueAt(lower) };
  }
  return { bundle, value, gradient: bundle.map(() => Infinity) };
}

function smoothGradient(
  valueAt: (bundle: number[]) => number,
  bundle: number[],
  value: number,
): number[] | undefined {
  const moved = toArray(bundle);
  const gradient: number[] = [];
  for (let j = 0; j < bundle.length; j++) {
    for (const step of STEPS) {
      const [a, b, c, d] = [-2, -1, 1, 2].map((multiple) => {
        moved[j] = bundle[j] * (1 + multiple * step);
        return valueAt(moved) - value;
      });
      // Terms of the utility may cancel, so their size is judged by the slopes as well as the
      // value.
      const noise = 4 * Number.EPSILON * (Math.abs(value) + Math.abs(c - b) / step);
      const third = Math.max(Math.abs(c + 3 * b - a), Math.abs(d - 3 * c - b));
      if (!(third <= KINK * Math.abs(c - b) + 8 * noise)) continue;
      // Erring upwards keeps the cut valid however much more of the good a bundle holds.
      const rise = (8 * (c - b) - (d - a)) / 12;
      const doubt = noise + Math.abs(a - 4 * b - 4 * c + d);
      gradient.push((rise + doubt) / (step * bundle[j]));
      break;
    }
    if (gradient.length === j) return undefined;
    moved[j] = bundle[j];
  }
  return gradient;
}
