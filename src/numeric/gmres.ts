import { dot, norm } from "./vector.js";

/**
 * Solves A·x = b by the generalised minimal residual method, for a matrix that is known only by its
 * products. It returns `undefined` if `most` products do not cut the residual to `accuracy`·|b|.
 */
export function gmres(
  multiply: (vector: Float64Array) => Float64Array,
  right: Float64Array,
  accuracy: number,
  most: number,
): Float64Array | undefined {
  const solution = new Float64Array(right.length);
  const residual = right.slice();
  const goal = accuracy * norm(right);
  // The images are kept orthonormal, so the best multiple of each is one inner product.
  const basis: { direction: Float64Array; image: Float64Array }[] = [];
  while (!(norm(residual) <= goal)) {
    if (basis.length === most) return undefined;
    const direction = (basis.at(-1)?.image ?? right).slice();
    const image = multiply(direction);
    for (const earlier of basis) {
      const overlap = dot(image, earlier.image);
      addMultiple(image, earlier.image, -overlap);
      addMultiple(direction, earlier.direction, -overlap);
    }
    const length = norm(image);
    for (let j = 0; j < right.length; j++) {
      image[j] /= length;
      direction[j] /= length;
    }
    const amount = dot(residual, image);
    addMultiple(solution, direction, amount);
    addMultiple(residual, image, -amount);
    basis.push({ direction, image });
  }
  return solution;
}

function addMultiple(target: Float64Array, vector: Float64Array, factor: number): void {
  for (let j = 0; j < target.length; j++) target[j] += factor * vector[j];
}
