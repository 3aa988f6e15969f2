import readSheets from "read-excel-file/universal";
import { InputError } from "../../input/error.js";
import { show, suggest } from "../../input/text.js";
import type { Sheet } from "../command.js";
import { checkExtent } from "./extent.js";
import { damaged, tooLarge, unzipXml, zipStored } from "./zip.js";

/** The sheet of an .xlsx file with the given name or number, or else the only one with a table. */
export async function readSheet(bytes: Uint8Array, wanted: string | undefined): Promise<Sheet> {
  const sheets = await readWorkbook(bytes);
  return wanted === undefined ? onlyTable(sheets) : named(sheets, wanted);
}

async function readWorkbook(bytes: Uint8Array): Promise<Sheet[]> {
  const archive = checkedCopy(bytes);
  const sheets = await readSheets(archive).catch((error) => {
    // The reader recurses once for each stretch of text, so a long sheet can use up the stack.
    throw error instanceof RangeError ? tooLarge("The workbook is too large to read.") : damaged();
  });
  if (sheets.length === 0) throw damaged();
  return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data as Sheet["rows"] }));
}

/** The parts in a fresh archive, so that the reader sees just what was measured. */
function checkedCopy(bytes: Uint8Array): Blob {
  const parts = unzipXml(bytes);
  if (!parts.has("xl/workbook.xml")) {
    const problem = "The file is a zip archive, but not an .xlsx workbook.";
    throw new InputError("unreadable", "", `${problem} Save the table as .xlsx or CSV.`);
  }
  checkExtent(parts.values());
  for (const [name, part] of parts) parts.set(name, withErrorsAsText(part));
  return zipStored(parts);
}

/** The reader would make a blank of #DIV/0!, and a row of such blanks would pass as an empty one. */
function withErrorsAsText(part: Buffer): Buffer {
  if (!part.includes(' t="e"')) return part;
  const xml = part.toString("latin1").replace(/(<(?:\w+:)?c\s[^<>]{0,200}?t=)"e"/g, '$1"str"');
  return Buffer.from(xml, "latin1");
}

function named(sheets: Sheet[], wanted: string): Sheet {
  const folded = (name: string) => name.trim().normalize().toLowerCase();
  const sheet =
    sheets.find(({ name }) => folded(name) === folded(wanted)) ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => name);
  const problem = `the workbook has no sheet ${show(wanted)}. ${suggest(wanted, names)}`;
  throw new InputError("out-of-range", "--sheet", problem);
}

/** Empty sheets and notes are passed over. Between two tables it does not guess. */
function onlyTable(sheets: Sheet[]): Sheet {
  const isNumber = (cell: unknown) =>
    typeof cell === "number" || (typeof cell === "string" && /^[−-]?\d[\d.,/]*$/.test(cell));
  const tables = sheets.filter(({ rows }) => rows.some((row) => row.some(isNumber)));
  if (tables.length <= 1) return tables[0] ?? sheets[0];
  const names = tables.map(({ name }) => show(name)).join(", ");
  const problem = `is missing, and several sheets hold numbers: ${names}. Name the one to read.`;
  throw new InputError("missing", "--sheet", problem);
}
