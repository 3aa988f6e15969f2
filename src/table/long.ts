import { show } from "../input/text.js";
import {
  type Column,
  cellError,
  detached,
  fold,
  isBlank,
  type Row,
  readName,
  textOf,
} from "./cells.js";
import {
  type Contents,
  type Context,
  checkTableSize,
  type Entry,
  missingWeights,
} from "./entries.js";
import { namesTotal, ROLES, TRAITS } from "./headings.js";
import type { LongPlan } from "./long-plan.js";
import type { Amount } from "./options.js";
import { ParameterReader } from "./parameters.js";
import { PreferenceReader } from "./preferences.js";

/** The share of the work that the first pass takes. */
const FIRST_PASS = 0.4;

/**
 * Reads a table with a row for each consumer and good. A first pass finds only the names, so that
 * a table past a limit is refused before its numbers take any memory.
 */
export function readLong(plan: LongPlan, context: Context): Contents {
  const { numbers, options } = context;
  const consumers = new Register(plan.names, "consumer", context.notes);
  const goods = new Register(plan.good, "good", context.notes);
  const mayBeParameters = options.utility ?? plan.others.find((c) => fold(c.heading) === "utility");
  const shared = plan.others.filter((c) => mayBeParameters || TRAITS.includes(fold(c.heading)));
  const agreed = new Map(shared.map((column) => [column, new Agreement(column, "consumer")]));
  const supply = plan.supply && new Agreement(plan.supply, "good");
  context.pass(0, FIRST_PASS, (row) => {
    const [i, j] = [consumers.indexIn(row), goods.indexIn(row)];
    checkTableSize(consumers.names.length, goods.names.length);
    for (const agreement of agreed.values()) agreement.add(i, row);
    supply?.add(j, row);
  });

  const total = goods.names.findIndex(namesTotal);
  if (total >= 0 && !options.layout) {
    const problem = `is ${show(goods.names[total])}. Remove the rows of totals, or set options.layout to "long" if that is a good.`;
    throw cellError("unreadable", { number: goods.firstRows[total] }, plan.good, problem);
  }

  const parameters = new ParameterReader(shared, numbers, options);
  const reader = new PreferenceReader(parameters, goods.names, options);
  const count = goods.names.length;
  const vector = (column: Column | undefined) => column && new Array<Amount>(count);
  const entries = consumers.names.map((name, i): Entry => {
    const row = consumers.firstRows[i];
    const rowFor = (column: Column) => (agreed.get(column) as Agreement).rowOf(i, row);
    const preferences = reader.read(rowFor);
    const weighted = preferences.family !== "formula";
    if (weighted && !plan.roles.weight)
      throw missingWeights(preferences.family, 'a column "weight"');
    return {
      row,
      name,
      preferences,
      weight: weighted ? vector(plan.roles.weight) : undefined,
      endowment: vector(plan.roles.endowment),
      budget: plan.roles.endowment ? undefined : parameters.readBudget(rowFor),
      allocation: vector(plan.roles.allocation),
    };
  });

  const listed = new Uint8Array(entries.length * count);
  let pairs = 0;
  context.pass(FIRST_PASS, 1, (row) => {
    const [i, j] = [consumers.indexIn(row), goods.indexIn(row)];
    if (listed[i * count + j]++) throw repeatedPair(row, consumers, goods, context);
    pairs++;
    for (const role of ROLES) {
      const amounts = entries[i][role];
      if (amounts) amounts[j] = numbers.amount(row, plan.roles[role] as Column);
    }
  });

  const absent = listed.length - pairs;
  if (absent > 0) {
    const zero = numbers.option(0, "");
    for (const entry of entries) {
      for (const role of ROLES) fillGaps(entry[role], zero);
    }
    const subject =
      absent === 1 ? "One pair that it leaves out is" : `${absent} pairs that it leaves out are`;
    context.notes.push(`${subject} read as 0.`);
  }
  return {
    goods: goods.names,
    entries,
    parameters,
    goodsUsed: reader.goodsUsed,
    supply:
      supply && !plan.roles.endowment
        ? goods.firstRows.map((row, j) => numbers.amount(supply.rowOf(j, row), supply.column))
        : undefined,
  };
}

/** The names in one column, in the order in which they first appear, whatever their letter case or final point. */
class Register {
  readonly names: string[] = [];
  readonly firstRows: number[] = [];
  readonly column: Column;
  private readonly what: string;
  private readonly indices = new Map<string, number>();
  /** Where to say, once, that two spellings were taken for one name. */
  private notes: string[] | undefined;

  constructor(column: Column, what: string, notes: string[]) {
    this.column = column;
    this.what = what;
    this.notes = notes;
  }

  indexIn(row: Row): number {
    const name = readName(row, this.column, this.what);
    const key = fold(name.endsWith(".") ? name.slice(0, -1) : name);
    let index = this.indices.get(key);
    if (index === undefined) {
      const kept = detached(name);
      index = this.names.push(kept) - 1;
      this.firstRows.push(row.number);
      this.indices.set(key === name ? kept : detached(key), index);
    } else if (this.notes && this.names[index] !== name) {
      this.notes.push(
        `Names such as ${show(name)} and ${show(this.names[index])} are taken for one.`,
      );
      this.notes = undefined;
    }
    return index;
  }
}

/** A column with one value for each consumer or good, which any or all of their rows may give. */
class Agreement {
  readonly column: Column;
  private readonly what: string;
  private readonly cells: Row["cells"][number][] = [];
  private readonly rows: number[] = [];
  /** The first row that disagrees. It is a fault only if the column turns out to be needed. */
  private conflict: { row: Row; index: number } | undefined;

  constructor(column: Column, what: string) {
    this.column = column;
    this.what = what;
  }

  add(index: number, row: Row): void {
    const cell = row.cells[this.column.index];
    if (this.conflict || cell === this.cells[index] || isBlank(cell)) return;
    if (this.rows[index] === undefined) {
      this.cells[index] = cell;
      this.rows[index] = row.number;
    } else if (fold(textOf(cell)) !== fold(textOf(this.cells[index]))) {
      this.conflict = { row, index };
    }
  }

  /** A row with just this column's cell. If it is blank throughout, that is the `first` row. */
  rowOf(index: number, first: number): Row {
    const { column, conflict } = this;
    if (conflict) {
      const [given, earlier] = [conflict.row.cells[column.index], this.cells[conflict.index]];
      const problem = `is ${show(textOf(given))}, but row ${this.rows[conflict.index]} has ${show(textOf(earlier))} for the same ${this.what}. Make them agree.`;
      throw cellError("unreadable", conflict.row, column, problem);
    }
    const cells = [];
    cells[column.index] = this.cells[index];
    return { number: this.rows[index] ?? first, cells };
  }
}

function fillGaps(amounts: Amount[] | undefined, zero: Amount): void {
  for (let j = 0; amounts && j < amounts.length; j++) amounts[j] ??= zero;
}

function repeatedPair(row: Row, consumers: Register, goods: Register, { body }: Context) {
  const [i, j] = [consumers.indexIn(row), goods.indexIn(row)];
  let first = 0;
  body.each((other) => {
    first = other.number;
    return consumers.indexIn(other) !== i || goods.indexIn(other) !== j;
  });
  const problem = `repeats the pair of ${show(consumers.names[i])} and ${show(goods.names[j])} from row ${first}. Keep one row for each pair.`;
  return cellError("unreadable", row, goods.column, problem);
}
