import type { Preferences } from "../../expression/tree.js";
import type { Curvature } from "../../numeric/curvature.js";
import { dot, toArray, type Vector } from "../../numeric/vector.js";
import { type BuiltIn, CURVATURE, REBASED, type Utility } from "../../utilities/utility.js";
import {
  constantOf,
  isAttained,
  leftToSolve,
  saturated,
  supremum,
  withUnlimited,
} from "../level.js";
import { followBarrier } from "./barrier.js";
import { Iterate } from "./iterate.js";
import { Program } from "./program.js";
import { substitutionAt } from "./substitution.js";
import { settleAtTips } from "./tips.js";

/** The search aims this share below the highest level, so that some bundle is above its aim. */
const BELOW_SUPREMUM = 2 ** -49;
/** A bundle is raised by this many times the level's rounding, so that it is truly as good. */
const MARGIN = 4;
/** After this many tries, a shortfall is made up with all goods, and not only those bought. */
const SPREAD_AFTER = 3;
const MOST_TRIES = 17;

/**
 * Preferences with no closed form, such as those over portfolios. Newton's method starts from the
 * last answer, and a barrier method takes over if it fails. Either way the cost is a bound that
 * tangent planes prove.
 */
export class General implements BuiltIn {
  readonly shapeProved = true;
  readonly goods: number;
  readonly cap: number;
  private readonly preferences: Preferences<number>;
  private readonly program: Program;
  private readonly iterate: Iterate;
  private readonly highestAim: number;
  /** The level of the empty bundle. */
  private readonly floor: number;
  /** The simpler problem last met, where goods were free or the level was the cap. */
  private readonly special: { key?: string; problem?: General };
  /** Whether every bundle that meets the needs is as good as any other. */
  private readonly isConstant: boolean;
  private readonly start: number[];
  /** The bundle through which the contour was drawn. If all else fails, it is known to be as good. */
  private readonly anchor: number[] | undefined;

  constructor(goods: number, preferences: Preferences<number>) {
    const highest = supremum(preferences.level);
    this.goods = goods;
    this.cap = isAttained(preferences.level) ? highest : Infinity;
    this.preferences = preferences;
    this.program = new Program(goods, preferences);
    this.iterate = new Iterate(this.program);
    this.highestAim =
      highest < Infinity
        ? highest - BELOW_SUPREMUM * Math.abs(highest) - Number.MIN_VALUE
        : highest;
    this.start = new Array<number>(goods).fill(0);
    this.floor = this.program.level(this.start);
    this.anchor = undefined;
    this.special = {};
    this.isConstant = constantOf(preferences.level) !== undefined;
  }

  value(bundle: Vector): number {
    return this.program.level(bundle);
  }

  /** Each contour gets a start of its own, so that one search leaves no trace on another. */
  [REBASED](bundle: Vector): Utility {
    return Object.assign(Object.create(General.prototype), this, {
      start: toArray(bundle),
      anchor: toArray(bundle),
    });
  }

  /** Forgets the last answer, so that the next does not depend on it. */
  afresh(): this {
    this.start.fill(0);
    return this;
  }

  cheapest(prices: Vector, wanted: number, bundle: Float64Array): number {
    const { program, iterate, start } = this;
    for (let j = 0; j < this.goods; j++) bundle[j] = 0;
    const level = this.isConstant ? this.cap - 1 : wanted;
    if (level <= this.floor) return 0;
    if (program.used.some((j) => prices[j] === 0)) return this.withFreeGoods(prices, level, bundle);
    if (level >= this.cap) {
      return this.solveSpecial("cap", () => saturated(this.preferences), prices, level, bundle);
    }

    this.aim(prices, Math.min(level, this.highestAim), start);
    const cost = settleAtTips(iterate) ? iterate.bound : followBarrier(iterate);
    for (const j of program.used) start[j] = iterate.point[j];
    if (!this.topUp(prices, level, bundle)) bundle.set(this.anchor ?? start);
    return cost;
  }

  [CURVATURE](prices: Vector, bundle: number[]): Curvature | undefined {
    const level = this.value(bundle);
    if (level >= this.cap || level <= this.floor) return undefined;
    this.aim(prices, level, bundle);
    return substitutionAt(this.iterate, bundle, (moved, found) =>
      this.cheapest(moved, level, found),
    );
  }

  /**
   * Makes up what rounding and the last step left short, with a little more of what is bought, or
   * failing that of goods that cost next to nothing. It fails where the level has run out of digits.
   */
  private topUp(prices: Vector, level: number, bundle: Float64Array): boolean {
    const { program, start, anchor } = this;
    const { noise, spent } = this.iterate;
    let extra = 2 ** -50 + (MARGIN * noise) / spent;
    for (let tries = 0; tries < MOST_TRIES; tries++, extra *= 8) {
      if (!(extra < 1 || extra * spent < (anchor ? dot(prices, anchor) : Infinity))) break;
      const sum = tries > SPREAD_AFTER ? extra * spent : 0;
      for (const j of program.used) bundle[j] = start[j] * (1 + extra) + sum / prices[j];
      if (program.level(bundle) >= level) return true;
    }
    return false;
  }

  private aim(prices: Vector, target: number, start: Vector): void {
    const { iterate } = this;
    iterate.prices = prices;
    iterate.target = target;
    for (const j of this.program.used) iterate.point[j] = start[j];
  }

  /** The infimum of the cost, which is that with unlimited amounts of the free goods. */
  private withFreeGoods(prices: Vector, level: number, bundle: Float64Array): number {
    const free = this.program.used.filter((j) => prices[j] === 0);
    const make = () => withUnlimited(this.preferences, free);
    return this.solveSpecial(free.join(), make, prices, level, bundle);
  }

  private solveSpecial(
    key: string,
    make: () => Preferences<number>,
    prices: Vector,
    level: number,
    bundle: Float64Array,
  ): number {
    const { special } = this;
    if (!special.problem || special.key !== key) {
      special.problem = new General(this.goods, leftToSolve(make()));
      special.key = key;
    }
    return special.problem.afresh().cheapest(prices, level, bundle);
  }
}
