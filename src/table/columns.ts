// What kind of column each is, judged by its heading and by the table's first rows.
import { InputError } from "../input/error.js";
import { show, suggest } from "../input/text.js";
import type { Body } from "./body.js";
import { type Column, fold, isBlank, labelOf, textOf } from "./cells.js";
import { namesConsumers, namesGoods, namesIndex, roleAndGood, TRAITS } from "./headings.js";
import { isMeantAsNumber, isNumber } from "./numerals.js";

/** A message lists no more characters of a table's headings or goods than this. */
const LONGEST_REMEDY = 400;

export function isEmpty({ sample }: Body, { index }: Column): boolean {
  return sample.every(({ cells }) => isBlank(cells[index]));
}

/** One number is enough, so that a bad cell is reported and does not make its column text. */
export function hasNumbers({ sample }: Body, { index }: Column): boolean {
  return sample.some(({ cells }) => isMeantAsNumber(cells[index]));
}

export function isText(body: Body, column: Column): boolean {
  return !hasNumbers(body, column) && !isMissing(body, column);
}

/** Whether each cell is blank, or one of the ways of writing that a number is missing. */
export function isMissing({ sample }: Body, { index }: Column): boolean {
  return sample.every(({ cells }) => /^(|n\/?a|nan|null|none|[-–.?])$/i.test(textOf(cells[index])));
}

/** Whether it has a consumer's utility, budget or parameter. A "utility" of numbers has weights. */
export function isTrait({ sample }: Body, { heading, index }: Column): boolean {
  if (fold(heading) !== "utility") return TRAITS.includes(fold(heading));
  return !sample.every(({ cells }) => isNumber(cells[index]));
}

/** Whether its numbers, if it has any, could all be labels. */
export function isLabels({ sample }: Body, { index }: Column): boolean {
  return sample.every(({ cells }) => !isNumber(cells[index]) || /^\d+$/.test(textOf(cells[index])));
}

export function isDistinct({ sample }: Body, { index }: Column): boolean {
  return new Set(sample.map(({ cells }) => textOf(cells[index]))).size === sample.length;
}

/** Whether it counts the rows from 0 or 1. */
export function countsRows({ sample }: Body, { index }: Column): boolean {
  return [0, 1].some((from) =>
    sample.every(({ cells }, k) => textOf(cells[index]) === `${from + k}`),
  );
}

/** Whether it only numbers the rows: by its heading, or because it counts them before the names. */
export function isIndex(body: Body, column: Column): boolean {
  const { heading, index } = column;
  const next = body.columns[index + 1];
  const isFirst = body.columns.findIndex((other) => !isEmpty(body, other)) === index;
  if (body.headerRow === 0 || !next || (!heading && !isFirst)) return false;
  if (namesIndex(heading)) {
    const isWhole = body.sample.every(({ cells }) => /^\d+$/.test(textOf(cells[index])));
    return isWhole && isDistinct(body, column);
  }
  if (!isFirst || roleAndGood(heading) || isTrait(body, column)) return false;
  const beforeNames = isText(body, next) && !isTrait(body, next) && !namesGoods(next.heading);
  const mayCount = fold(heading) === "id" || !namesConsumers(heading);
  return beforeNames && mayCount && countsRows(body, column);
}

/** The columns that an option names. */
export function columnsHeaded({ columns }: Body, heading: string, path: string): Column[] {
  const found = columns.filter((column) => fold(column.heading) === fold(textOf(heading)));
  if (found.length > 0) return found;
  const remedy = suggestName(heading, columns.map((column) => column.heading).filter(Boolean));
  throw new InputError("unknown-key", path, `no column is headed ${show(heading)}. ${remedy}`);
}

/** `suggest`, among names that are the user's own, and so may be many, long or unprintable. */
export function suggestName(name: string, names: string[]): string {
  const remedy = suggest(
    name,
    names.map((known) => show(known).slice(1, -1)),
  );
  return remedy.length > LONGEST_REMEDY ? `${remedy.slice(0, LONGEST_REMEDY)}…` : remedy;
}

export function repeated(column: Column, first: Column): InputError {
  const problem = `says the same as column ${first.index + 1}, ${labelOf(first)}. Keep one of them.`;
  return new InputError("unreadable", `column ${column.index + 1}, ${labelOf(column)}`, problem);
}

export function misspelt(column: Column, meant: string): InputError {
  const problem = `is not known. Did you mean ${show(meant)}? If not, name it in options.ignore.`;
  return new InputError("unknown-key", `column ${labelOf(column)}`, problem);
}
