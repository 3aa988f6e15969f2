import { NormalEquations } from "./factor.js";

/** A vector of which less than this share lies outside a basis adds nothing to it. */
const DEPENDENT = 1e-14;

/** The matrix weight·vector·vectorᵀ. The weight may be negative. */
export interface RankOne {
  weight: number;
  vector: Float64Array;
}

/**
 * Solves systems with the matrix BᵀB + C in time linear in its size, where B has few rows and the
 * positive definite C is a diagonal plus a few terms of rank one.
 *
 * This is Woodbury's identity in a stable form. Scaled so that its diagonal is 1, the matrix is the
 * identity outside the span of those few vectors, so only that span needs a factorisation.
 */
export class LowRankEquations {
  private readonly scales: Float64Array;
  /** Orthonormal, and spanning the scaled vectors. */
  private readonly basis: Float64Array[] = [];
  private readonly inner: NormalEquations;
  /** Whether the matrix could be factored. */
  readonly factored: boolean;

  /** Takes B as `count` rows of `rows`. */
  constructor(rows: Float64Array, count: number, diagonal: Float64Array, terms: RankOne[]) {
    const size = diagonal.length;
    this.scales = diagonal.map((entry) => 1 / Math.sqrt(entry));
    const ofTerms = terms.map(({ vector }) => this.absorb(vector));
    const ofRows = Array.from({ length: count }, (_, k) =>
      this.absorb(rows.subarray(k * size, (k + 1) * size)),
    );

    const rank = this.basis.length;
    const rest = new Float64Array(rank * rank);
    for (let i = 0; i < rank; i++) rest[i * rank + i] = 1;
    for (const [k, along] of ofTerms.entries()) {
      for (let i = 0; i < along.length; i++) {
        for (let j = 0; j <= i; j++) rest[i * rank + j] += terms[k].weight * along[i] * along[j];
      }
    }
    const tall = new Float64Array(count * rank);
    for (const [k, along] of ofRows.entries()) tall.set(along, k * rank);
    this.inner = new NormalEquations(rank);
    this.factored = this.inner.factor(tall, count, rest);
  }

  /** Replaces the right-hand side by the solution. */
  solve(vector: Float64Array): void {
    const { scales, basis } = this;
    for (let j = 0; j < vector.length; j++) vector[j] *= scales[j];
    const along = Float64Array.from(this.project(vector));
    this.inner.solve(along);
    for (const [k, direction] of basis.entries()) add(vector, along[k], direction);
    for (let j = 0; j < vector.length; j++) vector[j] *= scales[j];
  }

  /** Extends the basis to span a vector, and returns the vector's coordinates in it. */
  private absorb(given: Float64Array): number[] {
    const vector = given.slice();
    for (let j = 0; j < vector.length; j++) vector[j] *= this.scales[j];
    const before = Math.sqrt(product(vector, vector));
    const along = this.project(vector);
    const length = Math.sqrt(product(vector, vector));
    if (length <= DEPENDENT * before) return along;
    for (let j = 0; j < vector.length; j++) vector[j] /= length;
    this.basis.push(vector);
    return [...along, length];
  }

  /** Takes the basis out of a vector, twice as Gram-Schmidt needs, and returns how much it took. */
  private project(vector: Float64Array): number[] {
    const { basis } = this;
    const along = basis.map(() => 0);
    for (let pass = 0; pass < 2; pass++) {
      for (let k = 0; k < basis.length; k++) {
        const part = product(basis[k], vector);
        along[k] += part;
        add(vector, -part, basis[k]);
      }
    }
    return along;
  }
}

/** `dot` for typed arrays alone, so that the engine specialises it. */
function product(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let j = 0; j < a.length; j++) total += a[j] * b[j];
  return total;
}

function add(target: Float64Array, factor: number, vector: Float64Array): void {
  for (let j = 0; j < target.length; j++) target[j] += factor * vector[j];
}
