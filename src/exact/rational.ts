import { InputError } from "../input/error.js";
import { readNumeral } from "../input/numeral.js";
import { show } from "../input/text.js";
import { Fraction } from "./fraction.js";

/** A number of an economy has at most this many digits, counting those of its exponent's zeros. */
const INPUT_DIGITS = 1000;
/** Certificates, and so ε, are determinants of the input, and run much longer. */
export const CERTIFICATE_DIGITS = 100_000;

/**
 * A fraction, a BigInt, a string such as "1/3", "0.1" or "1e-9", or a JavaScript number, which
 * means the decimal that it prints as.
 */
export type ExactNumber = Fraction | bigint | string | number;

/** A fraction left unreduced, with a positive denominator. Reducing costs more than it saves. */
export interface Ratio {
  numerator: bigint;
  denominator: bigint;
}

/** A vector of fractions over one positive denominator. */
export interface Integers {
  numerators: bigint[];
  denominator: bigint;
}

/** fraction.js would approximate a JavaScript number, so everything goes through its digits. */
export function readExact(value: unknown, path: string, mostDigits = INPUT_DIGITS): Fraction {
  const tooLong = () =>
    new InputError("too-large", path, `is ${show(value)}, past ${mostDigits} digits. Shorten it.`);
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

/** A fraction for a result, which `JSON.stringify` writes as "1/3". */
export function published(value: Fraction | Ratio): Fraction {
  const fraction =
    "numerator" in value ? new Fraction(value.numerator, value.denominator) : value.clone();
  return Object.defineProperties(fraction, {
    toJSON: { value: () => fraction.toFraction() },
    valueOf: { value: () => toFloat(fraction) },
  });
}

/** fraction.js gives NaN once both parts pass 1e308, as those of a result soon do. */
export function toFloat({ s, n, d }: Fraction): number {
  const excess = BigInt(
    Math.max(0, 4 * Math.max(n.toString(16).length, d.toString(16).length) - 1000),
  );
  return Number(s * (n >> excess)) / Number(d >> excess);
}

export function publishedVector({ numerators, denominator }: Integers): Fraction[] {
  return numerators.map((numerator) => published({ numerator, denominator }));
}

export function toRatio({ s, n, d }: Fraction): Ratio {
  return { numerator: s * n, denominator: d };
}

export function toIntegers(vector: readonly Fraction[]): Integers {
  const denominator = vector.reduce((all, { d }) => (all % d ? (all / gcd(all, d)) * d : all), 1n);
  return { numerators: vector.map(({ s, n, d }) => s * n * (denominator / d)), denominator };
}

/** Negative, zero or positive, as a − b is. */
export function compare(a: Ratio, b: Ratio): number {
  const difference = minus(a, b).numerator;
  return difference < 0n ? -1 : Number(difference > 0n);
}

export function minus(a: Ratio, b: Ratio): Ratio {
  return {
    numerator: a.numerator * b.denominator - b.numerator * a.denominator,
    denominator: a.denominator * b.denominator,
  };
}

export function times({ numerator, denominator }: Ratio, factor: bigint): Ratio {
  return { numerator: numerator * factor, denominator };
}

export function integerDot(a: readonly bigint[], b: readonly bigint[]): bigint {
  return a.reduce((total, entry, j) => total + entry * b[j], 0n);
}

/** prices·bundle, for prices in whole numbers. */
export function worth(prices: readonly bigint[], { numerators, denominator }: Integers): Ratio {
  return { numerator: integerDot(prices, numerators), denominator };
}

/** factorA·a + factorB·b. */
export function combine(a: Integers, factorA: Ratio, b: Integers, factorB: Ratio): Integers {
  const [belowA, belowB] = [
    a.denominator * factorA.denominator,
    b.denominator * factorB.denominator,
  ];
  const [scaleA, scaleB] = [factorA.numerator * belowB, factorB.numerator * belowA];
  return {
    numerators: a.numerators.map((entry, j) => entry * scaleA + b.numerators[j] * scaleB),
    denominator: belowA * belowB,
  };
}

export function whole(numerator: bigint): Ratio {
  return { numerator, denominator: 1n };
}

/** The greatest common divisor of some integers, or 1 if all are 0. */
export function commonFactor(values: readonly bigint[]): bigint {
  return (
    values.reduce((all, value) => (all === 1n ? all : gcd(value < 0n ? -value : value, all)), 0n) ||
    1n
  );
}

function gcd(first: bigint, second: bigint): bigint {
  let [a, b] = [first, second];
  while (b > 0n) [a, b] = [b, a % b];
  return a;
}
