import { NewtonSystem, type Row } from "./newton-system.js";
import { frozen, type Tangent } from "./tangent.js";
import { dot, scaled, sum, type Vector } from "./vector.js";

/** A step stops this far along the way to the nearest boundary. */
const TO_BOUNDARY = 0.99;
const MOST_HALVINGS = 12;
/** After this many halvings, a rejected point is too close to the last for its cut to be news. */
const CUTS_PER_STEP = 2;
/** The gap aims no lower than this share of the error that curvature has left in the rows. */
const ERROR_SHARE = 0.1;
/** A restart opens every slack to this share of the gap, and hands out this share of the weight. */
const BACK_OFF = 0.2;

/**
 * A primal-dual interior-point method (Mehrotra's) for the least maximum of a working set of
 * convex, homogeneous functions over x ≥ 0 with normal·x = 1. Curved functions move with the point;
 * the rest are fixed cuts.
 */
export class InteriorPoint<Source> {
  point: number[];
  rows: Row<Source>[] = [];
  private ceiling = 0;
  private readonly normal: Vector;
  private readonly pressure: Float64Array;
  private readonly system: NewtonSystem;

  constructor(normal: Vector, point: number[]) {
    this.normal = normal;
    this.point = point;
    this.pressure = new Float64Array(normal.length);
    this.system = new NewtonSystem(normal.length);
  }

  /** The maximum over the working set at the present point. */
  value(): number {
    let value = -Infinity;
    for (const row of this.rows) value = Math.max(value, row.value);
    return value;
  }

  /**
   * Adds tangents, and backs away from the boundary far enough to close a gap of the given size.
   */
  restart(tangents: Tangent<Source>[], gap: number): void {
    const { rows, pressure } = this;
    for (const tangent of tangents)
      rows.push(newRow(tangent, dot(tangent.slope, this.point), 0, 0));
    this.ceiling = this.value() + BACK_OFF * gap;
    let closeness = 0;
    let kept = 0;
    for (const row of rows) {
      row.slack = Math.max(this.ceiling - row.value, BACK_OFF * gap);
      closeness += 1 / row.slack;
      kept += row.weight;
    }
    const fresh = kept > 0 ? BACK_OFF : 1;
    const product = fresh / closeness;
    for (const row of rows) {
      row.weight = (kept > 0 ? ((1 - fresh) * row.weight) / kept : 0) + product / row.slack;
    }
    for (let j = 0; j < pressure.length; j++) pressure[j] = Math.max(pressure[j], product);
  }

  /** Forgets all but the `count` rows with the most weight. */
  prune(count: number): void {
    if (this.rows.length <= count) return;
    this.rows.sort((a, b) => b.weight - a.weight).length = count;
  }

  /** Turns the curved functions into cuts where they stand. */
  freeze(): void {
    for (const row of this.rows) row.tangent = frozen(row.tangent);
  }

  /**
   * One predictor-corrector step, aiming at a duality gap no smaller than `leastGap`. Returns false
   * if the numbers have broken down.
   */
  step(leastGap: number): boolean {
    const { rows, system } = this;

    if (!this.plan(leastGap)) return false;
    const [primal, dual] = this.longestSteps().map((longest) => Math.min(1, TO_BOUNDARY * longest));
    // The point and the weights can go their own lengths only where no slope depends on the point.
    const together = rows.some(({ tangent }) => tangent.curve);
    const allowance =
      Math.max(this.gapAfter(0), leastGap) + Math.max(0, this.value() - this.ceiling);
    const cuts: [cut: Tangent<Source>, from: Row<Source>][] = [];
    let length = together ? Math.min(primal, dual) : primal;
    for (let halvings = 0; length > 0 && halvings < MOST_HALVINGS; halvings++, length /= 2) {
      const moved = this.point.map((x, j) => x * (1 + length * system.move[j]));
      const point = scaled(moved, 1 / dot(this.normal, moved));
      const tangents = rows.map(({ tangent }) => tangent.curve?.at(point) ?? tangent);
      const values = tangents.map(({ slope }) => dot(slope, point));
      const highest = Math.max(...values);
      if (highest <= this.ceiling + length * system.ceilingChange + allowance) {
        this.accept(length, together ? length : dual, point, tangents, values);
        for (const [cut, from] of cuts) this.addCut(cut, from);
        return dual > 0;
      }
      if (Number.isNaN(highest)) return false;
      // A function bent more than its curvature foretold. A cut there warns the later steps.
      const bent = values.indexOf(highest);
      if (halvings < CUTS_PER_STEP) cuts.push([frozen(tangents[bent]), rows[bent]]);
    }
    return false;
  }

