import { type Algebra, basesOf } from "../../expression/algebra.js";
import { isAffine } from "../../expression/quadratic.js";
import { childrenOf, type Expression, goodsIn, type Sum } from "../../expression/tree.js";
import type { Real } from "./real.js";

type Node = Expression<Real>;

/** An interval, whose missing ends are infinite. */
type Range = [low: Real | undefined, high: Real | undefined];

/**
 * How a node answers to one good x. For a node f that is never negative, these bound x·f′/f and f′/f.
 * Where all their ends are 0 or infinite they give only the sign of f′, and hold for any node.
 */
type Rates = Range[];

/**
 * Whether it is proved that more of any good never lowers a formula, nor takes a bundle out of its
 * consumption set. Then nobody gains by throwing goods away, whatever the formula's shape.
 */
export function neverFalls(tree: Node, algebra: Algebra<Real>): boolean {
  const parts = [tree, ...basesOf(tree).filter((base) => !algebra.isNonNegative(base))];
  return [...new Set(goodsIn(tree))].every((good) => {
    const growth = new Growth(good, algebra);
    return parts.every((part) => growth.direction(part)[0] !== undefined);
  });
}

class Growth {
  private readonly good: number;
  private readonly algebra: Algebra<Real>;
  private readonly zero: Real;
  private readonly known = new Map<Node, Rates>();

  constructor(good: number, algebra: Algebra<Real>) {
    this.good = good;
    this.algebra = algebra;
    this.zero = algebra.arithmetic.zero;
  }

  /** The signs that a node's slope may have, as a range whose ends are 0 or infinite. */
  direction(node: Node): Range {
    const rates = this.rates(node);
    const holds = (end: 0 | 1, side: number) =>
      rates.some((range) => range[end] && side * this.algebra.arithmetic.sign(range[end]) >= 0);
    return [holds(0, 1) ? this.zero : undefined, holds(1, -1) ? this.zero : undefined];
  }

  private rates(node: Node): Rates {
    const rates = this.known.get(node) ?? this.ratesAfresh(node);
    this.known.set(node, rates);
    return rates;
  }

  private ratesAfresh(node: Node): Rates {
    const { zero, algebra } = this;
    const { one } = algebra.arithmetic;
    const children = childrenOf(node);
    switch (node.kind) {
      case "good":
        return node.index === this.good
          ? [
              [one, one],
              [zero, undefined],
            ]
          : both([zero, zero]);
      case "sum":
        return this.ofSum(node);
      case "power":
        return this.rates(node.of).map((range) => this.times(node.exponent, range));
      case "product":
        if (node.numerator !== undefined) return this.ofQuotient(node, node.numerator);
        return this.joined(
          children.map((factor) => this.rates(factor)),
          add,
        );
      case "exp": {
        const direction = this.direction(node.of);
        if (!isAffine(node.of)) return both(direction);
        const own = algebra.asSum(node.of).terms.find(({ of }) => goodsIn(of)[0] === this.good);
        return [direction, [own?.weight ?? zero, own?.weight ?? zero]];
      }
      case "abs":
        return both(this.direction(node.of).every(Boolean) ? [zero, zero] : [undefined, undefined]);
      default:
        return this.joined(
          children.map((child) => both(this.direction(child))),
          hull,
        );
    }
  }

  /** A sum of parts that are never negative grows at an average of their rates. */
  private ofSum({ constant, terms }: Sum<Real>): Rates {
    const { algebra, zero } = this;
    const { sign } = algebra.arithmetic;
    const isMean = terms.every(({ weight, of }) => sign(weight) > 0 && algebra.isNonNegative(of));
    const parts = terms.map(({ weight, of }) =>
      isMean && sign(constant) >= 0 ? this.rates(of) : both(this.times(weight, this.direction(of))),
    );
    const still = sign(constant) !== 0 || terms.length === 0 ? [both([zero, zero])] : [];
    return this.joined([...parts, ...still], hull);
  }

  /** A numerator that may be negative is taken term by term. */
  private ofQuotient(node: Node & { kind: "product" }, place: number): Rates {
    const { algebra } = this;
    const simpler = algebra.quotient(node);
    if (simpler) return this.rates(simpler);
    const top = node.factors[place];
    const divisors = node.factors.filter((_, i) => i !== place);
    if (divisors.every((divisor) => this.direction(divisor).every(Boolean)))
      return both(this.direction(top));
    if (top.kind !== "sum") return both([undefined, undefined]);
    const over = (factors: Node[]) => algebra.product([...factors, ...divisors], node);
    const terms = top.terms.map(({ weight, of }) => ({ weight, of: over([of]) }));
    terms.push({ weight: top.constant, of: over([]) });
    return both(this.direction({ ...top, constant: this.zero, terms }));
  }

  private times(factor: Real, [low, high]: Range): Range {
    const sign = this.algebra.arithmetic.sign(factor);
    if (!sign) return sign === 0 ? [this.zero, this.zero] : [undefined, undefined];
    const ends: Range = [low?.times(factor), high?.times(factor)];
    return sign > 0 ? ends : [ends[1], ends[0]];
  }

  private joined(all: Rates[], join: (a: Range, b: Range, zero: Real) => Range): Rates {
    return all.reduce((a, b) => a.map((range, k) => join(range, b[k], this.zero)));
  }
}

const both = (range: Range): Rates => [range, range];

function add([a, b]: Range, [c, d]: Range): Range {
  return [a && c && a.plus(c), b && d && b.plus(d)];
}

function hull([a, b]: Range, [c, d]: Range, zero: Real): Range {
  return [a && c && a.min(c), b && d && zero.minus(zero.minus(b).min(zero.minus(d)))];
}
