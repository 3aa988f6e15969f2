import { Algebra, basesOf, isConstant } from "./algebra.js";
import { flatten } from "./flatten.js";
import { dictionaryOf, type Names } from "./names.js";
import { parse } from "./parse.js";
import { holdAtPeaks, type Peak } from "./peaks.js";
import { factorsOf, isAffine } from "./quadratic.js";
import { fault, type Source } from "./source.js";
import { isEven, readSquares } from "./squares.js";
import type { Arithmetic, Expression, Operand, Span, Syntax, Term } from "./tree.js";

/** A negative constant may be raised to a whole power up to this size. */
const LARGEST_WHOLE_POWER = 16;

export interface Simplified<C> {
  syntax: Syntax;
  /** Only its outermost sum can have weights of 0: they keep the bases of terms that vanished. */
  tree: Expression<C>;
  /** The tree has the text's value wherever none of these is passed. */
  peaks: Peak<C>[];
}

/** Reads a formula, folds its constants, flattens its sums and collects its quadratics. */
export function simplify<C>(
  source: Source,
  names: Names<C>,
  arithmetic: Arithmetic<C>,
): Simplified<C> {
  const { isKnown, lookUp } = dictionaryOf(source, names);
  const syntax = parse(source, isKnown);
  const folder = new Folder(source, lookUp, arithmetic);
  const read = readSquares(folder.flat(syntax), folder, 1);
  const idle: Expression<C>[] = [];
  // The list grows while it is read, wherever more terms cancel.
  for (const part of folder.idle)
    for (const base of basesOf(readSquares(part, folder, 0)))
      if (!folder.isNonNegative(base)) idle.push(base);
  const { tree, peaks } = holdAtPeaks(read, idle, folder);
  if (idle.length === 0) return { syntax, tree, peaks };
  const whole = folder.scaled(arithmetic.one, tree);
  for (const of of idle) {
    const { start, end } = of;
    const base: Expression<C> = { kind: "power", of, exponent: arithmetic.one, start, end };
    whole.terms.push({ weight: arithmetic.zero, of: base });
  }
  return { syntax, tree: whole, peaks };
}

type LookUp<C> = ReturnType<typeof dictionaryOf<C>>["lookUp"];

class Folder<C> extends Algebra<C> {
  /** Parts that no longer affect the value, but whose bases still bound the consumption set. */
  readonly idle: Expression<C>[] = [];
  private readonly source: Source;
  private readonly lookUp: LookUp<C>;

  constructor(source: Source, lookUp: LookUp<C>, arithmetic: Arithmetic<C>) {
    super(arithmetic);
    this.source = source;
    this.lookUp = lookUp;
  }

  flat(node: Syntax): Expression<C> {
    return flatten(this.fold(node), this);
  }

  /** A sum is left nested, so that a constant factor can still be told from the rest. */
  private fold(node: Syntax): Expression<C> {
    const { numeral } = this.arithmetic;
    const span = { start: node.start, end: node.end };
    switch (node.kind) {
      case "numeral":
        return this.constant(numeral(node.text), span);
      case "name": {
        const meaning = this.lookUp(node.name, span);
        if ("value" in meaning) return this.constant(meaning.value, span);
        return { kind: "good", index: meaning.index, ...span };
      }
      case "sum":
        return this.sum(node.operands, span);
      case "product":
        return this.multiplied(node.operands, span);
      case "power":
        return this.power(this.flat(node.base), this.flat(node.exponent), span);
      case "sqrt":
        return this.power(this.flat(node.of), this.constant(numeral("0.5"), span), span);
      case "log":
        return this.log(this.flat(node.of), span);
      case "exp":
        return this.exp(this.flat(node.of), span);
      case "abs":
        return this.abs(this.flat(node.of), span);
      default:
        return this.extreme(node.kind, node.branches, span);
    }
  }

  /** Notes a part that has vanished. A quadratic is defined everywhere, so it leaves no trace. */
  override discard(node: Expression<C>): void {
    if (node.kind === "sum") for (const { of } of node.terms) this.discard(of);
    else if (!factorsOf(node, this)?.every(isAffine)) this.idle.push(node);
  }

  private sum(operands: Operand[], span: Span): Expression<C> {
    const { zero, one, add, subtract } = this.arithmetic;
    let constant = zero;
    const terms: Term<C, Expression<C>>[] = [];
    for (const operand of operands) {
      const of = this.fold(operand.of);
      if (isConstant(of)) constant = (operand.inverse ? subtract : add)(constant, of.constant);
      else terms.push({ weight: operand.inverse ? this.negate(one) : one, of });
    }
    return { kind: "sum", constant, terms, ...span };
  }

