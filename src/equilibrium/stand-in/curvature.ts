import { noiseAt } from "../../expenditure/oracle/noise.js";
import type { Oracle } from "../../expenditure/oracle/oracle.js";
import type { Sample } from "../../expenditure/oracle/sample.js";
import { dot, plus, scaled } from "../../numeric/vector.js";

/** The relative step of the differences. */
const STEP = 1e-4;
/** Estimates over one step and two that differ by more than this share have crossed a kink. */
const DISAGREEMENT = 0.05;
/** They are then taken again this far from the bundle, where the kink is left behind. */
const OFFSET = 1e-2;
const SCATTER = 0.15;
/** A difference under this many roundings of its terms shows no curvature. */
const ROUNDINGS = 64;
/** A step is stretched, by at most this factor, until a bend would be this many times the noise. */
const MOST_STRETCH = 100;
const CLEARANCE = 1e3;
/** The share of the curvature that its factors may leave out, as noise. */
const NOISE = 1e-4;
/** A quasi-concave utility is made concave by a transform with one of these risk aversions. */
const AVERSIONS = [0, 1, 4, 16, 64];

/**
 * Rows r such that a utility near a sample falls short of its tangent plane by Σ(r·d)²/2, where d
 * is the relative change in each good. At a kink, `side` is a relative change towards the sample's
 * own piece.
 */
export function curvatureRows(
  oracle: Oracle,
  { bundle, gradient }: Sample,
  side: number[],
): number[][] {
  // The scatter comes from the bundle's own digits, and breaks the ties that `side` leaves. It goes
  // down, away from any peak or cap, unless that would leave the utility's domain.
  const [down, up] = [-SCATTER, SCATTER].map((scatter) =>
    bundle.map(
      (x, j) => x * (1 + OFFSET * (side[j] + scatter * (1 + Math.sin(1e3 * Math.log(x) + j) ** 2))),
    ),
  );
  const matrix =
    curvatureAt(oracle, bundle, gradient) ??
    curvatureAt(oracle, oracle.value(down) > -Infinity ? down : up, gradient) ??
    [];
  const worth = dot(gradient, bundle);
  const largest = largestEntry(matrix);
  if (!(largest > 0 && worth > 0)) return [];

  const terms = gradient.map((slope, j) => slope * bundle[j]);
  const { shape, cheapest } = oracle.utility;
  for (const aversion of shape === "quasi-concave" || cheapest ? AVERSIONS : []) {
    const rest = matrix.map((row, i) =>
      row.map((entry, j) => entry + (aversion * terms[i] * terms[j]) / worth),
    );
    const rows = takeFactors(rest);
    if (largestEntry(rest) <= NOISE * largest) return rows;
  }
  return takeFactors(matrix);
}

/** The rows of a weighted mean of such quadratics. */
export function blend(curvatures: number[][][], weights: number[]): number[][] {
  if (curvatures.length === 1) return curvatures[0];
  const rows = curvatures.flatMap((own, k) => own.map((row) => scaled(row, Math.sqrt(weights[k]))));
  const columns = rows[0]?.map((_, j) => rows.map((row) => row[j])) ?? [];
  return takeFactors(columns.map((column) => columns.map((other) => dot(column, other))));
}

/** The matrix −xᵢxⱼ·∂ᵢ∂ⱼu, extrapolated from two steps, or `undefined` at a kink. */
function curvatureAt(oracle: Oracle, point: number[], gradient: number[]): number[][] | undefined {
  const estimate = oracle.utility.gradient
    ? (step: number) => fromGradients(oracle, point, step)
    : fromValues(oracle, point, gradient);
  const [fine, coarse] = [estimate(STEP), estimate(2 * STEP)];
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

/**
 * A good that adds little to the value gets a longer step, so that its bend shows above the noise.
 */
function fromValues(oracle: Oracle, point: number[], gradient: number[]) {
  const here = oracle.value(point);
  const noise = Math.max(
    ROUNDINGS * Number.EPSILON * Math.abs(here),
    4 * noiseAt((at) => oracle.value(at), point),
  );
  const stretches = point.map((x, j) => {
    const [below, above] = [-STEP, STEP].map((step) => oracle.value(moved(point, step, j)));
    const bend = Math.max(Math.abs(below + above - 2 * here), gradient[j] * x * STEP ** 2);
    const needed = Math.sqrt((CLEARANCE * noise) / bend);
    return needed > 1 && gradient[j] > 0 ? Math.min(needed, MOST_STRETCH) : 1;
  });
  return (step: number): number[][] => {
    // Downward steps stay clear of a peak, past which the utility is flat.
    const steps = scaled(stretches, -step);
    const rises = point.map((_, j) => oracle.value(moved(point, steps[j], j)) - here);
    const matrix = point.map(() => point.map(() => 0));
    for (let i = 0; i < point.length; i++) {
      for (let j = 0; j <= i; j++) {
        const both = moved(point, steps[i], i);
        both[j] += steps[j] * point[j];
        const fall = rises[i] + rises[j] - (oracle.value(both) - here);
        matrix[i][j] = matrix[j][i] = Math.abs(fall) <= noise ? 0 : fall / steps[i] / steps[j];
      }
    }
    return matrix;
  };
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
