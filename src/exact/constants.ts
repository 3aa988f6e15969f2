import type { Arithmetic } from "../expression/tree.js";
import { Fraction } from "./fraction.js";
import { INPUT_DIGITS, readExact } from "./numbers.js";
import { toFloat } from "./rational.js";

/**
 * A constant of a formula: a fraction, times a number such as log 2 that is known only roughly.
 * That number cancels in 2^(x + y), so it is kept apart, and only its sign is ever relied on.
 */
export interface Constant {
  fraction: Fraction;
  factor?: Inexact | undefined;
}

interface Inexact {
  /** How it was computed. Two with the same name are equal. */
  name: string;
  value: number;
  /** A bound on the relative error of the value. */
  error: number;
}

/** Many times the relative error of any engine's logarithm or exponential. */
const ROUNDING = 1e-14;
/** Past this relative error, the bounds below, which are of first order, are not trusted. */
const LARGEST_ERROR = 1e-3;
/** Below this, floating point loses digits. */
const LEAST_NORMAL = 2 ** -1022;

/** The arithmetic of one formula, which has its `path` for errors. */
export function exactArithmetic(path: string): Arithmetic<Constant> {
  // Reading each result again refuses a product that has grown too long to work with.
  const exact = (value: unknown, factor?: Inexact): Constant => {
    const fraction = readExact(value, path);
    return { fraction, factor: fraction.n === 0n ? undefined : factor };
  };
  const names = new Map<string, string>();
  function inexact(operation: string, operands: Constant[], value: number, error: number) {
    const recipe = operands.map(
      ({ fraction, factor }) => `${fraction.toFraction()}${factor?.name ?? ""}`,
    );
    const key = `${operation} ${recipe}`;
    const name = names.get(key) ?? `#${names.size}`;
    names.set(key, name);
    return { name, value, error: error + ROUNDING };
  }
  const [zero, one] = [exact(0n), exact(1n)];
  const factorOf = ({ factor }: Constant) => ({ ...one, factor });

  function add(a: Constant, b: Constant): Constant {
    if (a.fraction.n === 0n || b.fraction.n === 0n) return a.fraction.n === 0n ? b : a;
    if (a.factor?.name === b.factor?.name) return exact(a.fraction.add(b.fraction), a.factor);
    const [x, y] = [estimate(a), estimate(b)];
    const error = Math.abs(x.value) * x.error + Math.abs(y.value) * y.error;
    const value = x.value + y.value;
    return exact(1n, inexact("+", [a, b], value, error / Math.abs(value)));
  }

  function multiply(a: Constant, b: Constant): Constant {
    const [x, y] = [a.factor, b.factor];
    const factor =
      x && y
        ? inexact("*", [a, b].map(factorOf), x.value * y.value, errorOf(x) + errorOf(y))
        : (x ?? y);
    return exact(a.fraction.mul(b.fraction), factor);
  }

  function divide(a: Constant, b: Constant): Constant {
    const [x, y] = [estimate(factorOf(a)), b.factor];
    const fraction = a.fraction.div(b.fraction);
    if (!y || y.name === a.factor?.name) return exact(fraction, y ? undefined : a.factor);
    return exact(
      fraction,
      inexact("/", [a, b].map(factorOf), x.value / y.value, x.error + errorOf(y)),
    );
  }

  function log(a: Constant): Constant {
    if (!a.factor && a.fraction.equals(1)) return zero;
    const { value, error } = estimate(a);
    return exact(1n, inexact("log", [a], Math.log(value), error / Math.abs(Math.log(value))));
  }

  function exp(a: Constant): Constant {
    if (a.fraction.n === 0n) return one;
    const { value, error } = estimate(a);
    return exact(1n, inexact("exp", [a], Math.exp(value), error * Math.abs(value)));
  }

  function power(base: Constant, exponent: Constant): Constant {
    if (!exponent.factor && exponent.fraction.equals(1)) return base;
    const known =
      !base.factor && !exponent.factor && rationalPower(base.fraction, exponent.fraction);
    return known ? exact(known) : exp(multiply(exponent, log(base)));
  }

  return {
    zero,
    one,
    numeral: (text) => exact(text),
    add,
    subtract: (a, b) => add(a, { ...b, fraction: b.fraction.neg() }),
    multiply,
    divide,
    power,
    log,
    exp,
    sign({ fraction, factor }) {
      if (!factor) return fraction.compare(0);
      return errorOf(factor) < Infinity
        ? fraction.compare(0) * Math.sign(factor.value)
        : Number.NaN;
    },
  };
}

function errorOf({ value, error }: Omit<Inexact, "name">): number {
  const isNormal = Math.abs(value) >= LEAST_NORMAL && Math.abs(value) < Infinity;
  return isNormal && error < LARGEST_ERROR ? error : Infinity;
}

function estimate({ fraction, factor }: Constant): Omit<Inexact, "name"> {
  const rounded = toFloat(fraction);
  const value = rounded * (factor?.value ?? 1);
  const error = errorOf({ value: rounded, error: ROUNDING }) + (factor ? errorOf(factor) : 0);
  return { value, error: errorOf({ value, error }) };
}

/** A positive base to a power, if that is a fraction of a modest length. */
function rationalPower({ n, d }: Fraction, exponent: Fraction): Fraction | undefined {
  const digits = Math.log10(Math.max(Number(n), Number(d)));
  if (!(digits * Number(exponent.n) < INPUT_DIGITS) || Number(exponent.d) > INPUT_DIGITS)
    return undefined;
  const [top, bottom] = [n, d].map((part) =>
    BigInt(Math.round(Number(part) ** (1 / Number(exponent.d)))),
  );
  if (top ** exponent.d !== n || bottom ** exponent.d !== d) return undefined;
  const size = new Fraction(top ** exponent.n, bottom ** exponent.n);
  return exponent.s < 0n ? size.inverse() : size;
}
