import type { Vector } from "./vector.js";

/**
 * A difference this small beside its operands is rounding, and is taken as the zero it should be.
 */
const CANCELLED = 2 ** -46;

/** Scratch space, grown on demand: a solve is too short to afford an allocation. */
let table: Float64Array | undefined;
let labels: Int32Array | undefined;

/**
 * Minimises cost·y over y ≥ 0 with matrix·y + offsets ≥ level, for a feasible matrix (stored by
 * rows) and a non-negative cost. Fills `solution`, and returns a lower bound on the minimum that is
 * proven from the multipliers, so rounding in the pivots can loosen it but cannot make it wrong.
 *
 * It is the dual simplex method, which can start at y = 0. Every test is relative to its operands,
 * so the units of the columns do not matter. It stops early once the bound passes `enough`.
 */
export function cheapestCover(
  matrix: readonly number[],
  offsets: readonly number[],
  level: number,
  cost: Vector,
  solution: Float64Array,
  enough = Infinity,
): number {
  const rows = offsets.length;
  const columns = cost.length;
  const width = columns + 1;
  if (!table || table.length < (rows + 1) * width) table = new Float64Array((rows + 1) * width);
  if (!labels || labels.length < columns + rows) labels = new Int32Array(columns + rows);
  const cells = table;
  // Variables 0…columns − 1 are y and the rest are slacks. The first `columns` labels are
  // non-basic.
  const variables = labels;

  // Row k reads: its basic variable = Σ cell·(non-basic variable) + last cell. The cost comes last.
  const costRow = rows * width;
  for (let k = 0; k < rows; k++) {
    for (let j = 0; j < columns; j++) cells[k * width + j] = matrix[k * columns + j];
    cells[k * width + columns] = offsets[k] - level;
  }
  for (let j = 0; j < columns; j++) cells[costRow + j] = cost[j];
  cells[costRow + columns] = 0;
  for (let v = 0; v < columns + rows; v++) variables[v] = v;

  const patience = 3 * (rows + columns);
  for (let pivots = 0; pivots < 50 * patience; pivots++) {
    // The most violated row leaves; once that looks like cycling, the lowest label (Bland's rule).
    let row = -1;
    let worst = Infinity;
    for (let k = 0; k < rows; k++) {
      const value = cells[k * width + columns];
      const rank = pivots < patience ? value : variables[columns + k];
      if (value < 0 && rank < worst) {
        row = k;
        worst = rank;
      }
    }
    if (row < 0 || cells[costRow + columns] > enough) break;

    let column = -1;
    let least = Infinity;
    for (let j = 0; j < columns; j++) {
      if (cells[row * width + j] <= 0) continue;
      const ratio = cells[costRow + j] / cells[row * width + j];
      if (ratio < least || (ratio === least && variables[j] < variables[column])) {
        column = j;
        least = ratio;
      }
    }
    // The problem is feasible, so a row that nothing can raise is short by rounding alone.
    if (column < 0) cells[row * width + columns] = 0;
    else {
      pivot(cells, rows + 1, width, row, column);
      const entering = variables[column];
      variables[column] = variables[columns + row];
      variables[columns + row] = entering;
    }
  }

  // Multipliers μ ≥ 0 prove the bound μ·(level − offsets)·minⱼ costⱼ/(μ·matrix)ⱼ.
  for (let j = 0; j < columns; j++) solution[j] = 0;
  let bound = 0;
  for (let c = 0; c < columns; c++) {
    const k = variables[c] - columns;
    const multiplier = cells[costRow + c];
    if (k < 0 || multiplier <= 0) continue;
    bound += multiplier * (level - offsets[k]);
    for (let j = 0; j < columns; j++) solution[j] += multiplier * matrix[k * columns + j];
  }
  let shrink = 1;
  for (let j = 0; j < columns; j++) {
    if (solution[j] * shrink > cost[j]) shrink = cost[j] / solution[j];
    solution[j] = 0;
  }
  for (let k = 0; k < rows; k++) {
    const j = variables[columns + k];
    if (j < columns) solution[j] = Math.max(0, cells[k * width + columns]);
  }
  return Math.max(0, bound * shrink);
}

function pivot(cells: Float64Array, rows: number, width: number, row: number, column: number) {
  const start = row * width;
  const inverse = 1 / cells[start + column];
  for (let j = 0; j < width; j++) cells[start + j] *= -inverse;
  cells[start + column] = inverse;
  for (let other = 0; other < rows * width; other += width) {
    const factor = cells[other + column];
    if (other === start || factor === 0) continue;
    cells[other + column] = 0;
    for (let j = 0; j < width; j++) {
      const before = cells[other + j];
      const after = before + factor * cells[start + j];
      cells[other + j] = Math.abs(after) > CANCELLED * Math.abs(before) ? after : 0;
    }
  }
}
