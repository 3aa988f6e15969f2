import { readNumeral } from "../../input/numeral.js";
import { FRACTIONS } from "./fractions.js";
import { type Arithmetic, Imprecise, isAboveZero, type Real, type Written } from "./real.js";

// JavaScript rounds + − × ÷ and the reading of a decimal to a neighbour of the true value, and
// nothing else is used here. The step is at least the gap from x to either of its own neighbours.
const step = (x: number) => Math.abs(x) * Number.EPSILON + Number.MIN_VALUE;
const down = (x: number) => x - step(x);
const up = (x: number) => x + step(x);

const bits = /* @__PURE__ */ new DataView(new ArrayBuffer(8));
const BIAS = 1023;

/** An interval between two finite floating-point numbers. It is fast, and keeps 15 digits. */
export class FloatInterval implements Real {
  readonly lower: number;
  readonly upper: number;

  constructor(lower: number, upper: number) {
    if (!(lower > -Infinity && upper < Infinity)) throw new Imprecise();
    this.lower = lower;
    this.upper = upper;
  }

  plus(other: FloatInterval): FloatInterval {
    return sumBetween(this.lower + other.lower, this.upper + other.upper);
  }

  minus(other: FloatInterval): FloatInterval {
    return sumBetween(this.lower - other.upper, this.upper - other.lower);
  }

  times(other: FloatInterval): FloatInterval {
    const { lower, upper } = other;
    if (this.isZero() || other.isZero()) return this.isZero() ? this : other;
    if (this.lower >= 0 && lower >= 0) {
      return new FloatInterval(Math.max(0, down(this.lower * lower)), up(this.upper * upper));
    }
    return around(this.lower * lower, this.lower * upper, this.upper * lower, this.upper * upper);
  }

  over({ lower, upper }: FloatInterval): FloatInterval {
    if (lower <= 0 && upper >= 0) throw new Imprecise();
    if (this.isZero()) return this;
    return around(this.lower / lower, this.lower / upper, this.upper / lower, this.upper / upper);
  }

  min({ lower, upper }: FloatInterval): FloatInterval {
    return new FloatInterval(Math.min(this.lower, lower), Math.min(this.upper, upper));
  }

  isPositive(): boolean {
    return isAboveZero(this.lower, this.upper);
  }

  isNegative(): boolean {
    return isAboveZero(-this.upper, -this.lower);
  }

  isClearOf(other: FloatInterval): boolean {
    return this.lower > other.upper;
  }

  upTo(other: FloatInterval): FloatInterval {
    return new FloatInterval(this.lower, other.upper);
  }

  shifted(exponent: number): FloatInterval {
    if (exponent === 0) return this;
    if (Math.abs(exponent) >= BIAS) {
      return this.shifted(exponent >> 1).shifted(exponent - (exponent >> 1));
    }
    bits.setUint32(0, (exponent + BIAS) << 20);
    bits.setUint32(4, 0);
    const factor = bits.getFloat64(0);
    return this.times(new FloatInterval(factor, factor));
  }

  exactPower(): undefined {
    return undefined;
  }

  roundedUp(digits: number): Written {
    // The decimal that a float prints as may be below it.
    return this.upper === 0 ? 0 : FRACTIONS.of(up(this.upper)).roundedUp(digits);
  }

  binade(): number {
    // A subnormal number has no exponent to read, so it is made a normal one first.
    const lift = this.upper < 1e-300 ? 64 : 0;
    bits.setFloat64(0, (lift ? this.shifted(lift) : this).upper * Math.SQRT1_2);
    return (bits.getUint32(0) >>> 20) - BIAS + 1 - lift;
  }

  estimate(): number {
    return this.lower + (this.upper - this.lower) / 2;
  }

  private isZero(): boolean {
    return this.lower === 0 && this.upper === 0;
  }
}

/** A sum that rounds to 0 is exactly 0. Keeping it so lets an unwanted good have a price of 0. */
function sumBetween(lower: number, upper: number): FloatInterval {
  return new FloatInterval(lower === 0 ? 0 : down(lower), upper === 0 ? 0 : up(upper));
}

function around(a: number, b: number, c: number, d: number): FloatInterval {
  return new FloatInterval(down(Math.min(a, b, c, d)), up(Math.max(a, b, c, d)));
}

function enclose(written: Written): FloatInterval {
  const nearest = Number(written);
  if (typeof written === "number" && Number.isSafeInteger(nearest)) {
    return new FloatInterval(nearest, nearest);
  }
  if (nearest) return new FloatInterval(down(nearest), up(nearest));
  // What is left is a fraction, a zero, or a number too small for floating point.
  const [top, bottom] = readNumeral(String(written), "").map(({ digits, exponent }) => {
    const part = Number(`${digits}e${exponent}`);
    return /[1-9]/.test(digits) ? new FloatInterval(down(part), up(part)) : enclose(0);
  });
  return bottom ? top.over(bottom) : top;
}

export const FLOATS: Arithmetic = {
  bits: 53,
  range: 1074,
  zero: /* @__PURE__ */ enclose(0),
  one: /* @__PURE__ */ enclose(1),
  of: enclose,
};
