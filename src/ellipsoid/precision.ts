import { readNumber } from "../input/read.js";
import { norm } from "../numeric/vector.js";
import type { Ball } from "./set.js";

/** Leaves seven digits for the rounding of thousands of steps. */
const DEFAULT_TOLERANCE = 1e-9;

/**
 * How far an oracle's answer may contradict its own contract, relative to the numbers involved,
 * before it counts as a mistake. Far above rounding, so that an honest oracle is never refused.
 */
export const ORACLE_SLACK = 1e-9;

export function readTolerance(options: { tolerance?: number }): number {
  const { tolerance = DEFAULT_TOLERANCE } = options;
  return readNumber(tolerance, "options.tolerance", "positive");
}

/** Bounds the relative error of a sum of `terms` products and of a few operations on it. */
export function rounding(terms: number): number {
  return (terms / 2 + 2) * Number.EPSILON;
}

/** The two lengths that a tolerance stands for in a given ball. */
export interface Resolution {
  /** What a search works towards. It is absolute, so a generous ball costs no accuracy. */
  aim: number;
  /** What is still a success if rounding ends the search first. It grows with the ball. */
  enough: number;
}

export function resolution({ center, radius }: Ball, tolerance: number): Resolution {
  // Far from the origin, cuts stop working at a small multiple of n times their own rounding.
  const grain = Math.min(tolerance, 16 * center.length * rounding(center.length));
  return {
    aim: tolerance * Math.min(1, radius),
    enough: tolerance * radius + grain * norm(center),
  };
}
