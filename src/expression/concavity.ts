import { isConstant } from "./algebra.js";
import { ConcaveBuilder, type Power, type Terms } from "./concave.js";
import type { Concave, Expression, Sum } from "./tree.js";

/**
 * Each rule is an identity on the consumption set, where every base is at least 0. A `side` of 1
 * asks about the node, and −1 about its negative. A sign that is uncertain is NaN, and fails.
 */
export class ConcavityRules<C> extends ConcaveBuilder<C> {
  /** side·node, as a concave function. */
  readonly concave = remembered((node: Expression<C>, side): Concave<C> | undefined => {
    const { zero, one, sign } = this.arithmetic;
    switch (node.kind) {
      case "good":
        return { kind: side > 0 ? "good" : "minus", index: node.index };
      case "abs": {
        const sides = side < 0 ? this.sidesOf(node) : undefined;
        return sides && this.min(sides);
      }
      case "sum": {
        const terms = this.weighted(node, (of, way) => this.concave(of, side * way));
        return terms && this.sum(terms, side > 0 ? node.constant : this.negate(node.constant));
      }
      case "log":
        return this.logarithm(node.of, side);
      case "bliss": {
        const of = side > 0 ? this.concave(node.of, 1) : undefined;
        return of && { kind: "bliss", of, peak: node.peak };
      }
      case "min":
      case "max":
        return this.branches(node, side, this.concave);
    }
    const quotient = this.quotient(node);
    if (quotient || "numerator" in node) return quotient && this.concave(quotient, side);
    const power = this.degree(node);
    if (power && sign(power.degree) === side && this.compare(power.degree, one) <= 0) {
      return this.times(power.scale, this.power(power.of, power.degree), zero);
    }
    if (side > 0) return undefined;
    const penalty = node.kind === "power" ? this.penalty(node.of, node.exponent) : undefined;
    if (penalty) return penalty;
    // −f is −exp(−g), where g is −log f.
    const logarithm = this.logarithm(node, -1);
    return logarithm && { kind: "exp", of: logarithm };
  });

  /** −qᵏ: for k ≥ 1 and a convex q, or for k ≥ ½ and a sum q of convex functions' squares. */
  private penalty(base: Expression<C>, exponent: C): Concave<C> | undefined {
    const { one, add } = this.arithmetic;
    const raised = (of: Concave<C>, k: C) => (this.is(k, 1) ? of : this.shortfall(of, k));
    const order = this.compare(exponent, one);
    const sides = order > 0 ? this.sidesOf(base) : undefined;
    if (sides) return this.sum(sides.map((of) => ({ weight: one, of: raised(of, exponent) })));
    if (order === 0) return this.concave(base, -1);
    const twice = add(exponent, exponent);
    const norm = this.compare(twice, one) >= 0 ? this.norm(this.asSum(base)) : undefined;
    return norm && raised(norm, twice);
  }

  /** −√(c + Σwᵢqᵢ²), for positive weights and convex qᵢ. */
  private norm({ constant, terms }: Sum<C>): Concave<C> | undefined {
    const { one, numeral, power, sign } = this.arithmetic;
    const squares = every(terms, ({ weight, of }) => {
      const isSquare = of.kind === "power" && this.is(of.exponent, 2) && sign(weight) > 0;
      const sides = isSquare ? this.sidesOf(of.of) : undefined;
      return sides?.map((side) => ({ weight, of: side }));
    });
    if (!squares || !(sign(constant) >= 0)) return undefined;
    if (squares.length === 0 && sign(constant) === 0) return this.sum([]);
    if (squares.length === 1 && sign(constant) === 0) {
      const [[{ weight, of }, other]] = squares;
      return this.times(power(weight, numeral("0.5")), other ? this.min([of, other.of]) : of);
    }
    const parts = squares.flat().map(({ weight, of }) => ({ weight, of: this.uncapped(of) }));
    if (sign(constant) > 0) parts.push({ weight: constant, of: this.sum([], this.negate(one)) });
    return { kind: "norm", terms: parts };
  }

  /** One or two concave functions, whose least is minus a base. At most one of them is negative. */
  private sidesOf(base: Expression<C>): Concave<C>[] | undefined {
    if (base.kind === "abs") return every([1, -1], (side) => this.concave(base.of, side));
    return every([-1], (side) => this.concave(base, side));
  }

  /** side·log(node), as a concave function, where the node is at least 0. */
  readonly logarithm = remembered((node: Expression<C>, side): Concave<C> | undefined => {
    const { one, log, sign } = this.arithmetic;
    const signedLog = (value: C) => (side > 0 ? log(value) : this.negate(log(value)));
    if (isConstant(node))
      return sign(node.constant) > 0 ? this.sum([], signedLog(node.constant)) : undefined;
    if (node.kind === "exp") return this.concave(node.of, side);
    if (node.kind === "power") {
      const of = this.logarithm(node.of, side * sign(node.exponent));
      return of && this.times(this.size(node.exponent), of);
    }
    if (node.kind === "product") {
      const logs = every(node.factors, (factor) => this.logarithm(factor, side));
      return logs && this.sum(logs.map((of) => ({ weight: one, of })));
    }
    const power = this.degree(node);
    if (power && sign(power.degree) === side) {
      return this.times(
        this.size(power.degree),
        { kind: "log", of: power.of },
        signedLog(power.scale),
      );
    }
    if (node.kind === "min" || node.kind === "max") {
      return this.isNonNegative(node) ? this.branches(node, side, this.logarithm) : undefined;
    }
    if (node.kind !== "sum" || !this.isPositive(node) || !(sign(node.constant) >= 0))
      return undefined;
    const terms = this.weighted(node, (of) => this.logarithm(of, side));
    if (terms && sign(node.constant) > 0) terms.push({ weight: node.constant, of: this.sum([]) });
    if (!terms || (side > 0 && terms.length > 1)) return undefined;
    const [total, shares] = this.shares(terms);
    return this.times(
      one,
      terms.length > 1 ? { kind: "softmin", terms: shares } : terms[0].of,
      signedLog(total),
    );
  });

