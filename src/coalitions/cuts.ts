import { cheapestCover } from "../numeric/covering.js";
import { sum } from "../numeric/vector.js";

/** What the relaxation pays, in members, to break a cut by its largest coefficient. */
const PENALTY = 1e11;
/**
 * A relaxation must pass the largest size by this share, which covers the rounding of its bound.
 */
const SIZE_DOUBT = 1e-4;

/**
 * The coalitions with `lower` ≤ copies ≤ `upper` in each type, and a size from `least` to `most`.
 */
export interface Box {
  lower: number[];
  upper: number[];
  least: number;
  most: number;
}

interface Cut {
  gains: number[];
  /** The types, by falling gain. */
  order: number[];
}

/**
 * What is known of the coalitions that block: each has Σ copiesᵢ·gainsᵢ ≥ 0 for every cut. A gain
 * of `Infinity` marks a type with whom the cut says nothing.
 */
export class CutPool {
  private readonly cuts: Cut[] = [];

  add(gains: number[]): void {
    const largest = gains.reduce(
      (most, gain) => (gain < Infinity ? Math.max(most, Math.abs(gain)) : most),
      Number.MIN_VALUE,
    );
    const order = gains.map((_, i) => i).sort((a, b) => gains[b] - gains[a] || 0);
    this.cuts.unshift({ gains: gains.map((gain) => gain / largest), order });
  }

  /** Whether one cut rules out the whole box. The cut that does is tried first next time. */
  excludes(box: Box): boolean {
    const { cuts } = this;
    const taken = sum(box.lower);
    const found = cuts.findIndex((cut) => bestGain(cut, box, taken) < 0);
    if (found > 0) cuts.unshift(...cuts.splice(found, 1));
    return found >= 0;
  }

  /**
   * The copies of each type that can still be in a blocking coalition, of whatever size. Where a
   * cut has no gainer, its losers are out, and that may bring another cut to bear.
   */
  remaining(available: number[]): number[] {
    const decisive = this.cuts.find(
      ({ gains }) =>
        gains.every((gain, i) => gain <= 0 || available[i] === 0) &&
        gains.some((gain, i) => gain < 0 && available[i] > 0),
    );
    if (decisive) return this.remaining(available.map((n, i) => (decisive.gains[i] < 0 ? 0 : n)));
    // Cuts are cones, so one band of fractional coalitions stands for all sizes.
    const upper = available.map((copies) => (copies > 0 ? Infinity : 0));
    const lower = upper.map(() => 0);
    return this.relax({ lower, upper, least: 1, most: 2 }) ? available : lower;
  }

  /**
   * The smallest fractional coalition in the box that satisfies the cuts together, or `undefined`
   * if it is proven too large.
   */
  relax({ lower, upper, least, most }: Box): number[] | undefined {
    const free = lower.flatMap((low, i) => (low < upper[i] ? [i] : []));
    const room = most - sum(lower);
    const matrix: number[] = [];
    const offsets: number[] = [];
    // The unknowns are the copies above `lower`, and a last one that keeps the problem feasible.
    const addRow = (entry: (type: number) => number, elastic: number, offset: number) => {
      for (const i of free) matrix.push(entry(i));
      matrix.push(elastic);
      offsets.push(offset);
    };
    addRow(() => 1, 1, sum(lower) - least);
    for (const i of free) {
      if (upper[i] - lower[i] < room)
        addRow((type) => (type === i ? -1 : 0), 0, upper[i] - lower[i]);
    }
    for (const { gains, order } of this.cuts) {
      if (gains[order.find((i) => upper[i] > 0) ?? 0] === Infinity) continue;
      addRow((i) => gains[i], 1, gainOf(gains, lower));
    }

    const extra = new Float64Array(free.length + 1);
    const cost = [...free.map(() => 1), PENALTY * Math.min(most, 1e6)];
    const enough = room + SIZE_DOUBT * most;
    if (cheapestCover(matrix, offsets, 0, cost, extra, 2 * enough) > enough) return undefined;
    const copies = lower.slice();
    for (const [k, i] of free.entries()) copies[i] += extra[k];
    return copies;
  }
}

function gainOf(gains: number[], copies: number[]): number {
  let gain = 0;
  for (let i = 0; i < copies.length; i++) if (copies[i] > 0) gain += copies[i] * gains[i];
  return gain;
}

/**
 * The most that a coalition in the box gains: add the best types first, and bad ones only if
 * forced.
 */
function bestGain(
  { gains, order }: Cut,
  { lower, upper, least, most }: Box,
  taken: number,
): number {
  let gain = gainOf(gains, lower);
  let size = taken;
  for (const i of order) {
    const wanted = (gains[i] > 0 ? most : least) - size;
    if (!(wanted > 0)) break;
    const added = Math.min(wanted, upper[i] - lower[i]);
    if (added > 0) gain += added * gains[i];
    size += added;
  }
  return gain;
}
