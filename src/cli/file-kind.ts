import { InputError } from "../input/error.js";
import type { Context } from "./command.js";
import { type Flags, TABLE_FLAG_NAMES } from "./flags.js";

const ZIP = "PK\x03\x04";
/** The container of Excel 97 files, and of newer ones that have a password. */
const COMPOUND_FILE = "\xd0\xcf\x11\xe0";
/** Enough of a file to get past a byte-order mark and blank lines. */
const OPENING_BYTES = 4096;

/**
 * The table that a file holds, or nothing for JSON. The contents decide where they can, because
 * standard input has no name and a name may be wrong.
 */
export async function findTable(
  file: string,
  bytes: Uint8Array,
  flags: Flags,
): Promise<Context["table"]> {
  if (bytes.length === 0)
    throw new InputError("unreadable", "", "The file is empty. Give a table or a JSON document.");
  const opening = Buffer.from(bytes.subarray(0, OPENING_BYTES)).toString("latin1");
  if (opening.startsWith(COMPOUND_FILE)) {
    const problem = "The file is an old .xls workbook, or one with a password.";
    throw new InputError("unreadable", "", `${problem} Save it as .xlsx with none, or as CSV.`);
  }
  if (opening.startsWith(ZIP)) {
    const { readSheet } = await import("./workbook/read-sheet.js");
    return readSheet(bytes, flags.text("sheet"));
  }
  if (isJson(file, opening)) {
    flags.refuse(TABLE_FLAG_NAMES, "is for tables, and this file is JSON. Leave the flag out.");
    return undefined;
  }
  flags.refuse(["sheet"], "is for .xlsx workbooks, and this file is text. Leave the flag out.");
  return "text";
}

function isJson(file: string, opening: string): boolean {
  // Without its byte-order mark and zero bytes, the start of UTF-16 reads as ASCII does.
  const text = opening.replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, "").trimStart();
  if (/^\{\s*["}]/.test(text)) return true;
  if (/\.(csv|tsv)$/i.test(file)) return false;
  // Broken JSON should get the JSON reader's message, which gives the place of the mistake.
  return /\.json$/i.test(file) || /^(\{|\[\s*[[{]|\/[/*]|$)/.test(text);
}
