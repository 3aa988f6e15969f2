import { scaled } from "../../numeric/vector.js";
import type { Iterate } from "./iterate.js";
import { zeros } from "./ldl.js";
import { type SaddleSystem, systemFor } from "./saddle.js";
import { settleAtTips } from "./tips.js";

const MOST_STEPS = 300;
/** Sums of money are sought between 2 to this power and its inverse. */
const LARGEST_POWER = 1000;
/** The barrier shrinks by this factor whenever the point is near its centre. */
const SHRINK = 0.1;
/** A point is near the centre if a step promises less than this share of the barrier. */
const CENTRED = 0.5;
/** Near the tip of a norm the slopes turn fast, and prove a bound only very near the centre. */
const SHARPLY_CENTRED = 1e-8;
/** A good that has outgrown its reach gets this many times its amount as a new one. */
const LET_OUT = 1e4;
/** A step keeps at least this share of each amount, slack and multiplier. */
const LEAST_KEPT = 0.02;
/** A step must gain this share of what its slope promises. */
const SUFFICIENT = 1e-2;
const SHORTEST_STEP = 1e-10;
/** A multiplier stays within this factor of the barrier over its slack. */
const DRIFT = 1e3;
/** The barrier's weight, relative to the cost, when Newton's method first tries to finish. */
const FIRST_FINISH = 1e-3;
/** Below this share of the cost, the barrier no longer changes a digit. */
const LEAST_BARRIER = 1e-17;

/**
 * Finds the least cost from no start, by a primal-dual barrier method whose bundles all reach the
 * target. It returns a lower bound and leaves the bundle in `answer`, which is optimal if Newton's
 * method could finish from the path. Where the formula may fall, it needs a start `inside` every row.
 */
export function followBarrier(answer: Iterate, inside?: number[]): number {
  const path = new BarrierPath(answer);
  answer.noise = Infinity;
  if (!path.start(inside)) return 0;
  const { iterate } = path;
  let bound = 0;
  let finishAt = FIRST_FINISH;
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    iterate.measure();
    iterate.certify();
    bound = Math.max(bound, iterate.bound);
    const weight = path.barrier / iterate.spent;
    const isDone = iterate.isOptimal || weight < LEAST_BARRIER;
    if (isDone || weight < finishAt) {
      finishAt = weight * FIRST_FINISH;
      path.round(answer);
      const near = iterate.program.norms.map(
        (norm) => Math.sqrt(weight) * norm.size(iterate.spans),
      );
      if (settleAtTips(answer, true, near)) return Math.max(bound, answer.bound);
      path.linearize();
    }
    if (isDone) break;
    path.advance();
  }
  Object.assign(answer.point, iterate.point);
  answer.spent = iterate.spent;
  answer.noise = iterate.noise;
  return bound;
}

class BarrierPath {
  readonly iterate: Iterate;
  barrier = 0;
  private isCentred = false;
  /** The multipliers of the goods' bounds at 0. */
  private readonly reduced: number[];

  /** How far each norm is rounded off. These shrink with the barrier. */
  private blurs: number[] = [];

  constructor(answer: Iterate) {
    this.iterate = answer.fresh();
    this.reduced = zeros(answer.program.goods);
  }

  linearize(margins?: (variable: number) => number): boolean {
    return this.iterate.program.linearize(this.iterate.point, margins, this.blurs);
  }

  start(inside?: number[]): boolean {
    const { iterate } = this;
    const { program, point, multipliers, slacks, spans } = iterate;
    if (inside) for (const j of program.used) point[j] = inside[j];
    else if (!this.spendEvenly()) return false;
    this.linearize(() => 0);
    iterate.measure();
    const sizes = program.norms.map((norm) => norm.size(point));
    const isInside = (share: number) => {
      this.blurs = scaled(sizes, share);
      const isDefined = this.linearize((variable) => share * spans[variable]);
      return isDefined && program.rows.every((_, k) => iterate.slack(k) > 0);
    };
    let share = 1 / program.used.length;
    while (share > 0 && !isInside(share)) share /= 4;
    // The first margin that fits may leave the level's row almost no slack.
    isInside(share / 2);
    iterate.measure();
    this.barrier = iterate.spent / (2 * program.used.length);
    for (const j of program.used) this.reduced[j] = this.barrier / point[j];
    for (let k = 0; k < slacks.length; k++) multipliers[k] = this.barrier / slacks[k];
    return share > 0;
  }

  /**
   * Spends the same sum on each good. At the least cost that bundle has more of everything than the
   * cheapest, so whatever the prices it costs at most ℓ times too much.
   */
  private spendEvenly(): boolean {
    const { program, point, prices, target } = this.iterate;
    const reaches = (power: number) => {
      for (const j of program.used) point[j] = 2 ** power / prices[j];
      return program.level(point) > target;
    };
    let [low, high] = [-LARGEST_POWER, LARGEST_POWER];
    while (high - low > 0.25) {
      const middle = (low + high) / 2;
      if (reaches(middle)) high = middle;
      else low = middle;
    }
    return reaches(high + 1);
  }

