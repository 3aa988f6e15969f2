import { enforceDeadline } from "../../input/deadline.js";

/** A pivot this far below its natural size is rounding: the direction is flat, or the row repeats. */
export const LOST_PIVOT = 1e-13;
/** A flat direction answers to prices as if it had this curvature, relative to its natural size. */
export const NEARLY_FLAT = 1e-6;

/** Every solver of formulas spends its time here, so the clock is read once in this many rows. */
const ROWS_PER_LOOK = 16;

/** Scratch space: one row of L, times D. */
const scaledRow: number[] = [];

/**
 * Overwrites one row of a lower triangle with that of L in LDLᵀ, once the rows above are done. It
 * returns the pivot, which the caller may mend and must then put on the diagonal. These systems are
 * solved millions of times and are often singular, so a library's factorisation does not serve.
 */
export function eliminate(matrix: number[], size: number, row: number): number {
  if (row % ROWS_PER_LOOK === 0) enforceDeadline();
  const start = row * size;
  let pivot = matrix[start + row];
  for (let b = 0; b < row; b++) {
    let entry = matrix[start + b];
    for (let c = 0; c < b; c++) entry -= scaledRow[c] * matrix[b * size + c];
    scaledRow[b] = entry;
    matrix[start + b] = entry / matrix[b * size + b];
    pivot -= entry * matrix[start + b];
  }
  return pivot;
}

/** Replaces a right-hand side by the solution, given L with D on its diagonal. */
export function solveFactored(matrix: number[], size: number, vector: number[]): void {
  for (let a = 0; a < size; a++) {
    let rest = vector[a];
    for (let b = 0; b < a; b++) rest -= matrix[a * size + b] * vector[b];
    vector[a] = rest;
  }
  for (let a = 0; a < size; a++) vector[a] /= matrix[a * size + a];
  for (let a = size - 1; a > 0; a--) {
    const solved = vector[a];
    for (let b = 0; b < a; b++) vector[b] -= matrix[a * size + b] * solved;
  }
}

/** An array of floats. Small typed arrays take far longer to allocate. */
export function zeros(length: number): number[] {
  const floats = [0.5];
  for (let k = 0; k < length; k++) floats[k] = 0;
  floats.length = length;
  return floats;
}
