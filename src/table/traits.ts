import { namesIn } from "../expression/parse.js";
import { InputError } from "../input/error.js";
import { ambiguousSigma } from "../input/read.js";
import { show, suggest } from "../input/text.js";
import { type FamilyName, familyNamed, INFINITY } from "../json/schema.js";
import { type Column, cellError, columnError, fold, isBlank, type Row, textOf } from "./cells.js";
import type { NumberReader } from "./numbers.js";
import type { Amount, TableOptions } from "./options.js";

/** The families, with the parameters that each reads beside its weights. */
const FAMILIES: Record<FamilyName, string[] | undefined> = {
  linear: [],
  cobbDouglas: [],
  leontief: [],
  ces: ["rho", "elasticity"],
  additiveCes: ["rho", "shift"],
  sqrtShifted: ["shift"],
  // These do not fit in a row.
  plc: undefined,
  separablePlc: undefined,
  formula: undefined,
};
const NAMES = Object.keys(FAMILIES) as FamilyName[];

/** A consumer's utility as a document has it, but for the weights. */
export type Preferences =
  | { family: "formula"; formula: string; parameters: Record<string, Amount> }
  | { family: Exclude<FamilyName, "formula">; rho?: Amount; elasticity?: Amount; shift?: Amount };

/** The row that holds a consumer's entry in a column. In a long table they have several. */
export type RowFor = (column: Column) => Row;

export function isFormula(utility: string): boolean {
  return utility !== "" && !familyNamed(utility, NAMES);
}

/** Reads what each consumer has one of: a utility, its parameters and a budget. */
export class TraitReader {
  /** The names that formulas use and that are not parameters, and so should be goods. */
  readonly goodsUsed = new Set<string>();
  /** The parameters that some consumer has needed, and those in the options that none has used. */
  readonly needed = new Set<string>();
  readonly unusedOptions: Set<string>;
  private readonly columns: Column[];
  private readonly goods: Set<string>;
  private readonly numbers: NumberReader;
  private readonly defaults: Map<string, unknown>;
  private readonly utility: string;
  private readonly byHeading = new Map<string, Column | undefined>();
  /** For each utility as it is written: its family, and the names of its parameters. */
  private readonly kinds = new Map<string, { family: FamilyName; names: string[] }>();

  constructor(columns: Column[], goods: string[], numbers: NumberReader, options: TableOptions) {
    this.columns = columns;
    this.goods = new Set(goods);
    this.numbers = numbers;
    this.defaults = new Map(Object.entries(options.parameters ?? {}));
    this.unusedOptions = new Set(this.defaults.keys());
    const isCes = this.has("rho") || this.has("elasticity") || this.has("sigma");
    const implied = this.column("utility") ? "" : isCes ? "ces" : "linear";
    this.utility = textOf(options.utility) || implied;
  }

  get hasBudgets(): boolean {
    return this.has("budget");
  }

  preferences(rowFor: RowFor): Preferences {
    const column = this.column("utility");
    const written = column ? textOf(rowFor(column).cells[column.index]) : "";
    if (column) column.used = true;
    const text = written || this.utility;
    const kind =
      this.kinds.get(text) ??
      this.kindOf(text, column && !(!written && text) ? [rowFor(column), column] : undefined);
    const { family, names } = kind;
    if (family === "formula") {
      const entries = names.map((name) => [name, this.required(name, rowFor, true)]);
      return { family, formula: text, parameters: Object.fromEntries(entries) };
    }
    if (family === "ces") return this.ces(rowFor);
    if (family === "sqrtShifted") return { family, shift: this.required("shift", rowFor) };
    if (family !== "additiveCes") return { family };
    const rho = this.required("rho", rowFor);
    return this.has("shift")
      ? { family, rho, shift: this.required("shift", rowFor) }
      : { family, rho };
  }

  budget(rowFor: RowFor): Amount {
    const column = this.column("budget");
    this.needed.add("budget");
    if (column && this.fills(column, rowFor)) return this.numbers.amount(rowFor(column), column);
    return this.has("budget") ? this.required("budget", rowFor) : this.numbers.option(1, "");
  }

