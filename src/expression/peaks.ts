import { type Algebra, effectsOf, hasBases, isConstant } from "./algebra.js";
import { flatten } from "./flatten.js";
import { type Parabola, parabolaOf } from "./squares.js";
import { childrenOf, type Expression, goodsIn, type Sum, withChildren } from "./tree.js";

type Terms<C> = Sum<C>["terms"];

/** An amount of goods, of which the consumer keeps no more than `peak`. */
export interface Peak<C> {
  of: Expression<C>;
  peak: C;
}

/**
 * Free disposal in closed form. Where some goods enter a formula only through one parabola, in an
 * amount c that rises with them from 0, the consumer brings c down to its peak and nothing else
 * changes. So that parabola is flat past its peak. `idle` are the bases outside the tree.
 */
export function holdAtPeaks<C>(tree: Expression<C>, idle: Expression<C>[], algebra: Algebra<C>) {
  const holder = new Holder([tree, ...idle].flatMap(goodsIn), algebra);
  return { tree: holder.hold(tree, 1, false), peaks: holder.peaks };
}

class Holder<C> {
  readonly peaks: Peak<C>[] = [];
  private readonly mentions = new Map<number, number>();
  private readonly algebra: Algebra<C>;

  constructor(goods: number[], algebra: Algebra<C>) {
    for (const good of goods) this.mentions.set(good, (this.mentions.get(good) ?? 0) + 1);
    this.algebra = algebra;
  }

  /** `effect` is 1 where a larger value of the node is certain to help, and −1 to hurt. */
  hold(node: Expression<C>, effect: number, isBase: boolean): Expression<C> {
    const { algebra } = this;
    const { sign } = algebra.arithmetic;
    // Lowering a base might take the bundle out of the consumption set.
    const isLowered = isBase && effect < 0;
    if (!effect || node.kind === "good" || (isLowered && !algebra.isNonNegative(node))) return node;
    const sum = algebra.asSum(node);
    const held = this.replacements(sum, effect, isLowered);
    const terms = sum.terms.flatMap((term) => {
      const { weight, of } = term;
      const effects = effectsOf(of, algebra).map((way) => effect * sign(weight) * way);
      const inside = (child: Expression<C>, i: number) =>
        this.hold(child, effects[i], hasBases(of));
      return held.get(term) ?? [{ weight, of: withChildren(of, childrenOf(of).map(inside)) }];
    });
    return flatten({ ...sum, terms }, algebra);
  }

  /** What takes the place of each term that is part of a parabola with goods of its own. */
  private replacements(sum: Sum<C>, effect: number, isLowered: boolean) {
    const { one, multiply, divide, add, sign } = this.algebra.arithmetic;
    const held = new Map<Terms<C>[number], Terms<C>>();
    for (const { parabola, members } of this.parabolasIn(sum, effect)) {
      const { of, square, constant } = parabola;
      const linear = this.withLinearTerms(parabola, members, sum);
      const peak = divide(linear, multiply(this.algebra.negate(square), add(one, one)));
      if (!this.isPrivate(of, members) || !(sign(peak) > 0) || !this.staysInside(members[0], peak))
        continue;
      this.peaks.push({ of, peak });
      for (const member of members) held.set(member, []);
      const flat = this.flat({ of, square, linear, constant }, peak, isLowered);
      held.set(members[0], [{ weight: one, of: flat }]);
    }
    return held;
  }

