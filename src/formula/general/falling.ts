import { childrenOf, type Preferences } from "../../expression/tree.js";
import type { Curvature } from "../../numeric/curvature.js";
import { dot, scaled, sum, toArray, type Vector } from "../../numeric/vector.js";
import { type BuiltIn, CURVATURE, KEPT, REBASED, type Utility } from "../../utilities/utility.js";
import { constantOf, type Level, leftToSolve, withUnlimited } from "../level.js";
import { between } from "./ascent.js";
import { followBarrier } from "./barrier.js";
import { Disposal, type Kept } from "./disposal.js";
import { FREE, Iterate } from "./iterate.js";
import { substitutionAt } from "./substitution.js";
import { settleAtTips } from "./tips.js";

/** A cheap good that can hurt is first sought within this many times its amount at the start. */
const FAR = 4;
/** That amount counts as at least this share of the largest, since it may be a mere trace. */
const LEAST_REACH = 1e-6;
/** A search aims this many roundings below the highest level, so that it has room to move. */
const BELOW_SUMMIT = 8;
/** At a summit of height 0 nothing rounds, so it also aims this share of the way down. */
const ROOM = 2 ** -32;
/** A summit further out than this is lost in rounding, unless a bundle of that size is asked about. */
const FARTHEST_SUMMIT = 1e12;
/** A bundle is tried with this share more, to see at once that the consumer is not satiated. */
const MORE = 1e-3;
/** The largest share by which a cheapest bundle is raised to make up for rounding. */
const MOST_TOP_UP = 1e-4;

/**
 * Preferences whose formula may fall. Nobody buys what they would throw away, so least costs are the
 * formula's own. Only the level of a given bundle needs the best part of it.
 */
export class Falling implements BuiltIn {
  readonly shapeProved = true;
  readonly goods: number;
  private readonly preferences: Preferences<number>;
  private readonly disposal: Disposal;
  private readonly iterate: Iterate;
  /** Whether more of some good is always better. */
  private readonly isInsatiable: boolean;
  private readonly start: number[];
  /** What is kept of the bundle through which the contour was drawn. */
  private readonly anchor: Kept | undefined;
  private ceiling: number | undefined;
  /** The highest bundle that has been sought, for a barrier to start from. */
  private high: Kept | undefined;
  private last: { given: number[]; kept: Kept } | undefined;

  constructor(goods: number, preferences: Preferences<number>) {
    this.goods = goods;
    this.preferences = preferences;
    this.disposal = new Disposal(goods, preferences);
    this.iterate = new Iterate(this.disposal.program);
    this.isInsatiable = alwaysWanted(preferences.level).some(
      (j) => !this.disposal.falling.includes(j),
    );
    this.start = new Array<number>(goods).fill(0);
    this.anchor = this.ceiling = this.high = this.last = undefined;
  }

  /** Every bundle at the summit has the same level, whatever its rounding. */
  value(bundle: Vector): number {
    const kept = this.keep(bundle);
    const mayBeAtCap = this.ceiling !== undefined || !this.wantsMore(kept, bundle);
    return mayBeAtCap ? Math.min(kept.level, this.cap) : kept.level;
  }

  [KEPT](bundle: Vector): number[] {
    return this.disposal.withHarmless(this.keep(bundle), bundle);
  }

  /** On a contour that is below the summit, it is `Infinity`. */
  get cap(): number {
    this.ceiling ??= this.isInsatiable ? Infinity : this.summit();
    return this.ceiling;
  }

  /** Each contour gets a start of its own, so that one search leaves no trace on another. */
  [REBASED](bundle: Vector): Utility {
    const anchor = this.keep(bundle);
    const { used } = this.iterate.program;
    const start = anchor.bundle.map((amount, j) => (used.includes(j) ? amount : 0));
    const ceiling =
      !this.wantsMore(anchor, bundle) && this.isSummit(anchor)
        ? anchor.level - anchor.noise
        : Infinity;
    return Object.assign(Object.create(Falling.prototype), this, {
      anchor,
      start,
      ceiling,
      high: undefined,
    });
  }

  cheapest(given: Vector, wanted: number, bundle: Float64Array): number {
    const { iterate, start } = this;
    const { program } = iterate;
    bundle.fill(0);
    const level = Math.min(wanted, this.ceiling ?? Infinity);
    if (level <= program.level(bundle)) return 0;

    const gifts = program.used.filter((j) => given[j] === 0 && !this.disposal.falling.includes(j));
    if (gifts.length > 0) return this.withGifts(gifts, given, level, bundle);

    const free = FREE * (program.used.reduce((most, j) => Math.max(most, given[j]), 0) || 1);
    iterate.prices = Array.from(given, (price) => price || free);
    this.aim(level, start);
    const isSettled = level !== this.ceiling && settleAtTips(iterate);
    const { cost, isSummit } = isSettled
      ? { cost: iterate.bound, isSummit: false }
      : this.fromAbove(level);
    for (const j of program.used) start[j] = iterate.point[j];
    // The contour's own level may be too low by its noise, and a bundle must be truly as good.
    const sure = isSummit ? Math.min(level, this.cap) : level + (this.anchor?.noise ?? 0);
    bundle.set(this.topUp(sure) ?? this.knownAt(sure));
    if (isSummit) {
      // Below a smooth summit the search gets half the digits, and throwing away gets the rest.
      bundle.set(this.keep(bundle).bundle);
      if (level + (this.anchor?.noise ?? 0) * BELOW_SUMMIT >= this.cap) return dot(given, bundle);
    }
    // What was paid for free goods comes off, with room for the search's error in their amounts.
    return Math.max(0, cost - FAR * free * sum(start.filter((_, j) => given[j] === 0)));
  }

