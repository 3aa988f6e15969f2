import { Algebra } from "./algebra.js";
import type { Concave, Term } from "./tree.js";

export type Terms<C> = Term<C, Concave<C>>[];

/** scale·gᵏ, where the scale is positive, the degree k is not 0, and g is `of`. */
export interface Power<C> {
  scale: C;
  of: Concave<C>;
  degree: C;
}

/** Builds concave functions from concave functions and positive weights. */
export class ConcaveBuilder<C> extends Algebra<C> {
  /** constant + Σwᵢgᵢ. */
  protected sum(given: Terms<C>, start = this.arithmetic.zero): Concave<C> {
    const { add, multiply, sign } = this.arithmetic;
    let constant = start;
    const terms = given.flatMap(({ weight, of }) => {
      if (of.kind !== "sum") return [{ weight, of }];
      constant = add(constant, multiply(weight, of.constant));
      return of.terms.map((term) => ({ weight: multiply(weight, term.weight), of: term.of }));
    });
    const isBare =
      terms.length === 1 && terms[0].weight === this.arithmetic.one && sign(constant) === 0;
    return isBare ? terms[0].of : { kind: "sum", constant, terms };
  }

  protected times(weight: C, of: Concave<C>, constant?: C): Concave<C> {
    return this.sum([{ weight, of }], constant);
  }

  protected min(branches: Concave<C>[]): Concave<C> {
    const flat = branches.flatMap((branch) => (branch.kind === "min" ? branch.branches : [branch]));
    return { kind: "min", branches: flat };
  }

  /** gᵏ for 0 < k ≤ 1, and −gᵏ for k < 0. */
  protected power(of: Concave<C>, exponent: C): Concave<C> {
    return this.is(exponent, 1) ? of : { kind: "power", of, exponent };
  }

  /** −max(−g, 0)ᵏ, for k > 1. */
  protected shortfall(of: Concave<C>, exponent: C): Concave<C> {
    const short = this.uncapped(of);
    if (this.is(exponent, 2)) return { kind: "bliss", of: short, peak: this.arithmetic.zero };
    return { kind: "shortfall", of: short, exponent };
  }

  /** A function that falls as far short of 0 as g does, without any cap at or above 0. */
  protected uncapped(of: Concave<C>): Concave<C> {
    if (of.kind !== "min") return of;
    const isCap = (g: Concave<C>) =>
      g.kind === "sum" && g.terms.length === 0 && this.arithmetic.sign(g.constant) >= 0;
    const branches = of.branches.filter((branch) => !isCap(branch));
    return branches.length > 1 ? this.min(branches) : (branches[0] ?? of);
  }

  /** The weights' total, and the terms with their shares of it. */
  protected shares(terms: Terms<C>): [C, Terms<C>] {
    const { add, divide } = this.arithmetic;
    const total = terms.map((term) => term.weight).reduce((a, b) => add(a, b));
    return [total, terms.map(({ weight, of }) => ({ weight: divide(weight, total), of }))];
  }

  /** Πaᵢgᵢ^kᵢ, for degrees of one sign, is a power of a geometric mean. */
  protected productOf(factors: Power<C>[]): Power<C> | undefined {
    const { zero, multiply } = this.arithmetic;
    if (!this.haveOneSign(factors)) return undefined;
    if (factors.length === 1) return factors[0];
    const [degree, terms] = this.shares(factors.map(({ degree, of }) => ({ weight: degree, of })));
    const scale = factors.map((factor) => factor.scale).reduce((a, b) => multiply(a, b));
    return { scale, of: { kind: "mean", exponent: zero, terms }, degree };
  }

  /** constant + Σaᵢgᵢ^kᵢ, for degrees all in (0, 1] or all negative, is a power of a power mean. */
  protected sumOf(parts: Power<C>[], constant: C): Power<C> | undefined {
    const { one, sign } = this.arithmetic;
    if (parts.length === 1 && sign(constant) === 0) return parts[0];
    const degree = this.farthest(parts);
    if (degree === undefined || !(this.compare(degree, one) <= 0 && sign(constant) >= 0))
      return undefined;
    const terms = parts.map((part) => ({ weight: part.scale, of: this.root(part, degree) }));
    if (this.is(degree, 1)) return { scale: one, of: this.sum(terms, constant), degree };
    if (sign(constant) > 0) terms.push({ weight: constant, of: this.sum([], one) });
    const [scale, shares] = this.shares(terms);
    return { scale, of: { kind: "mean", exponent: degree, terms: shares }, degree };
  }

  /**
   * The least of some aᵢgᵢ^kᵢ with positive degrees, or the greatest with negative degrees, is a
   * power of a minimum. Positive constants may be among them.
   */
  protected extremeOf(parts: Power<C>[], constants: C[]): Power<C> | undefined {
    const { one, divide, power, sign } = this.arithmetic;
    const degree = this.farthest(parts);
    if (degree === undefined || !constants.every((constant) => sign(constant) > 0))
      return undefined;
    const root = (value: C) => power(value, divide(one, degree));
    const branches = parts.map((part) => this.times(root(part.scale), this.root(part, degree)));
    const caps = constants.map((constant) => this.sum([], root(constant)));
    return { scale: one, of: this.min([...branches, ...caps]), degree };
  }

  /** g^(k/degree), for a degree of the same sign as k and at least as far from 0. */
  private root(part: Power<C>, degree: C): Concave<C> {
    if (this.compare(part.degree, degree) === 0) return part.of;
    return this.power(part.of, this.arithmetic.divide(part.degree, degree));
  }

  /** The degree farthest from 0, if all have one sign. */
  private farthest(parts: Power<C>[]): C | undefined {
    if (!this.haveOneSign(parts)) return undefined;
    let farthest = parts[0].degree;
    for (const { degree } of parts) {
      const beyond = this.compare(degree, farthest) * this.arithmetic.sign(degree);
      if (Number.isNaN(beyond)) return undefined;
      if (beyond > 0) farthest = degree;
    }
    return farthest;
  }

  private haveOneSign(parts: Power<C>[]): boolean {
    const signs = parts.map((part) => this.arithmetic.sign(part.degree));
    return signs.length > 0 && signs.every((sign) => sign * signs[0] > 0);
  }
}
