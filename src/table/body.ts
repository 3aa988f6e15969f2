import { InputError } from "../input/error.js";
import { MOST_GOODS } from "../input/size.js";
import { show } from "../input/text.js";
import { type Column, extentOf, type Grid, isBlank, type Row, textOf } from "./cells.js";
import {
  bareRole,
  isKnown,
  namesConsumers,
  namesGoods,
  namesIndex,
  namesTotal,
} from "./headings.js";
import { isNumber } from "./numerals.js";

/** The rows by which the header is found, and each column's kind is judged. */
const SAMPLE = 100;
/** Three for each good leave room for as many parameters, and for columns that are ignored. */
const MOST_COLUMNS = 10 * MOST_GOODS;

/** A table without its title, its headings and its footnotes. */
export interface Body {
  columns: Column[];
  /** The row of the headings, or 0, and the number of filled rows above it. */
  headerRow: number;
  titleRows: number;
  /** The first rows. */
  sample: Row[];
  /** The rows that were passed over as a total or a note. */
  skipped: number[];
  each: Grid["each"];
  exceeds: Grid["exceeds"];
}

export function findBody(grid: Grid, givenRow: number | undefined): Body {
  const top: Row[] = [];
  let titleRows = 0;
  grid.each((row) => {
    if (row.number < (givenRow ?? 0)) return ++titleRows;
    return top.push(trimmed(row)) < SAMPLE;
  });
  if (givenRow && top[0]?.number !== givenRow) {
    const problem = `is ${givenRow}, and that row is empty. Give the row of the headings, counted from 1.`;
    throw new InputError("out-of-range", "options.headerRow", problem);
  }
  if (top.length === 0) {
    throw new InputError("unreadable", "", "The table is empty. Give headings and some rows.");
  }
  const header = givenRow === undefined ? findHeader(top) : givenRow > 0 ? top[0] : undefined;
  if (header && givenRow === undefined) checkOneRow(top, top.indexOf(header));
  const headerRow = header?.number ?? 0;
  const below = top.filter(({ number }) => number > headerRow);
  const width = Math.max(...(header ? [header] : top).map(({ cells }) => extentOf(cells)));
  const columns = Array.from({ length: width }, (_, index) => ({
    index,
    heading: textOf(header?.cells[index]),
    used: false,
  }));

  const skipped: number[] = [];
  const isData = (row: Row) => {
    if (row.number <= headerRow) return false;
    if (isRemark(row, width)) {
      // A later pass meets the same rows again.
      if (row.number > (skipped.at(-1) ?? 0)) skipped.push(row.number);
      return false;
    }
    if (row.cells.length > width && extentOf(row.cells) > width) {
      throw tooWide(row, width, headerRow, grid.delimiter);
    }
    return true;
  };
  const sample = below.filter(isData);
  if (sample.length === 0) {
    const problem = `has headings in row ${headerRow}, and no rows below them. Add the consumers.`;
    throw new InputError("missing", "", `The table ${problem}`);
  }
  titleRows += header ? top.indexOf(header) : 0;
  return {
    columns,
    headerRow,
    titleRows,
    sample,
    skipped,
    each: (visit) => grid.each((row, share) => !isData(row) || visit(row, share)),
    // A title and notes are lines too.
    exceeds: (most) => grid.exceeds(most + titleRows + SAMPLE),
  };
}

/** The likeliest row above the numbers, or else the first of them, if it can be nothing else. */
function findHeader(rows: Row[]): Row {
  const numeric = rows.filter(({ cells }) => cells.some(isNumber));
  const width = usualExtent(numeric.length > 0 ? numeric : rows);
  const [first, second] = numeric.filter(({ cells }) => extentOf(cells) >= width);
  const above = (data: Row | undefined, extent: number) =>
    rows.filter((row) => row.number < (data?.number ?? Infinity) && extentOf(row.cells) >= extent);
  const candidates = above(first, Math.min(2, width));
  if (candidates.length > 0) return likeliest(candidates, rows, width);

  // Goods may be numbered, but a title may have a year in it, and a table may have no headings.
  const headings = first.cells.map(textOf);
  const isNamed = namesIndex(headings[0]) || namesConsumers(headings[0]);
  if (isNamed || headings.filter(isKnown).length > 1) return first;
  const below = second ? above(second, width).filter((row) => row !== first) : [];
  if (below.length > 0) return likeliest(below, rows, width);
  const problem = `has numbers, such as ${show(textOf(first.cells.find(isNumber)))}, where the headings should be.`;
  const remedy = `Add a row of headings. Or set options.headerRow: to 0 if there is none, or to ${first.number} if the goods are numbered.`;
  throw new InputError("unreadable", `row ${first.number}`, `${problem} ${remedy}`);
}

