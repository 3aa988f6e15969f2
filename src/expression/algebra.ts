import { type Arithmetic, childrenOf, type Expression, type Span, type Sum } from "./tree.js";

/** slope·of + intercept. */
export interface Affine<C> {
  slope: C;
  of: Expression<C>;
  intercept: C;
}

/** The bases within an expression: what must not be negative in the consumption set. */
export function basesOf<C>(node: Expression<C>): Expression<C>[] {
  const children = childrenOf(node);
  return [...children.flatMap(basesOf), ...children.filter((_, i) => isBase(node, i))];
}

/** Whether a node is of a kind whose children are bases, apart from a numerator. */
export function hasBases<C>({ kind }: Expression<C>): boolean {
  return kind === "log" || kind === "power" || kind === "product";
}

/** Whether a node's child at some place is a base. */
export function isBase<C>(node: Expression<C>, place: number): boolean {
  return hasBases(node) && !(node.kind === "product" && place === node.numerator);
}

/** For each child: 1 if the node rises with it, −1 if it falls, and 0 if it may do either. */
export function effectsOf<C>(node: Expression<C>, { arithmetic }: Algebra<C>): number[] {
  return childrenOf(node).map((_, i) => {
    if (node.kind === "sum") return arithmetic.sign(node.terms[i].weight) || 0;
    if (node.kind === "power") return arithmetic.sign(node.exponent) || 0;
    if (node.kind === "product") return Number((node.numerator ?? i) === i);
    return Number(node.kind !== "abs");
  });
}

export function isConstant<C>(node: Expression<C>): node is Sum<C> & { terms: [] } {
  return node.kind === "sum" && node.terms.length === 0;
}

/** Questions about expressions. Each answers yes only where the arithmetic is certain. */
export class Algebra<C> {
  readonly arithmetic: Arithmetic<C>;

  constructor(arithmetic: Arithmetic<C>) {
    // These copies can be called apart from their object.
    this.arithmetic = {
      zero: arithmetic.zero,
      one: arithmetic.one,
      numeral: (text) => arithmetic.numeral(text),
      add: (a, b) => arithmetic.add(a, b),
      subtract: (a, b) => arithmetic.subtract(a, b),
      multiply: (a, b) => arithmetic.multiply(a, b),
      divide: (a, b) => arithmetic.divide(a, b),
      power: (a, b) => arithmetic.power(a, b),
      log: (a) => arithmetic.log(a),
      exp: (a) => arithmetic.exp(a),
      sign: (a) => arithmetic.sign(a),
    };
  }

  /** Is told of a term that has cancelled. It matters only while a formula is being read. */
  discard(_term: Expression<C>): void {}

  negate(a: C): C {
    return this.arithmetic.subtract(this.arithmetic.zero, a);
  }

  /** The sign of a − b. */
  compare(a: C, b: C): number {
    return a === b ? 0 : this.arithmetic.sign(this.arithmetic.subtract(a, b));
  }

  is(a: C, integer: number): boolean {
    const size = this.arithmetic.numeral(String(Math.abs(integer)));
    return this.compare(a, integer < 0 ? this.negate(size) : size) === 0;
  }

  constant(value: C, { start, end }: Span): Sum<C> {
    return { kind: "sum", constant: value, terms: [], start, end };
  }

  scaled(weight: C, of: Expression<C>, { start, end }: Span = of): Sum<C> {
    return { kind: "sum", constant: this.arithmetic.zero, terms: [{ weight, of }], start, end };
  }

  asSum(node: Expression<C>): Sum<C> {
    return node.kind === "sum" ? node : this.scaled(this.arithmetic.one, node);
  }

  /** A product, which is a quotient if all its factors but one are negative powers. */
  product(factors: Expression<C>[], { start, end }: Span): Expression<C> {
    const above = factors.filter(
      (f) => f.kind !== "power" || !(this.arithmetic.sign(f.exponent) < 0),
    );
    const isSigned = above.length === 1 && !this.isNonNegative(above[0]);
    const numerator = isSigned && { numerator: factors.indexOf(above[0]) };
    return { kind: "product", factors, ...numerator, start, end };
  }

  absolute(of: Expression<C>, { start, end }: Span): Expression<C> {
    if (this.isNonNegative(of)) return of;
    const opposite = this.scaled(this.negate(this.arithmetic.one), of);
    return this.isNonNegative(opposite) ? opposite : { kind: "abs", of, start, end };
  }

  /** Whether two expressions are written alike. */
  same(a: Expression<C>, b: Expression<C>): boolean {
    if (a === b) return true;
    if (a.kind !== b.kind) return false;
    if (a.kind === "good") return "index" in b && a.index === b.index;
    const [left, right] = [childrenOf(a), childrenOf(b)];
    if (left.length !== right.length) return false;
    if (!left.every((child, i) => this.same(child, right[i]))) return false;
    const theirs = constantsOf(b);
    return constantsOf(a).every((constant, i) => this.compare(constant, theirs[i]) === 0);
  }

