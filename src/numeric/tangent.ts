import type { Curvature } from "./curvature.js";
import { dot, type Vector } from "./vector.js";

/** Two tangents are alike if they differ by under this share of their height above a threshold. */
const NEAR_COPY = 0.1;

/**
 * A linear function x ↦ slope·x that lies below a convex, positively homogeneous function and
 * touches it at some point. `source` is the caller's own account of where it came from.
 */
export interface Tangent<Source> {
  readonly slope: Vector;
  readonly source: Source;
  /**
   * Present where the function is curved, so that a solver can follow it instead of piling cuts.
   */
  readonly curve?: Curve<Source> | undefined;
}

interface Curve<Source> {
  /** The tangent of the same function at another point. */
  at(point: Vector): Tangent<Source>;
  /** At the touching point, the function bends by `scale` times `curvature`, or not at all. */
  readonly curvature: Curvature | undefined;
  readonly scale: number;
}

/** A weighted set of tangents, with weights that add up to 1. */
export type Mixture<Source> = { tangent: Tangent<Source>; weight: number }[];

/** The same tangents, with their weights scaled to add up to 1. */
export function normalized<Source>(terms: Mixture<Source>): Mixture<Source> {
  let total = 0;
  for (const { weight } of terms) total += weight;
  return terms.map(({ tangent, weight }) => ({ tangent, weight: weight / total }));
}

/** The same line, as a fixed cut. */
export function frozen<Source>({ slope, source }: Tangent<Source>): Tangent<Source> {
  return { slope, source, curve: undefined };
}

/**
 * The tangents that are above `threshold` at a point, less those alike to an earlier one. Near
 * copies would crowd the rows that matter out of a working set.
 */
export function novel<Source>(tangents: Tangent<Source>[], point: Vector, threshold: number) {
  const kept: Tangent<Source>[] = [];
  for (const tangent of tangents) {
    const value = dot(tangent.slope, point);
    const room = NEAR_COPY * Math.min(value - threshold, Math.abs(value));
    const differs = ({ slope }: Tangent<Source>) => {
      let distance = 0;
      for (let j = 0; j < slope.length && distance <= room; j++) {
        distance += Math.abs(slope[j] - tangent.slope[j]) * point[j];
      }
      return distance > room;
    };
    if (value > threshold && kept.every(differs)) kept.push(tangent);
  }
  return kept;
}

/**
 * The least value of a mixture over x ≥ 0 with normal·x = 1, which is minⱼ slopeⱼ/normalⱼ, less all
 * that rounding can have added. No maximum of the tangents' functions is below it anywhere.
 */
export function mixtureBound(mixture: Mixture<unknown>, normal: Vector): number {
  let bound = Infinity;
  for (let j = 0; j < normal.length; j++) {
    let slope = 0;
    let roundoff = 0;
    for (const { tangent, weight } of mixture) {
      const term = weight * tangent.slope[j];
      slope += term;
      // A running error bound: half an ulp for each partial sum, and a few for forming each term.
      roundoff += 0.5 * Math.abs(slope) + 2 * Math.abs(term);
    }
    const sure = slope - Number.EPSILON * roundoff;
    // A coordinate that the normal leaves free is unbounded, so its slope must not be negative.
    if (normal[j] > 0 || !(sure >= 0)) bound = Math.min(bound, sure / normal[j]);
  }
  return bound;
}
