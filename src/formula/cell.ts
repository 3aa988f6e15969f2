import type { Vector } from "../numeric/vector.js";
import { combine, hasDomain, type Level, weightsOf } from "./level.js";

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
    if (node.kind === "good") return new Cell([node.index], [1], 0);
    if (node.kind !== "sum") return undefined;
    const slopes: number[] = [];
    for (const { weight, of } of node.terms) {
      if (of.kind !== "good") return undefined;
      slopes[of.index] = (slopes[of.index] ?? 0) + weight;
    }
    const support = Object.keys(slopes).map(Number);
    return new Cell(
      support,
      support.map((j) => slopes[j]),
      node.constant,
    );
  }

  /** gradient·direction. */
  rise(direction: Vector): number {
    const { support, gradient } = this;
    let rise = 0;
    for (let a = 0; a < support.length; a++) rise += gradient[a] * direction[support[a]];
    return rise;
  }
}

/** A node of a formula that is not affine: it makes one cell from its children's. */
export class Operation {
  readonly node: Level;
  readonly cell: Cell;
  readonly children: Cell[];
  /** A minimum is a variable of its own, and this is −1 for any other node. */
  readonly variable: number;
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
    this.cell.value = combine(this.node, this.weights, partials);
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
    for (let i = 0; i < children.length; i++) {
      const child = children[i];
      const own = adjoint * partials[i];
      if (child.support.length === 0) continue;
      child.adjoint += own;
      if (isPower) child.bend += (own * stiffness) / child.value;
      else if (kind === "bliss") child.bend += own > 0 ? 2 * adjoint : 0;
      else if (kind !== "sum") child.bend += own;
    }
  }
}
