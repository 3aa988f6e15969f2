import { Algebra, basesOf, isConstant } from "./algebra.js";
import { flatten } from "./flatten.js";
import { dictionaryOf, type Names } from "./names.js";
import { parse } from "./parse.js";
import { fault, type Source } from "./source.js";
import type { Arithmetic, Expression, Operand, Span, Syntax, Term } from "./tree.js";

/** A negative constant may be raised to a whole power up to this size. */
const LARGEST_WHOLE_POWER = 16;

/**
 * Looks up a formula's names, folds its constants, flattens its sums and holds its bliss points
 * flat. Only the outermost sum can have weights of 0: they keep the bases of terms that vanished.
 */
export function simplify<C>(
  source: Source,
  names: Names<C>,
  arithmetic: Arithmetic<C>,
): Expression<C> {
  const { isKnown, lookUp } = dictionaryOf(source, names);
  const syntax = parse(source, isKnown);
  const folder = new Folder(source, lookUp, arithmetic);
  const tree = flatten(folder.fold(syntax), folder, (term) => folder.discard(term));
  if (folder.idle.size === 0) return tree;
  const whole = folder.scaled(arithmetic.one, tree);
  for (const of of folder.idle) {
    const { start, end } = of;
    const base: Expression<C> = { kind: "power", of, exponent: arithmetic.one, start, end };
    whole.terms.push({ weight: arithmetic.zero, of: base });
  }
  return whole;
}

type LookUp<C> = ReturnType<typeof dictionaryOf<C>>["lookUp"];

class Folder<C> extends Algebra<C> {
  /** Bases that no longer affect the value, but still bound the consumption set. */
  readonly idle = new Set<Expression<C>>();
  private readonly source: Source;
  private readonly lookUp: LookUp<C>;

  constructor(source: Source, lookUp: LookUp<C>, arithmetic: Arithmetic<C>) {
    super(arithmetic);
    this.source = source;
    this.lookUp = lookUp;
  }

  fold(node: Syntax): Expression<C> {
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
        return this.product(node.operands, span);
      case "power":
        return this.power(this.fold(node.base), this.fold(node.exponent), span);
      case "sqrt":
        return this.power(this.fold(node.of), this.constant(numeral("0.5"), span), span);
      case "log":
        return this.log(this.fold(node.of), span);
      case "exp":
        return this.exp(this.fold(node.of), span);
      case "abs": {
        const opposite: Syntax = {
          ...node,
          kind: "sum",
          operands: [{ of: node.of, inverse: true }],
        };
        return this.extreme("max", [node.of, opposite], span);
      }
      default:
        return this.extreme(node.kind, node.branches, span);
    }
  }

  /** Notes the bases of a part that has vanished. A square is spared, since it may be a bliss point. */
  discard(node: Expression<C>): void {
    const counts = (parent: Expression<C>) =>
      parent.kind !== "power" || !this.is(parent.exponent, 2);
    for (const base of basesOf(node, counts)) {
      if (!this.isNonNegative(base)) this.idle.add(flatten(base, this, () => {}));
    }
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

  private product(operands: Operand[], span: Span): Expression<C> {
    const { one, multiply, divide, sign } = this.arithmetic;
    let weight = one;
    const factors: Expression<C>[] = [];
    for (const operand of operands) {
      const written = this.fold(operand.of);
      const [multiple, of] = this.split(written);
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
    const of: Expression<C> =
      factors.length > 1 ? { kind: "product", factors, ...span } : factors[0];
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
    const { one, sign } = this.arithmetic;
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
      if (sign(rate) !== 0) return this.exp(this.scaled(rate, exponent), span);
      this.discard(exponent);
      return this.constant(one, span);
    }
    if (isConstant(base))
      return this.constant(this.raise(base.constant, exponent.constant, span), span);
    const node: Expression<C> = { kind: "power", of: base, exponent: exponent.constant, ...span };
    if (sign(exponent.constant) !== 0) return node;
    this.discard(node);
    return this.constant(one, span);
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

  private extreme(kind: "min" | "max", written: Syntax[], span: Span): Expression<C> {
    const branches = written.map((branch) => this.fold(branch));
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
