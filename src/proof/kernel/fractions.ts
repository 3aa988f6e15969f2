import { readNumeral } from "../../input/numeral.js";
import { type Arithmetic, Imprecise, isAboveZero, type Real, type Written } from "./real.js";

/** The bits that an inexact end keeps, which are 57 digits. */
const BITS = 192;
/** A fraction longer than this is rounded, so that no file can make one operation slow. */
const LONGEST = 1 << 17;
const TOO_LONG = 1n << BigInt(LONGEST);
/** Roots of a higher order than this are not looked for. */
const HIGHEST_ROOT = 12n;
/** Past this many bits, a common divisor or an exact power costs more than it is worth. */
const SHORT = 4096n;
const WORTH_REDUCING = 1n << SHORT;

/** n/d with d > 0, not always in lowest terms. */
export interface Ratio {
  n: bigint;
  d: bigint;
}

/**
 * An interval between two fractions. It is a single fraction for as long as the calculation is
 * rational, and so it decides ties.
 */
export class FractionInterval implements Real {
  readonly lower: Ratio;
  readonly upper: Ratio;

  /** An exact number has one object for both ends. */
  constructor(lower: Ratio, upper = lower) {
    const exact = !isLong(lower) && (lower === upper || (lower.n === 0n && upper.n === 0n));
    this.lower = exact ? lower : binaryBelow(lower);
    this.upper = exact ? lower : negated(binaryBelow(negated(upper)));
  }

  plus({ lower, upper }: FractionInterval): FractionInterval {
    if (this.lower === this.upper && lower === upper) {
      return new FractionInterval(sum(this.lower, lower));
    }
    return new FractionInterval(sum(this.lower, lower), sum(this.upper, upper));
  }

  minus(other: FractionInterval): FractionInterval {
    return this.plus(other.reversed(negated));
  }

  times(other: FractionInterval): FractionInterval {
    const corners = this.ends().flatMap((a) =>
      other.ends().map((b) => ({ n: a.n * b.n, d: a.d * b.d })),
    );
    return new FractionInterval(corners.reduce(lesser), corners.reduce(greater));
  }

  over(other: FractionInterval): FractionInterval {
    if (other.lower.n <= 0n && other.upper.n >= 0n) throw new Imprecise();
    return this.times(other.reversed(({ n, d }) => (n > 0n ? { n: d, d: n } : { n: -d, d: -n })));
  }

  min({ lower, upper }: FractionInterval): FractionInterval {
    return new FractionInterval(lesser(this.lower, lower), lesser(this.upper, upper));
  }

  isPositive(): boolean {
    return isAboveZero(this.lower.n, this.upper.n);
  }

  isNegative(): boolean {
    return isAboveZero(-this.upper.n, -this.lower.n);
  }

  isClearOf({ upper }: FractionInterval): boolean {
    return this.lower.n * upper.d > upper.n * this.lower.d;
  }

  upTo(other: FractionInterval): FractionInterval {
    return new FractionInterval(this.lower, other.upper);
  }

  shifted(exponent: number): FractionInterval {
    return this.times(new FractionInterval(shifted({ n: 1n, d: 1n }, exponent)));
  }

  exactPower(exponent: FractionInterval): FractionInterval | undefined {
    if (this.lower !== this.upper || exponent.lower !== exponent.upper) return undefined;
    const [{ n, d }, { n: top, d: bottom }] = [this.lower, exponent.lower];
    if (n === d) return this;
    let order = 1n;
    while (order <= HIGHEST_ROOT && (top * order) % bottom !== 0n) order++;
    const times = magnitude((top * order) / bottom);
    const length = BigInt(bitLength(n) + bitLength(d));
    if (order > HIGHEST_ROOT || length * (times + order) > SHORT) return undefined;
    // The root of n/d is that of n·d^(order − 1), over d.
    const root = wholeRoot(n * wholePower(d, order - 1n), order);
    if (root === undefined) return undefined;
    const [above, below] = [wholePower(root, times), wholePower(d, times)];
    return new FractionInterval(top < 0n ? { n: below, d: above } : { n: above, d: below });
  }

  binade(): number {
    const rough = roughBinade(this.upper);
    const rest = this.shifted(-rough).estimate();
    return rough + Number(rest > Math.SQRT2) - Number(rest < Math.SQRT1_2);
  }

  estimate(): number {
    return Number(this.roundedUp(20));
  }

  /** A decimal of so many digits that is not above this number. */
  roundedDown(digits: number): Written {
    const [whole, exponent] = decimalBelow(this.lower, digits);
    return decimal(whole, exponent);
  }

  roundedUp(digits: number): Written {
    const [whole, exponent] = decimalBelow(negated(this.upper), digits);
    return decimal(-whole, exponent);
  }

  /** The same number, in lowest terms if it is exact and short. */
  reduced(): FractionInterval {
    const { n, d } = this.lower;
    if (this.lower !== this.upper || d >= WORTH_REDUCING) return this;
    let [common, rest] = [d, magnitude(n) % d];
    while (rest > 0n) [common, rest] = [rest, common % rest];
    return new FractionInterval({ n: n / common, d: d / common });
  }

