import { type Algebra, isConstant } from "./algebra.js";
import { childrenOf, type Expression, type Sum, type Term } from "./tree.js";

type Terms<C> = Term<C, Expression<C>>[];

/** square·c² + linear·c + constant, where c is `of`. */
interface Quadratic<C> {
  of: Expression<C>;
  square: C;
  linear: C;
  constant: C;
}

/**
 * Opens the sums within sums and joins like terms, telling `discard` of those that cancel. A
 * quadratic that first helps the consumer and then hurts becomes a bliss point, flat past its peak.
 */
export function flatten<C>(
  tree: Expression<C>,
  algebra: Algebra<C>,
  discard: (term: Expression<C>) => void,
): Expression<C> {
  return new Flattener(algebra, discard).flatten(tree, 1);
}

class Flattener<C> {
  private readonly algebra: Algebra<C>;
  private readonly discard: (term: Expression<C>) => void;

  constructor(algebra: Algebra<C>, discard: (term: Expression<C>) => void) {
    this.algebra = algebra;
    this.discard = discard;
  }

  /** `effect` is 1 where a larger value of the node helps the consumer, and −1 where it hurts. */
  flatten(node: Expression<C>, effect: number): Expression<C> {
    const { one, sign } = this.algebra.arithmetic;
    const sum = node.kind === "sum" ? node : this.algebra.scaled(one, node);
    const flat = this.withBliss(this.descend(sum, effect), effect);
    for (const term of flat.terms)
      if (sign(term.weight) * effect < 0) term.of = this.unsigned(term.of);
    const [first] = flat.terms;
    const isBare = flat.terms.length === 1 && sign(flat.constant) === 0 && first.weight === one;
    return isBare ? first.of : flat;
  }

  /** A square that hurts is a distance, and not a subsistence need: its base may have either sign. */
  private unsigned(node: Expression<C>): Expression<C> {
    const { algebra } = this;
    const { one, sign } = algebra.arithmetic;
    if (!this.isSquare(node) || algebra.isNonNegative(node.of)) return node;
    // The base is written twice below, so squares within it would double the tree at each level.
    const hasSquare = (part: Expression<C>): boolean =>
      this.isSquare(part) || childrenOf(part).some(hasSquare);
    const { of } = node;
    if (hasSquare(of)) return node;
    const negative = (part: Expression<C>) =>
      this.open(algebra.scaled(algebra.negate(one), part), one, []);
    const isShortfall =
      of.kind === "min" &&
      of.branches.some((branch) => isConstant(branch) && sign(branch.constant) <= 0);
    const branches = isShortfall ? of.branches.map(negative) : [of, negative(of)];
    return { ...node, of: { kind: "max", branches, start: of.start, end: of.end } };
  }

  private isSquare(node: Expression<C>): node is Expression<C> & { kind: "power" } {
    return node.kind === "power" && this.algebra.is(node.exponent, 2);
  }

  /** Flattens what is inside each term, but keeps the brackets that group the terms. */
  private descend(sum: Sum<C>, effect: number): Sum<C> {
    const terms = sum.terms.map(({ weight, of }) => {
      const own = effect * this.algebra.arithmetic.sign(weight);
      return { weight, of: of.kind === "sum" ? this.descend(of, own) : this.inside(of, own) };
    });
    return { ...sum, terms };
  }

  private inside(node: Expression<C>, effect: number): Expression<C> {
    const own =
      node.kind === "power" ? effect * this.algebra.arithmetic.sign(node.exponent) : effect;
    const children = childrenOf(node).map((child) => this.flatten(child, own));
    if (node.kind === "product") return { ...node, factors: children };
    if ("branches" in node) return { ...node, branches: children };
    return "of" in node ? { ...node, of: children[0] } : node;
  }

  /** The flat sum, with bliss points if each of its harmful squares has a peak. */
  private withBliss(sum: Sum<C>, effect: number): Sum<C> {
    const { zero, one, add, multiply, divide, sign } = this.algebra.arithmetic;
    const quadratics: Quadratic<C>[] = [];
    const rest = this.withoutSquares(sum, one, effect, quadratics);
    if (quadratics.length === 0) return this.open(sum, one, []);

    // A portfolio claims its terms before any one good in it does.
    quadratics.sort((a, b) => termsOf(b.of, one).length - termsOf(a.of, one).length);
    const flat = this.open(rest, one, quadratics);
    for (const { of, square, linear, constant } of quadratics) {
      const weight = this.algebra.negate(square);
      const peak = sign(weight) ? divide(linear, multiply(weight, add(one, one))) : zero;
      if (!(sign(peak) > 0)) return this.open(sum, one, []);
      flat.constant = add(flat.constant, constant);
      flat.terms.push({ weight, of: { kind: "bliss", of, peak, start: of.start, end: of.end } });
    }
    return flat;
  }

