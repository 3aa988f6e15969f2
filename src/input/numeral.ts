import { InputError } from "./error.js";
import { show } from "./text.js";

/** The usual numeral, which can neither overflow nor underflow, and needs no taking apart. */
const PLAIN = /^-?\d{1,99}(\.\d{1,99})?$/;

/** A decimal, as its digits with the sign and the power of ten that multiplies them. */
interface Decimal {
  digits: string;
  exponent: number;
}

/** A number written as a decimal or as one decimal over another: "0.25", "1e-9", "1/3". */
export function readNumeral(text: string, path: string): Decimal[] {
  const parts = text.replace("\u2212", "-").split("/", 3);
  const decimals = parts.flatMap((part) => {
    const found = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(part.trim());
    if (!found) return [];
    const [, sign, whole, fraction = "", exponent = "0"] = found;
    return [{ digits: sign + whole + fraction, exponent: Number(exponent) - fraction.length }];
  });
  if (decimals.length < parts.length || parts.length > 2) {
    const comma = text.includes(",") ? ", with a decimal point and no commas" : "";
    const remedy = `Give a number such as 0.25, "0.25" or "1/3"${comma}.`;
    throw new InputError("wrong-type", path, `is ${show(text)}. ${remedy}`);
  }
  if (decimals[1] && !/[1-9]/.test(decimals[1].digits)) {
    throw new InputError(
      "out-of-range",
      path,
      `is ${show(text)}. Give a denominator other than 0.`,
    );
  }
  return decimals;
}

/** The nearest floating-point number to a numeral. */
export function readFloat(text: string, path: string): number {
  if (PLAIN.test(text)) return Number(text);
  const decimals = readNumeral(text, path);
  const [top, bottom = 1] = decimals.map(({ digits, exponent }) => Number(`${digits}e${exponent}`));
  const value = top / bottom;
  if (Number.isFinite(value) && (value !== 0 || !/[1-9]/.test(decimals[0].digits))) return value;
  const problem = `is ${show(text)}, which is beyond floating point. Change the units.`;
  throw new InputError("out-of-range", path, problem);
}
