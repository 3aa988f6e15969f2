import { InputError } from "../input/error.js";
import { readNumeral } from "../input/numeral.js";
import { readList } from "../input/read.js";
import { show } from "../input/text.js";
import { Fraction } from "./fraction.js";

/** A number of an economy has at most this many digits, counting those of its exponent's zeros. */
export const INPUT_DIGITS = 1000;
/** Certificates, and so ε, are determinants of the input, and run much longer. */
export const CERTIFICATE_DIGITS = 100_000;

/**
 * A fraction, a BigInt, a string such as "1/3", "0.1" or "1e-9", or a JavaScript number, which
 * means the decimal that it prints as.
 */
export type ExactNumber = Fraction | bigint | string | number;

export type ExactVector = ArrayLike<ExactNumber>;

/** fraction.js would approximate a JavaScript number, so everything goes through its digits. */
export function readExact(value: unknown, path: string, mostDigits = INPUT_DIGITS): Fraction {
  const tooLong = () =>
    new InputError(
      "too-large",
      path,
      `is ${show(value)}, which has more than ${mostDigits} digits. Shorten it.`,
    );
  const parts = typeof value === "bigint" ? { s: 1n, n: value, d: 1n } : Object(value);
  // Fractions are known by their fields, since the caller may have another copy of the class.
  if ([parts.s, parts.n, parts.d].every((part) => typeof part === "bigint") && parts.d > 0n) {
    const bits = BigInt(Math.ceil(mostDigits * Math.log2(10)));
    if ((parts.n < 0n ? -parts.n : parts.n) >> bits || parts.d >> bits) throw tooLong();
    return new Fraction(parts.s * parts.n, parts.d);
  }
  if (typeof value !== "string" && !Number.isFinite(value)) {
    const code =
      value === undefined ? "missing" : typeof value === "number" ? "out-of-range" : "wrong-type";
    const remedy = 'Give a finite number, a BigInt, a Fraction or a string such as "1/3".';
    throw new InputError(
      code,
      path,
      `is ${value === undefined ? "missing" : show(value)}. ${remedy}`,
    );
  }
  const [top, bottom] = readNumeral(String(value), path).map(({ digits, exponent }) => {
    if (digits.length + Math.abs(exponent) > mostDigits) throw tooLong();
    const power = 10n ** BigInt(Math.abs(exponent));
    return exponent < 0
      ? new Fraction(BigInt(digits), power)
      : new Fraction(BigInt(digits) * power);
  });
  return bottom ? top.div(bottom) : top;
}

export function nonNegative(value: Fraction, path: string): Fraction {
  if (value.s * value.n >= 0n) return value;
  throw new InputError("out-of-range", path, `is ${brief(value)}. Give a non-negative number.`);
}

/** A fraction for a message. */
export function brief(value: Fraction): string {
  return show(value.toFraction()).slice(1, -1);
}

export function readAmounts(vector: Fraction[], path: string, goods: number): Fraction[] {
  return Array.from(readList(vector, path, goods), (entry, j) =>
    nonNegative(entry, `${path}[${j}]`),
  );
}

export function readExactVector(
  vector: ExactVector,
  path: string,
  goods: number,
  mostDigits?: number,
): Fraction[] {
  return Array.from(readList(vector, path, goods), (entry, j) =>
    nonNegative(readExact(entry, `${path}[${j}]`, mostDigits), `${path}[${j}]`),
  );
}