  /** The terms that are parabolas in an amount and that hurt, added up by amount. */
  private parabolasIn(sum: Sum<C>, effect: number) {
    const { add, sign } = this.algebra.arithmetic;
    const byFirstGood = new Map<number, { parabola: Parabola<C>; members: Terms<C> }>();
    for (const term of sum.terms) {
      const found = parabolaOf(term, this.algebra);
      if (!found || !(sign(found.square) * effect < 0) || !this.isAmount(found.of)) continue;
      const [first] = goodsIn(found.of);
      const known = byFirstGood.get(first);
      if (!known) byFirstGood.set(first, { parabola: found, members: [term] });
      else if (term.of.kind === "power" && known.members[0].of.kind === "power") {
        if (!this.algebra.same(known.parabola.of, found.of)) continue;
        for (const part of PARTS) known.parabola[part] = add(known.parabola[part], found[part]);
        known.members.push(term);
      }
    }
    return byFirstGood.values();
  }

  /** A product's factors are bases, so the way up to its peak must stay in the consumption set. */
  private staysInside({ of: term }: Terms<C>[number], peak: C): boolean {
    const { add, multiply, sign } = this.algebra.arithmetic;
    return (term.kind === "product" ? term.factors : []).every((factor) => {
      const { slope, intercept } = this.algebra.affine(factor);
      return sign(intercept) >= 0 && sign(add(multiply(slope, peak), intercept)) >= 0;
    });
  }

  /** Adds to `members` the terms that make up a multiple of c, and returns c's whole coefficient. */
  private withLinearTerms({ of, linear }: Parabola<C>, members: Terms<C>, sum: Sum<C>): C {
    const { algebra } = this;
    const { add, multiply } = algebra.arithmetic;
    const taken: Terms<C> = [];
    for (const part of algebra.asSum(of).terms) {
      const term = sum.terms.find((t) => algebra.same(t.of, part.of) && !taken.includes(t));
      if (!term) return linear;
      taken.push(term);
      if (algebra.compare(term.weight, multiply(taken[0].weight, part.weight)) !== 0) return linear;
    }
    members.push(...taken);
    return add(linear, taken[0].weight);
  }

  private isPrivate(amount: Expression<C>, members: Terms<C>): boolean {
    const total = [...new Set(goodsIn(amount))].reduce(
      (all, good) => all + (this.mentions.get(good) as number),
      0,
    );
    return total === members.flatMap(({ of }) => goodsIn(of)).length;
  }

  /** Under a root the parabola is counted from its peak, which keeps it from rounding below 0. */
  private flat({ of, square, constant }: Parabola<C>, peak: C, fromPeak: boolean): Sum<C> {
    const { algebra } = this;
    const { zero, one, add, subtract, multiply } = algebra.arithmetic;
    const span = { start: of.start, end: of.end };
    if (!fromPeak) {
      const bliss: Expression<C> = { kind: "bliss", of, peak, ...span };
      return { ...algebra.scaled(algebra.negate(square), bliss), constant };
    }
    const gap = flatten({ ...algebra.scaled(algebra.negate(one), of), constant: peak }, algebra);
    const branches = [gap, algebra.constant(zero, span)];
    const short: Expression<C> = { kind: "max", branches, ...span };
    return {
      ...algebra.scaled(square, { kind: "power", of: short, exponent: add(one, one), ...span }),
      constant: subtract(constant, multiply(square, multiply(peak, peak))),
    };
  }

  /** Whether an expression rises from 0 with the goods, and has no base that could be negative. */
  private isAmount(node: Expression<C>): boolean {
    const { sign } = this.algebra.arithmetic;
    const all = (parts: Expression<C>[]) => parts.every((part) => this.isAmount(part));
    switch (node.kind) {
      case "good":
      case "product":
      case "max":
        return all(childrenOf(node));
      case "power":
        return sign(node.exponent) > 0 && this.isAmount(node.of);
      case "sum": {
        const isRising = node.terms.every(({ weight }) => sign(weight) > 0);
        return isRising && sign(node.constant) === 0 && all(childrenOf(node));
      }
      case "min": {
        const goods = node.branches.filter((of) => !(isConstant(of) && sign(of.constant) > 0));
        return goods.length > 0 && all(goods);
      }
      default:
        return false;
    }
  }
}

const PARTS = ["square", "linear", "constant"] as const;
