import type { Point } from "../drawing/geometry.js";
import type { Band } from "./types.js";

/** A line may stray this far from its curve, as a share of the box: a fifth of a pixel or so. */
const STRAY = 3e-4;
const FIRST_PIECES = 24;
const DEEPEST = 12;
const BISECTIONS = 44;
const GOLDEN = (3 - Math.sqrt(5)) / 2;

/** The last argument at which a test holds, going from one where it does towards another. */
export function lastHolding(
  holds: (at: number) => boolean,
  from: number,
  to: number,
  bisections = BISECTIONS,
): number {
  if (holds(to)) return to;
  let [good, bad] = [from, to];
  for (let step = 0; step < bisections; step++) {
    const middle = (good + bad) / 2;
    if (holds(middle)) good = middle;
    else bad = middle;
  }
  return good;
}

/** Golden-section search for the peak of a function that rises and then falls, from a start. */
export function peakOf(
  valueAt: (at: number) => number,
  from: number,
  to: number,
  start: number,
  narrowings: number,
): { at: number; value: number } {
  let best = { at: start, value: valueAt(start) };
  let [low, high] = [from, to];
  for (let narrowing = 0; narrowing < narrowings; narrowing++) {
    const at = best.at + GOLDEN * ((high - best.at > best.at - low ? high : low) - best.at);
    const trial = { at, value: valueAt(at) };
    const loser = trial.value > best.value ? best : trial;
    if (loser === best) best = trial;
    if (loser.at < best.at) low = loser.at;
    else high = loser.at;
  }
  return best;
}

/**
 * Samples some curves over a common parameter, more finely where any of them bends, so that kinks
 * come out sharp. `at` gives one point of each curve.
 */
export function trace(at: (parameter: number) => Point[], from: number, to: number): Point[][] {
  const samples = [at(from)];
  const extend = (start: number, end: number, last: Point[], depth: number) => {
    const first = samples[samples.length - 1];
    const middle = at((start + end) / 2);
    // A corner between the samples shows as a midpoint away from the chord's own.
    const strays = middle.some(
      ([x, y], k) =>
        Math.hypot(x - (first[k][0] + last[k][0]) / 2, y - (first[k][1] + last[k][1]) / 2) > STRAY,
    );
    if (strays && depth < DEEPEST) {
      extend(start, (start + end) / 2, middle, depth + 1);
      extend((start + end) / 2, end, last, depth + 1);
    } else samples.push(last);
  };
  for (let piece = 0; piece < FIRST_PIECES && from !== to; piece++) {
    const [start, end] = [piece, piece + 1].map((k) => from + ((to - from) * k) / FIRST_PIECES);
    extend(start, end, at(end), 0);
  }
  return samples[0].map((_, k) => samples.map((points) => points[k]));
}

export function traceBand(at: (parameter: number) => Point[], from: number, to: number): Band {
  const [left, right] = trace(at, from, to);
  return { left, right };
}
