import Fraction from "fraction.js";
import type { Arithmetic } from "../../expression/tree.js";
import { InputError } from "../../input/error.js";
import { readFloat, readNumeral } from "../../input/numeral.js";
import { readNumber } from "../../input/read.js";
import { show } from "../../input/text.js";

type Exact = InstanceType<typeof Fraction>;

/** A parameter's value, with the numeral that it stands for if it was given as one. */
export interface Parameter {
  value: number;
  text?: string;
}

export function readValues(names: string[], values: (number | string)[]): Parameter[] {
  return values.map((value, i) => {
    if (typeof value === "number" && Number.isFinite(value)) return { value };
    const path = /^\w{1,60}$/.test(names[i])
      ? `parameters.${names[i]}`
      : `parameters[${show(names[i])}]`;
    return typeof value === "string"
      ? { value: readFloat(value, path), text: value }
      : { value: readNumber(value, path) };
  });
}

/** How a constant comes from earlier ones, `a` and `b`. For a parameter, `a` is its place. */
interface Step {
  kind:
    | "parameter"
    | "numeral"
    | "add"
    | "subtract"
    | "multiply"
    | "divide"
    | "power"
    | "log"
    | "exp";
  a: number;
  b: number;
  text?: string;
}

/** The error of one operation, relative to its result, with room for `Math.exp` and the like. */
const ROUNDING = 2 ** -51;
/** A constant whose error may pass this share of it is computed again in fractions. */
const TRUSTED = 2 ** -43;
/** A constant that is no larger than an error of this size has underflowed. */
const UNDERFLOW = 1e-300;
/** The operations of one analysis. The longest sums take a few for each character. */
const MOST_WORK = 500_000;
/** A fraction is given up at this size, below which both its parts are floats. */
const LARGEST_PART = 1n << 1020n;
const LARGEST_EXACT_POWER = 64n;

/**
 * An arithmetic that records its work. A constant is the number of the step that makes it, and each
 * sign asked for is noted. So an analysis made for one consumer's parameters holds for any others
 * that give the same signs, and replaying the steps gives their constants.
 */
export class Tape implements Arithmetic<number> {
  readonly zero: number;
  readonly one: number;
  private readonly steps: Step[] = [];
  private readonly known = new Map<string, number>();
  private readonly signs = new Map<number, number>();
  private work = 0;
  private readonly first: Evaluation;

  constructor(parameters: Parameter[]) {
    this.first = new Evaluation(this.steps, parameters);
    this.zero = this.numeral("0");
    this.one = this.numeral("1");
  }

  /** The constants for some parameters, or `undefined` if a sign comes out otherwise for them. */
  replay(parameters: Parameter[]): number[] | undefined {
    const evaluation = new Evaluation(this.steps, parameters).catchUp();
    for (const [at, sign] of this.signs)
      if (!Object.is(evaluation.sign(at), sign)) return undefined;
    return evaluation.values;
  }

  parameter(place: number): number {
    return this.record("parameter", place);
  }

  numeral(text: string): number {
    return this.record("numeral", 0, 0, text);
  }

  add(a: number, b: number): number {
    return a === this.zero ? b : b === this.zero ? a : this.record("add", a, b);
  }

  subtract(a: number, b: number): number {
    return a === b ? this.zero : b === this.zero ? a : this.record("subtract", a, b);
  }

  multiply(a: number, b: number): number {
    if (a === this.zero || b === this.zero) return this.zero;
    // Nested CES is full of r·(s/r), which would otherwise need fractions for every consumer.
    const { kind, a: top, b: bottom } = this.steps[b];
    if (kind === "divide" && bottom === a) return top;
    return a === this.one ? b : b === this.one ? a : this.record("multiply", a, b);
  }

  divide(a: number, b: number): number {
    return a === b ? this.one : b === this.one ? a : this.record("divide", a, b);
  }

  power(base: number, exponent: number): number {
    return base === this.one || exponent === this.one ? base : this.record("power", base, exponent);
  }

  log(a: number): number {
    return a === this.one ? this.zero : this.record("log", a, a);
  }

  exp(a: number): number {
    return a === this.zero ? this.one : this.record("exp", a, a);
  }

  sign(a: number): number {
    const sign = this.first.catchUp().sign(a);
    this.signs.set(a, sign);
    return sign;
  }

  /** Such a constant has no certain sign, so parameters that give one never pass for others. */
  isOutOfRange(a: number): boolean {
    return (
      Number.isNaN(this.sign(a)) &&
      !(this.first.errors[a] > UNDERFLOW && this.first.errors[a] < Infinity)
    );
  }

  private record(kind: Step["kind"], a: number, b = 0, text = ""): number {
    if (++this.work > MOST_WORK) {
      const problem = "has too many terms that must be compared with one another. Use fewer terms.";
      throw new InputError("too-large", "formula", problem);
    }
    const key = `${kind} ${a} ${b} ${text}`;
    const at = this.known.get(key) ?? this.steps.push({ kind, a, b, text }) - 1;
    this.known.set(key, at);
    return at;
  }
}

