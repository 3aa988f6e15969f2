import { childrenOf, type Preferences } from "../expression/tree.js";
import type { Vector } from "../numeric/vector.js";
import { combine, hasDomain, type Level, supremum, valueAt, weightsOf } from "./level.js";

/** One node of a formula, with its value and gradient at the last point. */
export class Cell {
  value = 0;
  /** The derivative of the weighted rows in this node. */
  adjoint = 0;
  /** Minus the Hessian of the weighted rows is the sum over cells of bend·∇∇ᵀ. */
  bend = 0;
  readonly node: Level;
  readonly children: Cell[];
  readonly weights: number[];
  /** The children's values, and then the derivatives in them. */
  readonly partials: Float64Array;
  /** The variables that it depends on, in rising order, and its derivatives in them. */
  readonly support: Int32Array;
  readonly gradient: Float64Array;
  /** For each child, where its variables stand in the support. */
  readonly places: Int32Array[];
  /** If it is an affine function of the variables, its constant. The gradient is then fixed. */
  readonly constant: number | undefined;

  /** A good or a minimum is the `variable`. */
  constructor(node: Level, children: Cell[], variable?: number) {
    const below = variable === undefined ? children : [];
    const support =
      variable === undefined ? new Set(below.flatMap((child) => [...child.support])) : [variable];
    this.node = node;
    this.children = children;
    this.weights = weightsOf(node);
    this.partials = new Float64Array(children.length);
    this.support = Int32Array.from(support).sort();
    this.gradient = new Float64Array(this.support.length).fill(1);
    const place = new Map(Array.from(this.support, (own, at) => [own, at]));
    this.places = below.map((child) => child.support.map((own) => place.get(own) as number));
    this.constant = node.kind === "good" ? 0 : undefined;
    if (node.kind === "sum" && children.every((child) => child.node.kind === "good")) {
      this.partials.set(this.weights);
      this.differentiate();
      this.constant = node.constant;
      this.children = [];
    }
  }

  evaluate(point: Vector): void {
    const { children, partials, support, gradient } = this;
    if (this.constant === undefined) {
      for (let i = 0; i < children.length; i++) partials[i] = children[i].value;
      this.value = combine(this.node, this.weights, partials);
      return;
    }
    let value = this.constant;
    for (let a = 0; a < support.length; a++) value += gradient[a] * point[support[a]];
    this.value = value;
  }

  differentiate(): void {
    const { children, partials, places, gradient } = this;
    for (let a = 0; a < gradient.length; a++) gradient[a] = 0;
    for (let i = 0; i < children.length; i++) {
      const inner = children[i].gradient;
      const place = places[i];
      const partial = partials[i];
      for (let a = 0; a < place.length; a++) gradient[place[a]] += partial * inner[a];
    }
  }

  /** Hands its adjoint down to its children, with the curvature of its own operation. */
  handDown(): void {
    const { node, children, partials, adjoint } = this;
    const isMean = node.kind === "mean" || node.kind === "softmin";
    const stiffness = "exponent" in node ? 1 - node.exponent : 1;
    if (isMean) this.bend -= adjoint * (node.kind === "mean" ? stiffness / this.value : 1);
    for (let i = 0; i < children.length; i++) {
      const child = children[i];
      const own = adjoint * partials[i];
      child.adjoint += own;
      if (node.kind === "sum" || child.support.length === 0) continue;
      if (node.kind === "bliss") child.bend += own > 0 ? 2 * adjoint : 0;
      else child.bend += hasDomain(node) ? (own * stiffness) / child.value : own;
    }
  }
}

/** The constraint that a cell is at least the target level (the first row), a variable, or 0. */
export interface Row {
  cell: Cell;
  /** For a branch of a minimum, that minimum's variable, and otherwise −1. */
  under: number;
}

/**
 * A formula as smooth concave constraints. The variables are the goods and then one for each
 * minimum, which each of its branches must reach. An inner minimum comes before an outer one.
 */
export class Program {
  readonly goods: number;
  /** The number of variables. */
  readonly size: number;
  readonly rows: Row[] = [];
  readonly minima: { cell: Cell; rows: number[] }[] = [];
  /** The cells that must stay positive, for the derivatives to exist. */
  readonly guards: Cell[] = [];
  /** Children come before their parents. */
  readonly cells: Cell[] = [];
  /** The goods that the formula mentions. */
  readonly used: number[];
  /** The goods that it cannot be without, since a slope is infinite there. */
  readonly essential = new Set<number>();
  private readonly needs: Cell[];

