import Papa from "papaparse";
import { InputError } from "../input/error.js";
import { type Grid, isBlank } from "./cells.js";
import { type Decoded, decodeTable } from "./encoding.js";
import { isNumber } from "./numerals.js";
import type { TableOptions } from "./options.js";

/** In the order of preference: a comma comes last, because it may be a decimal mark. */
const DELIMITERS = ["\t", ";", "|", ","];
/** The rows by which the delimiter is chosen. */
const SAMPLE = 50;
/** Three columns for each of 1,000 goods fit in this many characters ten times over. */
const LONGEST_ROW = 1_000_000;

/** Control characters that no export pads or colours its text with. */
const CONTROLS = /[^\P{Cc}\0\s]/u;

/** The rows of CSV or the like. */
export function delimitedGrid(content: string | Uint8Array, options: TableOptions): Grid {
  const { chunks, encoding } = decodeTable(content, options.encoding);
  const [{ text: opening } = { text: "" }] = chunks();
  checkOpening(opening);
  const declared = /^"?sep=([^"\n])/i.exec(opening)?.[1];
  const given = options.delimiter?.replace(/^(tab|\\t)$/, "\t");
  const delimiter = given ?? declared ?? findDelimiter(opening);
  return {
    each: (visit) => split(chunks, delimiter, declared ? 1 : 0, visit),
    exceeds: (most) => content.length > most && countLines(chunks, most) > most,
    delimiter,
    encoding,
  };
}

function checkOpening(text: string): void {
  const refuse = (problem: string) => new InputError("unreadable", "", problem);
  if (text.includes("\0") && CONTROLS.test(text))
    throw refuse("The file is not text. Save the table as CSV.");
  if (/^\s*(\{\s*"|\[\s*[[{])/.test(text)) {
    throw refuse("This is JSON, not a table. Read a document with parseEconomy.");
  }
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(text)) {
    throw refuse("This is a web page or XML, not a table. Save the table as CSV.");
  }
  if (/^[^\n,;\t]{1,200}\.(csv|tsv|txt|xlsx)$/i.test(text)) {
    throw refuse("This is a file's name, not a table. Give the file's bytes or text.");
  }
}

/**
 * The delimiter that leaves the most numbers. Counting cells, as papaparse does, would choose the
 * comma for "1,5;2,5", and a title or a column of notes can mislead it too.
 */
function findDelimiter(opening: string): string {
  const present = DELIMITERS.filter((delimiter) => opening.includes(delimiter));
  if (present.length < 2) return present[0] ?? ",";
  const scores = present.map((delimiter) => {
    const parser = new Papa.Parser({ delimiter, newline: "\n", preview: SAMPLE });
    const { data } = parser.parse(opening, 0, false) as Papa.ParseResult<string[]>;
    const counts = data.map((cells) => (cells.length > 1 ? cells.filter(isNumber).length : 0));
    const headed = Math.max(0, ...data.map((cells, k) => (counts[k] > 0 ? 0 : cells.length)));
    const total = (list: number[]) => list.reduce((sum, count) => sum + count, 0);
    // Numbers in rows that are wider than any heading could be only break a tie.
    const fitting = total(counts.filter((_, k) => data[k].length <= headed));
    return fitting + total(counts) / (total(counts) + 1);
  });
  return present[scores.indexOf(Math.max(...scores))];
}

function split(
  chunks: Decoded["chunks"],
  delimiter: string,
  skipped: number,
  visit: Parameters<Grid["each"]>[0],
): void {
  const parser = new Papa.Parser({ delimiter, newline: "\n" });
  const mark = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  // papaparse takes a quote after a space, as in `1, "a, b"`, for part of the cell.
  const paddedQuote = new RegExp(`([${mark}\\n]|^)(?!${mark}) +(?="[^"])`, "g");
  let [rest, number] = ["", 0];
  for (const { text, share } of chunks()) {
    const joined = rest + text;
    const part = joined.includes('"') ? joined.replace(paddedQuote, "$1") : joined;
    const { data, errors, meta } = parser.parse(part, 0, share < 1) as Papa.ParseResult<string[]>;
    for (let k = 0; k < data.length; k++) {
      if (++number <= skipped) continue;
      if (errors[0]?.row === k) throw unclosedQuote(number);
      const cells = data[k];
      if (!cells.every(isBlank) && visit({ number, cells }, share) === false) return;
    }
    rest = part.slice(meta.cursor);
    if (rest.length <= LONGEST_ROW) continue;
    if (rest.includes("\n")) throw unclosedQuote(number + 1);
    const problem = `is past the limit of ${LONGEST_ROW} characters. Use fewer columns.`;
    throw new InputError("too-large", `row ${number + 1}`, problem);
  }
}

function unclosedQuote(row: number): InputError {
  const problem = "has a quotation mark that opens a cell and does not close it.";
  const remedy = 'Close it at the end of the cell, and write a quotation mark inside one as "".';
  return new InputError("unreadable", `row ${row}`, `${problem} ${remedy}`);
}

/** The lines that have more than delimiters, counted until they are past `most`. */
function countLines(chunks: Decoded["chunks"], most: number): number {
  const filled = /[^\s,;|"][^\n]*\n/g;
  let count = 0;
  for (const { text } of chunks()) {
    const lines = text.slice(0, text.lastIndexOf("\n") + 1);
    while (filled.test(lines)) count++;
    if (count > most) break;
  }
  return count;
}
