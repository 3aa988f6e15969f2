import type { Market } from "../../economy/market.js";
import { contourThrough } from "../../expenditure/contour-through.js";
import { reach } from "../../expenditure/demand.js";
import {
  NEXT_TO_NOTHING,
  newOracleStats,
  Oracle,
  type Work,
} from "../../expenditure/oracle/oracle.js";
import type { Deadline } from "../../input/deadline.js";
import { findCrossing } from "../../numeric/root.js";
import { scaled, type Vector } from "../../numeric/vector.js";
import { type BuiltIn, SUBSISTENCE } from "../../utilities/utility.js";
import type { Point } from "../drawing/geometry.js";
import { lastHolding, trace } from "./trace.js";

/** Levels that agree this well, relative to their size, are the same. */
const SAME_LEVEL = 1e-13;
/** A point found by search may be this far from where it should be, as a share of the box. */
const NUDGE = 1e-12;
/** A curve this share of the box inside the consumption set stays inside it despite rounding. */
const ABOVE_SUBSISTENCE = 1e-8;
/** Lengths below this share of the box are as good as zero. */
const SPECK = 1e-15;
/** A slope below this is running out of digits. */
const FAINTEST = 1e-300;
/** Rates of substitution that differ by less than this share are the same. */
const SAME_STEEPNESS = 1e-6;

/** Floating point cannot tell where a layer lies. */
export class Unresolved extends Error {}

/**
 * One consumer's view of the unit box, whose points are the first consumer's shares of the goods.
 *
 * Curves are followed across the diagonals x − y = offset. Along each, the consumer gains in both
 * goods, so it meets each indifference curve once, even where that is vertical or horizontal.
 */
export class Side {
  readonly consumer: number;
  readonly market: Market;
  readonly work: Work;
  private readonly oracle: Oracle;
  /** For each good, the last slope above 0 on the box's diagonal. */
  private readonly lastSlopes: number[] = [];

  constructor(market: Market, consumer: number, deadline: Deadline) {
    this.market = market;
    this.consumer = consumer;
    this.work = { stats: newOracleStats(market), deadline };
    this.oracle = new Oracle(market, consumer, this.work);
  }

  /** An oracle gets next to nothing in place of nothing, where x·y/(x + y) would be NaN. */
  bundleAt(point: Point): number[] {
    const least = this.oracle.utility.cheapest ? 0 : NEXT_TO_NOTHING;
    return this.turn(point).map((share, j) => Math.max(least, share) * this.market.supply[j]);
  }

  /** The point at which this consumer has a bundle. Rounding cannot take it past `most` of a good. */
  pointOf(bundle: Vector, most = 1): Point {
    return this.turn(
      this.market.supply.map((total, j) => Math.min(most, bundle[j] / total)) as Point,
    );
  }

  /** The point at which this consumer has further shares of the two goods. */
  plus([x, y]: Point, first: number, second: number): Point {
    return this.consumer === 0 ? [x + first, y + second] : [x - first, y - second];
  }

  levelAt(point: Point): number {
    this.work.deadline?.enforce();
    const { utility } = this.oracle;
    const bundle = this.bundleAt(point);
    return utility.level ? utility.level(bundle) : this.oracle.value(bundle);
  }

  /**
   * A score that orders points as the level does. Points of level −∞ go below all others, by how
   * much more of both goods they need, so that a search among them knows which way to go.
   */
  rankAt(point: Point): number {
    const level = this.levelAt(point);
    if (level > -Infinity) return level;
    const isEnough = (more: number) => this.levelAt(this.plus(point, more, more)) > -Infinity;
    return (-Number.MAX_VALUE / 2) * (1 + lastHolding(isEnough, 1, 0));
  }

  /** Whether a point is as good as `level`, give or take the rounding of both. */
  reaches(point: Point, level: number): boolean {
    return this.levelAt(this.plus(point, NUDGE, NUDGE)) >= justBelow(level);
  }

  /**
   * The logarithm of the marginal rate of substitution, or NaN where the utility gives none. It tells
   * curves apart whose levels agree to the last digit.
   */
  steepnessAt(point: Point): number {
    const { utility } = this.oracle;
    const bundle = this.bundleAt(point);
    const slopes = utility.gradient?.(bundle);
    if (!slopes) return Number.NaN;
    if ([0, 1].some((good) => !(slopes[good] > FAINTEST) && this.fadesAway(good)))
      throw new Unresolved();
    return Math.log(slopes[0]) - Math.log(slopes[1]);
  }

