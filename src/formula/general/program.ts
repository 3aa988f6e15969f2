import { childrenOf, type Preferences } from "../../expression/tree.js";
import { InputError } from "../../input/error.js";
import type { Vector } from "../../numeric/vector.js";
import { hasDomain, infimum, type Level, supremum, valueAt } from "../level.js";
import { Cell, Operation } from "./cell.js";

/** Newton's equations are dense, with one for each variable and each row. */
const LARGEST = 3000;
/** At the tip of a norm any slope could pass for rounding, so no more than this multiple is allowed. */
const SHARPEST = 1e3;

/** The constraint that a cell is at least the target level (the first row), a variable, or 0. */
export interface Row {
  cell: Cell;
  /** For a branch of a minimum, that minimum's variable, and otherwise −1. */
  under: number;
  /** The cell must be exactly 0, so the row's multiplier may have either sign. */
  isEquation?: boolean;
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
  readonly cells: Cell[] = [];
  readonly norms: Operation[] = [];
  /** The goods that the formula mentions. */
  readonly used: number[];
  /** For each good, whether the formula cannot be without it, since a slope is infinite there. */
  readonly essential: boolean[];
  private readonly inNorms = new Set<Cell>();
  private readonly affine: Cell[] = [];
  /** Children come before their parents. */
  private readonly operations: Operation[] = [];
  private readonly needs: Cell[];
  private readonly preferences: Preferences<number>;
  private held: { key: string; program: Program } | undefined;

  constructor(goods: number, preferences: Preferences<number>) {
    const { level, needs } = preferences;
    this.preferences = preferences;
    this.goods = goods;
    this.essential = new Array<boolean>(goods).fill(false);
    // The first row is filled in once its cell exists.
    this.rows.push({ cell: new Cell([], [], 0), under: -1 });
    this.rows[0].cell = this.compile(level);
    this.needs = needs.map((need) => this.compile(need));
    for (const cell of this.needs) this.rows.push({ cell, under: -1 });
    this.size = goods + this.minima.length;
    if (this.size + this.rows.length > LARGEST) {
      const problem = `has no closed form, and more than ${LARGEST} goods and branches. Use fewer.`;
      throw new InputError("too-large", "formula", problem);
    }
    const variables = new Set(this.rows.flatMap(({ cell }) => cell.support));
    this.used = [...variables].filter((j) => j < goods).sort((a, b) => a - b);
  }

  /** The same program with some norms held at 0, by more rows after these. */
  atTips(tips: number[]): Program {
    if (this.held?.key === tips.join()) return this.held.program;
    const program = new Program(this.goods, this.preferences);
    for (const norm of tips.map((k) => program.norms[k])) {
      norm.holds = [];
      for (let i = 0; i < norm.children.length; i++) {
        const [cell, next] = norm.children.slice(i, i + 2);
        // Two opposite rows would leave Newton's method no way to share their pull.
        const isEquation =
          !!next &&
          [cell, next].every((c) => program.affine.includes(c)) &&
          cell.isOppositeOf(next);
        norm.holds.push({ child: i, row: program.rows.push({ cell, under: -1, isEquation }) - 1 });
        if (isEquation) i++;
      }
    }
    this.held = { key: tips.join(), program };
    return program;
  }

  /** The formula's level at a bundle. */
  level(bundle: Vector): number {
    for (const cell of this.affine) cell.value = cell.constant + cell.rise(bundle);
    for (const norm of this.norms) norm.blur = 0;
    for (const operation of this.operations) operation.evaluate();
    for (const need of this.needs) if (!(need.value >= 0)) return -Infinity;
    return this.rows[0].cell.value;
  }

  /**
   * Takes every value and gradient at a point, and says whether those of the rows are finite. With
   * `margins`, each minimum's variable is first set that far below its least branch. `blurs` round off
   * the norms.
   */
  linearize(point: number[], margins?: (variable: number) => number, blurs?: number[]): boolean {
    for (let k = 0; k < this.norms.length; k++) this.norms[k].blur = blurs?.[k] ?? 0;
    for (const cell of this.affine) cell.value = cell.constant + cell.rise(point);
    for (const operation of this.operations) {
      const { cell, variable } = operation;
      operation.evaluate();
      if (variable < 0) operation.differentiate();
      else {
        if (margins) point[variable] = cell.value - margins(variable);
        cell.value = point[variable];
      }
    }
    for (const { cell } of this.rows)
      if (!Number.isFinite(cell.value + cell.rise(point))) return false;
    return true;
  }

