import { rounding } from "../ellipsoid/precision.js";
import { dot, norm, plus, scaled, type Vector } from "../numeric/vector.js";

/** A point of one of the parts. */
export interface Corner {
  /** The part's place in the list of sets. */
  part: number;
  point: number[];
}

/** Wolfe's algorithm takes a few exchanges for each dimension. This only stops a cycle. */
const EXCHANGES_PER_DIMENSION = 20;

/**
 * The convex combination of known points that is nearest to a target, by the algorithm of Wolfe
 * (1976). It keeps at most n + 1 affinely independent corners, and resumes from them.
 */
export class NearestCombination {
  corners: Corner[] = [];
  weights: number[] = [];
  /**
   * From the target to the nearest point. It is kept square to the corners' face to full relative
   * precision, so it is a usable normal even when the target is very close.
   */
  residual: number[] = [];

  private readonly target: Vector;
  /** A QR factorisation of the edges from the first corner: the columns of Q and of R. */
  private readonly basis: number[][] = [];
  private readonly triangle: number[][] = [];

  constructor(target: Vector) {
    this.target = target;
  }

  point(): number[] {
    // Summing edges, not points, loses nothing when the corners are far from the origin.
    const first = this.corners[0].point;
    let move = scaled(first, 0);
    for (const [k, { point }] of this.corners.entries()) {
      move = plus(move, plus(point, first, -1), this.weights[k]);
    }
    return plus(first, move);
  }

  /** Brings in candidates for as long as one of them leads nearer. */
  improve(candidates: Corner[]): void {
    if (this.corners.length === 0) this.admit(candidates[0]);
    const n = this.target.length;
    for (let count = EXCHANGES_PER_DIMENSION * n; count > 0 && this.basis.length < n; count--) {
      const { residual } = this;
      const first = this.corners[0].point;
      let entering: Corner | undefined;
      let lowest = 0;
      for (const candidate of candidates) {
        let height = 0;
        let size = 0;
        for (let j = 0; j < n; j++) {
          const term = residual[j] * (candidate.point[j] - first[j]);
          height += term;
          size += Math.abs(term);
        }
        if (height < lowest && height < -rounding(n) * size)
          [entering, lowest] = [candidate, height];
      }
      if (!entering || this.corners.includes(entering) || !this.admit(entering)) return;
    }
  }

  /**
   * Moves to the nearest point of the corners' flat, dropping each corner whose weight runs out.
   */
  private admit(corner: Corner): boolean {
    if (this.corners.length > 0 && !this.addEdge(corner)) return false;
    this.corners.push(corner);
    this.weights.push(0);
    for (;;) {
      const goal = this.nearestInFlat();
      let step = 1;
      let leaving = -1;
      for (const [k, weight] of this.weights.entries()) {
        const room = goal[k] > 0 ? Infinity : weight && weight / (weight - goal[k]);
        if (room <= step) [step, leaving] = [room, k];
      }
      if (leaving < 0) {
        this.weights = goal;
        return this.corners.includes(corner);
      }
      this.weights = this.weights.map((weight, k) =>
        Math.max(0, weight + step * (goal[k] - weight)),
      );
      this.drop(leaving);
    }
  }

  private drop(index: number): void {
    this.corners.splice(index, 1);
    this.weights.splice(index, 1);
    // The edges before it keep their factors.
    this.basis.length = this.triangle.length = Math.max(0, index - 1);
    for (let k = this.basis.length + 1; k < this.corners.length; k++) {
      if (this.addEdge(this.corners[k])) continue;
      this.drop(k);
    }
  }

  /** Extends the factorisation, unless the corner is in the flat of the others. */
  private addEdge({ point }: Corner): boolean {
    const edge = plus(point, this.corners[0].point, -1);
    const length = norm(edge);
    const column = this.orthogonalize(edge);
    const height = norm(edge);
    if (height <= rounding(edge.length) * length) return false;
    this.basis.push(scaled(edge, 1 / height));
    this.triangle.push([...column, height]);
    return true;
  }

  /** Sets the residual, and returns the weights, which sum to 1 but may be negative. */
  private nearestInFlat(): number[] {
    this.residual = plus(this.corners[0].point, this.target, -1);
    const weights = scaled(this.orthogonalize(this.residual), -1);
    let rest = 1;
    for (let k = weights.length - 1; k >= 0; k--) {
      weights[k] /= this.triangle[k][k];
      for (let i = 0; i < k; i++) weights[i] -= weights[k] * this.triangle[k][i];
      rest -= weights[k];
    }
    return [rest, ...weights];
  }

  /** Removes a vector's components along the basis, in place, and returns them. */
  private orthogonalize(vector: number[]): number[] {
    const components = this.basis.map(() => 0);
    // The second pass removes the rounding of the first, which is large beside a short remainder.
    for (let pass = 0; pass < 2; pass++) {
      for (let k = 0; k < components.length; k++) {
        const unit = this.basis[k];
        const component = dot(unit, vector);
        for (let j = 0; j < vector.length; j++) vector[j] -= component * unit[j];
        components[k] += component;
      }
    }
    return components;
  }
}
