import type { Sample } from "../../expenditure/oracle/sample.js";
import { absoluteDot, dot, norm, plus, scaled, sum } from "../../numeric/vector.js";
import { type Program, withWaste } from "../models/program.js";

/** The model keeps this many planes, and this many more for each good. */
const KEPT = 10;
const KEPT_PER_GOOD = 3;
/** A plane that is this many times as steep as the latest is of no more use. */
const STEEP = 1e6;
/** A plane is nearby if its bundle differs from the latest by goods of under this share of its worth. */
const NEARBY = 0.3;
/** It belongs to another piece if its slope differs by this many times what the curvature explains. */
const JUMP = 3;
/** The relative rounding in a plane's height. */
export const HEIGHT_ROUNDING = 16 * Number.EPSILON;

/** A concave function: the least of some tangent planes, less a quadratic around the first of them. */
export class Planes {
  /** The first plane, whose bundle is the centre of the quadratic. */
  readonly latest: Sample;
  private readonly all: Sample[];
  /** Rows r of the quadratic Σ(r·d)²/2, where d is the relative change in each good. */
  private readonly curvature: number[][];

  /** Takes a sample at or just beside the centre, and keeps the earlier planes that still say something. */
  constructor(centre: number[], sample: Sample, curvature: number[][], earlier: Sample[]) {
    this.curvature = curvature;
    // Differences are taken beside a kink, not on it. The curvature carries their plane back.
    const change = centre.map((x, j) => 1 - sample.bundle[j] / x);
    const turn = curvature.reduce(
      (total, row) => plus(total, row, dot(row, change)),
      scaled(centre, 0),
    );
    const value = heightOf(sample, centre) - this.lossOver(change);
    const gradient = sample.gradient.map((slope, j) => Math.max(0, slope - turn[j] / centre[j]));
    this.latest = { bundle: centre, value, gradient };

    const worth = dot(gradient, centre);
    const rounding = HEIGHT_ROUNDING * (Math.abs(value) + worth) + (sample.excess ?? 0);
    const kept = earlier
      .filter((plane) => worth === 0 || dot(plane.gradient, plane.bundle) < STEEP * worth)
      .filter((plane) => !this.isSamePiece(plane, rounding))
      .map((plane) => ({ plane, slack: heightOf(plane, centre) - value }))
      .filter(({ slack }) => slack >= -rounding)
      .sort((a, b) => a.slack - b.slack)
      .slice(0, KEPT + KEPT_PER_GOOD * centre.length);
    this.all = [this.latest, ...kept.map(({ plane }) => plane)];
  }

  /**
   * The same function, refitted around a new centre. A quasi-concave utility can rise above a plane
   * from another level. So where one comes close, `redraw` gives its like from the sample's level.
   */
  movedTo(centre: number[], sample: Sample, curvature: number[][], redraw: (plane: Sample) => Sample): Planes {
    const earlier = this.all.map((plane) => {
      const apart = Math.abs(plane.value - sample.value) - HEIGHT_ROUNDING * Math.abs(sample.value);
      const binds = heightOf(plane, sample.bundle) - sample.value < apart;
      return apart > 0 && binds && !isFlat(plane) ? redraw(plane) : plane;
    });
    return new Planes(centre, sample, curvature, earlier);
  }

  /** The value at a bundle, and the quadratic's part in it, which shows how far it has had to reach. */
  forecast(bundle: number[]): { expected: number; loss: number } {
    const loss = this.lossOver(this.latest.bundle.map((x, j) => bundle[j] / x - 1));
    return { expected: Math.min(...this.all.map((plane) => heightOf(plane, bundle))) - loss, loss };
  }

  /** The function as a program, for goods in units of `supply`. */
  program(supply: number[], appetite: number[]): Program {
    const { all, curvature } = this;
    const { bundle: centre, value } = this.latest;
    const pieces = all.map((plane) => ({
      slopes: plane.gradient.map((slope, j) => slope * supply[j]),
      intercept: heightOf(plane, scaled(centre, 0)),
    }));
    // The program's penalties come off the logarithm of the level, so they are divided by the level.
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

  private lossOver(change: number[]): number {
    return this.curvature.reduce((total, row) => total + dot(row, change) ** 2 / 2, 0);
  }

  /** An old plane of the same smooth piece would count its curvature twice, and make a false kink. */
  private isSamePiece({ bundle, gradient }: Sample, rounding: number): boolean {
    const { bundle: centre, gradient: slopes } = this.latest;
    const nearby = absoluteDot(gradient, plus(bundle, centre, -1)) < NEARBY * dot(slopes, centre);
    const way = centre.map((x, j) => Math.min(1, bundle[j] / x - 1));
    const distance = nearby ? Math.sqrt(2 * this.lossOver(way)) : 0;
    return centre.every((x, j) => {
      // By Cauchy and Schwarz, the quadratic turns this slope by no more.
      const bend = distance * norm(this.curvature.map((row) => row[j]));
      return Math.abs(x * (gradient[j] - slopes[j])) <= JUMP * bend + rounding;
    });
  }
}

export function isFlat({ gradient }: Sample): boolean {
  return !gradient.some(Boolean);
}

function heightOf({ bundle, value, gradient }: Sample, at: number[]): number {
  return value + dot(gradient, plus(at, bundle, -1));
}