/** The steps in floating point, each with a bound on its error, and in fractions where need be. */
class Evaluation {
  readonly values: number[] = [];
  readonly errors: number[] = [];
  private readonly steps: Step[];
  private readonly parameters: Parameter[];
  private fractions?: Map<number, Exact | undefined>;

  constructor(steps: Step[], parameters: Parameter[]) {
    this.steps = steps;
    this.parameters = parameters;
  }

  catchUp(): this {
    for (let at = this.values.length; at < this.steps.length; at++) this.take(at);
    return this;
  }

  sign(at: number): number {
    const value = this.values[at];
    if (Math.abs(value) > this.errors[at]) return Math.sign(value);
    return this.errors[at] === 0 ? 0 : Number.NaN;
  }

  private take(at: number): void {
    const { values, errors } = this;
    const { kind, a, b, text } = this.steps[at];
    if (kind === "parameter" || kind === "numeral") {
      values[at] = kind === "numeral" ? Number(text) : this.parameters[a].value;
      errors[at] = values[at] && ROUNDING * Math.abs(values[at]) + Number.MIN_VALUE;
      return;
    }
    const [x, y, dx, dy] = [values[a], values[b], errors[a], errors[b]];
    let value: number;
    let error: number;
    if (kind === "add" || kind === "subtract") {
      value = kind === "add" ? x + y : x - y;
      error = dx + dy;
    } else if (kind === "multiply") {
      value = x * y;
      error = dx * Math.abs(y) + dy * (Math.abs(x) + dx);
    } else if (kind === "divide") {
      value = x / y;
      error = (dx + dy * Math.abs(value)) / Math.max(0, Math.abs(y) - dy);
    } else if (kind === "exp") {
      value = Math.exp(x);
      error = value * Math.expm1(dx);
    } else {
      const drift = dx / Math.max(0, x - dx);
      value = kind === "log" ? Math.log(x) : x ** y;
      error =
        kind === "log"
          ? drift
          : value * Math.expm1(drift * (Math.abs(y) + dy) + dy * Math.abs(Math.log(x)));
    }
    const vanishes =
      (dx === 0 && (kind === "multiply" || kind === "divide")) || (dy === 0 && kind === "multiply");
    error = vanishes ? 0 : error + ROUNDING * Math.abs(value) + Number.MIN_VALUE;
    const exact = error <= TRUSTED * Math.abs(value) ? undefined : this.fraction(at);
    values[at] = exact ? exact.valueOf() : value;
    errors[at] = exact ? ROUNDING * Math.abs(values[at]) : error;
  }

  /** It keeps a stack of its own, since a long sum is a long chain of steps. */
  private fraction(wanted: number): Exact | undefined {
    this.fractions ??= new Map();
    const { fractions } = this;
    for (const stack = [wanted]; stack.length > 0; ) {
      const at = stack[stack.length - 1];
      const { kind, a, b, text = "" } = this.steps[at];
      let exact: Exact | undefined;
      if (kind === "numeral") exact = fractionOf(text);
      else if (kind === "parameter")
        exact = fractionOf(this.parameters[a].text ?? `${this.parameters[a].value}`);
      else if (fractions.has(a) && fractions.has(b))
        exact = apply(kind, fractions.get(a), fractions.get(b));
      else {
        stack.push(fractions.has(a) ? b : a);
        continue;
      }
      fractions.set(
        at,
        exact && exact.n < LARGEST_PART && exact.d < LARGEST_PART ? exact : undefined,
      );
      stack.pop();
    }
    return fractions.get(wanted);
  }
}

/** The exact result, where it is a fraction that is quick to find. */
function apply(kind: Step["kind"], a?: Exact, b?: Exact): Exact | undefined {
  if (!a || !b) return undefined;
  if (kind === "add") return a.add(b);
  if (kind === "subtract") return a.sub(b);
  if (kind === "multiply") return a.mul(b);
  if (kind === "divide") return b.n === 0n ? undefined : a.div(b);
  if (kind === "log") return a.equals(1) ? new Fraction(0) : undefined;
  if (kind === "exp") return a.n === 0n ? new Fraction(1) : undefined;
  return a.equals(1)
    ? a
    : a.n > 0n && b.d === 1n && b.n <= LARGEST_EXACT_POWER
      ? a.pow(b)
      : undefined;
}

/** No float needs a longer numeral or a larger exponent than this. */
const MOST_DIGITS = 800;

function fractionOf(text: string): Exact | undefined {
  const decimals = readNumeral(text, "");
  if (
    text.length > MOST_DIGITS ||
    decimals.some(({ exponent }) => Math.abs(exponent) > MOST_DIGITS)
  )
    return undefined;
  const [top, bottom] = decimals.map(({ digits, exponent }) => {
    const shift = 10n ** BigInt(Math.abs(exponent));
    return exponent < 0
      ? new Fraction(BigInt(digits), shift)
      : new Fraction(BigInt(digits) * shift, 1n);
  });
  return bottom ? top.div(bottom) : top;
}
