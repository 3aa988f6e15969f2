/** A number as a file has it. A JavaScript number means the decimal that it prints as. */
export type Written = number | string;

/**
 * A real number, known to lie between two ends. Every operation rounds outward, so the true result
 * lies between the ends of what it returns. Where the ends cannot answer a question, or cannot hold
 * a result, it throws `Imprecise`. Code that uses it therefore reads as exact mathematics.
 */
export interface Real {
  plus(other: Real): Real;
  minus(other: Real): Real;
  times(other: Real): Real;
  over(other: Real): Real;
  min(other: Real): Real;
  isPositive(): boolean;
  isNegative(): boolean;
  /** Whether all of this interval is above all of the other. It never throws. */
  isClearOf(other: Real): boolean;
  /** An interval from this one's lower end to the other's upper end. */
  upTo(other: Real): Real;
  /** This times 2^exponent. */
  shifted(exponent: number): Real;
  /** This positive number to a power, if that is a fraction and the arithmetic can find it. */
  exactPower(exponent: Real): Real | undefined;
  /** A decimal of so many digits that is not below this number. */
  roundedUp(digits: number): Written;
  /** The integer nearest log₂ of this positive number, or one beside it. No proof rests on it. */
  binade(): number;
  /** A floating-point number near it. No proof rests on it. */
  estimate(): number;
}

/** One way to hold real numbers. Two of them never mix in a calculation. */
export interface Arithmetic {
  /** The significant bits that an inexact result keeps. */
  readonly bits: number;
  /** It can hold every power of 2 from 2^−range to 2^range. */
  readonly range: number;
  readonly zero: Real;
  readonly one: Real;
  of(written: Written): Real;
}

/** The arithmetic cannot tell. It says nothing about whether the claim is true. */
export class Imprecise extends Error {}

/** The result of some work, or `undefined` if the arithmetic cannot tell. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Imprecise) return undefined;
    throw error;
  }
}

/** The sign test of both arithmetics: whether a number between these ends is above 0. */
export function isAboveZero(lower: number | bigint, upper: number | bigint): boolean {
  if (lower > 0) return true;
  if (upper <= 0) return false;
  throw new Imprecise();
}

/** Added in halves, which keeps the rounding of a long list small. The list may not be empty. */
export function sumOf(terms: readonly Real[], from = 0, to = terms.length): Real {
  if (to - from <= 1) return terms[from];
  const middle = (from + to) >> 1;
  return sumOf(terms, from, middle).plus(sumOf(terms, middle, to));
}

export function dot(a: readonly Real[], b: readonly Real[]): Real {
  return sumOf(a.map((entry, j) => entry.times(b[j])));
}

export function greatest(values: readonly Real[], { zero }: Arithmetic): Real {
  return zero.minus(values.map((value) => zero.minus(value)).reduce((a, b) => a.min(b)));
}

export function magnitude(value: Real, numbers: Arithmetic): Real {
  return greatest([value, numbers.zero.minus(value), numbers.zero], numbers);
}
