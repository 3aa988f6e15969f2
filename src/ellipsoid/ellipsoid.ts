import { absoluteDot, norm, plus, sum, type Vector } from "../numeric/vector.js";
import { Frame } from "./frame.js";
import { rounding } from "./precision.js";
import type { Ball } from "./set.js";

/** "empty": no point of the ellipsoid satisfies the cut. "stalled": the cut would not shrink it. */
type CutOutcome = "shrunk" | "empty" | "stalled";

/** A cut keeps at least this share of the width, so that no single step flattens the ellipsoid. */
const LEAST_KEPT = 0.02;

/** A step must gain this share of what a central cut is sure to gain, which bounds their number. */
const LEAST_GAIN = 0.1;

/**
 * The ellipsoid { offset + Bu : |u| ≤ 1 } in the coordinates of a frame. It starts as a ball, and
 * holds every point of that ball that no cut has removed.
 *
 * Only the factor B is updated, so the shape BBᵀ cannot lose its definiteness. Each cut is moved
 * back by its rounding error and each new ellipsoid is widened by that of the update, so that what
 * is concluded from it holds in floating point too. A cut takes O(n²) time and allocates nothing.
 */
export class Ellipsoid {
  /** The most that normal·x can differ from its value at the centre, just before the last cut. */
  reach = 0;

  private readonly ball: Ball;
  private frame: Frame;
  /** The logarithm of the volume when the frame was chosen, as a share of the ball's. */
  private framedVolume = 0;
  /** The centres of the ball and of the ellipsoid, in the frame. */
  private readonly anchor: Float64Array;
  private readonly offset: Float64Array;
  /** B, row by row. */
  private readonly factor: Float64Array;
  /** The lengths of B's rows: the half-width along each coordinate. */
  private readonly extents: Float64Array;
  /** The diagonal of (BBᵀ)⁻¹: how much an error in each coordinate matters. */
  private readonly sensitivity: Float64Array;
  /** The unit normal a of the cut in hand, and its image Bᵀa. */
  private readonly unit: Float64Array;
  private readonly image: Float64Array;

  constructor(ball: Ball) {
    const n = ball.center.length;
    this.ball = ball;
    this.frame = new Frame(ball.center, ball.radius);
    this.anchor = new Float64Array(n);
    this.offset = new Float64Array(n);
    this.factor = new Float64Array(n * n);
    for (let j = 0; j < n; j++) this.factor[j * n + j] = 1;
    this.extents = new Float64Array(n).fill(1);
    this.sensitivity = new Float64Array(n).fill(1);
    this.unit = new Float64Array(n);
    this.image = new Float64Array(n);
  }

  center(): number[] {
    return this.frame.point(this.offset);
  }

  /** Conjugate semi-axes. */
  axes(): number[][] {
    return this.columns().map((column) => this.frame.move(column));
  }

  /** The most that normal·x can differ from its value at the centre, rounding included. */
  reachAlong(normal: Vector): number {
    const length = this.aimAt(normal);
    return length * this.frame.unit * this.width() + this.error(normal, length);
  }

  /**
   * Keeps the points x with near ≤ normal·(center − x) ≤ far. The cut is central when `near` is 0,
   * deep when it is positive, and parallel when `far` is finite.
   */
  cut(normal: Vector, near: number, far = Infinity): CutOutcome {
    const length = this.aimAt(normal);
    const width = this.width();
    const error = this.error(normal, length);
    const scale = length * this.frame.unit * width;
    this.reach = scale + error;
    if (near > this.reach || near - far > 2 * error) return "empty";
    if (!this.shrink(width, (near - error) / scale, (far + error) / scale)) return "stalled";
    this.confine();
    return "shrunk";
  }

  /**
   * A long ellipsoid that lies askew, or a small one far from the frame's origin, loses its width
   * in the rounding of its length or its position. In a frame of its own it can go on shrinking.
   * This takes O(n³) time, and says no unless the widths have halved on average since the last.
   */
  reframe(): boolean {
    const { offset, factor, extents, sensitivity } = this;
    const n = offset.length;
    const { frame, widths } = this.frame.alignedWith(offset, this.columns());
    const volume = sum(widths.map(Math.log));
    const usable = widths.every((width) => width ** -2 < Infinity);
    if (!(usable && volume < this.framedVolume - n * Math.LN2)) return false;
    this.frame = frame;
    this.framedVolume = volume;
    offset.fill(0);
    factor.fill(0);
    const toBall = plus(this.ball.center, frame.origin, -1);
    for (const [j, width] of widths.entries()) {
      this.anchor[j] = frame.component(toBall, j) / frame.unit;
      factor[j * n + j] = extents[j] = width;
      sensitivity[j] = width ** -2;
    }
    return true;
  }

  private columns(): number[][] {
    const n = this.offset.length;
    return Array.from({ length: n }, (_, k) =>
      Array.from({ length: n }, (_, j) => this.factor[j * n + k]),
    );
  }

