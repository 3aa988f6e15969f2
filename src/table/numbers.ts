import { InputError } from "../input/error.js";
import { readFloat } from "../input/numeral.js";
import { readNumber } from "../input/read.js";
import { show } from "../input/text.js";
import { blankError, type Column, cellError, fold, isBlank, type Row, textOf } from "./cells.js";
import { currencyOf, type Mark, type Readings, readingsOf } from "./numerals.js";
import type { Amount, TableOptions } from "./options.js";

/** The usual cells, which need no taking apart and cannot leave floating point. */
const USUAL = {
  none: /^\d{1,99}$/,
  ".": /^\d{1,99}(?:\.\d{1,99})?$/,
  ",": /^\d{1,99}(?:,\d{1,99})?$/,
};
const MARK_NAMES = { ".": "point", ",": "comma" };

/** Visits the cells that hold a table's numbers, with those of one more column, until told `false`. */
type Search = (also: Column, visit: (row: Row, column: Column) => unknown) => void;

interface Settings {
  decimal: TableOptions["decimal"];
  /** Whether "1.234" can be taken at its word, as it can where commas separate the cells. */
  trustsPoint: boolean;
  /** Whether numbers come as their digits, for exact arithmetic, or as floats. */
  asWritten: boolean;
  search: Search;
}

/** Reads one table's numbers, which must all have the same decimal mark and the same currency. */
export class NumberReader {
  mark: Mark | undefined;
  /** Whether some number has had the other mark between its thousands. */
  grouped = false;
  private readonly settings: Settings;
  /** What showed the mark, for the message about a cell that contradicts it. */
  private evidence = "options.decimal says";
  private currency: string | undefined;
  private usual: RegExp;

  constructor(settings: Settings) {
    const { decimal } = settings;
    this.settings = settings;
    this.mark = decimal === "point" ? "." : decimal === "comma" ? "," : decimal;
    this.usual = USUAL[this.mark ?? "none"];
  }

  /** A weight, an endowment or the like, which cannot be negative. */
  amount(row: Row, column: Column): Amount {
    const amount = this.number(row, column);
    if (floatOf(amount) >= 0) return amount;
    const problem = `is ${show(textOf(row.cells[column.index]))}. Give a number that is not negative.`;
    throw cellError("out-of-range", row, column, problem);
  }

  /** A number that an option gives, which is written as in a document. */
  option(value: unknown, path: string, keepsFraction = false): Amount {
    if (typeof value === "string") return this.kept(value.trim(), path, keepsFraction);
    const float = readNumber(value, path);
    return this.settings.asWritten ? String(float) : float;
  }

  number(row: Row, column: Column, keepsFraction = false): Amount {
    column.used = true;
    const { asWritten } = this.settings;
    const cell = row.cells[column.index];
    if (typeof cell === "number" && Number.isFinite(cell)) return asWritten ? String(cell) : cell;
    if (typeof cell === "string" && this.usual.test(cell)) {
      const digits = this.mark === "," ? cell.replace(",", ".") : cell;
      return asWritten ? digits : Number(digits);
    }
    const digits = this.digitsOf(row, column);
    try {
      return this.kept(digits, "", keepsFraction);
    } catch (error) {
      throw error instanceof InputError ? cellError(error.code, row, column, error.problem) : error;
    }
  }

  private kept(digits: string, path: string, keepsFraction: boolean): Amount {
    const float = readFloat(digits, path);
    return this.settings.asWritten || (keepsFraction && digits.includes("/")) ? digits : float;
  }

  private digitsOf(row: Row, column: Column): string {
    const cell = row.cells[column.index];
    if (typeof cell !== "string") throw notANumber(row, column);
    const readings = readingsOf(cell);
    if ((readings["."] ?? readings[","]) === undefined) throw notANumber(row, column);
    this.checkCurrency(cell, row, column);
    if (readings["."] === readings[","]) return readings["."] as string;

    const mark = this.mark ?? this.findMark(readings, row, column);
    const digits = readings[mark];
    if (digits === undefined) {
      const problem = `is ${show(textOf(cell))}, but ${this.evidence} that the decimal mark is a ${MARK_NAMES[mark]}.`;
      throw cellError("wrong-type", row, column, `${problem} Use one mark throughout.`);
    }
    this.grouped ||= cell.includes(mark === "." ? "," : ".");
    return digits;
  }

  /** The mark is shown by the first number that has only one reading, which may be further on. */
  private findMark(readings: Readings, row: Row, column: Column): Mark {
    const stillOpen = (other: Row, place: Column) => {
      const cell = other.cells[place.index];
      if (typeof cell !== "string" || !/[.,]/.test(cell)) return true;
      const { ".": point, ",": comma } = readingsOf(cell);
      if ((point === undefined) === (comma === undefined)) return true;
      this.mark = point === undefined ? "," : ".";
      this.evidence = `${show(textOf(cell))} in row ${other.number} shows`;
      return false;
    };
    if (stillOpen(row, column)) this.settings.search(column, stillOpen);

    if (!this.mark) {
      const text = textOf(row.cells[column.index]);
      if (text.includes(",") || !this.settings.trustsPoint) throw ambiguous(readings, row, column);
      this.mark = ".";
      this.evidence = `${show(text)} in row ${row.number} shows`;
    }
    this.usual = USUAL[this.mark];
    return this.mark;
  }

  private checkCurrency(cell: string, row: Row, column: Column): void {
    const currency = currencyOf(cell);
    this.currency ??= currency;
    if (currency === undefined || currency === this.currency) return;
    const problem = `is ${show(textOf(cell))}, but other amounts are in ${this.currency}. Use one currency.`;
    throw cellError("wrong-type", row, column, problem);
  }
}

export function floatOf(amount: Amount): number {
  return typeof amount === "number" ? amount : readFloat(amount, "");
}

function ambiguous(readings: Readings, row: Row, column: Column): InputError {
  const problem =
    `is ${show(textOf(row.cells[column.index]))}, which is ambiguous: it means ${readings["."]} if the ` +
    `decimal mark is a point, and ${readings[","]} if it is a comma. No other number shows which. ` +
    'Set options.decimal to "point" or "comma".';
  return cellError("unreadable", row, column, problem);
}

function notANumber(row: Row, column: Column): InputError {
  const cell = row.cells[column.index];
  if (isBlank(cell)) {
    return blankError(row, column, "Write a number, even if it is 0.");
  }
  const text = textOf(cell);
  const remedy =
    cell instanceof Date || /^\d{1,2}[-/. ]\p{L}{3}$|^\d+([-/.])\d+\1\d+$/u.test(text)
      ? "a date. A spreadsheet makes one of a fraction such as 1/3, so enter it as =1/3."
      : fold(text) === fold(column.heading)
        ? "which repeats the heading. Remove the row."
        : "which is not a number. Give one such as 0.25 or 1/3.";
  return cellError("wrong-type", row, column, `is ${show(text)}, ${remedy}`);
}
