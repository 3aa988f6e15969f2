import { whole } from "../format.js";
import { damaged, tooLarge } from "./zip.js";

/** Excel's own limit. */
const MOST_ROWS = 2 ** 20;
/** At 8 bytes each, and more while the rows grow. */
const MOST_CELLS = 10_000_000;
/** The reader copies all its rows after each stretch of text, and bogs down with more than this. */
const MOST_FILLED_ROWS = 300_000;

/** A row's or a cell's opening tag, with its attributes, and a mark if it closes at once. */
const TAG = /<(?:[\w.-]{1,40}:)?(row|c)(?=[\s/>])([^<]*)(<\/)?/g;
const ADDRESS = /\sr\s*=\s*["']([^"']*)/;

/**
 * Refuses sheets that would fill the memory. The reader makes every cell up to the last row and
 * column in use, so one stray value in a far corner of a tiny file asks for billions.
 */
export function checkExtent(parts: Iterable<Buffer>): void {
  let [rows, cells] = [0, 0];
  for (const part of parts) {
    if (!part.includes("sheetData")) continue;
    const { lastRow, height, width } = extentOf(part.toString("latin1"));
    rows += lastRow;
    cells += height * width;
    if (cells > MOST_CELLS) {
      throw tooLarge(
        `A sheet has values as far as row ${whole(height)} and column ${whole(width)}, which ` +
          `takes the workbook past the limit of ${whole(MOST_CELLS)} cells. Delete any stray values.`,
      );
    }
    if (height > MOST_FILLED_ROWS)
      throw tooLarge(`A sheet has values past the limit of ${whole(MOST_FILLED_ROWS)} rows.`);
    // Some programs end every sheet with a formatted but empty last row.
    if (lastRow > MOST_ROWS || rows > 4 * MOST_ROWS)
      throw tooLarge("The workbook has too many rows, counting those that are only formatted.");
  }
}

function extentOf(xml: string) {
  let [row, lastRow, height, width] = [0, 0, 0, 0];
  for (const [, tag, rest, closed] of xml.matchAll(TAG)) {
    const address = ADDRESS.exec(rest)?.[1];
    if (tag === "row") {
      row = address ? Number(address) : row + 1;
      if (!address) height = Math.max(height, row);
    } else if (address) {
      const [, letters, digits] = /^([A-Z]{1,3})(\d+)$/.exec(address) ?? [];
      row = Math.max(row, Number(digits));
      if (letters && !closed && !rest.trimEnd().endsWith("/>")) {
        height = Math.max(height, row);
        width = Math.max(width, columnNumber(letters));
      }
    }
    if (Number.isNaN(row)) throw damaged();
    lastRow = Math.max(lastRow, row);
  }
  return { lastRow, height, width };
}

/** A is 1, and AA is 27. */
function columnNumber(letters: string): number {
  let column = 0;
  for (let k = 0; k < letters.length; k++) column = 26 * column + letters.charCodeAt(k) - 64;
  return column;
}
