import type { Deadline } from "../input/deadline.js";

/**
 * The simplex method in integers, for: maximise objective·x over x ≥ 0 with rows·x ≤ limits. It
 * must be bounded, and the limits non-negative. Rows can be added between solves.
 *
 * Every entry is kept as a numerator over the basis's determinant (Edmonds, Bareiss). Each division
 * is then exact, and no greatest common divisor is ever taken. After a pivot that makes no progress
 * the lowest label decides (Bland's rule), so degenerate problems end too.
 */
export class Simplex {
  /** The denominator of every result. */
  determinant = 1n;
  /** Each row reads: basic variable + Σ entry·(non-basic variable) = last entry. */
  private readonly rows: bigint[][] = [];
  /** The same for the objective. */
  private readonly costs: bigint[];
  /** Variables 0…size − 1 are x, and the rest are the rows' slacks. */
  private readonly nonBasic: number[];
  private readonly basic: number[] = [];
  private readonly size: number;
  private readonly deadline: Deadline | undefined;

  constructor(objective: readonly bigint[], deadline?: Deadline) {
    this.deadline = deadline;
    this.size = objective.length;
    this.costs = [...objective.map((entry) => -entry), 0n];
    this.nonBasic = objective.map((_, j) => j);
  }

  add(entries: readonly bigint[], limit: bigint): void {
    const { size, determinant } = this;
    this.deadline?.enforce();
    const row = [
      ...this.nonBasic.map((j) => (j < size ? entries[j] * determinant : 0n)),
      limit * determinant,
    ];
    for (const [k, j] of this.basic.entries()) {
      if (j >= size || entries[j] === 0n) continue;
      for (let c = 0; c <= size; c++) row[c] -= entries[j] * this.rows[k][c];
    }
    this.basic.push(size + this.rows.length);
    this.rows.push(row);
  }

  /** Primal pivots reach the first optimum, and dual ones mend it after new rows cut it off. */
  solve(onPivot?: () => void): this {
    const { rows, costs, size, basic, nonBasic } = this;
    for (let stalled = false; ; ) {
      let row = mostNegative(
        rows.map((entries) => entries[size]),
        basic,
        stalled,
      );
      let column: number;
      if (row >= 0) {
        column = leastRatio(
          costs,
          rows[row].map((entry) => -entry),
          nonBasic,
        );
        stalled = costs[column] === 0n;
      } else {
        column = mostNegative(costs, nonBasic, stalled);
        if (column < 0) return this;
        row = leastRatio(
          rows.map((entries) => entries[size]),
          rows.map((entries) => entries[column]),
          basic,
        );
        stalled = rows[row][size] === 0n;
      }
      this.pivot(row, column);
      onPivot?.();
    }
  }

  value(): bigint {
    return this.costs[this.size];
  }

  solution(): bigint[] {
    const x = this.nonBasic.map(() => 0n);
    for (const [k, j] of this.basic.entries()) if (j < this.size) x[j] = this.rows[k][this.size];
    return x;
  }

  /** One for each row, in the order added. */
  multipliers(): bigint[] {
    const multipliers = this.basic.map(() => 0n);
    for (const [c, j] of this.nonBasic.entries()) {
      if (j >= this.size) multipliers[j - this.size] = this.costs[c];
    }
    return multipliers;
  }

  private pivot(row: number, column: number): void {
    const pivotRow = this.rows[row];
    // The signs are arranged so that the determinant stays positive.
    const flip = pivotRow[column] < 0n;
    if (flip) for (const [c, entry] of pivotRow.entries()) pivotRow[c] = -entry;
    const [pivot, previous] = [pivotRow[column], this.determinant];
    for (const other of [...this.rows, this.costs]) {
      if (other === pivotRow) continue;
      this.deadline?.enforce();
      const factor = other[column];
      for (let c = 0; c < other.length; c++) {
        if (c !== column) other[c] = (other[c] * pivot - factor * pivotRow[c]) / previous;
      }
      other[column] = flip ? factor : -factor;
    }
    pivotRow[column] = flip ? -previous : previous;
    this.determinant = pivot;
    [this.basic[row], this.nonBasic[column]] = [this.nonBasic[column], this.basic[row]];
  }
}

/** The place of the most negative value, or with `byLabel` of the negative one labelled lowest. */
function mostNegative(values: bigint[], labels: number[], byLabel: boolean): number {
  const ranks = byLabel ? labels : values;
  return labels.reduce(
    (best, _, k) => (values[k] < 0n && (best < 0 || ranks[k] < ranks[best]) ? k : best),
    -1,
  );
}

/**
 * The place of the least top/bottom with a positive bottom; among ties, the one labelled lowest.
 */
function leastRatio(tops: bigint[], bottoms: bigint[], labels: number[]): number {
  return labels.reduce((best, label, k) => {
    if (bottoms[k] <= 0n) return best;
    if (best < 0) return k;
    const excess = tops[k] * bottoms[best] - tops[best] * bottoms[k];
    return excess < 0n || (excess === 0n && label < labels[best]) ? k : best;
  }, -1);
}
