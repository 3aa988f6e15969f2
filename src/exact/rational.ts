import { Fraction } from "./fraction.js";

const SAFE_INTEGER = /* @__PURE__ */ BigInt(Number.MAX_SAFE_INTEGER);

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

/** A fraction for a result, which `JSON.stringify` writes as "1/3". */
export function published(value: Fraction | Ratio): Fraction {
  const fraction =
    "numerator" in value ? new Fraction(value.numerator, value.denominator) : value.clone();
  return Object.defineProperties(fraction, {
    toJSON: { value: () => fraction.toFraction() },
    valueOf: { value: () => toFloat(fraction) },
  });
}

/**
 * The nearest floating-point number, with ties to even. fraction.js rounds each part first, and so
 * gives NaN once both pass 1e308, as those of a result soon do.
 */
export function toFloat({ s, n, d }: Fraction): number {
  if (n === 0n || (n <= SAFE_INTEGER && d <= SAFE_INTEGER)) return Number(s * n) / Number(d);
  const over = (power: number) => (power < 0 ? [n << BigInt(-power), d] : [n, d << BigInt(power)]);
  const guess = n.toString(2).length - d.toString(2).length;
  const [high, low] = over(guess);
  // The last of the 53 bits is worth 2^last, which stops falling among the subnormal numbers.
  const last = Math.max(guess - (high < low ? 53 : 52), -1074);
  const [top, bottom] = over(last);
  const [quotient, twiceRest] = [top / bottom, 2n * (top % bottom)];
  const up = twiceRest > bottom || (twiceRest === bottom && quotient % 2n === 1n);
  return Number(s) * Number(up ? quotient + 1n : quotient) * 2 ** last;
}

export function least(values: Fraction[]): Fraction {
  return values.reduce((a, b) => (b.lt(a) ? b : a));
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

export function larger(a: Ratio, b: Ratio): Ratio {
  return compare(a, b) < 0 ? b : a;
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

export function productOf(a: Ratio, b: Ratio): Ratio {
  return { numerator: a.numerator * b.numerator, denominator: a.denominator * b.denominator };
}

/** a/b, for a positive b. */
export function ratioOf(a: Ratio, b: Ratio): Ratio {
  return { numerator: a.numerator * b.denominator, denominator: a.denominator * b.numerator };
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