  /** Sets the cells' bends for a weighting of the rows, and returns the size of what it adds up. */
  weigh(multipliers: number[]): number {
    const { cells, rows, operations } = this;
    for (const cell of cells) cell.adjoint = cell.bend = 0;
    for (let k = 0; k < rows.length; k++) rows[k].cell.adjoint += multipliers[k];
    for (let at = operations.length - 1; at >= 0; at--) {
      const operation = operations[at];
      if (operation.variable < 0 && operation.cell.adjoint > 0) operation.handDown();
    }
    let size = 0;
    for (const cell of cells)
      size += Math.abs(cell.adjoint) * (Math.abs(cell.value) + Math.abs(cell.constant));
    return size;
  }

  /** After `weigh`: the size of the terms in goods, which may cancel within a cell. */
  swing(point: number[]): number {
    return this.affine.reduce((all, cell) => all + Math.abs(cell.adjoint) * cell.swing(point), 0);
  }

  /** After `weigh`: the size of all that each slope adds up, or is moved by when the point rounds. */
  grossSlopes(point: number[], gross: number[]): void {
    gross.fill(0);
    for (const cell of this.affine) cell.spread(cell.adjoint, gross);
    for (const cell of this.cells) {
      const turn = Math.abs(cell.bend) * (cell.swing(point) + Math.abs(cell.constant));
      const most = this.inNorms.has(cell) ? SHARPEST * Math.abs(cell.adjoint) : Infinity;
      if (turn > 0) cell.spread(Math.min(turn, most), gross);
    }
  }

  private compile(node: Level): Cell {
    const affine = Cell.affine(node);
    if (affine) {
      this.affine.push(affine);
      this.cells.push(affine);
      return affine;
    }
    const parts = childrenOf(node);
    const children = parts.map((part) => this.compile(part));
    if (node.kind === "min") return this.addMinimum(node, children);
    if (hasDomain(node)) for (const [i, part] of parts.entries()) this.addGuard(part, children[i]);
    return this.add(new Operation(node, children));
  }

  private add(operation: Operation): Cell {
    this.operations.push(operation);
    if (operation.node.kind === "norm") {
      this.norms.push(operation);
      for (const cell of [operation.cell, ...operation.children]) this.inNorms.add(cell);
    }
    this.cells.push(operation.cell);
    return operation.cell;
  }

  private addMinimum(node: Level, branches: Cell[]): Cell {
    const under = this.goods + this.minima.length;
    const cell = this.add(new Operation(node, branches, under));
    const rows = branches.map((branch) => this.rows.push({ cell: branch, under }) - 1);
    this.minima.push({ cell, rows });

    // Where a minimum hardly matters, a barrier on its branches alone would push its variable down
    // without end. So it also gets a row that every bundle meets, from its value at the empty one.
    const least = infimum(node);
    if (least > -Infinity && least < supremum(node)) {
      const floor: Level = {
        kind: "sum",
        constant: Math.abs(least) - least,
        terms: [{ weight: 1, of: node }],
      };
      this.rows.push({ cell: this.add(new Operation(floor, [cell])), under: -1 });
    }
    return cell;
  }

  /** Notes a part that must not be negative, with a row if the goods' own bounds do not see to that. */
  private addGuard(part: Level, cell: Cell): void {
    const { support } = cell;
    if (support.length === 0) return;
    this.guards.push(cell);
    const isLifted = support[support.length - 1] >= this.goods;
    const atZero = valueAt(part, () => 0);
    if (isLifted || infimum(part) < 0) this.rows.push({ cell, under: -1 });
    if (!isLifted && atZero <= 0 && support.length === 1) this.essential[support[0]] = true;
  }
}
