/** Solves square linear systems by Gaussian elimination with partial pivoting, in place. */
export class LuFactors {
  /** The matrix by rows, which `factor` overwrites. */
  readonly entries: Float64Array;
  private readonly size: number;
  private readonly swaps: Int32Array;

  constructor(size: number) {
    this.size = size;
    this.entries = new Float64Array(size * size);
    this.swaps = new Int32Array(size);
  }

  /** Returns the sign of the determinant, which is 0 if the matrix cannot be solved with. */
  factor(): number {
    const { entries, size, swaps } = this;
    let sign = 1;
    for (let first = 0; first < size; first += PANEL) {
      const end = Math.min(size, first + PANEL);
      for (let k = first; k < end; k++) {
        let best = k;
        for (let i = k + 1; i < size; i++) {
          if (Math.abs(entries[i * size + k]) > Math.abs(entries[best * size + k])) best = i;
        }
        swaps[k] = best;
        if (best !== k) this.swapRows(k, best);
        const pivot = entries[k * size + k];
        if (!(Math.abs(pivot) > 0 && Math.abs(pivot) < Infinity)) return 0;
        if (pivot < 0 !== (best !== k)) sign = -sign;
        for (let i = k + 1; i < size; i++) {
          const factor = entries[i * size + k] / pivot;
          entries[i * size + k] = factor;
          // The rows below the panel get the rest of their update later, from all its rows at once.
          for (let j = k + 1; j < end; j++) entries[i * size + j] -= factor * entries[k * size + j];
        }
      }
      if (end < size) this.eliminate(first);
    }
    return sign;
  }

  /** Replaces the right-hand side by the solution. */
  solve(vector: Float64Array): void {
    const { entries, size, swaps } = this;
    for (let i = 0; i < size; i++) {
      let rest = vector[swaps[i]];
      vector[swaps[i]] = vector[i];
      for (let j = 0; j < i; j++) rest -= entries[i * size + j] * vector[j];
      vector[i] = rest;
    }
    for (let i = size - 1; i >= 0; i--) {
      let rest = vector[i];
      for (let j = i + 1; j < size; j++) rest -= entries[i * size + j] * vector[j];
      vector[i] = rest / entries[i * size + i];
    }
  }

  private swapRows(a: number, b: number): void {
    const { entries, size } = this;
    for (let j = 0; j < size; j++) {
      const held = entries[a * size + j];
      entries[a * size + j] = entries[b * size + j];
      entries[b * size + j] = held;
    }
  }

  /**
   * Subtracts the panel of rows that begins at `first` from every later row, right of the panel.
   */
  private eliminate(first: number): void {
    const { entries, size } = this;
    const a = first * size;
    const b = a + size;
    const c = b + size;
    const d = c + size;
    for (let i = first + 1; i < size; i++) {
      const row = i * size;
      const fa = entries[row + first];
      const fb = i > first + 1 ? entries[row + first + 1] : 0;
      const fc = i > first + 2 ? entries[row + first + 2] : 0;
      const fd = i > first + 3 ? entries[row + first + 3] : 0;
      if (fa === 0 && fb === 0 && fc === 0 && fd === 0) continue;
      for (let j = first + PANEL; j < size; j++) {
        entries[row + j] -=
          fa * entries[a + j] + fb * entries[b + j] + fc * entries[c + j] + fd * entries[d + j];
      }
    }
  }
}

/** Columns are eliminated four at a time, because the inner loop is bound by its stores. */
const PANEL = 4;
