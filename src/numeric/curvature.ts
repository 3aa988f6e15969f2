import { sum, toArray, type Vector } from "./vector.js";

/** The relative step: far above the noise of a differenced slope, and still local. */
const STEP = 1e-5;
/** Relative curvature above this, over one step, is a kink that the step has crossed. */
const KINKED_CURVATURE = 1e3;
/** Relative curvature below this is noise, or too little to matter. */
const FLAT = 1e-4;

/**
 * The matrix xᵢxⱼ·∂ᵢ∂ⱼf of a convex, homogeneous f, by differences of its `slopeAt`, or `undefined`
 * where f is flat. `slopeAt` may be off by a factor that varies with x, as a utility's gradient is
 * from that of its contour, as long as it gives the true `slope` at the point itself.
 */
export function differenceCurvature(
  slopeAt: (point: number[]) => Vector,
  point: Vector,
  slope: Vector,
): Float64Array | undefined {
  const size = point.length;
  const matrix = new Float64Array(size * size);
  const terms = Array.from(point, (x, j) => x * slope[j]);
  const value = sum(terms);
  for (let j = 0; j < size; j++) {
    const columnBy = (step: number) => {
      const moved = toArray(point);
      moved[j] *= 1 + step;
      const next = slopeAt(moved);
      const column = terms.map((term, i) => (point[i] * next[i] - term) / step);
      return (
        column.every((entry) => Math.abs(entry) < KINKED_CURVATURE * Math.abs(value)) && column
      );
    };
    const column = columnBy(STEP) || columnBy(-STEP);
    if (!column) continue;
    for (let i = 0; i < size; i++) {
      matrix[i * size + j] += column[i] / 2;
      matrix[j * size + i] += column[i] / 2;
    }
  }

  // A homogeneous function does not bend along x. Projecting that out removes the stray factor too.
  const sums = terms.map((_, i) => sum(matrix.subarray(i * size, (i + 1) * size)));
  const total = sum(sums);
  let largest = 0;
  for (let i = 0; i < size; i++) {
    const share = terms[i] / value;
    let spread = 0;
    for (let j = 0; j < size; j++) {
      matrix[i * size + j] += (terms[j] / value) * (share * total - sums[i]) - share * sums[j];
      spread += Math.abs(matrix[i * size + j]);
    }
    largest = Math.max(largest, matrix[i * size + i]);
    // Cover the error of differencing, which could otherwise make the matrix indefinite.
    matrix[i * size + i] = Math.abs(matrix[i * size + i]) + 10 * STEP * spread;
  }
  return largest > FLAT * Math.abs(value) ? matrix : undefined;
}

/** Adds a multiple of a matrix, if there is one, to another. */
export function addMatrix(target: Float64Array, weight: number, matrix?: Float64Array): void {
  if (matrix) for (let at = 0; at < matrix.length; at++) target[at] += weight * matrix[at];
}

/**
 * Adds weight·(diag(b) − bbᵀ/Σb), the curvature that separable functions give, to a lower triangle.
 */
export function addSeparable(target: Float64Array, weight: number, b: Float64Array): void {
  const size = b.length;
  let total = 0;
  for (let j = 0; j < size; j++) total += b[j];
  if (!(total > 0)) return;
  const scale = weight / total;
  for (let i = 0; i < size; i++) {
    const factor = scale * b[i];
    for (let j = 0; j < i; j++) target[i * size + j] -= factor * b[j];
    target[i * size + i] += factor * (total - b[i]);
  }
}

/**
 * Adds some coordinates of a curvature, which `add` would write into a matrix of `fullSize`, to the
 * leading coordinates of `target`. `indices` rise.
 */
export function addPart(
  target: Float64Array,
  targetSize: number,
  weight: number,
  add: (weight: number, matrix: Float64Array) => void,
  fullSize: number,
  indices: readonly number[],
): void {
  const full = new Float64Array(fullSize * fullSize);
  add(weight, full);
  for (let i = 0; i < indices.length; i++) {
    for (let j = 0; j <= i; j++)
      target[i * targetSize + j] += full[indices[i] * fullSize + indices[j]];
  }
}