  /** The node as a power of a concave function, where it is at least 0. */
  readonly degree = remembered((node: Expression<C>): Power<C> | undefined => {
    const { one, sign } = this.arithmetic;
    if (node.kind === "exp") return this.degreeOfExp(node.of);
    if (node.kind === "power") return this.raised(this.degree(node.of), node.exponent);
    if (node.kind === "product") {
      const quotient = this.quotient(node);
      if (quotient) return this.degree(quotient);
      const factors = every(node.factors, (factor) => this.degree(factor));
      return factors && this.productOf(factors);
    }
    let power: Power<C> | undefined;
    if (node.kind === "sum") {
      const parts = this.parts(node);
      power = parts && this.sumOf(parts, node.constant);
    } else if (node.kind === "min" || (node.kind === "max" && this.isNonNegative(node))) {
      const varying = node.branches.filter((branch) => !isConstant(branch));
      const parts = every(varying, (branch) => this.degree(branch));
      const constants = node.branches.filter(isConstant).map((branch) => branch.constant);
      const fits = parts?.every((part) => sign(part.degree) === (node.kind === "min" ? 1 : -1));
      power = parts && fits ? this.extremeOf(parts, constants) : undefined;
    }
    if (power) return power;
    const of = this.concave(node, 1);
    return of && { scale: one, of, degree: one };
  });

  /** exp(b + Σwᵢ·log fᵢ) is a product of powers of the fᵢ. */
  protected degreeOfExp(exponent: Expression<C>): Power<C> | undefined {
    const { one, multiply, exp } = this.arithmetic;
    const sum = exponent.kind === "sum" ? exponent : this.scaled(one, exponent);
    const factors = every(sum.terms, ({ weight, of }) =>
      of.kind === "log" ? this.raised(this.degree(of.of), weight) : undefined,
    );
    const product = factors && this.productOf(factors);
    return product && { ...product, scale: multiply(product.scale, exp(sum.constant)) };
  }

  private raised(base: Power<C> | undefined, exponent: C): Power<C> | undefined {
    const { multiply, power, sign } = this.arithmetic;
    if (!base || !sign(exponent)) return undefined;
    return {
      scale: power(base.scale, exponent),
      of: base.of,
      degree: multiply(base.degree, exponent),
    };
  }

  /** A sum's terms as powers, if none of them can be negative. */
  protected parts(sum: Sum<C>): Power<C>[] | undefined {
    if (!this.isPositive(sum)) return undefined;
    return every(sum.terms, ({ weight, of }) => {
      const part = this.degree(of);
      return part && { ...part, scale: this.arithmetic.multiply(weight, part.scale) };
    });
  }

  private isPositive({ terms }: Sum<C>): boolean {
    return terms.every(
      ({ weight, of }) => this.arithmetic.sign(weight) > 0 && this.isNonNegative(of),
    );
  }

  /** Applies a rule to each term of a sum, with the sign of its weight. */
  private weighted(sum: Sum<C>, rule: Rule<C, Concave<C>>): Terms<C> | undefined {
    return every(sum.terms, ({ weight, of }) => {
      const concave = rule(of, this.arithmetic.sign(weight));
      return concave && { weight: this.size(weight), of: concave };
    });
  }

  /** A minimum, or the negative of a maximum, is the minimum of what a rule makes of its branches. */
  private branches(
    node: Extreme<C>,
    side: number,
    rule: Rule<C, Concave<C>>,
  ): Concave<C> | undefined {
    if (side !== (node.kind === "min" ? 1 : -1)) return undefined;
    const branches = every(node.branches, (branch) => rule(branch, side));
    return branches && this.min(branches);
  }

  private size(value: C): C {
    return this.arithmetic.sign(value) < 0 ? this.negate(value) : value;
  }
}

export type Extreme<C> = Expression<C> & { kind: "min" | "max" };

type Rule<C, Result> = (node: Expression<C>, side: number) => Result | undefined;

/** The rules try several readings of a node, so without a memory they would take exponential time. */
function remembered<C, Result>(rule: Rule<C, Result>) {
  const answers = [new Map<Expression<C>, Result | undefined>(), new Map()];
  return (node: Expression<C>, side = 1): Result | undefined => {
    if (side !== 1 && side !== -1) return undefined;
    const known = answers[side > 0 ? 0 : 1];
    if (!known.has(node)) known.set(node, rule(node, side));
    return known.get(node);
  };
}

/** The results of a rule on every item, or `undefined` if it fails on any. */
export function every<Item, Result>(items: Item[], rule: (item: Item) => Result | undefined) {
  const results: Result[] = [];
  for (const item of items) {
    const result = rule(item);
    if (result === undefined) return undefined;
    results.push(result);
  }
  return results;
}
