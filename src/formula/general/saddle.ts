import { enforceDeadline } from "../../input/deadline.js";
import type { Iterate } from "./iterate.js";
import { eliminate, LOST_PIVOT, solveFactored, zeros } from "./ldl.js";

/** The square of a gradient this long takes longer than a look at the clock. */
const LONG = 100;

/**
 * Newton's equations for the least cost, over some of the variables and some of the rows:
 *
 *     (H + diagonal)·move − Jᵀ·shift = force,    J·move + softness·shift = gap.
 *
 * Adding multiples of JᵀJ to H makes it definite, and then LDLᵀ needs no pivoting. Every threshold
 * is relative to a variable's or a row's span, so units and prices may be of any size.
 */
export class SaddleSystem {
  /** The variables and rows that take part. */
  readonly variables: number[] = [];
  readonly rows: number[] = [];
  /** By variable. */
  diagonal: number[] = [];
  force = this.diagonal;
  move = this.diagonal;
  /** By row. */
  softness = this.diagonal;
  gap = this.diagonal;
  shift = this.diagonal;

  private iterate!: Iterate;
  /** Each variable's place among those that take part, or −1. */
  private places = new Int32Array(0);
  private picked = this.places;
  private hessian = this.diagonal;
  private matrix = this.diagonal;
  private vector = this.diagonal;
  private firmness = this.diagonal;

  /** Makes room for an iterate, with no variables and no rows. */
  reset(iterate: Iterate): void {
    const most = iterate.program.size + iterate.program.rows.length;
    this.iterate = iterate;
    this.variables.length = this.rows.length = 0;
    if (this.vector.length >= most) return;
    const vector = () => zeros(most);
    [this.diagonal, this.force, this.move, this.vector] = [vector(), vector(), vector(), vector()];
    [this.softness, this.gap, this.shift, this.firmness] = [vector(), vector(), vector(), vector()];
    [this.places, this.picked] = [new Int32Array(most), new Int32Array(most)];
    [this.hessian, this.matrix] = [zeros(most * most), zeros(most * most)];
  }

  /** Takes H from the program's cells, once the variables are chosen. */
  takeHessian(): void {
    const { variables, places, hessian } = this;
    const { program } = this.iterate;
    const count = variables.length;
    for (let j = 0; j < program.size; j++) places[j] = -1;
    for (let a = 0; a < count; a++) places[variables[a]] = a;
    for (let at = 0; at < count * count; at++) hessian[at] = 0;
    for (const { bend, support, gradient } of program.cells) {
      if (bend === 0) continue;
      if (support.length > LONG) enforceDeadline();
      this.addSquare(hessian, count, bend, this.pick(support, gradient));
    }
  }

  /** `flatness` is the least curvature that any direction is given, relative to its span. */
  factor(flatness = LOST_PIVOT): void {
    const { variables, rows, matrix, hessian, picked, vector, softness, firmness } = this;
    const { program, spent, spans, rowSpans } = this.iterate;
    const count = variables.length;
    const size = count + rows.length;
    for (let a = 0; a < count; a++) {
      for (let b = 0; b <= a; b++) matrix[a * size + b] = hessian[a * count + b];
      matrix[a * size + a] += this.diagonal[variables[a]];
    }
    for (let r = 0; r < rows.length; r++) {
      const k = rows[r];
      const { cell, under } = program.rows[k];
      let length = this.pick(cell.support, cell.gradient);
      if (under >= 0) {
        picked[length] = this.places[under];
        vector[length++] = -1;
      }
      const natural = (rowSpans[k] / spent) * rowSpans[k];
      firmness[k] = 1 / (softness[k] + natural);
      this.addSquare(matrix, size, firmness[k], length);
      const start = (count + r) * size;
      for (let b = 0; b < count + r; b++) matrix[start + b] = 0;
      for (let a = 0; a < length; a++) matrix[start + picked[a]] = vector[a];
      matrix[start + count + r] = -softness[k] * (1 + softness[k] / natural);
    }

    for (let a = 0; a < size; a++) {
      const start = a * size;
      let pivot = eliminate(matrix, size, a);
      if (a < count) {
        const span = spans[variables[a]];
        pivot = Math.max(pivot, LOST_PIVOT * matrix[start + a], (flatness * spent) / span / span);
      } else {
        // What the rows before it have taken from the pivot sets the size of its rounding.
        let whole = 0;
        for (let b = 0; b < count; b++) whole += matrix[start + b] ** 2 * matrix[b * size + b];
        pivot = Math.min(pivot, -LOST_PIVOT * (whole || 1 / firmness[rows[a - count]]));
      }
      matrix[start + a] = pivot;
    }
  }

  /** Fills `move` and `shift` from `force` and `gap`. */
  solve(): void {
    const { variables, rows, matrix, vector, move, gap, firmness, softness, iterate } = this;
    const count = variables.length;
    const size = count + rows.length;
    for (let j = 0; j < iterate.program.size; j++) move[j] = this.force[j];
    for (let r = 0; r < rows.length; r++) {
      iterate.addRow(rows[r], firmness[rows[r]] * gap[rows[r]], move);
      vector[count + r] = gap[rows[r]];
    }
    for (let a = 0; a < count; a++) vector[a] = move[variables[a]];
    solveFactored(matrix, size, vector);
    for (let j = 0; j < iterate.program.size; j++) move[j] = 0;
    for (let a = 0; a < count; a++) move[variables[a]] = vector[a];
    for (let r = 0; r < rows.length; r++) {
      const k = rows[r];
      const natural = (iterate.rowSpans[k] / iterate.spent) * iterate.rowSpans[k];
      this.shift[k] = -vector[count + r] * (1 + softness[k] / natural);
    }
  }

  /** Gathers a gradient's entries for the variables that take part, and returns their number. */
  private pick(support: number[], gradient: number[]): number {
    const { places, picked, vector } = this;
    let length = 0;
    for (let a = 0; a < support.length; a++) {
      if (places[support[a]] < 0) continue;
      picked[length] = places[support[a]];
      vector[length++] = gradient[a];
    }
    return length;
  }

  /** Adds weight·ggᵀ, for the gathered g, to a lower triangle. */
  private addSquare(target: number[], size: number, weight: number, length: number): void {
    const { picked, vector } = this;
    for (let a = 0; a < length; a++) {
      const start = picked[a] * size;
      const factor = weight * vector[a];
      for (let b = 0; b <= a; b++) target[start + picked[b]] += factor * vector[b];
    }
  }
}

let shared: SaddleSystem | undefined;

/** One system serves every consumer, since one is asked at a time. */
export function systemFor(iterate: Iterate): SaddleSystem {
  shared ??= new SaddleSystem();
  shared.reset(iterate);
  return shared;
}
