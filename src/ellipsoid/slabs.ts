import { norm, type Vector } from "../numeric/vector.js";
import type { Cut } from "./set.js";

/** Between the two sides of one equation come the sides of the others, and a few more cuts. */
const MEMORY_PER_DIMENSION = 4;

/** Two normals of different lengths are opposite if they differ by no more than their rounding. */
const SAME_DIRECTION = 2 * Number.EPSILON;

/**
 * Pairs each cut with a recent one that faces it. One side at a time, the centre only hops across
 * an equation. A parallel cut puts it on the middle of the slab.
 */
export class Slabs {
  /** The latest cut comes last. */
  private readonly recent: { cut: Cut; length: number }[] = [];

  /** The cut, with a `lower` side if one is known. */
  complete(cut: Cut): Cut {
    const { recent } = this;
    const { normal, offset, lower } = cut;
    const length = norm(normal);
    if (lower !== undefined || length === 0) return cut;

    const along = (sign: number) =>
      recent.findIndex((other) =>
        isMultiple(normal, other.cut.normal, (sign * length) / other.length),
      );
    const [same, opposite] = [along(1), recent[along(-1)]];
    if (same >= 0) recent.splice(same, 1);
    else if (recent.length >= MEMORY_PER_DIMENSION * normal.length) recent.shift();
    recent.push({ cut, length });
    if (!opposite) return cut;
    return { normal, offset, lower: (-opposite.cut.offset * length) / opposite.length };
  }
}

function isMultiple(a: Vector, b: Vector, factor: number): boolean {
  for (let j = 0; j < a.length; j++) {
    if (!(Math.abs(a[j] - factor * b[j]) <= SAME_DIRECTION * Math.abs(a[j]))) return false;
  }
  return true;
}
