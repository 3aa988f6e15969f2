import { readList, readNumber, readObject, readVector } from "../input/read.js";
import { cheapestCover } from "../numeric/covering.js";
import type { Vector } from "../numeric/vector.js";
import { expectLength, leastPositive, readParameters, type Utility } from "./utility.js";

/** The affine function slopes·x + intercept. The intercept defaults to 0. */
export interface Piece {
  slopes: Vector;
  intercept?: number;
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
 * The level is the utility above that of the empty bundle, so a large intercept costs no digits.
 */
class Plc implements Utility {
  readonly goods: number;
  readonly cap: number;
  /** One row for each piece. */
  private readonly slopes: number[];
  private readonly headStarts: number[];
  private readonly base: number;

  constructor(slopes: number[][], intercepts: number[]) {
    this.goods = slopes[0].length;
    this.slopes = slopes.flat();
    this.base = intercepts.reduce((least, intercept) => Math.min(least, intercept));
    this.headStarts = intercepts.map((intercept) => intercept - this.base);
    this.cap = this.headStarts.reduce(
      (cap, height, k) => (slopes[k].some((slope) => slope > 0) ? cap : Math.min(cap, height)),
      Infinity,
    );
  }

  get leastSlope(): number {
    return leastPositive(this.slopes);
  }

  value(bundle: Vector): number {
    return this.base + this.level(bundle);
  }

  level(bundle: Vector): number {
    return this.height(this.lowestPiece(bundle), bundle);
  }

  gradient(bundle: Vector): number[] {
    const start = this.lowestPiece(bundle) * this.goods;
    return this.slopes.slice(start, start + this.goods);
  }

  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    return cheapestCover(this.slopes, this.headStarts, Math.min(level, this.cap), prices, bundle);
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