  /** Writes an expression as an affine function of one whose first weight is 1. */
  affine(node: Expression<C>): Affine<C> {
    const { zero, one, divide } = this.arithmetic;
    if (node.kind !== "sum" || node.terms.length === 0)
      return { slope: one, of: node, intercept: zero };
    const [{ weight: slope, of }] = node.terms;
    if (node.terms.length === 1) return { slope, of, intercept: node.constant };
    if (!this.arithmetic.sign(slope)) return { slope: one, of: node, intercept: zero };
    const terms = node.terms.map((term) => ({ weight: divide(term.weight, slope), of: term.of }));
    return { slope, of: { ...node, constant: zero, terms }, intercept: node.constant };
  }

  /** What is left under a node's outer monotone maps, and the side of it that they rise with. */
  core(node: Expression<C>, side: number): [Expression<C>, number] {
    const { sign } = this.arithmetic;
    if (node.kind === "exp") return this.core(node.of, side);
    if (node.kind === "log" || node.kind === "power") {
      const way = node.kind === "power" ? side * sign(node.exponent) : side;
      // A base that hurts and can reach 0 would be best there, at what may be a pole.
      return way > 0 || this.isNonNegative(node.of) ? this.core(node.of, way) : [node, side];
    }
    if (node.kind !== "sum" || node.terms.length !== 1) return [node, side];
    return this.core(node.terms[0].of, side * sign(node.terms[0].weight));
  }

  /** (ac + b)/(a′c + b′) is a constant plus a multiple of 1/(a′c + b′). */
  quotient(node: Expression<C>): Sum<C> | undefined {
    const { subtract, multiply, divide, sign } = this.arithmetic;
    if (node.kind !== "product") return undefined;
    const [last, ...others] = [node.factors[node.factors.length - 1], ...node.factors.slice(0, -1)];
    if (last.kind !== "power" || last.of.kind !== "sum" || !this.is(last.exponent, -1))
      return undefined;
    const top = this.affine(others.length > 1 ? { ...node, factors: others } : others[0]);
    const bottom = this.affine(last.of);
    if (!this.same(top.of, bottom.of) || !sign(bottom.slope)) return undefined;
    const constant = divide(top.slope, bottom.slope);
    const weight = subtract(top.intercept, multiply(constant, bottom.intercept));
    return sign(weight) ? { ...this.scaled(weight, last, node), constant } : undefined;
  }

  /** Whether an expression is at least 0 wherever the bases within it are. */
  isNonNegative(node: Expression<C>): boolean {
    const least = this.least(node, 1);
    return least !== undefined && this.arithmetic.sign(least) >= 0;
  }

  /** A lower bound on side·node, wherever the bases within the expression are at least 0. */
  least(node: Expression<C>, side: number): C | undefined {
    const { zero, one, add, multiply, sign } = this.arithmetic;
    switch (node.kind) {
      case "sum": {
        let total = side > 0 ? node.constant : this.negate(node.constant);
        for (const { weight, of } of node.terms) {
          const way = sign(weight);
          const end = way ? this.least(of, side * way) : undefined;
          if (end === undefined) return undefined;
          total = add(total, multiply(way > 0 ? weight : this.negate(weight), end));
        }
        return total;
      }
      case "log": {
        const least = side > 0 ? this.least(node.of, 1) : undefined;
        return least !== undefined && this.compare(least, one) >= 0 ? zero : undefined;
      }
      case "min":
      case "max": {
        const ends = node.branches.map((branch) => this.least(branch, side));
        const known = ends.filter((end) => end !== undefined);
        // Any branch bounds a maximum from below, but a minimum needs the lowest of them all.
        if ((node.kind === "max") === side > 0)
          return known.length > 0
            ? known.reduce((a, b) => (this.compare(b, a) > 0 ? b : a))
            : undefined;
        if (known.length < ends.length) return undefined;
        const lowest = known.reduce((a, b) => (this.compare(b, a) < 0 ? b : a));
        if (known.every((end) => this.compare(end, lowest) >= 0)) return lowest;
        return known.every((end) => sign(end) >= 0) ? zero : undefined;
      }
      case "bliss":
        return side > 0 ? zero : this.negate(multiply(node.peak, node.peak));
      default:
        return side > 0 && !("numerator" in node) ? zero : undefined;
    }
  }
}

/** The constants of a node itself. */
export function constantsOf<C>(node: Expression<C>): C[] {
  if (node.kind === "sum") return [node.constant, ...node.terms.map((term) => term.weight)];
  if (node.kind === "power") return [node.exponent];
  return node.kind === "bliss" ? [node.peak] : [];
}
