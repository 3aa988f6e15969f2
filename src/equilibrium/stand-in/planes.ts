import type { Sample } from "../../expenditure/oracle/sample.js";
import { absoluteDot, dot, norm, plus, scaled, sum } from "../../numeric/vector.js";
import { type Program, withWaste } from "../models/program.js";
import { blend } from "./curvature.js";

/** The model keeps this many old planes, and this many more for each good. */
const KEPT = 10;
const KEPT_PER_GOOD = 3;
/** A plane that is this many times as steep as the latest is of no more use. */
const STEEP = 1e6;
/**
 * A plane is nearby if its bundle differs from another's by goods of under this share of its worth.
 */
const NEARBY = 0.3;
/**
 * It belongs to another piece if its slope differs by this many times what the curvature explains.
 */
const JUMP = 3;
/** The relative rounding in a plane's height. */
export const HEIGHT_ROUNDING = 16 * Number.EPSILON;

/** A tangent plane, and how its own smooth piece of the utility bends away from it. */
export interface Plane extends Sample {
  /** Rows r of the quadratic Σ(r·d)²/2, where d is the relative change in each good. */
  curvature: number[][];
}

/**
 * A concave function: the least of some tangent planes, less a quadratic around the first of them.
 */
export class Planes {
  readonly all: Plane[];
  private readonly curvature: number[][];

  /**
   * `fresh` has a plane for each piece that meets at the first one's bundle, and the quadratic is
   * the mean of theirs under `weights`. Earlier planes are kept if they still say something.
   */
  constructor(fresh: Plane[], weights: number[], earlier: Plane[]) {
    const [latest] = fresh;
    const worth = dot(latest.gradient, latest.bundle);
    // At a cap, the old planes are all that is known of the way up to it.
    const kept = earlier
      .filter((plane) => worth === 0 || dot(plane.gradient, plane.bundle) < STEEP * worth)
      .filter((plane) => !fresh.some((other) => isSamePiece(plane, other)))
      .map((plane) => ({ plane, slack: heightOf(plane, latest.bundle) - latest.value }))
      .filter(({ slack }) => worth === 0 || slack >= -roundingOf(latest))
      .sort((a, b) => a.slack - b.slack)
      .slice(0, KEPT + KEPT_PER_GOOD * latest.bundle.length);
    this.all = [...fresh, ...kept.map(({ plane }) => plane)];
    this.curvature = blend(
      fresh.map(({ curvature }) => curvature),
      scaled(weights, 1 / sum(weights)),
    );
  }

  /**
   * The value at a bundle, and the quadratic's part in it, which shows how far it has had to reach.
   */
  forecast(bundle: number[]): { expected: number; loss: number } {
    const loss = lossOf(this.curvature, changeTo(bundle, this.all[0]));
    return { expected: Math.min(...this.all.map((plane) => heightOf(plane, bundle))) - loss, loss };
  }

  /** The function as a program, for goods in units of `supply`. */
  program(supply: number[], appetite: number[]): Program {
    const { all, curvature } = this;
    const [{ bundle: centre, value }] = all;
    const pieces = all.map((plane) => ({
      slopes: plane.gradient.map((slope, j) => slope * supply[j]),
      intercept: heightOf(plane, scaled(centre, 0)),
    }));
    // The program's penalties come off the logarithm of the level, so they are divided by the
    // level.
    const root = Math.sqrt(value - Math.min(...pieces.map(({ intercept }) => intercept)));
    const penalties = curvature.map((row) => ({
      slopes: row.map((entry, j) => (entry * supply[j]) / centre[j] / root),
      intercept: -sum(row) / root,
    }));
    const program = { goods: [...supply.keys()], limits: [], pieces, penalties };
    if (all.some(isFlat)) return withWaste(program, appetite);
    // A quadratic is satiated at its peak, though the utility may not be.
    return curvature.length > 0 ? withWaste(program, scaled(supply, 0)) : program;
  }
}

/** The plane of the same piece at a bundle close by, as the curvature predicts it. */
export function carriedTo(bundle: number[], plane: Plane): Plane {
  const { gradient, curvature } = plane;
  const change = changeTo(bundle, plane);
  const turn = curvature.reduce(
    (total, row) => plus(total, row, dot(row, change)),
    scaled(bundle, 0),
  );
  return {
    ...plane,
    bundle,
    value: heightOf(plane, bundle) - lossOf(curvature, change),
    gradient: gradient.map((slope, j) => Math.max(0, slope - turn[j] / bundle[j])),
  };
}

/** An old plane of a fresh one's piece would count its curvature twice, and make a false kink. */
export function isSamePiece({ bundle, gradient }: Sample, fresh: Plane): boolean {
  const { bundle: centre, gradient: slopes, curvature } = fresh;
  const nearby = absoluteDot(gradient, plus(bundle, centre, -1)) < NEARBY * dot(slopes, centre);
  const way = changeTo(bundle, fresh).map((share) => Math.min(1, share));
  const distance = nearby ? Math.sqrt(2 * lossOf(curvature, way)) : 0;
  const rounding = roundingOf(fresh);
  return centre.every((x, j) => {
    // By Cauchy and Schwarz, the quadratic turns this slope by no more.
    const bend = distance * norm(curvature.map((row) => row[j]));
    return Math.abs(x * (gradient[j] - slopes[j])) <= JUMP * bend + rounding;
  });
}

export function isFlat({ gradient }: Sample): boolean {
  return !gradient.some(Boolean);
}

export function heightOf({ bundle, value, gradient }: Sample, at: number[]): number {
  return value + dot(gradient, plus(at, bundle, -1));
}

function roundingOf({ bundle, value, gradient, excess = 0 }: Sample): number {
  return HEIGHT_ROUNDING * (Math.abs(value) + dot(gradient, bundle)) + excess;
}

function changeTo(bundle: number[], from: Sample): number[] {
  return from.bundle.map((x, j) => bundle[j] / x - 1);
}

function lossOf(curvature: number[][], change: number[]): number {
  return curvature.reduce((total, row) => total + dot(row, change) ** 2 / 2, 0);
}