  private ends(): Ratio[] {
    return this.lower === this.upper ? [this.lower] : [this.lower, this.upper];
  }

  /** The image under a decreasing function. */
  private reversed(map: (end: Ratio) => Ratio): FractionInterval {
    const [upper, lower = upper] = this.ends().map(map);
    return new FractionInterval(lower, upper);
  }
}

/** The fraction that a numeral means. */
export function ratioOf(written: Written): Ratio {
  const [top, bottom = { n: 1n, d: 1n }] = readNumeral(String(written), "").map(
    ({ digits, exponent }) => decimalShifted({ n: BigInt(digits), d: 1n }, exponent),
  );
  const ratio = { n: top.n * bottom.d, d: top.d * bottom.n };
  return ratio.d > 0n ? ratio : { n: -ratio.n, d: -ratio.d };
}

export const FRACTIONS: Arithmetic = {
  bits: BITS,
  range: LONGEST / 8,
  zero: /* @__PURE__ */ new FractionInterval({ n: 0n, d: 1n }),
  one: /* @__PURE__ */ new FractionInterval({ n: 1n, d: 1n }),
  of: (written) => new FractionInterval(ratioOf(written)),
};

const negated = ({ n, d }: Ratio): Ratio => ({ n: -n, d });
const magnitude = (n: bigint) => (n < 0n ? -n : n);
const lesser = (a: Ratio, b: Ratio) => (b.n * a.d < a.n * b.d ? b : a);
const greater = (a: Ratio, b: Ratio) => (b.n * a.d > a.n * b.d ? b : a);
const roughBinade = ({ n, d }: Ratio) => bitLength(n) - bitLength(d);

function isLong({ n, d }: Ratio): boolean {
  return d >= TOO_LONG || (n < 0n ? -n : n) >= TOO_LONG;
}

/** Over the least common denominator, so that a long sum stays short. */
function sum(a: Ratio, b: Ratio): Ratio {
  if (a.d < b.d) return sum(b, a);
  let [common, rest] = [b.d, a.d % b.d];
  if (rest >= WORTH_REDUCING) [common, rest] = [1n, 0n];
  while (rest > 0n) [common, rest] = [rest, common % rest];
  const factor = b.d / common;
  return { n: a.n * factor + b.n * (a.d / common), d: a.d * factor };
}

function shifted({ n, d }: Ratio, exponent: number): Ratio {
  return exponent < 0 ? { n, d: d << BigInt(-exponent) } : { n: n << BigInt(exponent), d };
}

function decimalShifted({ n, d }: Ratio, exponent: number): Ratio {
  const factor = wholePower(10n, BigInt(Math.abs(exponent)));
  return exponent < 0 ? { n, d: d * factor } : { n: n * factor, d };
}

function binaryBelow(ratio: Ratio): Ratio {
  if (ratio.n === 0n) return { n: 0n, d: 1n };
  const places = BITS - roughBinade(ratio);
  if (Math.abs(places) > LONGEST / 2) throw new Imprecise();
  return shifted({ n: floor(shifted(ratio, places)), d: 1n }, -places);
}

/** The digits, and the power of ten that multiplies them. */
function decimalBelow(ratio: Ratio, digits: number): [bigint, number] {
  // This gives a digit or two too many, which are then dropped.
  let exponent = Math.floor(roughBinade(ratio) * Math.LOG10E * Math.LN2) - digits;
  let whole = floor(decimalShifted(ratio, -exponent));
  const isDone = () => whole === 0n || (whole % 10n && String(magnitude(whole)).length <= digits);
  for (; !isDone(); exponent++) whole = floor({ n: whole, d: 10n });
  return [whole, exponent];
}

/** A decimal of up to 15 digits, in the normal range, is what its nearest float prints as. */
function decimal(whole: bigint, exponent: number): Written {
  const text = `${whole}e${exponent}`;
  return String(magnitude(whole)).length <= 15 && Math.abs(exponent) < 290 ? Number(text) : text;
}

/** Division cuts towards zero, which is upward for a negative number. */
function floor({ n, d }: Ratio): bigint {
  return (n < 0n ? n - d + 1n : n) / d;
}

function bitLength(n: bigint): number {
  const digits = magnitude(n).toString(16);
  return 4 * digits.length + 28 - Math.clz32(Number.parseInt(digits[0], 16));
}

function wholePower(base: bigint, exponent: bigint): bigint {
  if (exponent === 0n) return 1n;
  const half = wholePower(base, exponent / 2n);
  return exponent % 2n ? half * half * base : half * half;
}

/** The root of a positive integer, if it is an integer. Newton's method falls to it from above. */
function wholeRoot(value: bigint, order: bigint): bigint | undefined {
  let root = 1n << (BigInt(bitLength(value)) / order + 1n);
  for (;;) {
    const next = ((order - 1n) * root + value / wholePower(root, order - 1n)) / order;
    if (next >= root) return wholePower(root, order) === value ? root : undefined;
    root = next;
  }
}
