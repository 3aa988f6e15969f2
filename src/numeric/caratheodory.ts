import { type Mixture, normalized } from "./tangent.js";

/** Entries this small, in rows scaled to a largest entry of 1, are rounding. */
const NEGLIGIBLE = 2 ** -52;

/**
 * Carathéodory's theorem for cones: keeps the sum Σ weight·slope, with no more terms than the
 * slopes have coordinates and no more total weight. The weights are then scaled to add up to 1, so
 * a positive bound can only rise.
 */
export function thin<Source>(mixture: Mixture<Source>, size: number): Mixture<Source> {
  if (mixture.length <= size) return mixture;
  // The unknowns are multiples of the present weights, so a light term makes a poor pivot.
  const multiples = mixture.map(() => 1);
  const table = Array.from({ length: size }, (_, j) => {
    const row = mixture.map(({ tangent, weight }) => weight * tangent.slope[j]);
    const largest = row.reduce((most, entry) => Math.max(most, Math.abs(entry)), Number.MIN_VALUE);
    return row.map((entry) => entry / largest);
  });
  const basis = findBasis(table);

  mixture.forEach(({ weight }, k) => {
    if (basis.includes(k)) return;
    // Raising term k by 1 lowers basic term r by table[r][k]. Go the way that sheds weight.
    const shed = basis.reduce((total, b, r) => total + table[r][k] * mixture[b].weight, -weight);
    const direction = shed > 0 ? 1 : -1;
    let length = shed > 0 ? Infinity : multiples[k];
    let leaving = -1;
    basis.forEach((b, r) => {
      if (direction * table[r][k] * length > multiples[b]) {
        length = multiples[b] / (direction * table[r][k]);
        leaving = r;
      }
    });
    multiples[k] += direction * length;
    basis.forEach((b, r) => {
      multiples[b] =
        r === leaving ? 0 : Math.max(0, multiples[b] - direction * length * table[r][k]);
    });
    if (leaving < 0) return;
    eliminate(table, leaving, k);
    basis[leaving] = k;
  });

  const kept = mixture.map(({ tangent, weight }, k) => ({
    tangent,
    weight: weight * multiples[k],
  }));
  return normalized(kept.filter(({ weight }) => weight > 0));
}

/** Gauss-Jordan elimination with complete pivoting. Returns each independent row's column. */
function findBasis(table: number[][]): number[] {
  const basis: number[] = [];
  while (basis.length < table.length) {
    let [largest, row, column] = [NEGLIGIBLE, -1, -1];
    for (let r = basis.length; r < table.length; r++) {
      for (let k = 0; k < table[r].length; k++) {
        if (Math.abs(table[r][k]) > largest) [largest, row, column] = [Math.abs(table[r][k]), r, k];
      }
    }
    if (row < 0) break;
    [table[basis.length], table[row]] = [table[row], table[basis.length]];
    eliminate(table, basis.length, column);
    basis.push(column);
  }
  return basis;
}

function eliminate(table: number[][], row: number, column: number): void {
  const pivotRow = table[row];
  const pivot = pivotRow[column];
  for (let k = 0; k < pivotRow.length; k++) pivotRow[k] /= pivot;
  for (const other of table) {
    const factor = other[column];
    if (other === pivotRow || factor === 0) continue;
    for (let k = 0; k < pivotRow.length; k++) other[k] -= factor * pivotRow[k];
  }
}
