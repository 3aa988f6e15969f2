import { InputError } from "../input/error.js";
import { ambiguousSigma, unknownKey } from "../input/read.js";
import { show } from "../input/text.js";
import { INFINITY } from "../json/schema.js";
import { type Column, cellError, columnError, fold, isBlank, type Row, textOf } from "./cells.js";
import { floatOf, type NumberReader } from "./numbers.js";
import type { Amount, TableOptions } from "./options.js";

const PATH = "options.parameters";

/** The row that holds a consumer's entry in a column. In a long table they have several. */
export type RowFor = (column: Column) => Row;

/** The numbers that each consumer has one of. They come from a column, or else from the options. */
export class ParameterReader {
  private readonly columns: Column[];
  private readonly numbers: NumberReader;
  private readonly defaults: Map<string, unknown>;
  private readonly byName = new Map<string, Column | undefined>();
  /** The names that some consumer has needed, and those for which the options have served. */
  private readonly needed = new Set<string>();
  private readonly filledIn = new Set<string>();

  constructor(columns: Column[], numbers: NumberReader, { parameters = {} }: TableOptions) {
    this.columns = columns;
    this.numbers = numbers;
    this.defaults = new Map(Object.entries(parameters));
  }

  has(name: string): boolean {
    return this.column(name) !== undefined || this.defaults.has(name);
  }

  /** A formula may have both `a` and `A`, so a heading in the very same case comes first. */
  column(name: string): Column | undefined {
    if (this.byName.has(name)) return this.byName.get(name);
    const alike = this.columns.filter(({ heading }) => fold(heading) === fold(name));
    const exact = alike.filter(({ heading }) => heading === name);
    const [column, second] = exact.length > 0 ? exact : alike;
    if (second) throw columnError("unreadable", second, "is there twice. Keep one.");
    this.byName.set(name, column);
    return column;
  }

  /** In a formula a fraction keeps its digits, so that exponents can add up exactly. */
  read(name: string, rowFor: RowFor, inFormula = false): Amount {
    this.needed.add(name);
    const column = this.defaults.has(name) ? this.filled(name, rowFor) : this.column(name);
    if (column) return this.numbers.number(rowFor(column), column, inFormula);
    if (!this.defaults.has(name)) {
      const problem = `The utilities need a value of ${name}, and the table has none.`;
      const remedy = `Add a column "${name}", or give it in ${PATH}.`;
      throw new InputError("missing", "", `${problem} ${remedy}`);
    }
    this.filledIn.add(name);
    return this.numbers.option(this.defaults.get(name), `${PATH}.${name}`, inFormula);
  }

  readBudget(rowFor: RowFor): Amount {
    this.needed.add("budget");
    if (!this.has("budget")) return this.numbers.option(1, "");
    const column = this.filled("budget", rowFor);
    if (column) return this.numbers.amount(rowFor(column), column);
    const budget = this.read("budget", rowFor);
    if (floatOf(budget) >= 0) return budget;
    const problem = `is ${budget}. Give a number that is not negative.`;
    throw new InputError("out-of-range", `${PATH}.budget`, problem);
  }

  /** Each consumer has a rho or an elasticity. An infinite elasticity is a linear utility. */
  readCes(rowFor: RowFor) {
    const [rho, elasticity] = [this.filled("rho", rowFor), this.filled("elasticity", rowFor)];
    if (rho && elasticity) {
      const problem = "is given beside rho. Leave one of the two blank.";
      throw cellError("out-of-range", rowFor(elasticity), elasticity, problem);
    }
    if (!this.has("rho") && !this.has("elasticity") && this.has("sigma")) throw this.sigma();
    const byDefault =
      this.defaults.has("elasticity") || (this.has("elasticity") && !this.has("rho"));
    if (rho || !(elasticity || byDefault)) {
      return { family: "ces", rho: this.read("rho", rowFor) } as const;
    }
    const written = elasticity
      ? rowFor(elasticity).cells[elasticity.index]
      : this.defaults.get("elasticity");
    if (
      !(written === Infinity || (typeof written === "string" && INFINITY.test(textOf(written))))
    ) {
      return { family: "ces", elasticity: this.read("elasticity", rowFor) } as const;
    }
    this.needed.add("elasticity");
    if (elasticity) elasticity.used = true;
    else this.filledIn.add("elasticity");
    return { family: "linear" } as const;
  }

  /** Refuses an option that no consumer has needed. Returns those that the table overrode. */
  unusedOptions(): string[] {
    const unused = [...this.defaults.keys()].filter((name) => !this.filledIn.has(name));
    const strange = unused.find((name) => !this.needed.has(name));
    if (strange === undefined) return unused;
    if (this.needed.size > 0) throw unknownKey(PATH, strange, [...this.needed]);
    const problem = `has ${show(strange)}, but these utilities have no parameters. Leave it out.`;
    throw new InputError("unknown-key", PATH, problem);
  }

  /** The column of that name, if this consumer has something in it. */
  private filled(name: string, rowFor: RowFor): Column | undefined {
    const column = this.column(name);
    return column && !isBlank(rowFor(column).cells[column.index]) ? column : undefined;
  }

  private sigma(): InputError {
    const { code, problem } = ambiguousSigma();
    const column = this.column("sigma");
    return column
      ? columnError(code, column, problem)
      : new InputError(code, `${PATH}.sigma`, problem);
  }
}
