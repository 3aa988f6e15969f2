import { readNumber } from "../input/read.js";
import { norm, type Vector } from "../numeric/vector.js";

export interface Ball {
  center: Vector;
  radius: number;
}

/** Leaves seven digits for the rounding of thousands of steps. */
const DEFAULT_TOLERANCE = 1e-9;

/**
 * How far an oracle's answer may contradict its own contract, relative to the numbers involved,
 * before it counts as a mistake. Far above rounding, so that an honest oracle is never refused.
 */
export const ORACLE_SLACK = 1e-9;

export function readTolerance(options: { tolerance?: number | undefined }): number {
  const { tolerance = DEFAULT_TOLERANCE } = options;
  return readNumber(tolerance, "options.tolerance", "positive");
}

/** Bounds the relative error of a sum of `terms` products and of a few operations on it. */
export function rounding(terms: number): number {
  return (terms / 2 + 2) * Number.EPSILON;
}

/**
 * The length that a search works towards. It is absolute, so a generous ball costs no accuracy, but
 * a set in a small ball is known to be small.
 */
export function targetLength({ radius }: Ball, tolerance: number): number {
  return tolerance * Math.min(1, radius);
}

/**
 * The length that is still a success if rounding ends a search first. It grows with the `size` of
 * the answer. The radius may be any loose bound, so it can only ever make this smaller.
 */
export function acceptedLength({ center, radius }: Ball, tolerance: number, size: number): number {
  // Far from the origin, cuts stop working at a small multiple of n times their own rounding.
  const grain = Math.min(tolerance, 16 * center.length * rounding(center.length));
  return tolerance * Math.min(radius, Math.max(1, size)) + grain * size;
}

/** The rounding in a·x − b, for a unit normal a, at a point of a set or near one. */
export function roundingAt(point: Vector, { radius }: Ball): number {
  return rounding(point.length) * (norm(point) + Math.min(1, radius));
}
