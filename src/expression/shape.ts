import { basesOf, isConstant } from "./algebra.js";
import type { Power } from "./concave.js";
import { ConcavityRules, type Extreme, every } from "./concavity.js";
import { flatten } from "./flatten.js";
import type { Arithmetic, Concave, Expression, Preferences, Sum } from "./tree.js";

/**
 * Proves that a formula's preferences are convex, by rewriting it from parts that are concave. It is `undefined` where the rules cannot tell.
 */
export function provePreferences<C>(
  tree: Expression<C>,
  arithmetic: Arithmetic<C>,
): Preferences<C> | undefined {
  const rules = new ShapeRules(arithmetic);
  const order = rules.ordinal(tree, 1);
  const level = order?.kind === "sum" && order.terms.length === 1 ? order.terms[0].of : order;
  const bases = basesOf(tree).filter((base) => !rules.isNonNegative(base));
  const needs = every(bases, (base) => rules.excess(base, arithmetic.zero));
  return level && needs && { level, needs };
}

/** Rules that keep only the order of bundles, or only a sign, where those of concavity keep values. */
export class ShapeRules<C> extends ConcavityRules<C> {
  /** A concave function with the same order as side·node: outer increasing maps and constants go. */
  ordinal(node: Expression<C>, side: number): Concave<C> | undefined {
    const { sign } = this.arithmetic;
    if (node.kind === "exp" || node.kind === "log" || node.kind === "power") {
      const [core, way] = this.core(node, side);
      return core === node ? this.concave(node, side) : this.ordinal(core, way);
    }
    if (node.kind === "sum") {
      const terms = node.terms.filter((term) => sign(term.weight) !== 0);
      if (terms.length === 1) return this.ordinal(terms[0].of, side * sign(terms[0].weight));
      return this.ordinalSum({ ...node, constant: this.arithmetic.zero, terms }, side);
    }
    const quotient = this.quotient(node);
    if (quotient) return this.ordinal(quotient, side);
    if ("numerator" in node) return undefined;
    const power = node.kind === "product" ? this.rising(this.degree(node), side) : undefined;
    const unshifted = "branches" in node ? this.unshifted(node, side) : undefined;
    return power ?? unshifted ?? this.concave(node, side) ?? this.ofPositive(node, side);
  }

  /**
   * A minimum without the caps that never bind, and without a constant that its branches share. As
   * in 1 − e⁻ˣ, such a constant would swamp the digits of the rest.
   */
  private unshifted(node: Extreme<C>, side: number): Concave<C> | undefined {
    const { zero, one, subtract, sign } = this.arithmetic;
    if (side !== (node.kind === "min" ? 1 : -1)) return undefined;
    const varying = node.branches.filter((branch) => !isConstant(branch));
    if (varying.length === 0) return undefined;
    const top = this.least({ ...node, branches: varying }, -side);
    const binds = (cap: Sum<C>) =>
      top === undefined || !(this.compare(this.least(cap, -side) as C, top) <= 0);
    const branches = node.branches.filter((branch) => !isConstant(branch) || binds(branch));
    if (branches.length === 1) return this.ordinal(branches[0], side);

    const [shared, ...others] = varying.map((branch) => this.asSum(branch).constant);
    if (!others.every((constant) => this.compare(constant, shared) === 0)) return undefined;
    const less = (way: C) => (branch: Expression<C>) => {
      const sum = this.asSum(branch);
      const constant = isConstant(branch) ? subtract(sum.constant, shared) : zero;
      return flatten(this.scaled(way, { ...sum, constant }), this);
    };
    const kind = node.kind === "min" ? "max" : "min";
    const opposite: Extreme<C> = { ...node, kind, branches: branches.map(less(this.negate(one))) };
    const mean = side > 0 ? this.ofPositive(opposite, -1) : undefined;
    if (mean || sign(shared) === 0) return mean;
    return this.ordinal({ ...node, branches: branches.map(less(one)) }, side);
  }

  /** A mean keeps more digits than the sum that it stands for, so it is tried first. */
  private ordinalSum(sum: Sum<C>, side: number): Concave<C> | undefined {
    const { zero, sign } = this.arithmetic;
    if (sum.terms.length === 0) return this.sum([]);
    const flip = sign(sum.terms[0].weight);
    const terms = sum.terms.map(({ weight, of }) => ({
      weight: flip < 0 ? this.negate(weight) : weight,
      of,
    }));
    const positive = { ...sum, terms };
    const parts = this.parts(positive);
    const isMean = parts?.every((part) => this.compare(part.degree, parts[0].degree) === 0);
    const allExp = terms.every((term) => term.of.kind === "exp");
    return (
      this.rising(this.degreeOfExp(sum), side) ??
      (parts && isMean ? this.rising(this.sumOf(parts, zero), side * flip) : undefined) ??
      (allExp ? this.logarithm(positive, side * flip) : undefined) ??
      this.concave(sum, side) ??
      this.common(sum, side)
    );
  }

  /** Terms that all rise with one function, as in u + u³, have its order. */
  private common(sum: Sum<C>, side: number): Concave<C> | undefined {
    const { sign } = this.arithmetic;
    const cores = sum.terms.map(({ weight, of }) => this.core(of, side * sign(weight)));
    const [[first, way]] = cores;
    const agree = cores.every(([other, its]) => its === way && this.same(other, first));
    return agree ? this.ordinal(first, way) : undefined;
  }

  private ofPositive(node: Expression<C>, side: number): Concave<C> | undefined {
    if (!this.isNonNegative(node)) return undefined;
    return this.rising(this.degree(node), side) ?? this.logarithm(node, side);
  }

  private rising(power: Power<C> | undefined, side: number): Concave<C> | undefined {
    return power && this.arithmetic.sign(power.degree) * side > 0 ? power.of : undefined;
  }

  /** A concave function that is at least 0 just where the node is at least `bound`. */
  excess(node: Expression<C>, bound: C): Concave<C> | undefined {
    const { one, subtract, divide, power, log, exp, sign } = this.arithmetic;
    const concave = this.concave(node, 1);
    if (concave) return sign(bound) === 0 ? concave : this.times(one, concave, this.negate(bound));
    if (node.kind === "log") return this.excess(node.of, exp(bound));
    if (node.kind === "product" && node.numerator !== undefined && sign(bound) === 0)
      return this.excess(node.factors[node.numerator], bound);
    if (node.kind === "sum" && node.terms.length === 1 && sign(node.terms[0].weight) > 0) {
      const [{ weight, of }] = node.terms;
      return this.excess(of, divide(subtract(bound, node.constant), weight));
    }
    if (node.kind === "min") {
      const branches = every(node.branches, (branch) => this.excess(branch, bound));
      return branches && this.min(branches);
    }
    if (sign(bound) <= 0) return this.isNonNegative(node) ? this.sum([]) : undefined;
    if (!(sign(bound) > 0)) return undefined;
    if (node.kind === "exp") return this.excess(node.of, log(bound));
    if (node.kind === "power" && sign(node.exponent) > 0) {
      return this.excess(node.of, power(bound, divide(one, node.exponent)));
    }
    const logarithm = this.isNonNegative(node) ? this.logarithm(node, 1) : undefined;
    return logarithm && this.times(one, logarithm, this.negate(log(bound)));
  }
}
