import { defaultTie, Judge } from "../../coalitions/judge.js";
import { Instance } from "../../expenditure/instance.js";
import { InputError } from "../../input/error.js";
import type { Point } from "../drawing/geometry.js";
import { gainFromTrade, justBelow, type Side } from "./side.js";
import { lastHolding, peakOf, traceBand } from "./trace.js";
import type { Band } from "./types.js";

/** A first scan finds the peak's neighbourhood, since the utility may be flat far from it. */
const SCAN = 12;
const NARROWINGS = 60;
/** A slice that is shorter than this share of the box is drawn as a point in any case. */
const LEAST_BAND = 1e-3;
/** A slice may end at a kink, so slopes are taken this far within it. */
const INSET = 1e-5;
/**
 * The core is sampled in this many pieces, and each change of verdict is halved this many times.
 */
const PIECES = 48;
const HALVINGS = 10;

/** The points that reach both consumers' levels, of which `point` is one. */
export function lensAt(
  sides: Side[],
  point: Point,
  levels = sides.map((side) => side.levelAt(point)),
): Band {
  const edges = (offset: number) => sides.map((side, k) => side.curveAt(offset, levels[k]));
  const isOpen = (offset: number) => {
    const [first, second] = edges(offset);
    return sides[1].reaches(first, levels[1]) && sides[0].reaches(second, levels[0]);
  };
  const offset = point[0] - point[1];
  return traceBand(edges, lastHolding(isOpen, offset, -1), lastHolding(isOpen, offset, 1));
}

/**
 * The Pareto-efficient allocations, as a family of slices. Those that give both consumers the same
 * utilities form a segment, which is a point unless both indifference curves run straight together.
 * Slices are named by the share of both goods that the first consumer likes as much.
 */
export class Contract {
  private readonly sides: Side[];
  private readonly slices = new Map<number, Point[]>();

  constructor(sides: Side[]) {
    this.sides = sides;
  }

  /**
   * The efficient allocations between two slices. If both can be satiated at once, they all are.
   */
  between(from: number, to: number): Band {
    const point = this.middle(to);
    if (this.sides.every((side) => side.isSatiatedAt(point))) return lensAt(this.sides, point);
    return traceBand((share) => this.slice(share), from, to);
  }

  /** The first and last slices that reach both consumers' levels. */
  range(levels: number[]): [number, number] {
    const [first, second] = this.sides;
    const from = first.shareOf(levels[0]);
    return [from, Math.max(from, first.shareAt(bestOn(second, levels[1], first)[0]))];
  }

  /** The first and last slices at which both consumers subsist. */
  whole(): [number, number] {
    const floors = this.sides.map((side) => side.floor());
    if (floors.every((floor) => floor === -Infinity)) return [0, 1];
    const range = this.range(floors);
    const point = this.middle((range[0] + range[1]) / 2);
    if (this.sides.every((side) => side.subsistsOn(side.bundleAt(point)))) return range;
    const problem =
      "cannot both subsist on the goods that there are, so the box holds no allocation.";
    throw new InputError(
      "out-of-range",
      "consumers",
      `${problem} Add goods, or lower what they need.`,
    );
  }

  /**
   * The parts of a range that no coalition of at most κ blocks, in a large replica. If some ratio
   * of the two types blocks, so does any nearer 1, by mixing with the allocation itself. So only m
   * of one type with m − 1 of the other need be tried, for the largest m.
   */
  unblocked([from, to]: [number, number], kappa: number): Band[] {
    const most = Math.floor((kappa + 1) / 2);
    const { market, work } = this.sides[0];
    const blockerAt = (share: number) => {
      const allocation = this.sides.map((side) => side.bundleAt(this.middle(share)));
      const instance = new Instance({ consumers: market.consumers }, allocation, {}, work.deadline);
      if (most < 2 || this.sides.some(({ consumer }) => instance.contour(consumer).satiated))
        return -1;
      const judge = new Judge(instance, defaultTie(instance.market));
      return [
        [most, most - 1],
        [most - 1, most],
      ].findIndex((copies) => judge.rule(copies).kind === "blocks");
    };

    const runs: [number, number][] = [];
    const keep = (start: number, end: number) => {
      const last = runs[runs.length - 1];
      if (last?.[1] === start) last[1] = end;
      else runs.push([start, end]);
    };
    const scan = (start: number, before: number, end: number, after: number, halvings: number) => {
      const middle = (start + end) / 2;
      if (before === after) {
        if (before < 0) keep(start, end);
      } else if (halvings < HALVINGS) {
        const blocker = blockerAt(middle);
        scan(start, before, middle, blocker, halvings + 1);
        scan(middle, blocker, end, after, halvings + 1);
      } else if (before < 0) keep(start, start);
      // Between slices that different types block, there is an equilibrium.
      else keep(after < 0 ? end : middle, after < 0 ? end : middle);
    };
    const shares = Array.from({ length: PIECES + 1 }, (_, k) => from + ((to - from) * k) / PIECES);
    const blockers = shares.map(blockerAt);
    for (let k = 0; k < PIECES; k++)
      scan(shares[k], blockers[k], shares[k + 1], blockers[k + 1], 0);
    return runs.map(([start, end]) => this.between(start, end));
  }

  middle(share: number): Point {
    const [left, right] = this.slice(share);
    return [(left[0] + right[0]) / 2, (left[1] + right[1]) / 2];
  }

  /** The second pass gives the first consumer whatever the second has no use for. */
  private slice(share: number): Point[] {
    const [first, second] = this.sides;
    let slice = this.slices.get(share);
    if (!slice) {
      const [peak] = bestOn(first, first.levelAt(first.withShare(share)), second);
      slice = bestOn(second, justBelow(second.levelAt(peak)), first).slice(1);
      this.slices.set(share, slice);
    }
    return slice;
  }
}

/**
 * The chooser's favourite point on the other's indifference curve, and the two ends of its equals.
 */
function bestOn(other: Side, level: number, chooser: Side): Point[] {
  const [from, to] = other.span(level);
  const score = (offset: number) => chooser.rankAt(other.curveAt(offset, level));
  const step = (to - from) / SCAN;
  const offsets = Array.from({ length: SCAN + 1 }, (_, k) => (k < SCAN ? from + k * step : to));
  const scores = offsets.map(score);
  const start = offsets[scores.indexOf(Math.max(...scores))];
  const [low, high] = [Math.max(from, start - step), Math.min(to, start + step)];
  const offset = peakOf(score, low, high, start, NARROWINGS).at;
  const top = chooser.levelAt(other.curveAt(offset, level));

  const ties = (at: number) => chooser.reaches(other.curveAt(at, level), top);
  const [left, right] = [from, to].map((end) => lastHolding(ties, offset, end, 20));
  if (right - left < LEAST_BAND) return [offset, left, right].map((at) => other.curveAt(at, level));

  // Curves may also run together only for want of digits, and then their slopes still differ.
  const sides = other.consumer === 0 ? [other, chooser] : [chooser, other];
  const inset = (at: number) => Math.min(Math.max(at, left + INSET), right - INSET);
  const passes = (way: number) => (at: number) =>
    gainFromTrade(sides, other.curveAt(inset(at), level)) === way;
  const ends = [
    passes(1)(left) ? lastHolding(passes(1), left, right, 20) : left,
    passes(-1)(right) ? lastHolding(passes(-1), right, left, 20) : right,
  ];
  const best = Math.min(Math.max(offset, ends[0]), ends[1]);
  return [best, ...ends].map((at) => other.curveAt(at, level));
}
