import { type Matrix, QrDecomposition, WrapperMatrix1D } from "ml-matrix";
import { factorCholesky, solveCholesky } from "./cholesky.js";

/** A Cholesky pivot this far below its diagonal entry has too few digits left to use. */
const LOST_PIVOT = 1e-12;

/** Solves linear systems with the matrix BᵀB + C, for a tall B and a positive definite C. */
export class NormalEquations {
  private readonly size: number;
  private readonly product: Float64Array;
  /** A lower triangular L with LLᵀ equal to the matrix. */
  private readonly lower: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.product = new Float64Array(size * size);
    this.lower = new Float64Array(size * size);
  }

  /**
   * Takes B as `count` rows of `rows`, and C as the lower triangle of `rest`. Returns whether the
   * matrix could be factored.
   */
  factor(rows: Float64Array, count: number, rest: Float64Array): boolean {
    const { size, product } = this;
    if (size === 0) return true;
    product.set(rest);
    addProducts(product, size, rows, count);
    if (this.cholesky(product)) return true;

    // Forming BᵀB has drowned C, as it does near a degenerate optimum. QR of B over √C does not.
    for (let shift = 0; shift < 1e3; shift = shift * 100 || LOST_PIVOT * 10) {
      product.set(rest);
      for (let j = 0; j < size; j++) product[j * size + j] *= 1 + shift;
      if (this.cholesky(product)) return this.qr(rows, count);
    }
    return false;
  }

  /** Replaces the right-hand side by the solution. */
  solve(vector: Float64Array): void {
    solveCholesky(this.lower, this.size, vector);
  }

  private cholesky(matrix: Float64Array): boolean {
    const { size, lower } = this;
    lower.set(matrix);
    factorCholesky(lower, size);
    for (let at = 0; at < size * size; at += size + 1) {
      if (!(lower[at] ** 2 > LOST_PIVOT * matrix[at] && lower[at] > 0)) return false;
    }
    return true;
  }

  private qr(rows: Float64Array, count: number): boolean {
    const { size, lower } = this;
    const stacked = new Float64Array((count + size) * size);
    stacked.set(rows.subarray(0, count * size));
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) stacked[(count + j) * size + i] = lower[i * size + j];
    }
    // The decomposition only reads its argument, which any wrapper can serve.
    const tall = new WrapperMatrix1D(stacked, { rows: count + size }) as unknown as Matrix;
    const upper = new QrDecomposition(tall).upperTriangularMatrix;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) lower[i * size + j] = upper.get(j, i);
    }
    return lower.every(Number.isFinite);
  }
}

/** Adds BᵀB to a lower triangle. Four rows at a time, because the loop is bound by its stores. */
function addProducts(target: Float64Array, size: number, rows: Float64Array, count: number): void {
  const end = count * size;
  let a = 0;
  for (; a + 4 * size <= end; a += 4 * size) {
    const b = a + size;
    const c = b + size;
    const d = c + size;
    for (let i = 0; i < size; i++) {
      const ai = rows[a + i];
      const bi = rows[b + i];
      const ci = rows[c + i];
      const di = rows[d + i];
      for (let j = 0, at = i * size; j <= i; j++, at++) {
        target[at] += ai * rows[a + j] + bi * rows[b + j] + ci * rows[c + j] + di * rows[d + j];
      }
    }
  }
  for (; a < end; a += size) {
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) target[i * size + j] += rows[a + i] * rows[a + j];
    }
  }
}