/** Tells headings from a title by a list of merits, each of which only breaks the ties before it. */
function likeliest(candidates: Row[], rows: Row[], width: number): Row {
  const merits = candidates.map(({ number, cells }) => {
    const headings = cells.map(textOf).filter(Boolean);
    const filled = Math.min(headings.length + (isBlank(cells[0]) ? 1 : 0), width);
    const isProse = cells.some((cell) => typeof cell === "string" && /^ \S/.test(cell));
    const touchesNext = rows.some((row) => row.number === number + 1);
    return [filled, headings.filter(isKnown).length, Number(touchesNext), Number(!isProse)];
  });
  const beats = (a: number[], b: number[]) => (a.map((x, k) => x - b[k]).find(Boolean) ?? 0) > 0;
  const best = merits.reduce((most, merit) => (beats(merit, most) ? merit : most));
  return candidates[merits.indexOf(best)];
}

/** A sheet may have each role in a merged cell, above the names of its goods. */
function checkOneRow(rows: Row[], header: number): void {
  for (const k of [header - 1, header]) {
    const [upper, lower] = [rows[k], rows[k + 1]];
    if (!upper || lower?.number !== upper.number + 1 || lower.cells.some(isNumber)) continue;
    const headings = upper.cells.map(textOf);
    const place = headings.findIndex(bareRole);
    if (place < 0 || headings.some(namesGoods) || isKnown(textOf(lower.cells[place]))) continue;
    const example = show(`${headings[place]} ${textOf(lower.cells[place])}`);
    const problem = `shares the headings with the row below. Put each role and its good in one cell, as in ${example}.`;
    throw new InputError("unreadable", `row ${upper.number}`, problem);
  }
}

/** The commonest extent, and the greater of two that are as common. */
function usualExtent(rows: Row[]): number {
  const extents = rows.map(({ cells }) => extentOf(cells)).sort((a, b) => b - a);
  const counts = extents.map((extent) => extents.lastIndexOf(extent) - extents.indexOf(extent));
  return extents[counts.indexOf(Math.max(...counts))];
}

/** A row of totals, or a comment or a source by itself. Any other short row is a mistake. */
function isRemark({ cells }: Row, width: number): boolean {
  const text = textOf(cells[0]) || textOf(cells[1]);
  if (namesTotal(text)) return true;
  const isNote = /^(#|\*|```|(sources?|notes?) ?:)/i.test(text);
  return isNote && width > 1 && !cells.some(isNumber);
}

/** A row without the blank cells at its end, of which a spreadsheet can write thousands. */
function trimmed({ number, cells }: Row): Row {
  const extent = extentOf(cells);
  if (extent <= MOST_COLUMNS) return { number, cells: cells.slice(0, extent) };
  const problem = `has ${extent} cells, which is past the limit of ${MOST_COLUMNS}. Use fewer columns.`;
  throw new InputError("too-large", `row ${number}`, problem);
}

function tooWide(row: Row, width: number, headerRow: number, delimiter?: string): InputError {
  const problem = `has ${extentOf(row.cells)} cells, but ${headerRow ? `the headings in row ${headerRow}` : "the first rows"} have ${width}.`;
  const quotes =
    delimiter === ","
      ? "Put quotes around a name, a formula or a number that has a comma in it. "
      : "";
  const remedy =
    "Give every column a heading, or set options.headerRow if the headings are in another row.";
  return new InputError("wrong-length", `row ${row.number}`, `${problem} ${quotes}${remedy}`);
}