  /** A good's price, with a toll that keeps the barrier from pushing a cheap one out of `reach`. */
  private priceOf(good: number): number {
    const { prices, reach } = this.iterate;
    return reach ? prices[good] + this.barrier / reach[good] : prices[good];
  }

  /** Copies the point, with 0 for each amount or multiplier that is smaller than its partner. */
  round(into: Iterate): void {
    const { program, point, multipliers, slacks, rowSpans, spans, spent } = this.iterate;
    for (const j of program.used) {
      const isBought =
        program.essential[j] || point[j] / spans[j] > (this.reduced[j] * spans[j]) / spent;
      into.point[j] = isBought ? point[j] : 0;
    }
    for (let k = 0; k < slacks.length; k++) {
      const binds = (multipliers[k] * rowSpans[k]) / spent > slacks[k] / rowSpans[k];
      into.multipliers[k] = binds ? multipliers[k] : 0;
    }
  }

  /** Takes one step, on a smaller barrier if the last had little left to gain. */
  advance(): void {
    if (this.isCentred) this.moveOn();
    const { iterate, reduced, barrier } = this;
    const { program, point, multipliers, slacks } = iterate;
    const system = this.direction();
    const { move, shift } = system;
    const rises = program.used.map((j) => (barrier - reduced[j] * move[j]) / point[j] - reduced[j]);
    this.isCentred = this.search(move);
    const kept = (old: number, change: number, partner: number) => {
      const centre = barrier / partner;
      return Math.min(Math.max(old + change, LEAST_KEPT * old, centre / DRIFT), centre * DRIFT);
    };
    for (const [a, j] of program.used.entries()) reduced[j] = kept(reduced[j], rises[a], point[j]);
    for (let k = 0; k < slacks.length; k++)
      multipliers[k] = kept(multipliers[k], shift[k], iterate.slack(k));
  }

  /** Shrinks the barrier, unless a cheap good is held back by its toll. That one is let out first. */
  private moveOn(): void {
    const { iterate, barrier } = this;
    const { program, point, prices, reach, spent } = iterate;
    // The barrier alone pushes a good out by one reach for each of its terms.
    const isHeld = (j: number) =>
      reach && point[j] > (program.rows.length + 2) * reach[j] && barrier > prices[j] * reach[j];
    const held = program.used.filter(isHeld);
    if (reach) for (const j of held) reach[j] = LET_OUT * point[j];
    const factor = held.length > 0 ? Math.min(1, spent / program.used.length / barrier) : SHRINK;
    this.barrier *= factor;
    if (this.blurs.length === 0) return;
    this.blurs = scaled(this.blurs, factor);
    this.linearize();
    iterate.measure();
  }

  private direction(): SaddleSystem {
    const { iterate, reduced, barrier } = this;
    const { program, point, multipliers, slacks } = iterate;
    const system = systemFor(iterate);
    system.diagonal.fill(0);
    system.force.fill(0);
    for (const j of program.used) {
      system.variables.push(j);
      system.diagonal[j] = reduced[j] / point[j];
      system.force[j] = barrier / point[j] - this.priceOf(j);
    }
    for (let j = program.goods; j < program.size; j++) system.variables.push(j);
    for (let k = 0; k < slacks.length; k++) {
      system.rows.push(k);
      system.softness[k] = slacks[k] / multipliers[k];
      system.gap[k] = barrier / multipliers[k] - slacks[k];
      iterate.addRow(k, multipliers[k], system.force);
    }
    program.weigh(multipliers);
    system.takeHessian();
    system.factor();
    system.solve();
    return system;
  }

  /** Backs off until the cost plus the barrier falls. Returns whether the point was near the centre. */
  private search(move: number[]): boolean {
    const { iterate, barrier } = this;
    const { program, point, slacks } = iterate;
    const from = point.slice();
    const shares = [
      ...program.used.map((j) => move[j] / point[j]),
      ...Array.from(slacks, (slack, k) => iterate.change(k, move) / slack),
    ];
    const saving = program.used.reduce((all, j) => all - this.priceOf(j) * move[j], 0);
    const promise = shares.reduce((all, share) => all + barrier * share, saving);
    const longest = shares.reduce(
      (most, share) => (share < 0 ? Math.min(most, (LEAST_KEPT - 1) / share) : most),
      1,
    );
    for (let length = longest; length > SHORTEST_STEP * longest; length /= 2) {
      for (let j = 0; j < point.length; j++) point[j] = from[j] + length * move[j];
      if (!this.linearize()) continue;
      let gain = length * saving;
      for (const j of program.used) gain += barrier * Math.log(point[j] / from[j]);
      for (let k = 0; k < slacks.length; k++) {
        const kept = iterate.slack(k) / slacks[k];
        gain += kept > LEAST_KEPT / 2 ? barrier * Math.log(kept) : -Infinity;
      }
      if (gain >= SUFFICIENT * length * promise - iterate.noise)
        return (
          promise <= (this.blurs.length > 0 ? SHARPLY_CENTRED : CENTRED) * barrier + iterate.noise
        );
    }
    Object.assign(point, from);
    this.linearize();
    return true;
  }
}