  [CURVATURE](prices: Vector, bundle: number[]): Curvature | undefined {
    const level = this.value(bundle);
    if (
      level >= (this.ceiling ?? Infinity) ||
      level <= this.iterate.program.level(scaled(bundle, 0))
    )
      return undefined;
    this.iterate.prices = prices;
    this.aim(level, this.keep(bundle).bundle);
    return substitutionAt(this.iterate, bundle, (moved, found) =>
      this.cheapest(moved, level, found),
    );
  }

  /** The infimum of the cost, which is that with unlimited amounts of the free goods that never hurt. */
  private withGifts(gifts: number[], prices: Vector, level: number, bundle: Float64Array): number {
    const rest = leftToSolve(withUnlimited(this.preferences, gifts));
    const wanted = constantOf(rest.level) === undefined ? level : -1;
    return new Falling(this.goods, rest).cheapest(prices, wanted, bundle);
  }

  private keep(bundle: Vector): Kept {
    if (!this.last?.given.every((amount, j) => amount === bundle[j]))
      this.last = { given: toArray(bundle), kept: this.disposal.keep(bundle) };
    return this.last.kept;
  }

  private summit(): number {
    const { bundle, level, noise, mayRise } = this.disposal.exceed(Infinity, 1, FARTHEST_SUMMIT);
    return mayRise || Math.max(...bundle) > FARTHEST_SUMMIT / FAR ? Infinity : level - noise;
  }

  /** A quick proof that a consumer is not satiated: more of what they keep in full is better. */
  private wantsMore({ bundle, level, noise }: Kept, given: Vector): boolean {
    if (this.isInsatiable || level === -Infinity) return true;
    const more = bundle.map((amount, j) => (amount < given[j] ? amount : amount * (1 + MORE)));
    return this.iterate.program.level(more) > level + BELOW_SUMMIT * noise;
  }

  private isSummit({ bundle, level, noise }: Kept): boolean {
    const goal = level + BELOW_SUMMIT * noise;
    const high = this.disposal.exceed(goal, FAR * Math.max(...bundle) || 1);
    return !(high.mayRise || high.level - high.noise > goal);
  }

  private above(level: number): Kept {
    const size = FAR * Math.max(...(this.anchor?.bundle ?? [0])) || 1;
    if (!(this.high && this.high.level > level)) this.high = this.disposal.exceed(level, size);
    return this.high;
  }

  /** Follows a barrier from a bundle that is above the level, or else from the summit. */
  private fromAbove(level: number): { cost: number; isSummit: boolean } {
    const { iterate } = this;
    const {
      bundle,
      inside,
      level: height,
      noise,
    } = this.above(level + 2 * BELOW_SUMMIT * (this.anchor?.noise ?? 0));
    const isSummit = level === this.ceiling || !(height - BELOW_SUMMIT * noise > level);
    const beside =
      isSummit && inside ? iterate.program.level(between(bundle, inside, ROOM)) : height;
    const target = Math.min(level, height - BELOW_SUMMIT * noise, beside);
    for (let share = 0.5; inside && share > Number.EPSILON; share /= 4) {
      const from = between(bundle, inside, share);
      if (!(iterate.program.level(from) > (height + target) / 2)) continue;
      // More of the other goods never hurts, so a cheap one starts as far out as it could be bought.
      const spent = dot(iterate.prices, from);
      for (const j of iterate.program.used)
        if (!this.disposal.falling.includes(j))
          from[j] = Math.max(from[j], spent / iterate.prices[j]);
      this.aim(target, from);
      return { cost: followBarrier(iterate, from), isSummit };
    }
    this.aim(target, bundle);
    return { cost: 0, isSummit };
  }

  private aim(target: number, from: number[]): void {
    const { iterate } = this;
    iterate.target = target;
    const { falling } = this.disposal;
    const largest = Math.max(...falling.map((j) => from[j])) || Math.max(...from) || 1;
    iterate.reach = from.map(() => Infinity);
    for (const j of falling)
      iterate.reach[j] = FAR * Math.max(from[j] || largest, LEAST_REACH * largest);
    for (const j of iterate.program.used) iterate.point[j] = from[j];
  }

  /** The last answer, with a little more of everything if rounding has left it short. */
  private topUp(level: number): number[] | undefined {
    for (let extra = 2 ** -48; extra < MOST_TOP_UP; extra *= 8) {
      const bundle = scaled(this.start, 1 + extra);
      if (this.iterate.program.level(bundle) >= level) return bundle;
      if (extra > 2 ** -40 && this.value(bundle) >= level) return bundle;
    }
    return undefined;
  }

  /** A bundle that reaches a level, on the way from the last answer to a higher one. */
  private knownAt(level: number): number[] {
    const high = this.above(level).bundle;
    for (let share = Number.EPSILON; share < 1; share *= 4) {
      const bundle = between(this.start, high, share);
      if (this.iterate.program.level(bundle) >= level) return bundle;
    }
    return this.anchor && this.anchor.level >= level ? this.anchor.bundle : high;
  }
}

/** The goods with a mention that no minimum or peak ever makes useless. */
function alwaysWanted(node: Level): number[] {
  if (node.kind === "good") return [node.index];
  const levelsOff = ["min", "bliss", "shortfall", "norm"].includes(node.kind);
  return levelsOff ? [] : childrenOf(node).flatMap(alwaysWanted);
}