  private multiplied(operands: Operand[], span: Span): Expression<C> {
    const { one, multiply, divide, sign } = this.arithmetic;
    let weight = one;
    const factors: Expression<C>[] = [];
    for (const operand of operands) {
      const written = this.fold(operand.of);
      const [outer, rest] = this.split(written);
      const [inner, of] = rest ? this.split(flatten(rest, this)) : [one];
      const multiple = inner === one ? outer : multiply(outer, inner);
      if (operand.inverse && !sign(multiple)) {
        const remedy = "Where a form has a limit there, as CRRA has log(x), write the limit.";
        throw this.error(written, `is 0, and the formula divides by it. ${remedy}`);
      }
      weight = (operand.inverse ? divide : multiply)(weight, multiple);
      if (!of) continue;
      const { start, end } = written;
      if (operand.inverse)
        factors.push({ kind: "power", of, exponent: this.negate(one), start, end });
      else factors.push(of);
    }
    if (factors.length === 0) return this.constant(weight, span);
    const of = factors.length > 1 ? this.product(factors, span) : factors[0];
    if (sign(weight) !== 0) return weight === one ? of : this.scaled(weight, of, span);
    this.discard(of);
    return this.constant(weight, span);
  }

  /** An expression as a constant times the rest, if there is a rest. */
  private split(node: Expression<C>): [C, Expression<C>?] {
    const { one, multiply, sign } = this.arithmetic;
    if (isConstant(node)) return [node.constant];
    if (node.kind !== "sum" || node.terms.length > 1 || sign(node.constant) !== 0)
      return [one, node];
    const [multiple, rest] = this.split(node.terms[0].of);
    return [multiply(node.terms[0].weight, multiple), rest];
  }

  private power(base: Expression<C>, exponent: Expression<C>, span: Span): Expression<C> {
    const { one, multiply, sign } = this.arithmetic;
    if (!isConstant(exponent)) {
      if (!isConstant(base)) {
        const remedy = "Write exp(b*log(a)) for a^b, which needs a to be at least 1.";
        throw fault(
          this.source,
          span,
          "unsupported",
          `has goods in both base and exponent. ${remedy}`,
        );
      }
      const rate = this.logOf(base.constant, base);
      if (sign(rate) !== 0) return this.exp(flatten(this.scaled(rate, exponent), this), span);
      this.discard(exponent);
      return this.constant(one, span);
    }
    if (isConstant(base))
      return this.constant(this.raise(base.constant, exponent.constant, span), span);
    const node: Expression<C> = { kind: "power", of: base, exponent: exponent.constant, ...span };
    if (sign(exponent.constant) === 0) {
      this.discard(node);
      return this.constant(one, span);
    }
    const isUndone =
      base.kind === "power" &&
      this.is(multiply(base.exponent, exponent.constant), 1) &&
      !isEven(base.exponent, this);
    if (!isUndone) return node;
    this.discard(base);
    return base.of;
  }

  private raise(base: C, exponent: C, span: Span): C {
    const { zero, one, power, sign } = this.arithmetic;
    if (sign(base) > 0) return power(base, exponent);
    if (sign(base) === 0 && sign(exponent) >= 0) return sign(exponent) > 0 ? zero : one;
    for (
      let whole = -LARGEST_WHOLE_POWER;
      sign(base) < 0 && whole <= LARGEST_WHOLE_POWER;
      whole++
    ) {
      if (!this.is(exponent, whole)) continue;
      const size = power(this.negate(base), exponent);
      return whole % 2 === 0 ? size : this.negate(size);
    }
    throw this.error(span, "has no value. Make its base positive.");
  }

  private log(of: Expression<C>, span: Span): Expression<C> {
    if (isConstant(of)) return this.constant(this.logOf(of.constant, of), span);
    return { kind: "log", of, ...span };
  }

  private logOf(value: C, span: Span): C {
    if (this.arithmetic.sign(value) > 0) return this.arithmetic.log(value);
    throw this.error(span, "is not positive, so it has no logarithm. Make it positive.");
  }

  private exp(of: Expression<C>, span: Span): Expression<C> {
    if (isConstant(of)) return this.constant(this.arithmetic.exp(of.constant), span);
    return { kind: "exp", of, ...span };
  }

  /** Whether anything else can be negative is known only once its squares have been read. */
  private abs(of: Expression<C>, span: Span): Expression<C> {
    return isConstant(of) ? flatten(this.absolute(of, span), this) : { kind: "abs", of, ...span };
  }

  private extreme(kind: "min" | "max", written: Syntax[], span: Span): Expression<C> {
    const branches = written.map((branch) => this.flat(branch));
    if (branches.length === 1) return branches[0];
    if (branches.every(isConstant)) {
      const side = kind === "min" ? -1 : 1;
      const beats = (a: C, b: C) => this.compare(a, b) * side >= 0;
      const best = branches.reduce((a, b) => (beats(a.constant, b.constant) ? a : b));
      if (branches.every((other) => beats(best.constant, other.constant))) return best;
    }
    return { kind, branches, ...span };
  }

  private error(span: Span, problem: string) {
    return fault(this.source, span, "out-of-range", problem);
  }
}
