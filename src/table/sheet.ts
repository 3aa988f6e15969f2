import { InputError } from "../input/error.js";
import { isList } from "../input/read.js";
import { show } from "../input/text.js";
import { type Cell, type Grid, isBlank } from "./cells.js";

/** Rows that are cells already, as a reader of workbooks gives them. */
export function sheetGrid(rows: unknown): Grid {
  if (!Array.isArray(rows)) {
    const remedy = "Give a file's bytes or text, or a list of rows, each a list of cells.";
    throw new InputError("wrong-type", "table", `is ${show(rows)}. ${remedy}`);
  }
  const each: Grid["each"] = (visit) => {
    for (let k = 0; k < rows.length; k++) {
      const cells = readCells(rows[k] ?? [], k + 1);
      if (cells.every(isBlank)) continue;
      if (visit({ number: k + 1, cells }, (k + 1) / rows.length) === false) return;
    }
  };
  const exceeds = (most: number) => {
    let count = 0;
    if (rows.length > most) each(() => ++count <= most);
    return count > most;
  };
  return { each, exceeds };
}

function readCells(row: unknown, number: number): Cell[] {
  if (!isList(row)) {
    const remedy = "Give each row as a list of cells, with the headings in a row of their own.";
    throw new InputError("wrong-type", `row ${number}`, `is ${show(row)}. ${remedy}`);
  }
  const cells = Array.from(row);
  const odd = cells.findIndex((cell) => Object(cell) === cell && !(cell instanceof Date));
  if (odd < 0) return cells as Cell[];
  const problem = `is ${show(cells[odd])}. Give text or a number.`;
  throw new InputError("wrong-type", `row ${number}, column ${odd + 1}`, problem);
}