  private aimAt(normal: Vector): number {
    const length = norm(normal);
    for (let j = 0; j < normal.length; j++) {
      this.unit[j] = length > 0 ? this.frame.component(normal, j) / length : 0;
    }
    return length;
  }

  /** Fills in the image of the unit normal, whose length is the half-width along it. */
  private width(): number {
    const { factor, unit, image } = this;
    const n = unit.length;
    for (let k = 0; k < n; k++) {
      let total = 0;
      for (let j = 0; j < n; j++) total += unit[j] * factor[j * n + k];
      image[k] = total;
    }
    return norm(image);
  }

  /** The rounding in the position of the cut in hand, the oracle's share included. */
  private error(normal: Vector, length: number): number {
    const { frame, anchor, offset, extents, unit } = this;
    let [position, image, tilt, tiltSquared, offCenter] = [0, 0, 0, 0, 0];
    for (let j = 0; j < normal.length; j++) {
      const size = frame.componentSize(normal, j) / length || 0;
      position += size * Math.abs(offset[j]);
      image += Math.abs(unit[j]) * extents[j];
      tilt += size * extents[j];
      tiltSquared += size * size;
      offCenter += (offset[j] - anchor[j]) ** 2;
    }
    // A rounded normal tilts the cut, which matters only in the ball. The ellipsoid may be longer.
    const tiltInBall = Math.sqrt(tiltSquared) * (1 + Math.sqrt(offCenter));
    const size = length * frame.unit * (position + Math.min(tilt, image + tiltInBall));
    return rounding(normal.length) * (absoluteDot(normal, frame.origin) + size);
  }

  /** Becomes the least ellipsoid around a slab, whose sides are in half-widths from the centre. */
  private shrink(width: number, near: number, far: number): boolean {
    const { offset, factor, extents, sensitivity, unit, image } = this;
    const n = unit.length;
    const from = Math.max(near, -1);
    const to = Math.min(far, 1);
    const half = Math.max((to - from) / 2, LEAST_KEPT);
    const middle = Math.max(half - 1, Math.min((from + to) / 2, 1 - half));

    // Adding k − 1 times the slab's quadratic inequality to the ellipsoid's gives a valid ellipsoid
    // for every k ≥ 1. This k has the least volume. In one dimension the slab is the answer.
    const rest = 1 - middle ** 2 - half ** 2;
    const root = Math.sqrt(rest ** 2 + 4 * (n * n - 1) * (middle * half) ** 2);
    const k = n > 1 ? (rest + root) / (2 * (n - 1) * half ** 2) : Infinity;
    const along = Math.sqrt(rest / k + half ** 2 + (middle / k) ** 2);
    const across = n > 1 ? along * Math.sqrt(k) : along;
    const step = middle * (1 - 1 / k);

    // An error e in coordinate j is covered by widening by the share e·√sensitivityⱼ.
    const kept = 1 / across ** 2;
    const added = (1 / along ** 2 - kept) / width ** 2;
    let exposure = 0;
    for (let j = 0; j < n; j++) {
      const error = Number.EPSILON * Math.abs(offset[j]) + rounding(n) * extents[j];
      exposure += error * Math.sqrt(kept * sensitivity[j] + added * unit[j] ** 2);
    }
    const widening = 1 + exposure;
    const gain = -n * Math.log(across * widening) - Math.log(along / across);
    if (!(k > 1 && gain > LEAST_GAIN / (2 * (n + 1)))) return false;

    const stretch = across * widening;
    const squeeze = (along - across) * widening;
    for (let j = 0; j < n; j++) image[j] /= width;
    for (let j = 0, row = 0; j < n; j++, row += n) {
      let move = 0;
      for (let i = 0; i < n; i++) move += factor[row + i] * image[i];
      let squares = 0;
      for (let i = 0; i < n; i++) {
        const entry = stretch * factor[row + i] + squeeze * move * image[i];
        factor[row + i] = entry;
        squares += entry * entry;
      }
      offset[j] -= step * move;
      extents[j] = Math.sqrt(squares);
      sensitivity[j] = (kept * sensitivity[j] + added * unit[j] ** 2) / widening ** 2;
    }
    return true;
  }

  /**
   * Directions that no cut meets grow at every step, until their rounding swamps the thin ones.
   * A parallel cut with two sides of a box around the first ball takes the growth back.
   */
  private confine(): void {
    const { anchor, offset, extents, unit } = this;
    // A symmetric slab gains volume only if the ellipsoid is more than √n times as wide.
    const widest = 1.5 * Math.sqrt(unit.length);
    for (let j = 0; j < unit.length; j++) {
      if (extents[j] <= widest) continue;
      unit.fill(0)[j] = 1;
      const width = this.width();
      const away = offset[j] - anchor[j];
      const side = 1 + rounding(unit.length) * (width + norm(anchor));
      this.shrink(width, (away - side) / width, (away + side) / width);
    }
  }
}
