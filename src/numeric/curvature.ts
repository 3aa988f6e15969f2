import { sum, toArray, type Vector } from "./vector.js";

/**
 * The matrix xᵢxⱼ·∂ᵢ∂ⱼf of a convex, homogeneous f. It is the lower triangle of a square `matrix`,
 * or else diag(b) − bbᵀ/Σb for a non-negative `response` b, which is what a separable utility gives.
 */
export type Curvature =
  { response: number[]; matrix?: undefined } | { matrix: Float64Array; response?: undefined };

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

/** Adds a multiple of a curvature to the leading block of a lower triangle with `size` rows. */
export function addCurvature(
  target: Float64Array,
  size: number,
  weight: number,
  { response, matrix }: Curvature,
): void {
  if (matrix) {
    const rows = Math.sqrt(matrix.length);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j <= i; j++) target[i * size + j] += weight * matrix[i * rows + j];
    }
    return;
  }
  const total = sum(response);
  if (!(total > 0)) return;
  for (let i = 0; i < response.length; i++) {
    const factor = (weight / total) * response[i];
    for (let j = 0; j < i; j++) target[i * size + j] -= factor * response[j];
    target[i * size + i] += factor * (total - response[i]);
  }
}
