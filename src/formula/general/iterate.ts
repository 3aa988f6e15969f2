import type { Vector } from "../../numeric/vector.js";
import { zeros } from "./ldl.js";
import type { Program } from "./program.js";

/** The rounding of a row, relative to the sizes of all that it adds up. */
const ROUNDING = 2 ** -51;
/** A bundle whose cost is within this share of the bound is the cheapest. */
export const TOLERANCE = 2 ** -43;

/** The rounding of a slope that is a difference, relative to the sizes of all that it adds up. */
const SLOPE_ROUNDING = 2 ** -47;
/** Where a formula may fall, a good that is free is given this share of another's price. */
export const FREE = 2 ** -100;

/** A minimum's span is at least this share of it, since its lowest branch may be all but constant. */
const LEAST_SPAN = 1e-2;

/**
 * A point and multipliers for the problem of least cost, and what they prove. Its methods read the
 * program's cells, so the program must have been linearized at the point.
 */
export class Iterate {
  readonly program: Program;
  readonly point: number[];
  readonly multipliers: number[];
  prices: Vector = [];
  target = 0;
  /** Where the formula may fall: about the most of each good that could be of use, however cheap. */
  reach: number[] | undefined = undefined;
  /** Whether rows hold every good but the last within its reach. */
  isBoxed = false;

  // Set by `measure`.
  spent = 0;
  /** By how much each row holds. */
  readonly slacks: number[];
  /** How far each variable, and each row, would move if all that is spent went to it. */
  readonly spans: number[];
  readonly rowSpans: number[];

  // Set by `certify`.
  /** The multipliers, with those of each minimum's branches scaled to add up to its own. */
  readonly balanced: number[];
  /** The rows' gradients, weighted by the balanced multipliers. */
  readonly slopes: number[];
  /** Given a `reach`: the sizes against which the slopes round. */
  private readonly gross: number[];
  /** The share of the multipliers' scale at which no slope exceeds its price. */
  ratio = 0;
  /** A lower bound on the least cost. */
  bound = 0;
  /** What might still be saved, apart from rounding. */
  gap = 0;
  /** The rounding in the weighted rows. */
  noise = 0;
  /** Whether the point is the best for these rows. It is optimal too, unless they hold a norm wrongly. */
  isSettled = false;
  isOptimal = false;

  constructor(program: Program) {
    const perVariable = () => zeros(program.size);
    const perRow = () => zeros(program.rows.length);
    this.program = program;
    this.point = perVariable();
    this.spans = perVariable();
    this.slopes = perVariable();
    this.gross = perVariable();
    this.multipliers = perRow();
    this.slacks = perRow();
    this.rowSpans = perRow();
    this.balanced = perRow();
  }

  slack(k: number, point = this.point): number {
    const { cell, under } = this.program.rows[k];
    return cell.value - (k === 0 ? this.target : under < 0 ? 0 : point[under]);
  }

  /** The change in a row along a direction. */
  change(k: number, direction: number[]): number {
    const { cell, under } = this.program.rows[k];
    return cell.rise(direction) - (under < 0 ? 0 : direction[under]);
  }

  /** Adds a multiple of a row's gradient to a vector. */
  addRow(k: number, weight: number, vector: number[]): void {
    const { cell, under } = this.program.rows[k];
    const { support, gradient } = cell;
    for (let a = 0; a < support.length; a++) vector[support[a]] += weight * gradient[a];
    if (under >= 0) vector[under] -= weight;
  }

  /**
   * Finds the level's own `slopes` at a bundle. It returns the size against which the level rounds
   * there, or `undefined` if a slope is infinite.
   */
  survey(bundle: number[]): number | undefined {
    const { program, point, slacks, multipliers } = this;
    for (const j of program.used) point[j] = bundle[j];
    if (!program.linearize(point, () => 0)) return undefined;
    for (let k = 0; k < slacks.length; k++) slacks[k] = this.slack(k);
    multipliers.fill(0)[0] = 1;
    this.balance();
    return program.weigh(this.balanced) + program.swing(point);
  }

  measure(): void {
    const { program, point, prices, spans, slacks, rowSpans, reach } = this;
    let spent = 0;
    for (const j of program.used) spent += prices[j] * point[j];
    this.spent = spent;
    for (const j of program.used) spans[j] = spent / prices[j];
    if (reach)
      for (const j of program.used) spans[j] = Math.min(spans[j], Math.max(reach[j], point[j]));
    for (const { cell, rows } of program.minima) {
      let least = Infinity;
      for (const k of rows)
        least = Math.min(least, program.rows[k].cell.swing(spans) + this.slack(k));
      spans[cell.support[0]] = Math.max(least, LEAST_SPAN * Math.abs(cell.value)) || 1;
    }
    for (let k = 0; k < slacks.length; k++) {
      const { cell, under } = program.rows[k];
      slacks[k] = this.slack(k);
      rowSpans[k] = cell.swing(spans) + (under < 0 ? 0 : spans[under]) + Math.abs(slacks[k]) || 1;
    }
  }