  /** Moves the harmful squares of a sum, which counts `scale` times, into `quadratics`. */
  private withoutSquares(
    sum: Sum<C>,
    scale: C,
    effect: number,
    quadratics: Quadratic<C>[],
  ): Sum<C> {
    const { add, multiply, sign } = this.algebra.arithmetic;
    const terms = sum.terms.flatMap(({ weight, of }): Terms<C> => {
      const total = multiply(scale, weight);
      if (of.kind === "sum")
        return [{ weight, of: this.withoutSquares(of, total, effect, quadratics) }];
      const found = this.quadratic(of, total);
      if (!found || !(sign(found.square) * effect < 0)) return [{ weight, of }];
      const known = quadratics.find((other) => this.algebra.same(other.of, found.of));
      if (!known) quadratics.push(found);
      else for (const part of PARTS) known[part] = add(known[part], found[part]);
      return [];
    });
    return { ...sum, terms };
  }

  /** Expands weight·(ac + b)², or weight·(ac + b)(a′c + b′), where c is an amount of goods. */
  private quadratic(node: Expression<C>, weight: C): Quadratic<C> | undefined {
    const { algebra } = this;
    const { add, multiply } = algebra.arithmetic;
    const product = node.kind === "product" ? node.factors : [];
    const factors = this.isSquare(node) ? [node.of, node.of] : product;
    if (factors.length !== 2) return undefined;
    const [f, g] = factors.map((factor) => algebra.affine(factor));
    if (!algebra.same(f.of, g.of) || !this.isAmount(f.of)) return undefined;
    const cross = add(multiply(f.slope, g.intercept), multiply(g.slope, f.intercept));
    return {
      of: f.of,
      square: multiply(weight, multiply(f.slope, g.slope)),
      linear: multiply(weight, cross),
      constant: multiply(weight, multiply(f.intercept, g.intercept)),
    };
  }

  /** Whether an expression rises from 0 with the goods, so that a positive peak lies ahead. */
  private isAmount(node: Expression<C>): boolean {
    const { sign } = this.algebra.arithmetic;
    if (node.kind === "log" || node.kind === "exp") return false;
    if (node.kind === "min") {
      const goods = node.branches.filter(
        (branch) => !isConstant(branch) || !(sign(branch.constant) > 0),
      );
      return goods.length > 0 && goods.every((branch) => this.isAmount(branch));
    }
    if (node.kind === "power" && !(sign(node.exponent) > 0)) return false;
    if (node.kind === "sum" && sign(node.constant) !== 0) return false;
    if (node.kind === "sum" && !node.terms.every((term) => sign(term.weight) > 0)) return false;
    return childrenOf(node).every((child) => this.isAmount(child));
  }

  /** `scale` times a sum, flat. Bracket by bracket, each quadratic takes its linear terms out. */
  private open(sum: Sum<C>, scale: C, quadratics: Quadratic<C>[]): Sum<C> {
    const { one, add, multiply } = this.algebra.arithmetic;
    const times = (value: C) =>
      value === one ? scale : scale === one ? value : multiply(scale, value);
    let constant = times(sum.constant);
    const opened = sum.terms.flatMap(({ weight, of }) => {
      if (of.kind !== "sum") return [{ weight: times(weight), of }];
      const inner = this.open(of, times(weight), quadratics);
      constant = add(constant, inner.constant);
      return inner.terms;
    });
    let terms = this.join(opened);
    for (const quadratic of quadratics) terms = this.absorb(quadratic, terms);
    return { ...sum, constant, terms };
  }

  /** Adds up the terms in the same good, and others that are alike and pull opposite ways. */
  private join(terms: Terms<C>): Terms<C> {
    const { add, sign } = this.algebra.arithmetic;
    const joined: Terms<C> = [];
    const groups = new Map<string, Terms<C>>();
    for (const { weight, of } of terms) {
      const key = (side: number) => (of.kind === "good" ? `${of.index}` : `${outline(of)} ${side}`);
      const like = groups.get(key(-sign(weight)))?.find((other) => this.algebra.same(other.of, of));
      if (like) {
        like.weight = add(like.weight, weight);
        continue;
      }
      const term = { weight, of };
      const group = groups.get(key(sign(weight)));
      if (group) group.push(term);
      else groups.set(key(sign(weight)), [term]);
      joined.push(term);
    }
    for (const { weight, of } of joined) if (sign(weight) === 0) this.discard(of);
    return joined.filter(({ weight }) => sign(weight) !== 0);
  }

  /** Takes out of `terms` those that make up a multiple of the quadratic's c, if all are there. */
  private absorb(quadratic: Quadratic<C>, terms: Terms<C>): Terms<C> {
    const { one, add, multiply } = this.algebra.arithmetic;
    const taken: Terms<C> = [];
    for (const { weight, of } of termsOf(quadratic.of, one)) {
      const term = terms.find((other) => !taken.includes(other) && this.algebra.same(other.of, of));
      if (!term) return terms;
      taken.push(term);
      if (this.algebra.compare(term.weight, multiply(taken[0].weight, weight)) !== 0) return terms;
    }
    quadratic.linear = add(quadratic.linear, taken[0].weight);
    return terms.filter((term) => !taken.includes(term));
  }
}

const PARTS = ["square", "linear", "constant"] as const;

function termsOf<C>(node: Expression<C>, one: C): Terms<C> {
  return node.kind === "sum" ? node.terms : [{ weight: one, of: node }];
}

/** The kinds down a node's first branch, and the good at its end: alike nodes have the same. */
function outline<C>(node: Expression<C> | undefined): string {
  if (!node) return "";
  return node.kind === "good" ? `${node.index}` : `${node.kind} ${outline(childrenOf(node)[0])}`;
}