  /** The predictor shows how far the gap can fall, and the corrector aims there. */
  private plan(leastGap: number): boolean {
    const { rows, pressure, system, ceiling } = this;
    if (!system.factor(rows, this.point, this.normal, pressure)) return false;
    const gap = this.gapAfter(0);
    let error = 0;
    for (const row of rows) error += row.weight * Math.abs(row.value + row.slack - ceiling);

    system.plan(rows, ceiling, pressure, 0, 0);
    const reach = Math.min(1, ...this.longestSteps());
    const predicted = gap * (this.gapAfter(reach) / gap) ** 3;
    const aim = Math.max(predicted, ERROR_SHARE * Math.min(gap, error), leastGap);
    // At the least gap only centring is left to do, which a correction would disturb.
    const correction = gap > 2 * leastGap ? reach : 0;
    system.plan(rows, ceiling, pressure, aim / (rows.length + pressure.length), correction);
    return true;
  }

  /** The relative moves of the minimiser when the maximum gains the slope `force` in them. */
  sensitivity(): ((force: Float64Array) => void) | undefined {
    const system = new NewtonSystem(this.point.length);
    if (!system.factor(this.rows, this.point, this.normal, this.pressure)) return undefined;
    return (force) => system.respond(force);
  }

  private accept(
    length: number,
    dual: number,
    point: number[],
    tangents: Tangent<Source>[],
    values: number[],
  ) {
    const { rows, pressure, system } = this;
    this.point = point;
    this.ceiling += length * system.ceilingChange;
    for (let j = 0; j < pressure.length; j++) {
      pressure[j] = (pressure[j] + dual * system.pressureChange[j]) * (1 + length * system.move[j]);
    }
    rows.forEach((row, k) => {
      row.tangent = tangents[k];
      row.value = values[k];
      row.weight += dual * row.weightChange;
      row.slack += length * row.slackChange;
      // Curvature makes the true slack less than planned. Where there is room, take the true one.
      const slack = this.ceiling - row.value;
      if (slack > row.slack / 2) row.slack = slack;
    });
  }

  /** A cut starts no heavier than the row that it comes from, or it would drown that row's curve. */
  private addCut(cut: Tangent<Source>, from: Row<Source>): void {
    const gap = this.gapAfter(0);
    const product = gap / (this.rows.length + this.pressure.length);
    const value = dot(cut.slope, this.point);
    const slack = Math.max(this.ceiling - value, gap, product / from.weight);
    this.rows.push(newRow(cut, value, product / slack, slack));
  }

  /** The duality gap, as the sum of the complementary products, after a step of this length. */
  private gapAfter(length: number): number {
    const { pressure, system } = this;
    let gap = 0;
    if (length === 0) {
      for (const row of this.rows) gap += row.weight * row.slack;
      return gap + sum(pressure);
    }
    for (const row of this.rows) {
      gap += (row.weight + length * row.weightChange) * (row.slack + length * row.slackChange);
    }
    for (let j = 0; j < pressure.length; j++) {
      gap += (pressure[j] + length * system.pressureChange[j]) * (1 + length * system.move[j]);
    }
    return gap;
  }

  /**
   * How far the point, and the multipliers, can go before a boundary; NaN if the plan holds one.
   */
  private longestSteps(): [number, number] {
    const { pressure, system } = this;
    let [primal, dual] = [0, 0];
    for (const row of this.rows) {
      primal = Math.max(primal, -row.slackChange / row.slack);
      dual = Math.max(dual, -row.weightChange / row.weight);
    }
    for (let j = 0; j < pressure.length; j++) {
      primal = Math.max(primal, -system.move[j]);
      dual = Math.max(dual, -system.pressureChange[j] / pressure[j]);
    }
    return [1 / primal, 1 / dual];
  }
}

function newRow<Source>(tangent: Tangent<Source>, value: number, weight: number, slack: number) {
  return {
    tangent,
    value,
    weight,
    slack,
    weightChange: 0,
    slackChange: 0,
  };
}
