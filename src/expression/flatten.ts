import type { Algebra } from "./algebra.js";
import { childrenOf, type Expression, type Sum, type Term } from "./tree.js";

type Terms<C> = Term<C, Expression<C>>[];

/** Opens the sums within a sum and joins like terms, telling the algebra of those that cancel. */
export function flatten<C>(node: Expression<C>, algebra: Algebra<C>): Expression<C> {
  if (node.kind !== "sum") return node;
  const { zero, one, add, multiply, sign } = algebra.arithmetic;
  let constant = zero;
  const opened: Terms<C> = [];
  const open = (sum: Sum<C>, scale: C) => {
    const times = (value: C) =>
      value === one ? scale : scale === one ? value : multiply(scale, value);
    constant = add(constant, times(sum.constant));
    for (const { weight, of } of sum.terms) {
      if (of.kind === "sum") open(of, times(weight));
      else opened.push({ weight: times(weight), of });
    }
  };
  open(node, one);

  const joined = join(opened, algebra);
  for (const { weight, of } of joined) if (sign(weight) === 0) algebra.discard(of);
  const terms = joined.filter(({ weight }) => sign(weight) !== 0);
  const isBare = terms.length === 1 && terms[0].weight === one && sign(constant) === 0;
  return isBare ? terms[0].of : { ...node, constant, terms };
}

/** Adds up the terms in the same good, and others that are alike and pull opposite ways. */
function join<C>(terms: Terms<C>, algebra: Algebra<C>): Terms<C> {
  const { add, sign } = algebra.arithmetic;
  const groups = new Map<string, Terms<C>>();
  for (const term of terms) {
    const key = outline(term.of);
    if (!groups.get(key)?.push(term)) groups.set(key, [term]);
  }
  const merged = new Set<Terms<C>[number]>();
  for (const group of groups.values()) {
    const isOneWay = group.every(({ weight }) => sign(weight) === sign(group[0].weight));
    if (isOneWay && group[0].of.kind !== "good") continue;
    const distinct: Terms<C> = [];
    for (const term of group) {
      const like = distinct.find((other) => algebra.same(other.of, term.of));
      if (like) {
        like.weight = add(like.weight, term.weight);
        merged.add(term);
      } else distinct.push(term);
    }
  }
  return terms.filter((term) => !merged.has(term));
}

/** The kinds down a node's first branch, and the good at its end: alike nodes have the same. */
function outline<C>(node: Expression<C> | undefined): string {
  if (!node) return "";
  return node.kind === "good" ? `${node.index}` : `${node.kind} ${outline(childrenOf(node)[0])}`;
}