  constructor(goods: number, { level, needs }: Preferences<number>) {
    this.goods = goods;
    // The first row is filled in once its cell exists.
    this.rows.length = 1;
    this.rows[0] = { cell: this.compile(level), under: -1 };
    this.needs = needs.map((need) => this.compile(need));
    for (const cell of this.needs) this.rows.push({ cell, under: -1 });
    this.size = goods + this.minima.length;
    const variables = new Set(this.rows.flatMap(({ cell }) => [...cell.support]));
    this.used = [...variables].filter((j) => j < goods).sort((a, b) => a - b);
  }

  /** The formula's level at a bundle. Each minimum's cell then holds its least branch. */
  level(bundle: Vector): number {
    for (const cell of this.cells) cell.evaluate(bundle);
    for (const need of this.needs) if (!(need.value >= 0)) return -Infinity;
    return this.rows[0].cell.value;
  }

  /**
   * Takes every value and gradient at a point, and says whether those of the rows are finite. With
   * `margins`, each minimum's variable is first set that far below its least branch.
   */
  linearize(point: Float64Array, margins?: (variable: number) => number): boolean {
    for (const cell of this.cells) {
      cell.evaluate(point);
      if (cell.node.kind === "min") {
        const [variable] = cell.support;
        if (margins) point[variable] = cell.value - margins(variable);
        cell.value = point[variable];
      } else if (cell.constant === undefined) cell.differentiate();
    }
    let check = 0;
    for (const { cell } of this.rows) {
      check += 0 * cell.value;
      for (let a = 0; a < cell.gradient.length; a++) check += 0 * cell.gradient[a];
    }
    return check === 0;
  }

  /** Sets the cells' bends for a weighting of the rows, and returns the size of what it adds up. */
  weigh(multipliers: Float64Array): number {
    const { cells, rows } = this;
    for (const cell of cells) cell.adjoint = cell.bend = 0;
    for (let k = 0; k < rows.length; k++) rows[k].cell.adjoint += multipliers[k];
    let size = 0;
    for (let c = cells.length - 1; c >= 0; c--) {
      const cell = cells[c];
      if (cell.adjoint === 0) continue;
      size +=
        cell.adjoint *
        (Math.abs(cell.value) + (cell.node.kind === "sum" ? Math.abs(cell.node.constant) : 0));
      if (cell.constant === undefined && cell.node.kind !== "min") cell.handDown();
    }
    return size;
  }

  private compile(node: Level): Cell {
    const first = this.cells.length;
    const children = childrenOf(node).map((child) => this.compile(child));
    const variable =
      node.kind === "good"
        ? node.index
        : node.kind === "min"
          ? this.goods + this.minima.length
          : undefined;
    const cell = new Cell(node, children, variable);
    if (cell.constant !== undefined) this.cells.length = first;
    this.cells.push(cell);
    if (node.kind === "min") {
      const rows = children.map(
        (branch) => this.rows.push({ cell: branch, under: cell.support[0] }) - 1,
      );
      this.minima.push({ cell, rows });
      this.addFloor(cell);
    }
    for (const child of hasDomain(node) ? children : []) {
      if (child.support.length === 0) continue;
      this.guards.push(child);
      const isLifted = child.support[child.support.length - 1] >= this.goods;
      const atZero = valueAt(child.node, () => 0);
      if (isLifted || atZero < 0) this.rows.push({ cell: child, under: -1 });
      if (!isLifted && atZero <= 0 && child.support.length === 1)
        this.essential.add(child.support[0]);
    }
    return cell;
  }

  /**
   * A row that every bundle meets, from a minimum's value at the empty bundle. Where the minimum hardly
   * matters, a barrier on its branches alone would push its variable down without end.
   */
  private addFloor(minimum: Cell): void {
    const least = valueAt(minimum.node, () => 0);
    if (least === -Infinity || least === supremum(minimum.node)) return;
    const constant = Math.abs(least) - least;
    const cell = new Cell({ kind: "sum", constant, terms: [{ weight: 1, of: minimum.node }] }, [
      minimum,
    ]);
    this.cells.push(cell);
    this.rows.push({ cell, under: -1 });
  }
}
