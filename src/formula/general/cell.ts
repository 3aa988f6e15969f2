import type { Vector } from "../../numeric/vector.js";
import { combine, hasDomain, type Level, weightsOf } from "../level.js";

/** A function of some variables, with its value and gradient at the last point. */
export class Cell {
  value = 0;
  /** The derivative of the weighted rows in this cell. */
  adjoint = 0;
  /** Minus the Hessian of the weighted rows is the sum over cells of bend·∇∇ᵀ. */
  bend = 0;
  /** The variables that it depends on, in rising order, and its derivatives in them. */
  readonly support: number[];
  readonly gradient: number[];
  readonly constant: number;

  /** It is affine, unless an `Operation` sets its value and gradient. */
  constructor(support: number[], gradient: number[], constant: number) {
    this.support = support;
    this.gradient = gradient;
    this.constant = constant;
  }

  /** The cell for a good, or for a sum of goods and a constant. */
  static affine(node: Level): Cell | undefined {
    const sum = node.kind === "sum" ? node : { constant: 0, terms: [{ weight: 1, of: node }] };
    const slopes: number[] = [];
    for (const { weight, of } of sum.terms) {
      if (!("index" in of)) return undefined;
      slopes[of.index] = (slopes[of.index] ?? 0) + (of.kind === "good" ? weight : -weight);
    }
    const support = Object.keys(slopes).map(Number);
    return new Cell(
      support,
      support.map((j) => slopes[j]),
      sum.constant,
    );
  }

  /** For affine cells. */
  isOppositeOf({ support, gradient, constant }: Cell): boolean {
    const isOpposite = (j: number, a: number) =>
      j === this.support[a] && gradient[a] === -this.gradient[a];
    return (
      constant === -this.constant &&
      support.length === this.support.length &&
      support.every(isOpposite)
    );
  }

  /** gradient·direction. */
  rise(direction: Vector): number {
    const { support, gradient } = this;
    let rise = 0;
    for (let a = 0; a < support.length; a++) rise += gradient[a] * direction[support[a]];
    return rise;
  }

  /** The most that it changes, to first order, if each variable moves by some size either way. */
  swing(sizes: Vector): number {
    const { support, gradient } = this;
    let swing = 0;
    for (let a = 0; a < support.length; a++) swing += Math.abs(gradient[a] * sizes[support[a]]);
    return swing;
  }

  /** Adds a multiple of the gradient's magnitudes to a vector. */
  spread(weight: number, vector: number[]): void {
    const { support, gradient } = this;
    for (let a = 0; a < support.length; a++) vector[support[a]] += Math.abs(weight * gradient[a]);
  }
}

/** A node of a formula that is not affine: it makes one cell from its children's. */
export class Operation {
  readonly node: Level;
  readonly cell: Cell;
  readonly children: Cell[];
  /** A minimum is a variable of its own, and this is −1 for any other node. */
  readonly variable: number;
  /** A norm has no derivatives at 0, so a barrier rounds it off to −√(norm² + blur²). */
  blur = 0;
  /** For a norm that is held at 0: the rows that hold its children there. */
  holds: { child: number; row: number }[] | undefined = undefined;
  private readonly weights: number[];
  /** The children's values, and then the derivatives in them. */
  private readonly partials: number[];
  /** For each child, where its variables stand in the cell's support. */
  private readonly places: number[][];
  /** 1 less the exponent, for a power or a mean. */
  private readonly stiffness: number;

  constructor(node: Level, children: Cell[], variable = -1) {
    const place = new Map<number, number>();
    for (const child of children) for (const own of child.support) place.set(own, 0);
    const support = variable < 0 ? [...place.keys()].sort((a, b) => a - b) : [variable];
    for (const [at, own] of support.entries()) place.set(own, at);
    this.node = node;
    this.cell = new Cell(
      support,
      support.map(() => 1),
      node.kind === "sum" ? node.constant : 0,
    );
    this.children = children;
    this.variable = variable;
    this.weights = weightsOf(node);
    this.partials = children.map(() => Number.NaN);
    this.places = children.map((child) => child.support.map((own) => place.get(own) as number));
    this.stiffness = "exponent" in node ? 1 - node.exponent : 1;
  }

  evaluate(): void {
    const { children, partials } = this;
    for (let i = 0; i < children.length; i++) partials[i] = children[i].value;
    if (this.holds) partials.fill(0);
    const value = combine(this.node, this.weights, partials);
    this.cell.value = this.blur > 0 ? -Math.hypot(value, this.blur) : value;
    if (this.blur > 0)
      for (let i = 0; i < partials.length; i++) partials[i] *= value / this.cell.value;
  }

  /** For a norm: how large it would be if nothing within it cancelled. */
  size(point: number[]): number {
    return this.children.reduce(
      (all, child, i) => all + Math.sqrt(this.weights[i]) * child.swing(point),
      0,
    );
  }

  /** For a norm that is held at 0: whether its rows pull no harder than the norm itself could. */
  bears(multipliers: number[]): boolean {
    const pulls = this.holds?.map(
      ({ child, row }) => multipliers[row] / Math.sqrt(this.weights[child]),
    );
    return !pulls || Math.hypot(...pulls) <= this.cell.adjoint;
  }

  differentiate(): void {
    const { children, partials, places } = this;
    const { gradient } = this.cell;
    for (let a = 0; a < gradient.length; a++) gradient[a] = 0;
    for (let i = 0; i < children.length; i++) {
      const inner = children[i].gradient;
      const place = places[i];
      const partial = partials[i];
      for (let a = 0; a < place.length; a++) gradient[place[a]] += partial * inner[a];
    }
  }

  /** Hands the cell's adjoint down to the children, with the curvature of this node alone. */
  handDown(): void {
    const { node, cell, children, partials, stiffness } = this;
    const { kind } = node;
    const { adjoint } = cell;
    const isPower = hasDomain(node);
    if (kind === "mean") cell.bend -= (adjoint * stiffness) / cell.value;
    if (kind === "softmin") cell.bend -= adjoint;
    const overNorm = kind === "norm" && cell.value < 0 ? adjoint / -cell.value : 0;
    cell.bend -= overNorm;
    for (let i = 0; i < children.length; i++) {
      const child = children[i];
      const own = adjoint * partials[i];
      if (child.support.length === 0) continue;
      child.adjoint += own;
      // A square is two shortfalls, and where both are 0 each bends by half.
      const share = own > 0 ? 1 : child.value === 0 ? 0.5 : 0;
      if (isPower || kind === "shortfall") child.bend += own && (own * stiffness) / child.value;
      else if (kind === "bliss") child.bend += 2 * share * adjoint;
      else if (kind === "norm") child.bend += share * overNorm * this.weights[i];
      else if (kind !== "sum") child.bend += own;
    }
  }
}
