import { noiseAt } from "../../expenditure/oracle/noise.js";
import type { Oracle } from "../../expenditure/oracle/oracle.js";
import { dot, plus } from "../../numeric/vector.js";

/** The relative step of the differences. */
const STEP = 1e-4;
/** Estimates over one step and two that differ by more than this share have crossed a kink. */
const DISAGREEMENT = 0.05;
/** They are then taken again this far from the bundle, where the kink is left behind. */
const OFFSET = 1e-2;
/** A difference under this many roundings of its terms shows no curvature. */
const ROUNDINGS = 64;
/** The share of the curvature that its factors may leave out, as noise. */
const NOISE = 1e-4;
/** A quasi-concave utility is made concave by a transform with one of these risk aversions. */
const AVERSIONS = [0, 1, 4, 16, 64];

/**
 * Rows r such that a utility near `bundle` falls short of its tangent plane by Σ(r·d)²/2, where d is
 * the relative change in each good. `turn` varies where the derivatives are taken.
 */
export function curvatureRows(
  oracle: Oracle,
  bundle: number[],
  gradient: number[],
  turn: number,
): number[][] {
  const beside = bundle.map((x, j) => x * (1 + OFFSET * Math.sin((turn + 1) * (j + 1) ** 2) ** 2));
  const matrix = curvatureAt(oracle, bundle) ?? curvatureAt(oracle, beside) ?? [];
  const worth = dot(gradient, bundle);
  const largest = largestEntry(matrix);
  if (!(largest > 0 && worth > 0)) return [];

  const terms = gradient.map((slope, j) => slope * bundle[j]);
  for (const aversion of AVERSIONS) {
    const rest = matrix.map((row, i) =>
      row.map((entry, j) => entry + (aversion * terms[i] * terms[j]) / worth),
    );
    const rows = takeFactors(rest);
    if (largestEntry(rest) <= NOISE * largest) return rows;
  }
  return takeFactors(matrix);
}

/** The matrix −xᵢxⱼ·∂ᵢ∂ⱼu, extrapolated from two steps, or `undefined` at a kink. */
function curvatureAt(oracle: Oracle, point: number[]): number[][] | undefined {
  const estimate = oracle.utility.gradient ? fromGradients : fromValues;
  const [fine, coarse] = [estimate(oracle, point, STEP), estimate(oracle, point, 2 * STEP)];
  const errors = fine.map((row, i) => plus(coarse[i], row, -1));
  const smooth = largestEntry(errors) <= DISAGREEMENT * largestEntry(fine);
  return smooth ? fine.map((row, i) => plus(row, errors[i], -1)) : undefined;
}

function fromGradients(oracle: Oracle, point: number[], step: number): number[][] {
  const here = oracle.gradient(point);
  const columns = point.map((_, j) =>
    oracle.gradient(moved(point, step, j)).map((slope, i) => {
      const fall = here[i] - slope;
      return Math.abs(fall) <= ROUNDINGS * Number.EPSILON * slope ? 0 : (point[i] * fall) / step;
    }),
  );
  // Of two estimates, the one that differences the smaller term has the less rounding.
  return columns.map((column, j) =>
    column.map((entry, i) => (here[i] * point[i] < here[j] * point[j] ? entry : columns[i][j])),
  );
}

function fromValues(oracle: Oracle, point: number[], step: number): number[][] {
  const here = oracle.value(point);
  const noise = Math.max(
    ROUNDINGS * Number.EPSILON * Math.abs(here),
    4 * noiseAt((at) => oracle.value(at), point),
  );
  const rises = point.map((_, j) => oracle.value(moved(point, step, j)) - here);
  const matrix = point.map(() => point.map(() => 0));
  for (let i = 0; i < point.length; i++) {
    for (let j = 0; j <= i; j++) {
      const both = moved(point, step, i);
      both[j] += step * point[j];
      const fall = rises[i] + rises[j] - (oracle.value(both) - here);
      matrix[i][j] = matrix[j][i] = Math.abs(fall) <= noise ? 0 : fall / step ** 2;
    }
  }
  return matrix;
}

function moved(point: number[], step: number, good: number): number[] {
  return point.map((x, j) => (j === good ? x + step * x : x));
}

function largestEntry(matrix: number[][]): number {
  return Math.max(...matrix.map((row) => Math.max(...row.map(Math.abs))));
}

/** Cholesky's method with pivoting. It leaves in `matrix` the part that is noise or not convex. */
function takeFactors(matrix: number[][]): number[][] {
  const diagonal = matrix.map((row, j) => row[j]);
  const rows: number[][] = [];
  for (;;) {
    const pivots = matrix.map((row, j) => (row[j] > NOISE * Math.abs(diagonal[j]) ? row[j] : 0));
    const pivot = Math.max(...pivots);
    if (!(pivot > 0)) return rows;
    const best = pivots.indexOf(pivot);
    const factor = matrix[best].map((entry) => entry / Math.sqrt(pivot));
    for (const [i, row] of matrix.entries()) {
      for (let j = 0; j < row.length; j++)
        row[j] = i === best || j === best ? 0 : row[j] - factor[i] * factor[j];
    }
    rows.push(factor);
  }
}
