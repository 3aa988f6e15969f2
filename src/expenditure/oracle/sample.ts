/** A utility's value and gradient at one bundle. */
export interface Sample {
  bundle: number[];
  value: number;
  gradient: number[];
  /** How far differencing may have overstated gradient·bundle. */
  excess?: number;
}

/** Where a ray from the origin enters the contour. */
export interface Entry {
  /** A bundle in the contour. */
  inside: number[];
  /** The utility just outside it. */
  sample: Sample;
  /** Every bundle z in the contour has sample.gradient·z ≥ offset. It is 0 if nothing is known. */
  offset: number;
  /** The share of the offset that has been given up to rounding and differencing. */
  doubt: number;
}
