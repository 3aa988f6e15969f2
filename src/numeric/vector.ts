/** A plain array or a typed array of numbers. */
export type Vector = ArrayLike<number>;

export function dot(a: Vector, b: Vector): number {
  let total = 0;
  for (let j = 0; j < a.length; j++) total += a[j] * b[j];
  return total;
}

export function sum(vector: Vector): number {
  let total = 0;
  for (let j = 0; j < vector.length; j++) total += vector[j];
  return total;
}

/** A plain copy. `Array.from` goes through an iterator, which is several times slower. */
export function toArray(vector: Vector): number[] {
  return scaled(vector, 1);
}

export function scaled(vector: Vector, factor: number): number[] {
  const result = new Array<number>(vector.length);
  for (let j = 0; j < vector.length; j++) result[j] = vector[j] * factor;
  return result;
}

/** a + factor·b, as a new array. */
export function plus(a: Vector, b: Vector, factor = 1): number[] {
  const result = new Array<number>(a.length);
  for (let j = 0; j < a.length; j++) result[j] = a[j] + factor * b[j];
  return result;
}

/** The Euclidean length. */
export function norm(vector: Vector): number {
  const length = Math.sqrt(dot(vector, vector));
  // Math.hypot is slow, and is needed only where the squares overflow or underflow.
  return length > 1e-150 && length < Infinity ? length : Math.hypot(...toArray(vector));
}

/** Σ|aⱼbⱼ|: the scale of the rounding error in a·b. */
export function absoluteDot(a: Vector, b: Vector): number {
  let total = 0;
  for (let j = 0; j < a.length; j++) total += Math.abs(a[j] * b[j]);
  return total;
}

/** The vector that is `length` in place `index` and zero elsewhere. */
export function axis(dimension: number, index: number, length = 1): number[] {
  const result = new Array<number>(dimension).fill(0);
  result[index] = length;
  return result;
}
