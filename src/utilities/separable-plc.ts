import { InputError } from "../input/error.js";
import { readList, readNumber, readObject } from "../input/read.js";
import type { Vector } from "../numeric/vector.js";
import { DEFINITION, type Definition } from "./definition.js";
import { narrow } from "./restriction.js";
import {
  expectLength,
  type Held,
  leastPositive,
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
  const steps = Array.from(lists, (list, good) => readSteps(list, good));
  return new SeparablePlc(lists.length, steps.flat());
}

/** A segment with its place: it covers the amounts from `start` to `start + length` of `good`. */
interface Step {
  good: number;
  slope: number;
  start: number;
  length: number;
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
    const step = { good, slope, start, length };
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
    this.cap = steps.reduce((total, { slope, length }) => total + slope * length, 0);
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

  value(bundle: Vector): number {
    expectLength(bundle, this.goods);
    let total = 0;
    for (const { good, slope, start, length } of this.steps) {
      if (bundle[good] > start) total += slope * Math.min(length, bundle[good] - start);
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

  /** Buys segments in order of cost per unit of utility, found by partitioning, not sorting. */
  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    const unitCost = (step: Step) => prices[step.good] / step.slope;
    for (let j = 0; j < this.goods; j++) bundle[j] = 0;
    let needed = level;
    let cost = 0;
    let open = this.steps;
    while (needed > 0 && open.length > 0) {
      const middle = unitCost(open[open.length >> 1]);
      const cheaper = open.filter((step) => unitCost(step) < middle);
      if (cheaper.reduce((gain, { slope, length }) => gain + slope * length, 0) >= needed) {
        open = cheaper;
        continue;
      }
      for (const step of cheaper.concat(open.filter((step) => unitCost(step) === middle))) {
        const amount = Math.min(step.length, needed / step.slope);
        bundle[step.good] += amount;
        cost += amount * prices[step.good];
        needed = amount < step.length ? 0 : Math.max(0, needed - amount * step.slope);
      }
      open = open.filter((step) => unitCost(step) > middle);
    }
    return cost;
  }
}