  /** A slope that is truly 0 drops there from a fair size, and one that underflows fades away. */
  private fadesAway(good: number): boolean {
    const slopeAt = (share: number) =>
      this.oracle.utility.gradient?.(scaled(this.market.supply, share))[good] as number;
    this.lastSlopes[good] ??= slopeAt(lastHolding((share) => slopeAt(share) > 0, NUDGE, 1));
    return this.lastSlopes[good] > 0 && this.lastSlopes[good] <= FAINTEST;
  }

  isSatiatedAt(point: Point): boolean {
    return contourThrough(this.market, this.consumer, this.bundleAt(point), this.work, true)
      .satiated;
  }

  /** Whether a bundle is in the consumption set. */
  subsistsOn(bundle: Vector): boolean {
    return (this.oracle.utility as BuiltIn)[SUBSISTENCE]?.(bundle) === undefined;
  }

  /** The level just above subsistence, or −∞ for a consumer who can do with nothing. */
  floor(): number {
    const subsists = (share: number) => this.subsistsOn(this.bundleAt(this.withShare(share)));
    if (subsists(0)) return -Infinity;
    return this.levelAt(this.withShare(lastHolding(subsists, 1, 0) + ABOVE_SUBSISTENCE));
  }

  /** The best that a positive income can buy, at prices that value all the goods at 1. */
  reach(prices: Vector, income: number) {
    return reach(this.market, this.consumer, prices, income, income, this.work);
  }

  /** The least share of both goods that is as good as a point: a level with a length's scale. */
  shareAt(point: Point): number {
    return this.shareOf(this.levelAt(point));
  }

  shareOf(level: number): number {
    return this.depth(0, level);
  }

  /** The point at which this consumer has the given share of both goods. */
  withShare(share: number): Point {
    return this.turn([share, share]);
  }

  /** The first point of a diagonal that is as good as `level`, or its last point in the box. */
  curveAt(offset: number, level: number): Point {
    const [x, y] = this.along(offset, this.depth(offset, level));
    // A speck of a good is enough to lift a Cobb-Douglas utility off zero, so edges must be exact.
    const snapped = (share: number) => (share < NUDGE ? 0 : share > 1 - NUDGE ? 1 : share);
    return [snapped(x), snapped(y)];
  }

  /** The diagonals on which the box holds a point as good as `level`. */
  span(level: number): [number, number] {
    const reaches = (offset: number) =>
      this.levelAt(this.along(offset, 1 - Math.abs(offset))) >= justBelow(level);
    return [lastHolding(reaches, 0, -1), lastHolding(reaches, 0, 1)];
  }

  indifferenceCurve(through: Point): Point[] {
    const level = this.levelAt(through);
    const [from, to] = this.span(level);
    // Beyond the curve's end on an axis, the axis itself is strictly better.
    const open = (offset: number) => justBelow(this.levelAt(this.along(offset, 0))) <= level;
    return trace(
      (offset) => [this.curveAt(offset, level)],
      lastHolding(open, 0, from),
      lastHolding(open, 0, to),
    )[0];
  }

  private depth(offset: number, level: number): number {
    const shortfall = (depth: number) => this.levelAt(this.along(offset, depth)) - level;
    const deepest = 1 - Math.abs(offset);
    if (deepest <= SPECK || !(shortfall(0) < 0)) return 0;
    return Math.min(deepest, findCrossing(shortfall, deepest / 2, SPECK, deepest).above);
  }

  /** The point of a diagonal at which this consumer has `depth` of their scarcer good. */
  private along(offset: number, depth: number): Point {
    const own = this.consumer === 0 ? offset : -offset;
    return this.turn([depth + Math.max(own, 0), depth + Math.max(-own, 0)]);
  }

  private turn([x, y]: Point): Point {
    return this.consumer === 0 ? [x, y] : [1 - x, 1 - y];
  }
}

export function justBelow(level: number): number {
  return level - SAME_LEVEL * Math.abs(level);
}

/**
 * 1 where both would gain if the first consumer had more of the first good and less of the other,
 * −1 for the opposite trade, and 0 if the slopes show neither.
 */
export function gainFromTrade([first, second]: Side[], point: Point): number {
  const gap = first.steepnessAt(point) - second.steepnessAt(point);
  return Math.abs(gap) > SAME_STEEPNESS ? Math.sign(gap) : 0;
}
