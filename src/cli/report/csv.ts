import Papa from "papaparse";
import { printable } from "../../input/text.js";
import type { CsvRow } from "../command.js";

/** A million rows are never all text at once. */
const ROWS_PER_CHUNK = 1000;

/** All that a spreadsheet keeps. More would show 0.45 as 0.44999999999999996. */
const DIGITS = 15;

const OPTIONS = {
  newline: "\n",
  // A spreadsheet would run a name that starts like a formula, unless an apostrophe comes first.
  escapeFormulae: /^\s*[=+\-−@]/,
  // Where semicolons separate cells, a bare name with one in it would start another cell.
  quotes: (cell: unknown) => typeof cell === "string" && cell.includes(";"),
};

/** The text of a CSV file, in pieces that each end a line. */
export function* csvChunks(rows: Iterable<CsvRow>): Generator<string> {
  let chunk: CsvRow[] = [];
  for (const row of rows) {
    if (chunk.length === ROWS_PER_CHUNK) {
      yield `${Papa.unparse(chunk, OPTIONS)}\n`;
      chunk = [];
    }
    chunk.push(row.map(written));
  }
  yield `${Papa.unparse(chunk, OPTIONS)}\n`;
}

function written(cell: CsvRow[number]): CsvRow[number] {
  if (typeof cell === "number") return Number(cell.toPrecision(DIGITS));
  return typeof cell === "string" ? printable(cell) : cell;
}