  private ces(rowFor: RowFor): Preferences {
    const [rho, elasticity] = [this.column("rho"), this.column("elasticity")];
    const [hasRho, hasElasticity] = [rho, elasticity].map((c) => c && this.fills(c, rowFor));
    if (elasticity && hasElasticity) {
      const row = rowFor(elasticity);
      elasticity.used = true;
      this.needed.add("elasticity");
      if (hasRho) {
        throw cellError("out-of-range", row, elasticity, "is given beside rho. Leave one blank.");
      }
      const cell = textOf(row.cells[elasticity.index]);
      if (INFINITY.test(cell)) return { family: "linear" };
      return { family: "ces", elasticity: this.numbers.amount(row, elasticity) };
    }
    if (!hasRho && INFINITY.test(String(this.defaults.get("elasticity")))) {
      this.unusedOptions.delete("elasticity");
      return { family: "linear" };
    }
    if (!this.has("rho") && !this.has("elasticity") && this.has("sigma")) {
      const column = this.column("sigma");
      const { code, problem } = ambiguousSigma();
      throw column
        ? columnError(code, column, problem)
        : new InputError(code, "options.parameters", `sigma ${problem}`);
    }
    const byElasticity =
      !hasRho && (this.defaults.has("elasticity") || (elasticity && !this.has("rho")));
    return byElasticity
      ? { family: "ces", elasticity: this.required("elasticity", rowFor) }
      : { family: "ces", rho: this.required("rho", rowFor) };
  }

  /** The consumer's own cell, or else the option. */
  private required(name: string, rowFor: RowFor, inFormula = false): Amount {
    this.needed.add(name);
    const column = this.column(name);
    if (column && (this.fills(column, rowFor) || !this.defaults.has(name))) {
      return this.numbers.number(rowFor(column), column, inFormula);
    }
    if (!this.defaults.has(name)) {
      const remedy = `Add a column "${name}"${name === "rho" ? ' or, for ces, "elasticity"' : ""}, or give it in options.parameters.`;
      throw new InputError(
        "missing",
        "",
        `The utilities need a ${name}, and the table has none. ${remedy}`,
      );
    }
    this.unusedOptions.delete(name);
    const value = this.defaults.get(name);
    const amount = this.numbers.option(value, `options.parameters.${name}`);
    return inFormula && typeof value === "string" && value.includes("/") ? value : amount;
  }

  private kindOf(text: string, cell: [Row, Column] | undefined) {
    const refuse = (code: InputError["code"], problem: string) =>
      cell ? cellError(code, ...cell, problem) : new InputError(code, "options.utility", problem);
    if (!text)
      throw refuse("missing", "is blank. Give a family or a formula, or set options.utility.");
    const family = familyNamed(text, NAMES);
    if (family && !FAMILIES[family]) {
      throw refuse(
        "unsupported",
        `is ${show(text)}, which a table cannot hold. Write the utility out as a formula, such as min(2*x + y, x + 2*y).`,
      );
    }
    let used: string[];
    try {
      used = family ? [] : namesIn(text);
    } catch (error) {
      throw error instanceof InputError ? refuse(error.code, error.problem) : error;
    }
    const isGood = (name: string) => this.goods.has(name) || !this.has(name);
    const isKnown = (name: string) =>
      this.has(name) || [...this.goods].some((good) => fold(good) === fold(name));
    if (!family && /^[\p{L} _-]{3,}$/u.test(text) && !used.some(isKnown) && this.goods.size > 0) {
      const families = NAMES.filter((name) => FAMILIES[name]);
      throw refuse(
        "unknown-family",
        `${show(text)} is not known. ${suggest(text, families)} A formula will do too.`,
      );
    }
    for (const name of used.filter(isGood)) this.goodsUsed.add(name);
    const kind = { family: family ?? "formula", names: used.filter((name) => !isGood(name)) };
    this.kinds.set(text, kind);
    return kind;
  }

  private has(name: string): boolean {
    return this.column(name) !== undefined || this.defaults.has(name);
  }

  private fills(column: Column, rowFor: RowFor): boolean {
    return !isBlank(rowFor(column).cells[column.index]);
  }

  /** A formula may have both `a` and `A`, so a heading in the very same case comes first. */
  private column(name: string): Column | undefined {
    if (this.byHeading.has(name)) return this.byHeading.get(name);
    const exact = this.columns.filter(({ heading }) => heading === name);
    const found =
      exact.length > 0 ? exact : this.columns.filter(({ heading }) => fold(heading) === fold(name));
    if (found.length > 1) throw columnError("unreadable", found[1], "is there twice. Keep one.");
    this.byHeading.set(name, found[0]);
    return found[0];
  }
}
