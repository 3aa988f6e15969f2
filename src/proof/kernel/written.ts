import { InputError } from "../../input/error.js";
import { readNumeral } from "../../input/numeral.js";
import { readList, readNumber } from "../../input/read.js";
import { show } from "../../input/text.js";
import { Numeral } from "../../json/syntax.js";
import { FRACTIONS } from "./fractions.js";
import type { Written } from "./real.js";

/** An exact ε runs to thousands of digits. */
const MOST_DIGITS = 10_000;
/** A larger exponent would let a few characters stand for a great deal of work. */
const LARGEST_EXPONENT = 1000;

/** A number with every digit kept: a JavaScript number if that prints the same, and else text. */
export function readWritten(value: unknown, path: string): Written {
  const given = value instanceof Numeral ? value.digits : value;
  // Adding 0 turns −0 into 0.
  if (typeof given !== "string") return readNumber(given, path) + 0;
  const nearest = Number(given);
  // Other languages write a whole number as 2.0.
  const printed = Number.isFinite(nearest) && String(nearest);
  if (printed === given || (Number.isSafeInteger(nearest) && `${printed}.0` === given))
    return nearest;
  const exponents =
    given.length > 3 * MOST_DIGITS ? undefined : (given.match(/(?<=e)[+-]?\d+/gi) ?? []);
  if (
    exponents?.every((exponent) => Math.abs(Number(exponent)) <= LARGEST_EXPONENT) &&
    readNumeral(given, path).every(
      ({ digits }) => digits.replace(/^[+-]/, "").length <= MOST_DIGITS,
    )
  ) {
    return given;
  }
  const problem = `is ${show(given)}. Give at most ${MOST_DIGITS} digits, and an exponent of at most ${LARGEST_EXPONENT}.`;
  throw new InputError("too-large", path, problem);
}

/** Negative, zero or positive, as a − b is. */
export function compare(a: Written, b: Written): number {
  // Floating-point numbers print as decimals that are in the same order.
  if (typeof a === "number" && typeof b === "number") return a - b;
  const [first, second] = [FRACTIONS.of(a), FRACTIONS.of(b)];
  return Number(first.isClearOf(second)) - Number(second.isClearOf(first));
}

export function readAmount(value: unknown, path: string): Written {
  const amount = readWritten(value, path);
  if (compare(amount, 0) >= 0) return amount;
  throw new InputError("out-of-range", path, `is ${show(amount)}. Give a non-negative number.`);
}

/** A list of `length` non-negative numbers. */
export function readAmounts(value: unknown, path: string, length: number): Written[] {
  return Array.from(readList(value as unknown[], path, length), (entry, j) =>
    // The path is spelled only where it may be needed: this runs for every number of an economy.
    typeof entry === "number" && entry > 0 && entry < Infinity
      ? entry
      : readAmount(entry, `${path}[${j}]`),
  );
}

/** The same, for a list that means nothing if it is all 0. */
export function readSomeAmounts(value: unknown, path: string, length: number): Written[] {
  const amounts = readAmounts(value, path, length);
  if (amounts.some(isPositive)) return amounts;
  throw new InputError("out-of-range", path, "are all 0. Make at least one positive.");
}

export function isPositive(written: Written): boolean {
  return compare(written, 0) > 0;
}
