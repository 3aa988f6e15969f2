/** A pivot below this share of its diagonal entry is rounding, and is raised to it. */
const LEAST_PIVOT = 1e-15;

/**
 * Overwrites the lower triangle of a positive semidefinite matrix with L, where LLᵀ is the matrix.
 * An interior-point method's matrices tend to singular ones, so a lost pivot is no failure.
 */
export function factorCholesky(matrix: Float64Array, size: number): void {
  let done = 0;
  for (let i = 0; i < size; i++) {
    const row = i * size;
    if (i % 4 === 0) done = i + 4 <= size ? factorFourRows(matrix, size, i) : 0;
    for (let j = done; j <= i; j++) {
      const other = j * size;
      let rest = matrix[row + j];
      for (let k = 0; k < j; k++) rest -= matrix[row + k] * matrix[other + k];
      matrix[row + j] =
        j < i ? rest / matrix[other + j] : Math.sqrt(Math.max(rest, LEAST_PIVOT * matrix[row + i]));
    }
  }
}

/**
 * Fills in four rows of L at once, left of the first one's diagonal, and returns how far that is.
 * The loop is bound by its loads, and this way each entry of an earlier row is loaded once for all
 * four.
 */
function factorFourRows(matrix: Float64Array, size: number, first: number): number {
  const a = first * size;
  const b = a + size;
  const c = b + size;
  const d = c + size;
  for (let j = 0; j < first; j++) {
    const other = j * size;
    let restA = matrix[a + j];
    let restB = matrix[b + j];
    let restC = matrix[c + j];
    let restD = matrix[d + j];
    for (let k = 0; k < j; k++) {
      const entry = matrix[other + k];
      restA -= matrix[a + k] * entry;
      restB -= matrix[b + k] * entry;
      restC -= matrix[c + k] * entry;
      restD -= matrix[d + k] * entry;
    }
    const inverse = 1 / matrix[other + j];
    matrix[a + j] = restA * inverse;
    matrix[b + j] = restB * inverse;
    matrix[c + j] = restC * inverse;
    matrix[d + j] = restD * inverse;
  }
  return first;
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
