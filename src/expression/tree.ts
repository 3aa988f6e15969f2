/** A stretch of a formula's text, as `text.slice(start, end)`. */
export interface Span {
  start: number;
  end: number;
}

/** A formula as it is written. A numeral keeps its text, so that it can be read exactly. */
export type Syntax = Span &
  (
    | { kind: "numeral"; text: string }
    | { kind: "name"; name: string }
    /** Each operand is added, or if `inverse` subtracted. */
    | { kind: "sum"; operands: Operand[] }
    /** Each operand multiplies, or if `inverse` divides. */
    | { kind: "product"; operands: Operand[] }
    | { kind: "power"; base: Syntax; exponent: Syntax }
    | { kind: "log" | "exp" | "sqrt" | "abs"; of: Syntax }
    | { kind: "min" | "max"; branches: Syntax[] }
  );

export interface Operand {
  of: Syntax;
  inverse: boolean;
}

/**
 * The arithmetic of a formula's constants, of any type C: fractions, intervals or floats. Every
 * decision about a formula goes through `sign`, so it is as sound as that one method.
 */
export interface Arithmetic<C> {
  readonly zero: C;
  readonly one: C;
  /** An unsigned decimal, such as "2", ".5" or "1e-9". */
  numeral(text: string): C;
  add(a: C, b: C): C;
  subtract(a: C, b: C): C;
  multiply(a: C, b: C): C;
  /** The divisor is known not to be 0. */
  divide(a: C, b: C): C;
  /** The base is known to be positive. */
  power(base: C, exponent: C): C;
  /** The argument is known to be positive. */
  log(a: C): C;
  exp(a: C): C;
  /** −1, 0 or 1 where that is certain, and NaN where it is not. */
  sign(a: C): number;
}

export interface Term<C, Node> {
  weight: C;
  of: Node;
}

/**
 * A formula with its names looked up and its constants folded. It has the value that was written,
 * except that a `bliss` point is flat past its peak.
 *
 * The argument of a logarithm, the base of a power and each factor of a product but a numerator are
 * its *bases*. A bundle at which any base is negative is outside the consumption set, even under a
 * weight of 0.
 */
export type Expression<C> = Span &
  (
    | { kind: "good"; index: number }
    /** With no terms it is a constant. */
    | { kind: "sum"; constant: C; terms: Term<C, Expression<C>>[] }
    /** The factor at the place `numerator` may be negative, and all the others divide it. */
    | { kind: "product"; factors: Expression<C>[]; numerator?: number }
    | { kind: "power"; of: Expression<C>; exponent: C }
    | { kind: "log" | "exp" | "abs"; of: Expression<C> }
    | { kind: "min" | "max"; branches: Expression<C>[] }
    /** m·(2·peak − m), where m = min(of, peak), peak > 0 and `of` is never negative. */
    | { kind: "bliss"; of: Expression<C>; peak: C }
  );

export type Sum<C> = Extract<Expression<C>, { kind: "sum" }>;

/**
 * A function that is concave by construction: each node is concave and non-decreasing in its
 * children, and every weight is positive. So it can fall only through a `minus`. `log`, `power` and
 * `mean` are −∞ where a child is negative.
 */
export type Concave<C> =
  | { kind: "good"; index: number }
  /** Minus the amount of a good. */
  | { kind: "minus"; index: number }
  /** With no terms it is a constant. No term is itself a sum. */
  | { kind: "sum"; constant: C; terms: Term<C, Concave<C>>[] }
  | { kind: "min"; branches: Concave<C>[] }
  | { kind: "log"; of: Concave<C> }
  /** gᵏ for 0 < k < 1, and −gᵏ for k < 0. */
  | { kind: "power"; of: Concave<C>; exponent: C }
  /** −exp(−g). */
  | { kind: "exp"; of: Concave<C> }
  /** m·(2·peak − m), where m = min(g, peak) and peak ≥ 0. */
  | { kind: "bliss"; of: Concave<C>; peak: C }
  /** −sᵏ for k > 1, where s = max(−g, 0) is how far g falls short of 0. */
  | { kind: "shortfall"; of: Concave<C>; exponent: C }
  /** −√(Σwᵢsᵢ²), where sᵢ is how far gᵢ falls short of 0. */
  | { kind: "norm"; terms: Term<C, Concave<C>>[] }
  /** (Σwᵢgᵢᵏ)^(1/k) for k < 1, or Πgᵢ^wᵢ for k = 0. The weights add up to 1. */
  | { kind: "mean"; exponent: C; terms: Term<C, Concave<C>>[] }
  /** −log Σwᵢ·exp(−gᵢ). The weights add up to 1. */
  | { kind: "softmin"; terms: Term<C, Concave<C>>[] };

/** What the shape rules prove: convex preferences, which free disposal makes monotone. */
export interface Preferences<C> {
  /** On the consumption set, the formula is a strictly increasing transform of this. */
  level: Concave<C>;
  /** The consumption set is the non-negative bundles at which all of these are at least 0. */
  needs: Concave<C>[];
}

/** The nodes directly below a node, of either kind of tree. */
export function childrenOf<C>(node: Expression<C>): Expression<C>[];
export function childrenOf<C>(node: Concave<C>): Concave<C>[];
export function childrenOf<C>(node: Expression<C> | Concave<C>): (Expression<C> | Concave<C>)[] {
  if ("terms" in node) return node.terms.map((term) => term.of);
  if ("of" in node) return [node.of];
  if ("branches" in node) return node.branches;
  return "factors" in node ? node.factors : [];
}

export function withChildren<C>(node: Expression<C>, children: Expression<C>[]): Expression<C> {
  if ("terms" in node)
    return { ...node, terms: node.terms.map(({ weight }, i) => ({ weight, of: children[i] })) };
  if ("of" in node) return { ...node, of: children[0] };
  if ("branches" in node) return { ...node, branches: children };
  return "factors" in node ? { ...node, factors: children } : node;
}

/** The good of each mention of one. */
export function goodsIn<C>(node: Expression<C>): number[] {
  return node.kind === "good" ? [node.index] : childrenOf(node).flatMap(goodsIn);
}

/** The goods of which more may be worse, so that the consumer may throw some away. */
export function fallingGoods<C>({ level, needs }: Preferences<C>): number[] {
  const goods = new Set<number>();
  const visit = (node: Concave<C>) => {
    if (node.kind === "minus") goods.add(node.index);
    else childrenOf(node).forEach(visit);
  };
  [level, ...needs].forEach(visit);
  return [...goods].sort((a, b) => a - b);
}
