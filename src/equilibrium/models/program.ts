import { scaled } from "../../numeric/vector.js";
import { leastPositive } from "../../utilities/utility.js";

/** A utility as a small program over purchases x ≥ 0, each of which is an amount of one good. */
export interface Program {
  /** The good of each purchase, and the most that can be bought by the first few. */
  goods: number[];
  limits: number[];
  /** The utility is the least of these. The level t is its rise above that of buying nothing. */
  pieces: Affine[];
  /** The consumer maximises log t less half the sum of the squares of these. */
  penalties: Affine[];
}

export interface Affine {
  slopes: readonly number[];
  intercept: number;
}

/** An appetite of 1 is this share of the least slope, which is too little to compete with any. */
const APPETITE = 1e-4;

/**
 * The program with one more purchase of each good, which is of no use. Someone who is satiated has
 * to spend on these. The barrier spreads that spending over all goods, and so takes some even of a
 * good that others need to the last unit. A faint `appetite` for some goods steers it to those
 * instead.
 */
export function withWaste(program: Program, appetite: readonly number[]): Program {
  const { goods, limits, pieces, penalties } = program;
  const unit = APPETITE * leastPositive(pieces.flatMap(({ slopes }) => slopes));
  const extended = (rows: Affine[], scale: number) =>
    rows.map(({ slopes, intercept }) => ({
      slopes: [...slopes, ...scaled(appetite, scale)],
      intercept,
    }));
  return {
    goods: [...goods, ...appetite.keys()],
    limits,
    pieces: extended(pieces, unit),
    penalties: extended(penalties, 0),
  };
}
