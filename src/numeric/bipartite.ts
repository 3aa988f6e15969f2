import { factorCholesky, solveCholesky } from "./cholesky.js";

/**
 * A positive definite system whose unknowns are the nodes of a bipartite graph. Its matrix has a
 * diagonal, and one entry for each link. The larger side is eliminated, and the smaller is
 * factored.
 */
export class BipartiteSystem {
  /** The diagonal on each side, and the entry of each link. Fill them, and then call `factor`. */
  readonly left: Float64Array;
  readonly right: Float64Array;
  readonly links: Float64Array;
  private readonly keepsLeft: boolean;
  /** Each link's end on the side that is kept, and the links at each node that is eliminated. */
  private readonly ends: readonly number[];
  private readonly groups: number[][];
  private readonly lower: Float64Array;

  constructor(
    left: number,
    right: number,
    leftEnds: readonly number[],
    rightEnds: readonly number[],
  ) {
    this.left = new Float64Array(left);
    this.right = new Float64Array(right);
    this.links = new Float64Array(leftEnds.length);
    this.keepsLeft = left <= right;
    const [ends, others] = this.keptFirst(leftEnds, rightEnds);
    this.ends = ends;
    this.groups = Array.from({ length: Math.max(left, right) }, () => []);
    for (let k = 0; k < others.length; k++) this.groups[others[k]].push(k);
    for (const group of this.groups) group.sort((a, b) => ends[a] - ends[b]);
    this.lower = new Float64Array(Math.min(left, right) ** 2);
  }

  factor(): void {
    const { links, ends, groups, lower } = this;
    const [kept, eliminated] = this.keptFirst(this.left, this.right);
    const size = kept.length;
    lower.fill(0);
    for (let j = 0; j < size; j++) lower[j * size + j] = kept[j];
    for (let node = 0; node < groups.length; node++) {
      const group = groups[node];
      for (let a = 0; a < group.length; a++) {
        const factor = links[group[a]] / eliminated[node];
        const row = ends[group[a]] * size;
        for (let b = 0; b <= a; b++) lower[row + ends[group[b]]] -= factor * links[group[b]];
      }
    }
    factorCholesky(lower, size);
  }

  /** Replaces the two parts of the right-hand side by those of the solution. */
  solve(left: Float64Array, right: Float64Array): void {
    const { links, ends, groups } = this;
    const [kept, rest] = this.keptFirst(left, right);
    const [, diagonal] = this.keptFirst(this.left, this.right);
    for (let node = 0; node < groups.length; node++) {
      const alone = rest[node] / diagonal[node];
      for (const k of groups[node]) kept[ends[k]] -= links[k] * alone;
    }
    solveCholesky(this.lower, kept.length, kept);
    for (let node = 0; node < groups.length; node++) {
      for (const k of groups[node]) rest[node] -= links[k] * kept[ends[k]];
      rest[node] /= diagonal[node];
    }
  }

  private keptFirst<Part>(left: Part, right: Part): Part[] {
    return this.keepsLeft ? [left, right] : [right, left];
  }
}
