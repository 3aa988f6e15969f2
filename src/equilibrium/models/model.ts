/**
 * How the search sees a consumer. Goods are measured in units of their supply, so a price is a
 * good's share of all value. Changes in prices and in unknowns are relative to their size.
 */
export interface DemandModel {
  /** How many positive unknowns the model has besides prices. A smooth demand has none. */
  readonly unknowns: number;
  /** Gives the unknowns first values, from which Newton's method can solve for them. */
  start?(situation: Situation): void;
  /** Takes in a new situation. The methods below speak of the last one. */
  evaluate(situation: Situation): void;
  addBundle(situation: Situation, total: Float64Array): void;
  /** Adds the bundle's derivatives by log prices. `earnings` is the endowment's value, by good. */
  addSlopes(situation: Situation, earnings: Float64Array, slopes: Slopes): void;
  /** Solves the linearised conditions, and adds the change in the bundle to `total`. */
  respond(situation: Situation, shock: Shock, total: Float64Array): void;
}

export interface Situation {
  prices: Float64Array;
  logPrices: Float64Array;
  income: number;
  /** The weight of the barrier, which smooths a kinked demand. */
  barrier: number;
  /** Everyone's unknowns, and the place at which this consumer's begin. */
  values: Float64Array;
  at: number;
}

export interface Shock {
  /** The relative changes in the prices and in the barrier, and the absolute change in income. */
  prices: Float64Array;
  barrier: number;
  income: number;
  /** The share of the present error in the consumer's conditions to remove: 0 or 1. */
  repair: number;
  /** Receives the relative changes in the unknowns, in the places that they have in `values`. */
  changes: Float64Array;
}

/** A matrix that is built from a diagonal and terms of rank one. */
export interface Slopes {
  readonly diagonal: Float64Array;
  /** The vectors to fill before `addProduct`. */
  readonly column: Float64Array;
  readonly row: Float64Array;
  addProduct(): void;
}

/**
 * As the barrier falls, an indifferent consumer's demand grows infinitely elastic. Newton's matrix
 * caps the elasticity at the inverse of this, so that half of its digits survive. The equations
 * themselves are untouched, and so is their solution.
 */
export const REGULARIZATION = 1e-8;
