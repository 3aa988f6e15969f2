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
