import type { Peak } from "../../expression/peaks.js";
import { goodsIn } from "../../expression/tree.js";
import { findCrossing } from "../../numeric/root.js";
import { absoluteDot, toArray, type Vector } from "../../numeric/vector.js";
import type { Written } from "./written.js";

/** A slope is taken for 0 if its good is worth less than this share of the bundle at that slope. */
const FLAT = 1e-9;
/** The relative step of a one-sided difference. */
const STEP = 2 ** -24;

/** Scales the goods of each amount that is past its peak down to that peak. */
export function downToPeaks(written: Written, peaks: Peak<number>[], bundle: number[]): number[] {
  const kept = bundle.slice();
  for (const { of, peak } of peaks) {
    const goods = goodsIn(of);
    const excess = (share: number) => {
      for (const j of goods) kept[j] = share * bundle[j];
      return written.valueOf(of, kept) - written.constants[peak];
    };
    if (of.kind === "good") kept[of.index] = Math.min(bundle[of.index], written.constants[peak]);
    else if (excess(1) > 0) excess(findCrossing(excess, 1, Number.MIN_VALUE, 1).above);
  }
  return kept;
}

/**
 * The marginal utilities of a bundle of which only a part is kept. They are the text's own at that
 * part, unless a kink or a need has stopped the consumer there. Then they are differences.
 */
export function slopesAfterDisposal(
  written: Written,
  bundle: Vector,
  kept: number[],
  value: (bundle: number[]) => number,
): number[] {
  const slopes = written.gradient(kept);
  const size = absoluteDot(slopes, kept) + Math.abs(written.value(kept));
  const isSettled = (slope: number, j: number) => {
    const worth = slope * bundle[j];
    return (
      (kept[j] === 0 || worth >= -FLAT * size) && (kept[j] === bundle[j] || worth <= FLAT * size)
    );
  };
  const smooth = slopes.every(isSettled) || written.value(kept) === -Infinity;
  if (smooth) return slopes.map((slope, j) => (kept[j] < bundle[j] ? 0 : Math.max(slope, 0)));

  // A step aside first breaks any tie, so that all the differences are of one smooth piece.
  const largest = Math.max(...toArray(bundle));
  const aside = toArray(bundle).map((x, j) => x + STEP ** 0.75 * Math.sqrt(j + 2) * (x || largest));
  const height = value(aside);
  return aside.map((amount, j) => {
    const more = aside.map((x, k) => (k === j ? x * (1 + STEP) : x));
    return kept[j] < bundle[j] ? 0 : Math.max(0, (value(more) - height) / (more[j] - amount));
  });
}