  /**
   * Each row is concave, so any bundle y that meets them all is above their tangent planes. With
   * balanced multipliers the minima's variables cancel, and slopes·y ≥ slopes·point − Σθ·slack.
   */
  certify(): void {
    const { program, point, prices, balanced, slopes, slacks, gross, reach } = this;
    this.balance();
    let noise = ROUNDING * program.weigh(balanced);
    if (reach) {
      noise += ROUNDING * program.swing(point);
      program.grossSlopes(point, gross);
    }
    // At a peak a slope is all rounding, which would otherwise count against a tiny price.
    const doubt = (j: number) => (reach ? SLOPE_ROUNDING * gross[j] : 0);

    let ratio = Infinity;
    for (const j of program.used)
      if ((slopes[j] - doubt(j)) * ratio > prices[j]) ratio = prices[j] / (slopes[j] - doubt(j));
    let worth = 0;
    let overpaid = 0;
    for (const j of program.used) {
      worth += (slopes[j] - doubt(j)) * point[j];
      noise += ROUNDING * Math.abs(slopes[j]) * point[j];
      overpaid += Math.max(0, prices[j] - ratio * (slopes[j] + doubt(j))) * point[j];
    }
    // A blurred norm's plane lies this much too low.
    let blurred = 0;
    for (const { cell, blur } of program.norms)
      if (blur > 0) blurred += (cell.adjoint * blur * blur) / -cell.value;
    let surplus = blurred;
    let mismatch = 0;
    let isFeasible = true;
    for (let k = 0; k < slacks.length; k++) {
      surplus += balanced[k] * slacks[k];
      mismatch += Math.abs(balanced[k] * slacks[k]);
      const { isEquation } = program.rows[k];
      const miss = isEquation ? Math.abs(slacks[k]) : balanced[k] === 0 ? -slacks[k] : 0;
      if (miss > TOLERANCE * this.rowSpans[k]) isFeasible = false;
    }
    this.noise = noise;
    this.ratio = ratio;
    const isBound = ratio < Infinity && program.norms.every((norm) => norm.bears(balanced));
    this.bound = isBound ? Math.max(0, ratio * (worth - surplus - noise)) : 0;
    if (isBound && this.isBoxed)
      this.bound = Math.max(this.bound, this.boxedBound(worth - surplus - noise));
    this.gap = overpaid + ratio * (blurred + Math.max(0, mismatch - 2 * noise));
    this.isSettled = isFeasible && ratio < Infinity && this.gap <= TOLERANCE * this.spent;
    this.isOptimal = this.isSettled && isBound;
  }

  /** The cost of the last good, when the others give all that they can towards slopes·y ≥ least. */
  private boxedBound(least: number): number {
    const { program, slopes, prices, reach = [] } = this;
    const last = program.goods - 1;
    const given = program.used.reduce(
      (all, j) => all + (j < last ? Math.max(slopes[j], 0) * reach[j] : 0),
      0,
    );
    return slopes[last] > 0 ? (prices[last] * (least - given)) / slopes[last] : 0;
  }

  /** An iterate for the same problem, on this program or on one with more rows. */
  fresh(program = this.program): Iterate {
    const { prices, target, reach, isBoxed } = this;
    return Object.assign(new Iterate(program), { prices, target, reach, isBoxed });
  }

  /** Sets `balanced` and `slopes`. */
  private balance(): void {
    const { program, multipliers, balanced, slopes, slacks } = this;
    const { rows, minima } = program;
    for (let j = 0; j < slopes.length; j++) slopes[j] = 0;
    for (let k = 0; k < rows.length; k++) {
      balanced[k] = multipliers[k];
      if (rows[k].under < 0) this.addRow(k, balanced[k], slopes);
    }
    for (let m = minima.length - 1; m >= 0; m--) {
      const branches = minima[m].rows;
      const own = slopes[program.goods + m];
      const total = branches.reduce((all, k) => all + multipliers[k], 0);
      const lowest = branches.reduce((a, b) => (slacks[b] < slacks[a] ? b : a));
      for (const k of branches) {
        balanced[k] = total > 0 ? own * (multipliers[k] / total) : k === lowest ? own : 0;
        this.addRow(k, balanced[k], slopes);
      }
    }
  }
}
