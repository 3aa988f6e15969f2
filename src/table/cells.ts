import { InputError, type InputErrorCode } from "../input/error.js";
import { show } from "../input/text.js";

/** A cell of a sheet. Those of a text file are all strings. */
export type Cell = string | number | boolean | Date | null | undefined;

export interface Row {
  /** As a spreadsheet counts them: from 1, with the empty ones. */
  number: number;
  cells: readonly Cell[];
}

export interface Column {
  index: number;
  heading: string;
  /** Set when a cell is first read, so that the columns that never were can be reported. */
  used: boolean;
}

/** The rows of a file or a sheet. */
export interface Grid {
  /** Visits each row that is not empty, with the share of the input read, until told `false`. */
  each(visit: (row: Row, share: number) => unknown): void;
  /** Whether more than `most` rows have something in them. It is far quicker than `each`. */
  exceeds(most: number): boolean;
  /** For text: what separates the cells, and the encoding if it was not plain from the file. */
  delimiter?: string | undefined;
  encoding?: string | undefined;
}

/** Zero-width spaces, marks of direction and padding, which come with pasted text unseen. */
const INVISIBLE = /[\0\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/g;
const TIDY = /^[!-~]+( [!-~]+)*$/;

/** A cell as a person reads it, with single spaces inside and none around. */
export function textOf(cell: Cell): string {
  if (typeof cell === "string") {
    if (cell.length < 200 && TIDY.test(cell)) return cell;
    return cell.replace(INVISIBLE, "").replace(/\s+/g, " ").trim().normalize();
  }
  if (cell instanceof Date) return (cell.toJSON() ?? "").replace("T00:00:00.000Z", "");
  return String(cell ?? "");
}

export function isBlank(cell: Cell): boolean {
  return textOf(cell) === "";
}

/** What two names have in common if they differ only in the case or the width of their letters. */
export function fold(name: string): string {
  return (/[\uff01-\uff5e]/.test(name) ? name.normalize("NFKC") : name).toLowerCase();
}

/** A copy of a cell's text to keep. The cell itself is a view, which keeps its whole chunk alive. */
export function detached(text: string): string {
  return ` ${text}`.slice(1);
}

/** The number of cells up to the last that is not blank. */
export function extentOf(cells: readonly Cell[]): number {
  let extent = cells.length;
  while (extent > 0 && isBlank(cells[extent - 1])) extent--;
  return extent;
}

/** A column by its heading, or by its place if it has none. */
export function labelOf({ index, heading }: Pick<Column, "index" | "heading">): string {
  return heading ? show(heading) : String(index + 1);
}

export function cellError(
  code: InputErrorCode,
  row: Pick<Row, "number">,
  column: Column,
  problem: string,
) {
  return new InputError(code, `row ${row.number}, column ${labelOf(column)}`, problem);
}

export function columnError(code: InputErrorCode, column: Column, problem: string) {
  return new InputError(code, `column ${labelOf(column)}`, problem);
}

/** The text of a cell that must name something. */
export function readName(row: Row, column: Column, what: string): string {
  column.used = true;
  const name = textOf(row.cells[column.index]);
  if (name) return name;
  throw blankError(row, column, `Name the ${what}, or remove the row if it holds units or totals.`);
}

export function blankError(row: Row, column: Column, remedy: string): InputError {
  const [first = "", second] = row.cells.map(textOf).filter(Boolean);
  const note =
    second || !/\p{L}/u.test(first) ? "" : ` If ${show(first)} is only a note, start it with #.`;
  return cellError("missing", row, column, `is blank. ${remedy}${note}`);
}
