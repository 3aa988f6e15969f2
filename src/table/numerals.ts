// Numbers as people and spreadsheets write them, put into the form that a document uses.
import { type Cell, textOf } from "./cells.js";

export type Mark = "." | ",";

/** A text's meaning under each decimal mark. It has both if it is whole, or is like "1,234". */
export type Readings = Record<Mark, string | undefined>;

/** Longer text is no number, and is not worth searching. */
const LONGEST = 2000;
const CURRENCY = /^([+-]?) ?\p{Sc} ?|\s?\p{Sc}$/u;

const PATTERNS = { ".": decimalPattern(".", ","), ",": decimalPattern(",", ".") };

function decimalPattern(mark: Mark, other: Mark): RegExp {
  // Groups of two are India's.
  const grouped = String.raw`[1-9]\d{0,2}([${other} '’])(?:\d{2,3}\3)*\d{3}`;
  return new RegExp(
    String.raw`^([+-]?)(?=[${mark}]?\d)(${grouped}|\d*)(?:[${mark}](\d*))?(e[+-]?\d+)?$`,
    "i",
  );
}

export function readingsOf(cell: string): Readings {
  const text = cell.length > LONGEST ? "" : standardSigns(textOf(cell)).replace(CURRENCY, "$1");
  return { ".": reading(text, "."), ",": reading(text, ",") };
}

export function isNumber(cell: Cell): boolean {
  if (typeof cell !== "string") return typeof cell === "number";
  const readings = readingsOf(cell);
  return (readings["."] ?? readings[","]) !== undefined;
}

/** Whether a cell is a number, or looks like one that has gone wrong, as "5 kg" and "#DIV/0!" do. */
export function isMeantAsNumber(cell: Cell): boolean {
  return isNumber(cell) || /^(#[A-Z/0]+[!?]|\(?[\d.,]+(\)| \p{L}{1,3}))$/u.test(textOf(cell));
}

export function currencyOf(cell: string): string | undefined {
  return /\p{Sc}/u.exec(cell)?.[0];
}

/** Only these are normalised: all of NFKC would make 102 of 10², and 11/2 of 1½. */
function standardSigns(text: string): string {
  return text
    .replace(/^[¼-¾⅐-⅞]$|[\uff01-\uff5e]/g, (sign) => sign.normalize("NFKC"))
    .replace(/[\u2212\p{Pd}]/gu, "-")
    .replace("\u2044", "/");
}

function reading(text: string, mark: Mark): string | undefined {
  if (text.endsWith("%")) {
    const percent = decimal(text.slice(0, -1), mark);
    return percent === undefined || /e/i.test(percent) ? undefined : `${percent}e-2`;
  }
  const parts = text.split("/", 3).map((part) => decimal(part, mark));
  return parts.length > 2 || parts.includes(undefined) ? undefined : parts.join("/");
}

function decimal(text: string, mark: Mark): string | undefined {
  const found = PATTERNS[mark].exec(text.trim());
  if (!found) return undefined;
  const [, sign, whole, , fraction, exponent = ""] = found;
  return `${sign}${whole.replace(/\D/g, "") || "0"}${fraction ? `.${fraction}` : ""}${exponent}`;
}
