import { differenceCurvature } from "../../numeric/curvature.js";
import { frozen, type Tangent } from "../../numeric/tangent.js";
import { dot, norm, plus, scaled, sum, toArray, type Vector } from "../../numeric/vector.js";
import type { Oracle } from "./oracle.js";
import type { Entry } from "./sample.js";

/** A curvature is differenced again once the point has moved by this share. */
const STALE = 0.05;
/** A slope that changes this many times more than its curvature allows belongs to another piece. */
const JUMP = 4;
/** A probe for a piece goes this many times as far as should be enough to surface it. */
const OVERSHOOT = 2;
const MOST_PROBES = 4;

/** A curvature, with where it was measured and a bound on how fast it turns a slope. */
interface Bend {
  matrix: Float64Array | undefined;
  bundle: number[];
  rate: number;
}

/**
 * The gauge γ(y) of a contour is the factor by which y exceeds it. It is concave and homogeneous,
 * and the least cost is 1 over its maximum on prices·y = 1. This gives a solver the tangents of −γ.
 */
export class Gauge {
  /** The entry with the cheapest bundle so far. */
  best: Entry;
  private latest: { ray?: Vector; entry: Entry };
  private readonly oracle: Oracle;
  private readonly enter: (ray: number[]) => Entry;
  private readonly prices: number[];

  constructor(oracle: Oracle, enter: (ray: number[]) => Entry, prices: number[], first: Entry) {
    this.oracle = oracle;
    this.enter = enter;
    this.prices = prices;
    this.best = first;
    this.latest = { entry: first };
  }

  entryAt(ray: Vector): Entry {
    if (ray !== this.latest.ray) this.latest = { ray, entry: this.probe(ray) };
    return this.latest.entry;
  }

  /** Where the contour is flat, a fixed cut; elsewhere, a tangent that follows its own piece. */
  tangentAt(entry: Entry): Tangent<Entry> {
    const bend = this.bendAt(entry);
    return bend.matrix ? this.follow(entry, bend) : frozen(this.follow(entry, bend));
  }

  private follow(entry: Entry, bend: Bend): Tangent<Entry> {
    const tangent: Tangent<Entry> = {
      slope: slopeOf(entry),
      source: entry,
      curve: {
        at: (point) => {
          const next = this.samePiece(entry, bend, point);
          if (!next) return tangent;
          const fresh = distance(next.sample.bundle, bend.bundle) > STALE && this.bendAt(next);
          return this.follow(next, fresh || bend);
        },
        curvature: bend.matrix && { matrix: bend.matrix },
        scale: 1 / dot(this.prices, entry.inside),
      },
    };
    return tangent;
  }

  /**
   * An oracle shows only the piece that is lowest at a point. At a kink the solver needs them all,
   * so a piece that has gone under is sought a little to its own side.
   */
  private samePiece(own: Entry, bend: Bend, point: Vector): Entry | undefined {
    let entry = this.entryAt(point);
    let ray = toArray(point);
    for (let probes = 0; entry.offset > 0; probes++) {
      const { bundle } = entry.sample;
      const jump = plus(slopeOf(own), slopeOf(entry), -1).map((slope, j) => slope * bundle[j]);
      const size = norm(jump);
      if (size <= JUMP * bend.rate * distance(bundle, own.sample.bundle) + 1e-7) return entry;
      if (probes === MOST_PROBES) break;
      const depth = Math.abs(sum(jump)) + 1e-13;
      const reach = Math.min((OVERSHOOT * 2 ** probes * depth) / size, 0.5) / size;
      ray = ray.map((x, j) => x * (1 + reach * jump[j]));
      entry = this.probe(ray);
    }
    return undefined;
  }

  private probe(ray: Vector): Entry {
    const { prices } = this;
    const entry = this.enter(scaled(ray, dot(prices, this.latest.entry.inside) / dot(prices, ray)));
    if (dot(prices, entry.inside) < dot(prices, this.best.inside)) this.best = entry;
    return entry;
  }

  private bendAt(entry: Entry): Bend {
    const { bundle } = entry.sample;
    // A step may leave the utility's domain, where its gradient means nothing.
    const slopeAt = (moved: number[]) =>
      scaled(
        this.oracle.value(moved) > -Infinity
          ? this.oracle.gradient(moved)
          : moved.map(() => Infinity),
        -1 / entry.offset,
      );
    const matrix = differenceCurvature(slopeAt, bundle, slopeOf(entry));
    return { matrix, bundle, rate: matrix ? norm(matrix) + 1 : 1 };
  }
}

function slopeOf({ sample, offset }: Entry): number[] {
  return scaled(sample.gradient, -1 / offset);
}

/** The largest relative difference. */
function distance(a: number[], b: number[]): number {
  return a.reduce((most, x, j) => Math.max(most, Math.abs(Math.log(x / b[j]))), 0);
}
