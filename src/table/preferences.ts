import { namesIn } from "../expression/parse.js";
import { InputError, type InputErrorCode } from "../input/error.js";
import { show, suggest } from "../input/text.js";
import { type FamilyName, familyNamed } from "../json/schema.js";
import { type Column, cellError, fold, textOf } from "./cells.js";
import type { Amount, TableOptions } from "./options.js";
import type { ParameterReader, RowFor } from "./parameters.js";

/** The families whose parameters fit in a row. */
const FAMILIES = [
  "linear",
  "cobbDouglas",
  "leontief",
  "ces",
  "additiveCes",
  "sqrtShifted",
] as const;
const ALL_FAMILIES: FamilyName[] = [...FAMILIES, "plc", "separablePlc", "formula"];

type Family = (typeof FAMILIES)[number];

/** A consumer's utility as a document has it, but for the weights. */
export type Preferences =
  | { family: "formula"; formula: string; parameters: Record<string, Amount> }
  | { family: Family; rho?: Amount; elasticity?: Amount; shift?: Amount };

export function isFamily(utility: string): boolean {
  return familyNamed(utility, ALL_FAMILIES) !== undefined;
}

export function isFormula(utility: string): boolean {
  return utility !== "" && !isFamily(utility);
}

/** Reads each consumer's family or formula, with its parameters. */
export class PreferenceReader {
  /** The names that formulas use and that are not parameters, and so should be goods. */
  readonly goodsUsed = new Set<string>();
  private readonly parameters: ParameterReader;
  private readonly goods: Set<string>;
  private readonly column: Column | undefined;
  /** The utility of a consumer whom the table gives none, or "" if that is a mistake. */
  private readonly fallback: string;
  /** For each utility as it is written: its family, or a formula's parameters. */
  private readonly kinds = new Map<string, Family | string[]>();

  constructor(parameters: ParameterReader, goods: string[], { utility }: TableOptions) {
    this.parameters = parameters;
    this.goods = new Set(goods);
    this.column = parameters.column("utility");
    const isCes = ["rho", "elasticity", "sigma"].some((name) => parameters.has(name));
    this.fallback = textOf(utility) || (this.column ? "" : isCes ? "ces" : "linear");
  }

  read(rowFor: RowFor): Preferences {
    const { column, parameters } = this;
    const written = column ? textOf(rowFor(column).cells[column.index]) : "";
    const text = written || this.fallback;
    let kind = this.kinds.get(text);
    if (!kind) {
      kind = this.kindOf(text, (code, problem) =>
        column && (written || !text)
          ? cellError(code, rowFor(column), column, problem)
          : new InputError(code, "options.utility", problem),
      );
      this.kinds.set(text, kind);
    }
    if (column && written) column.used = true;

    if (Array.isArray(kind)) {
      const values = kind.map((name) => [name, parameters.read(name, rowFor, true)]);
      return { family: "formula", formula: text, parameters: Object.fromEntries(values) };
    }
    if (kind === "ces") return parameters.readCes(rowFor);
    if (kind === "sqrtShifted") return { family: kind, shift: parameters.read("shift", rowFor) };
    if (kind !== "additiveCes") return { family: kind };
    const rho = parameters.read("rho", rowFor);
    if (!parameters.has("shift")) return { family: kind, rho };
    return { family: kind, rho, shift: parameters.read("shift", rowFor) };
  }

  private kindOf(text: string, refusal: (code: InputErrorCode, problem: string) => InputError) {
    const family = familyNamed(text.normalize("NFKC"), FAMILIES);
    if (family) return family;
    if (!text)
      throw refusal("missing", "is blank. Give a family or a formula, or set options.utility.");
    if (isFamily(text)) {
      const remedy = "Write the utility out as a formula, such as min(2*x + y, x + 2*y).";
      throw refusal("unsupported", `is ${show(text)}, which a table cannot hold. ${remedy}`);
    }
    const { goods, parameters } = this;
    const folded = new Set(Array.from(goods, fold));
    const isKnown = (name: string) => parameters.has(name) || folded.has(fold(name));
    const namesOf = (part: string) => {
      try {
        return namesIn(part, isKnown);
      } catch (error) {
        throw error instanceof InputError ? refusal(error.code, error.problem) : error;
      }
    };
    const words = /^\p{L}[\p{L} _.-]{2,}$/u.test(text) && text.split(/[ .-]+/);
    if (words && !isKnown(text) && !words.flatMap(namesOf).some(isKnown)) {
      const remedy = `${suggest(text, FAMILIES)} Or give a formula.`;
      throw refusal("unknown-family", `${show(text)} is not known. ${remedy}`);
    }
    const names = namesOf(text);
    // One column cannot serve both a and A.
    const isParameter = (name: string) => {
      const heading = parameters.column(name)?.heading ?? name;
      return (
        !goods.has(name) && parameters.has(name) && (heading === name || !names.includes(heading))
      );
    };
    for (const name of names) if (!isParameter(name)) this.goodsUsed.add(name);
    return names.filter(isParameter);
  }
}
