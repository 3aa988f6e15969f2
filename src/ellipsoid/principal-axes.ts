import { rounding } from "./precision.js";

/** Jacobi's method converges quadratically, and in practice within ten sweeps. */
const MOST_SWEEPS = 30;

/**
 * Turns conjugate semi-axes of an ellipsoid, in place, into its principal ones, by the one-sided
 * Jacobi method: a rotation of two of them leaves the ellipsoid as it is. Returns a bound on their
 * rounding, as a share of the root of the sum of their squared lengths.
 */
export function makePrincipal(axes: number[][]): number {
  const n = axes.length;
  let sweeps = 0;
  for (let turned = true; turned; sweeps++) {
    if (sweeps === MOST_SWEEPS) return Infinity;
    turned = false;
    for (let k = 1; k < n; k++) {
      for (let i = 0; i < k; i++) turned = makeOrthogonal(axes[i], axes[k]) || turned;
    }
  }
  // In one sweep, an axis takes part in n − 1 rotations.
  return sweeps * rounding(2 * n);
}

/** Says whether the two needed turning. */
function makeOrthogonal(a: number[], b: number[]): boolean {
  let [aa, bb, ab] = [0, 0, 0];
  for (let j = 0; j < a.length; j++) {
    aa += a[j] * a[j];
    bb += b[j] * b[j];
    ab += a[j] * b[j];
  }
  if (Math.abs(ab) <= rounding(a.length) * Math.sqrt(aa) * Math.sqrt(bb)) return false;
  const angle = Math.atan((2 * ab) / (aa - bb)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let j = 0; j < a.length; j++) {
    const first = a[j];
    a[j] = cos * first + sin * b[j];
    b[j] = cos * b[j] - sin * first;
  }
  return true;
}
