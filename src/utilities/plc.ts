import { readList, readNumber, readObject, readVector } from "../input/read.js";
import { cheapestCover } from "../numeric/covering.js";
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

/** The affine function slopes·x + intercept. The intercept defaults to 0. */
export interface Piece {
  slopes: Vector;
  intercept?: number | undefined;
}

/** Piecewise-linear concave: the least of the pieces. A piece with no slope caps the utility. */
export function plc(parameters: { pieces: readonly Piece[] }): Utility {
  readList(readParameters(parameters, ["pieces"]).pieces, "pieces");
  const slopes: number[][] = [];
  const intercepts = Array.from(parameters.pieces, (piece, k) => {
    const { intercept = 0 } = readObject(piece, `pieces[${k}]`, ["slopes", "intercept"]);
    slopes.push(readVector(piece.slopes, `pieces[${k}].slopes`, "non-negative", slopes[0]?.length));
    return readNumber(intercept, `pieces[${k}].intercept`);
  });
  return new Plc(slopes, intercepts);
}

/**
 * The level is the utility above `base`. By default that is the utility of the empty bundle, so a
 * large intercept costs no digits.
 */
class Plc implements Utility {
  readonly goods: number;
  readonly cap: number;
  /** One row for each piece. */
  private readonly slopes: number[];
  private readonly intercepts: number[];
  private readonly headStarts: number[];
  private readonly base: number;

  constructor(slopes: number[][], intercepts: number[], base?: number) {
    this.goods = slopes[0].length;
    // `flat` is several times slower, and a large document makes a million of these.
    this.slopes = [];
    for (const row of slopes) for (const slope of row) this.slopes.push(slope);
    this.intercepts = intercepts;
    this.base = base ?? intercepts.reduce((least, intercept) => Math.min(least, intercept));
    this.headStarts = intercepts.map((intercept) => intercept - this.base);
    this.cap = this.headStarts.reduce(
      (cap, height, k) => (slopes[k].some((slope) => slope > 0) ? cap : Math.min(cap, height)),
      Infinity,
    );
  }

  get leastSlope(): number {
    return leastPositive(this.slopes);
  }

  [DEFINITION](): Definition {
    const pieces = this.intercepts.map((intercept, k) => ({ slopes: this.slopesOf(k), intercept }));
    return { family: "plc", pieces };
  }

  /** Measures from the intercept of the lowest piece, or the least of those that tie with it. */
  [REBASED](bundle: Vector, level: number): Utility | undefined {
    const { headStarts, intercepts } = this;
    const masks = (headStart: number) =>
      headStart > 0 && headStart <= level && level - headStart < MASKED * level;
    if (!headStarts.some(masks)) return undefined;
    const lowest = intercepts.filter((_, k) => this.height(k, bundle) <= level * (1 + AT_CAP));
    const slopes = intercepts.map((_, k) => this.slopesOf(k));
    return new Plc(
      slopes,
      intercepts,
      lowest.reduce((a, b) => Math.min(a, b)),
    );
  }

  [RESTRICTION](held: Held): Utility {
    const start = held.map((amount) => amount ?? 0);
    return new Plc(
      this.headStarts.map((_, k) => narrow(this.slopesOf(k), held)),
      this.headStarts.map((_, k) => this.height(k, start)),
    );
  }

  value(bundle: Vector): number {
    return this.base + this.level(bundle);
  }

  level(bundle: Vector): number {
    return this.height(this.lowestPiece(bundle), bundle);
  }

  gradient(bundle: Vector): number[] {
    return this.slopesOf(this.lowestPiece(bundle));
  }

  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    return cheapestCover(this.slopes, this.headStarts, Math.min(level, this.cap), prices, bundle);
  }

  private slopesOf(piece: number): number[] {
    return this.slopes.slice(piece * this.goods, (piece + 1) * this.goods);
  }

  private height(piece: number, bundle: Vector): number {
    const { goods, slopes } = this;
    let height = this.headStarts[piece];
    for (let j = 0; j < goods; j++) height += slopes[piece * goods + j] * bundle[j];
    return height;
  }

  private lowestPiece(bundle: Vector): number {
    expectLength(bundle, this.goods);
    let lowest = 0;
    let least = Infinity;
    for (let k = 0; k < this.headStarts.length; k++) {
      const height = this.height(k, bundle);
      if (height < least) {
        lowest = k;
        least = height;
      }
    }
    return lowest;
  }
}
