import { factorCholesky, solveCholesky } from "../../numeric/cholesky.js";
import {
  type DemandModel,
  REGULARIZATION,
  type Shock,
  type Situation,
  type Slopes,
} from "./model.js";
import type { Program } from "./program.js";

/**
 * A consumer's program, with a logarithmic barrier on every inequality. The level t is one more
 * purchase, which costs nothing and whose barrier keeps the weight 1: that is the objective.
 *
 * The unknowns are pairs of a slack and its multiplier, whose product is the barrier's weight: one
 * for each purchase, limit and piece. Last comes the multiplier of the budget. A satiated consumer
 * needs no special case, since the barrier spends whatever money is left.
 */
export class ProgramDemand implements DemandModel {
  readonly unknowns: number;
  /** The multiplier of each piece, as last evaluated. */
  readonly pieceWeights: number[];
  private readonly program: Program;
  private readonly headStarts: number[];
  /** The numbers of purchases with t, and of pairs. */
  private readonly width: number;
  private readonly pairs: number;
  /** A row for each piece and penalty, and one for the budget. */
  private readonly height: number;
  private readonly rows: Float64Array;
  /** Each purchase's response to its reduced cost, and the error in each condition. */
  private readonly compliances: Float64Array;
  private readonly costErrors: Float64Array;
  private readonly rowErrors: Float64Array;
  /** The factor of the matrix that gives the changes in the rows' multipliers. */
  private readonly lower: Float64Array;
  private readonly multipliers: Float64Array;

  constructor(program: Program) {
    const { goods, limits, pieces, penalties } = program;
    const base = pieces.reduce((least, { intercept }) => Math.min(least, intercept), Infinity);
    this.headStarts = pieces.map(({ intercept }) => intercept - base);
    this.pieceWeights = pieces.map(() => 0);
    this.program = program;
    this.width = goods.length + 1;
    this.pairs = this.width + limits.length + pieces.length;
    this.unknowns = 2 * this.pairs + 1;
    this.height = pieces.length + penalties.length + 1;
    this.rows = new Float64Array(this.height * this.width);
    for (const [k, { slopes }] of [...pieces, ...penalties].entries()) {
      this.rows.set(slopes, k * this.width);
      if (k < pieces.length) this.rows[k * this.width + goods.length] = -1;
    }
    this.compliances = new Float64Array(this.width);
    this.costErrors = new Float64Array(this.width);
    this.rowErrors = new Float64Array(this.height);
    this.lower = new Float64Array(this.height ** 2);
    this.multipliers = new Float64Array(this.height);
  }

  start({ prices, income, barrier, values, at }: Situation): void {
    const { goods, limits, pieces, penalties } = this.program;
    const { pairs } = this;
    const amounts = goods.map((j, c) => {
      const steepest = Math.max(0, ...penalties.map(({ slopes }) => Math.abs(slopes[c])));
      return Math.min(income / goods.length / prices[j], (limits[c] ?? Infinity) / 2, 1 / steepest);
    });
    const heights = pieces.map(({ slopes }, k) =>
      amounts.reduce((height, x, c) => height + x * slopes[c], this.headStarts[k]),
    );
    const level = Math.min(...heights) / (1 + barrier);
    const room = limits.map((limit, c) => limit - amounts[c]);
    values.set([...amounts, level, ...room, ...heights.map((height) => height - level)], at);
    for (let k = 0; k < pairs; k++) values[at + pairs + k] = 1 / pairs / values[at + k];
    values[at + pairs + goods.length] = 1 / level;
    values[at + 2 * pairs] = (1 + barrier) / income;
  }

  evaluate(situation: Situation): void {
    this.measureErrors(situation);
    this.factor(situation);
  }

  addBundle({ values, at }: Situation, total: Float64Array): void {
    const { goods } = this.program;
    for (let c = 0; c < goods.length; c++) total[goods[c]] += values[at + c];
  }

  addSlopes({ prices, values, at }: Situation, earnings: Float64Array, slopes: Slopes): void {
    const { goods } = this.program;
    const { width, height, rows, compliances, lower } = this;
    const { diagonal, column, row } = slopes;
    const count = prices.length;
    const lambda = values[at + 2 * this.pairs];
    for (let c = 0; c < goods.length; c++) {
      diagonal[goods[c]] -= compliances[c] * lambda * prices[goods[c]];
    }
    // Each row of L⁻¹·rows·compliances gives one term. The budget's also holds the income effect.
    const solved = scratchFor(height * count);
    for (let k = 0; k < height; k++) {
      column.fill(0);
      for (let c = 0; c < goods.length; c++)
        column[goods[c]] += rows[k * width + c] * compliances[c];
      for (let other = 0; other < k; other++) {
        const factor = lower[k * height + other];
        for (let j = 0; j < count; j++) column[j] -= factor * solved[other * count + j];
      }
      const inverse = 1 / lower[k * height + k];
      for (let j = 0; j < count; j++) {
        column[j] *= inverse;
        solved[k * count + j] = column[j];
        row[j] = lambda * prices[j] * column[j];
      }
      if (k === height - 1) {
        for (let j = 0; j < count; j++) row[j] -= inverse * earnings[j];
        for (let c = 0; c < goods.length; c++) {
          row[goods[c]] += inverse * prices[goods[c]] * values[at + c];
        }
      }
      slopes.addProduct();
    }
  }

