/** A pivot below this share of its diagonal entry is rounding, and is raised to it. */
const LEAST_PIVOT = 1e-15;

/**
 * Overwrites the lower triangle of a positive semidefinite matrix with L, where LLᵀ is the matrix.
 * An interior-point method's matrices tend to singular ones, so a lost pivot is no failure.
 */
export function factorCholesky(matrix: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    const row = i * size;
    for (let j = 0; j <= i; j++) {
      const other = j * size;
      let rest = matrix[row + j];
      for (let k = 0; k < j; k++) rest -= matrix[row + k] * matrix[other + k];
      matrix[row + j] =
        j < i ? rest / matrix[other + j] : Math.sqrt(Math.max(rest, LEAST_PIVOT * matrix[row + i]));
    }
  }
}

/** Replaces the right-hand side by the solution, given the factor L. */
export function solveCholesky(lower: Float64Array, size: number, vector: Float64Array): void {
  for (let i = 0; i < size; i++) {
    let rest = vector[i];
    for (let j = 0; j < i; j++) rest -= lower[i * size + j] * vector[j];
    vector[i] = rest / lower[i * size + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    vector[i] /= lower[i * size + i];
    const solved = vector[i];
    for (let j = 0; j < i; j++) vector[j] -= lower[i * size + j] * solved;
  }
}
