import { gmres } from "../../numeric/gmres.js";
import { LuFactors } from "../../numeric/lu.js";
import { dot } from "../../numeric/vector.js";
import type { Slopes } from "../models/model.js";

/** Demand falls by at least this with its own log price, where a whole range of prices would do. */
const DAMPING = 1e-14;
/** A smooth economy's matrix is nearly diagonal, and takes far fewer products than this. */
const MOST_PRODUCTS = 40;

/**
 * The derivatives of total demand by log prices. It is singular, as only relative prices matter and
 * Walras's law makes one market redundant. So it is solved together with the condition that all
 * value stays the same, and with one more unknown: a common slack in every market, which ends at 0.
 */
export class DenseJacobian implements Slopes {
  readonly diagonal: Float64Array;
  readonly column: Float64Array;
  readonly row: Float64Array;
  private readonly factors: LuFactors;
  private readonly prices: Float64Array;
  private readonly large: Int32Array;
  /** Full terms wait here until there are four, since adding them is bound by its stores. */
  private readonly waiting: { columns: Float64Array; rows: Float64Array; count: number };
  private negligible = 0;

  constructor(prices: Float64Array) {
    this.prices = prices;
    this.diagonal = new Float64Array(prices.length);
    this.column = new Float64Array(prices.length);
    this.row = new Float64Array(prices.length);
    this.factors = new LuFactors(prices.length + 1);
    this.large = new Int32Array(prices.length);
    const [columns, rows] = [
      new Float64Array(4 * prices.length),
      new Float64Array(4 * prices.length),
    ];
    this.waiting = { columns, rows, count: 0 };
  }

  /** Starts anew. A term's entries may be left out where they move less value than `negligible`. */
  clear(negligible = 0): void {
    this.diagonal.fill(0);
    this.factors.entries.fill(0);
    this.negligible = negligible;
    this.waiting.count = 0;
  }

  /** Kinked consumers buy few goods, so most of a term is the product of two tiny numbers. */
  addProduct(): void {
    const { column, row, prices, large } = this;
    const { entries } = this.factors;
    const goods = prices.length;
    let tallest = 0;
    let widest = 0;
    for (let j = 0; j < goods; j++) {
      if (Math.abs(column[j]) * prices[j] > tallest) tallest = Math.abs(column[j]) * prices[j];
      if (Math.abs(row[j]) > widest) widest = Math.abs(row[j]);
    }
    const small = Math.sqrt(this.negligible / (tallest * widest));
    let count = 0;
    for (let k = 0; k < goods; k++) if (Math.abs(row[k]) > small * widest) large[count++] = k;
    if (count > goods / 4) {
      const { waiting } = this;
      waiting.columns.set(column, waiting.count * goods);
      waiting.rows.set(row, waiting.count * goods);
      if (++waiting.count === 4) this.addWaiting();
      return;
    }
    for (let j = 0; j < goods; j++) {
      const factor = column[j];
      const start = j * (goods + 1);
      if (Math.abs(factor) * prices[j] > small * tallest) {
        for (let k = 0; k < goods; k++) entries[start + k] += factor * row[k];
      } else if (factor !== 0) {
        for (let at = 0; at < count; at++) entries[start + large[at]] += factor * row[large[at]];
      }
    }
  }

  /** Returns the index: 1 where demand slopes down, -1 for the other orientation, 0 if singular. */
  factor(): number {
    const { prices, diagonal } = this;
    const { entries } = this.factors;
    const goods = prices.length;
    this.addWaiting();
    for (let j = 0; j < goods; j++) {
      entries[j * (goods + 2)] += diagonal[j] - DAMPING;
      entries[j * (goods + 1) + goods] = 1;
      entries[goods * (goods + 1) + j] = prices[j];
    }
    return this.factors.factor() * (-1) ** goods;
  }

  /** The relative change in prices that removes an excess demand. */
  solve(excess: Float64Array): Float64Array {
    const vector = new Float64Array(excess.length + 1);
    for (let j = 0; j < excess.length; j++) vector[j] = -excess[j];
    this.factors.solve(vector);
    return vector.subarray(0, excess.length);
  }

  private addWaiting(): void {
    const { columns, rows, count } = this.waiting;
    const { entries } = this.factors;
    const goods = this.prices.length;
    const [b, c, d] = [goods, 2 * goods, 3 * goods];
    columns.fill(0, count * goods);
    rows.fill(0, count * goods);
    for (let j = 0; j < goods; j++) {
      const fa = columns[j];
      const fb = columns[b + j];
      const fc = columns[c + j];
      const fd = columns[d + j];
      for (let k = 0, at = j * (goods + 1); k < goods; k++, at++) {
        entries[at] += fa * rows[k] + fb * rows[b + k] + fc * rows[c + k] + fd * rows[d + k];
      }
    }
    this.waiting.count = 0;
  }
}

/**
 * The same matrix, kept as its terms. With many goods, a few products cost less than forming it.
 */
export class ImplicitJacobian implements Slopes {
  readonly diagonal: Float64Array;
  column: Float64Array;
  row: Float64Array;
  private readonly prices: Float64Array;
  private readonly terms: { column: Float64Array; row: Float64Array }[] = [];
  private count = 0;

  constructor(prices: Float64Array) {
    this.prices = prices;
    this.diagonal = new Float64Array(prices.length);
    ({ column: this.column, row: this.row } = this.term(0));
  }

  clear(): void {
    this.diagonal.fill(0);
    this.count = 0;
    ({ column: this.column, row: this.row } = this.term(0));
  }

  addProduct(): void {
    ({ column: this.column, row: this.row } = this.term(++this.count));
  }

  /** As above, to a relative `accuracy`, or `undefined` if that takes too many products. */
  solve(excess: Float64Array, accuracy: number): Float64Array | undefined {
    const { prices, diagonal, terms } = this;
    // The unknowns are scaled by the diagonal. Where Walras's law is solved for, the level of
    // prices takes the place of the common slack.
    const moveOf = (vector: Float64Array) => vector.map((entry, j) => entry / diagonal[j]);
    const multiply = (vector: Float64Array) => {
      const move = moveOf(vector);
      const level = dot(move, prices);
      const image = vector.map((entry) => entry - level);
      for (let t = 0; t < this.count; t++) {
        const { column, row } = terms[t];
        let factor = 0;
        for (let j = 0; j < move.length; j++) factor += row[j] * move[j];
        for (let j = 0; j < move.length; j++) image[j] += factor * column[j];
      }
      return image;
    };
    const solution = gmres(
      multiply,
      excess.map((entry) => -entry),
      accuracy,
      MOST_PRODUCTS,
    );
    return solution && moveOf(solution);
  }

  private term(index: number) {
    const vector = () => new Float64Array(this.prices.length);
    this.terms[index] ??= { column: vector(), row: vector() };
    return this.terms[index];
  }
}
