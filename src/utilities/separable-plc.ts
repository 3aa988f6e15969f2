import { InputError } from "../input/error.js";
import { readList, readNumber, readObject } from "../input/read.js";
import type { Vector } from "../numeric/vector.js";
import { DEFINITION, type Definition } from "./definition.js";
import { narrow } from "./restriction.js";
import {
  AT_CAP,
  expectLength,
  type Held,
  leastPositive,
  MASKED,
  REBASED,
  RESTRICTION,
  readParameters,
  type Utility,
} from "./utility.js";

/** `length` units of a good, each worth `slope`. Without a length the segment never ends. */
export interface Segment {
  slope: number;
  length?: number | undefined;
}

/**
 * A sum over goods of piecewise-linear concave functions. `segments[j]` lists good j's segments
 * with falling slopes; past the last one the utility is flat. Its cost grows with the number of
 * segments, not with the number of pieces that they combine into.
 */
export function separablePlc(parameters: { segments: readonly (readonly Segment[])[] }): Utility {
  const lists = readList(readParameters(parameters, ["segments"]).segments, "segments");
  const steps: Step[] = [];
  for (let good = 0; good < lists.length; good++) {
    for (const step of readSteps(lists[good], good)) steps.push(step);
  }
  return new SeparablePlc(lists.length, steps);
}

/** A segment with its place: it covers the amounts from `start` to `start + length` of `good`. */
interface Step {
  good: number;
  slope: number;
  start: number;
  length: number;
  /** How much of the segment is taken as given, and left out of the level. */
  base: number;
}

function readSteps(segments: readonly Segment[], good: number): Step[] {
  if (!Array.isArray(segments)) readList(segments, `segments[${good}]`);
  let start = 0;
  const steps = Array.from(segments, (segment, k) => {
    const path = `segments[${good}][${k}]`;
    readObject(segment, path, ["slope", "length"]);
    const slope = readNumber(segment.slope, `${path}.slope`, "non-negative");
    if (k > 0 && slope > segments[k - 1].slope) {
      const problem = `is ${slope}, above the ${segments[k - 1].slope} before it, which is not concave`;
      throw new InputError("not-concave", `${path}.slope`, `${problem}. List falling slopes.`);
    }
    const endless = segment.length === undefined && k === segments.length - 1;
    const length = endless
      ? Infinity
      : readNumber(segment.length, `${path}.length`, "non-negative");
    const step = { good, slope, start, length, base: 0 };
    start += length;
    return step;
  });
  return steps.filter(({ slope, length }) => slope > 0 && length > 0);
}

class SeparablePlc implements Utility {
  readonly goods: number;
  readonly cap: number;
  private readonly steps: Step[];

  constructor(goods: number, steps: Step[]) {
    this.goods = goods;
    this.steps = steps;
    this.cap = steps.reduce((total, { slope, length, base }) => total + slope * (length - base), 0);
  }

  get leastSlope(): number {
    return leastPositive(this.steps.map(({ slope }) => slope));
  }

  [DEFINITION](): Definition {
    return { family: "separablePlc", segments: this.segments() };
  }

  [RESTRICTION](held: Held): Utility {
    return separablePlc({ segments: narrow(this.segments(), held) });
  }

  private segments() {
    const segments = Array.from({ length: this.goods }, () => [] as { slope: number }[]);
    for (const { good, slope, length } of this.steps) {
      segments[good].push({ slope, ...(length < Infinity && { length }) });
    }
    return segments;
  }

  /** Leaves out the segments that the bundle fills, so that a far smaller one still shows. */
  [REBASED](bundle: Vector, level: number): Utility | undefined {
    const masked = ({ good, slope, length }: Step) =>
      slope * Math.min(length, bundle[good] || Infinity) < MASKED * level;
    if (!this.steps.some(masked)) return undefined;
    const steps = this.steps.map((step) => {
      const { good, start, length } = step;
      if (bundle[good] < (start + length) * (1 - AT_CAP)) return step;
      const filled = Math.min(length, Math.max(0, bundle[good] - start));
      return { ...step, length: filled, base: filled };
    });
    return new SeparablePlc(this.goods, steps);
  }

  value(bundle: Vector): number {
    expectLength(bundle, this.goods);
    let total = 0;
    for (const { good, slope, start, length, base } of this.steps) {
      total += slope * (Math.min(length, Math.max(0, bundle[good] - start)) - base);
    }
    return total;
  }

  gradient(bundle: Vector): number[] {
    expectLength(bundle, this.goods);
    const gradient = new Array<number>(this.goods).fill(0);
    for (const { good, slope, start, length } of this.steps) {
      if (bundle[good] < start + length) gradient[good] = Math.max(gradient[good], slope);
    }
    return gradient;
  }

  /** Buys segments in order of their cost for each unit of utility. */
  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    const unitCost = ({ good, slope }: Step) => prices[good] / slope;
    const order = this.steps.slice().sort((a, b) => unitCost(a) - unitCost(b));
    // What the dearer segments give up is summed apart, so that no large term is added and removed.
    const forgone = new Array<number>(order.length);
    for (let k = order.length - 1, total = 0; k >= 0; k--) {
      forgone[k] = total;
      total += order[k].slope * order[k].base;
    }
    bundle.fill(0);
    let needed = level;
    let cost = 0;
    for (const [k, { good, slope, length, base }] of order.entries()) {
      const amount = Math.max(0, Math.min(length, base + (needed + forgone[k]) / slope));
      bundle[good] += amount;
      cost += amount * prices[good];
      if (amount < length) break;
      needed -= slope * (length - base);
    }
    return cost;
  }
}