  respond({ prices, barrier, values, at }: Situation, shock: Shock, total: Float64Array): void {
    const { goods, limits, pieces } = this.program;
    const { width, height, pairs, rows, compliances, multipliers } = this;
    const { repair, changes, prices: rises } = shock;
    const duals = at + pairs;
    const firstPiece = width + limits.length;
    const lambda = values[duals + pairs];
    // Until the end, a multiplier's place holds the relative change in its pair's product.
    const weight = (barrier / pairs) * (repair + shock.barrier);
    for (let k = 0; k < pairs; k++) {
      const target = k === goods.length ? repair : weight;
      changes[duals + k] = target / (values[at + k] * values[duals + k]) - repair;
    }

    // First each purchase's change at fixed multipliers, and then the multipliers that fit the
    // rows.
    let dearer = 0;
    for (let c = 0; c < width; c++) {
      const rise = c < goods.length ? prices[goods[c]] * rises[goods[c]] : 0;
      let force =
        values[duals + c] * changes[duals + c] - repair * this.costErrors[c] - lambda * rise;
      if (c < limits.length)
        force -= values[duals + width + c] * this.limitChange(values, at, shock, c, 0);
      changes[at + c] = compliances[c] * force;
      dearer += rise * values[at + c];
    }
    for (let k = 0; k < height; k++) {
      let needed = -repair * this.rowErrors[k];
      if (k < pieces.length)
        needed += values[at + firstPiece + k] * changes[duals + firstPiece + k];
      if (k === height - 1) needed += dearer - shock.income;
      for (let c = 0; c < width; c++) needed -= rows[k * width + c] * changes[at + c];
      multipliers[k] = needed;
    }
    solveCholesky(this.lower, height, multipliers);

    for (let c = 0; c < width; c++) {
      let force = 0;
      for (let k = 0; k < height; k++) force += multipliers[k] * rows[k * width + c];
      const change = changes[at + c] + compliances[c] * force;
      if (c < goods.length) total[goods[c]] += change;
      changes[at + c] = change / values[at + c];
      if (c >= limits.length) continue;
      changes[at + width + c] =
        changes[duals + width + c] - this.limitChange(values, at, shock, c, change);
    }
    for (let k = 0; k < pieces.length; k++) {
      const dual = duals + firstPiece + k;
      changes[at + firstPiece + k] = changes[dual] - multipliers[k] / values[dual];
    }
    for (let k = 0; k < pairs; k++) changes[duals + k] -= changes[at + k];
    changes[duals + pairs] = multipliers[height - 1] / lambda;
  }

  /** Also leaves in `compliances` the size of the terms in each reduced cost, for `factor`. */
  private measureErrors({ prices, income, values, at }: Situation): void {
    const { goods, limits, pieces, penalties } = this.program;
    const { width, height, pairs, rows, compliances, costErrors, rowErrors } = this;
    const duals = at + pairs;
    const firstPiece = width + limits.length;
    for (let c = 0; c < width; c++) {
      rows[(height - 1) * width + c] = c < goods.length ? -prices[goods[c]] : 0;
      costErrors[c] = (c < limits.length ? values[duals + width + c] : 0) - values[duals + c];
      compliances[c] = 0;
    }
    for (let k = 0; k < height; k++) {
      let value = 0;
      for (let c = 0; c < width; c++) value += rows[k * width + c] * values[at + c];
      let multiplier = values[duals + pairs];
      if (k < pieces.length) {
        multiplier = values[duals + firstPiece + k];
        this.pieceWeights[k] = multiplier;
        rowErrors[k] = value + this.headStarts[k] - values[at + firstPiece + k];
      } else if (k < height - 1) multiplier = -value - penalties[k - pieces.length].intercept;
      else rowErrors[k] = value + income;
      for (let c = 0; c < width; c++) {
        const term = multiplier * rows[k * width + c];
        costErrors[c] -= term;
        compliances[c] += Math.abs(term);
      }
    }
  }

  /** Eliminates the purchases, which leaves a small symmetric system in the rows' multipliers. */
  private factor({ values, at }: Situation): void {
    const { goods, limits, pieces } = this.program;
    const { width, height, pairs, rows, compliances, lower } = this;
    const duals = at + pairs;
    for (let c = 0; c < width; c++) {
      const amount = values[at + c];
      let stiffness = (values[duals + c] + REGULARIZATION * compliances[c]) / amount;
      if (c < limits.length) {
        stiffness += values[duals + width + c] / (values[at + width + c] + REGULARIZATION * amount);
      }
      compliances[c] = 1 / stiffness;
    }
    for (let k = 0; k < height; k++) {
      for (let other = 0; other <= k; other++) {
        let entry = 0;
        for (let c = 0; c < width; c++) {
          entry += rows[k * width + c] * compliances[c] * rows[other * width + c];
        }
        lower[k * height + other] = entry;
      }
      if (k < pieces.length) {
        const slack =
          values[at + width + limits.length + k] + REGULARIZATION * values[at + goods.length];
        lower[k * height + k] += slack / this.pieceWeights[k];
      } else if (k < height - 1) lower[k * height + k] += 1;
    }
    factorCholesky(lower, height);
  }

  /** The relative change in a limit's multiplier, when its purchase grows by `change`. */
  private limitChange(values: Float64Array, at: number, shock: Shock, c: number, change: number) {
    const room = values[at + this.width + c];
    const error = this.program.limits[c] - values[at + c] - room;
    const product = shock.changes[at + this.pairs + this.width + c];
    return (
      (room * product - shock.repair * error + change) / (room + REGULARIZATION * values[at + c])
    );
  }
}

/** Scratch space, shared so that many consumers do not each own one. */
let scratch: Float64Array | undefined;

function scratchFor(length: number): Float64Array {
  if (!scratch || scratch.length < length) scratch = new Float64Array(length);
  return scratch;
}
