import { absoluteDot, dot, norm, plus, scaled, type Vector } from "../numeric/vector.js";
import { rounding } from "./precision.js";
import { makePrincipal } from "./principal-axes.js";

/** Orthonormal coordinates y for the points origin + unit·Σ yₖ·directions[k]. */
export class Frame {
  readonly origin: Vector;
  readonly unit: number;
  /** Absent while they are the user's own axes, which costs nothing. */
  private readonly directions: number[][] | undefined;

  constructor(origin: Vector, unit: number, directions?: number[][]) {
    this.origin = origin;
    this.unit = unit;
    this.directions = directions;
  }

  /** The move from the origin that has these coordinates. */
  move(coordinates: Vector): number[] {
    const { directions, unit } = this;
    if (!directions) return scaled(coordinates, unit);
    const move = scaled(coordinates, 0);
    for (const [k, direction] of directions.entries()) {
      const length = unit * coordinates[k];
      for (let j = 0; j < move.length; j++) move[j] += length * direction[j];
    }
    return move;
  }

  point(coordinates: Vector): number[] {
    const { directions, origin, unit } = this;
    return directions ? plus(origin, this.move(coordinates)) : plus(origin, coordinates, unit);
  }

  /** A vector's component along a direction. */
  component(vector: Vector, k: number): number {
    return this.directions ? dot(vector, this.directions[k]) : vector[k];
  }

  /** The scale of the rounding in that component. */
  componentSize(vector: Vector, k: number): number {
    return this.directions ? absoluteDot(vector, this.directions[k]) : Math.abs(vector[k]);
  }

  /**
   * The frame at an ellipsoid's centre and along its principal axes, and the half-widths along them
   * of an ellipsoid that holds it in spite of the rounding. The arguments are in these coordinates.
   */
  alignedWith(center: Vector, axes: number[][]): { frame: Frame; widths: number[] } {
    const n = axes.length;
    const origin = this.point(center);
    const unscaled = new Frame(origin, 1, this.directions);
    const principal = axes.map((axis) => unscaled.move(axis));
    const share = makePrincipal(principal);
    const lengths = principal.map(norm);
    const error =
      share * norm(lengths) +
      rounding(n) * Math.sqrt(n) * norm(center) +
      (Number.EPSILON * norm(origin)) / this.unit;
    const directions = principal.map((axis, k) => scaled(axis, 1 / lengths[k]));
    return {
      frame: new Frame(origin, this.unit, directions),
      // With semi-axes σ, the points within e of an ellipsoid lie in the one with √(2σ² + 2e²).
      widths: lengths.map((length) => Math.SQRT2 * Math.hypot(length, error)),
    };
  }
}
