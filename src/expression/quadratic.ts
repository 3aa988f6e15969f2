import type { Algebra } from "./algebra.js";
import type { Expression, Span, Sum, Term } from "./tree.js";

/** The place of the constant among the goods of a form. It comes last. */
const UNIT = Number.MAX_SAFE_INTEGER;

/** An affine function: its slope in each good, and its constant at `UNIT`. */
type Form<C> = Map<number, C>;

/** The two affine factors of a term of degree 2, such as x·(10 − y) or (x − y)². */
export function factorsOf<C>(node: Expression<C>, algebra: Algebra<C>) {
  const isSquare = node.kind === "power" && algebra.is(node.exponent, 2);
  const factors = isSquare ? [node.of, node.of] : node.kind === "product" ? node.factors : [];
  return factors.length === 2 ? factors : undefined;
}

export function isAffine<C>(node: Expression<C>): boolean {
  if (node.kind === "sum") return node.terms.every(({ of }) => of.kind === "good");
  return node.kind === "good";
}

/**
 * A sum with its polynomial of degree 2 rewritten as squares, if that is convex (with a `side` of 1)
 * or concave (with −1). The squares then have weights of that sign. If `isWhole`, they take in the
 * linear terms too, and it fails where some are left over.
 *
 * This is an LDLᵀ factorisation. Each of its decisions is the sign of a constant.
 */
export function completeSquares<C>(
  sum: Sum<C>,
  side: number,
  isWhole: boolean,
  algebra: Algebra<C>,
): Sum<C> | undefined {
  const { zero, one, add, subtract, multiply, divide, sign } = algebra.arithmetic;
  const unit: Form<C> = new Map([[UNIT, one]]);
  const products = [{ weight: sum.constant, forms: [unit, unit] }];
  const terms: Term<C, Expression<C>>[] = [];
  for (const { weight, of } of sum.terms) {
    const factors = of.kind === "good" ? [of] : factorsOf(of, algebra);
    if (!factors?.every(isAffine)) terms.push({ weight, of });
    else products.push({ weight, forms: [...factors.map((f) => formOf(f, one)), unit] });
  }

  // Most sums that fail do so along the diagonal, which spares multiplying out long factors.
  const rise = (form: Form<C>) => [...form].reduce((a, [j, b]) => (j < UNIT ? add(a, b) : a), zero);
  const bends = products.map(({ weight, forms: [f, g] }) =>
    multiply(weight, multiply(rise(f), rise(g))),
  );
  if (sign(bends.reduce(add)) === -side) return undefined;

  // Row j holds the coefficient of xⱼ·xₖ for each k ≥ j.
  const rows = new Map<number, Form<C>>([[UNIT, new Map()]]);
  const change = (j: number, k: number, by: C, apply = add) => {
    const [low, high] = j < k ? [j, k] : [k, j];
    for (const at of [j, k]) if (!rows.has(at)) rows.set(at, new Map());
    const row = rows.get(low) as Form<C>;
    row.set(high, apply(row.get(high) ?? zero, by));
  };
  for (const { weight, forms } of products)
    for (const [j, a] of forms[0])
      for (const [k, b] of forms[1]) change(j, k, multiply(multiply(weight, a), b));

  const two = add(one, one);
  for (const j of [...rows.keys()].sort((a, b) => a - b).slice(0, -1)) {
    const row = rows.get(j) as Form<C>;
    const [pivot = zero, linear = zero] = [row.get(j), row.get(UNIT)];
    if (!isWhole && sign(linear) !== 0) terms.push({ weight: linear, of: goodAt(j, sum) });
    const others = [...row]
      .filter(([k, entry]) => k > j && (isWhole || k < UNIT) && sign(entry) !== 0)
      .sort(([a], [b]) => a - b);
    if (sign(pivot) === 0 && others.length === 0) continue;
    if (sign(pivot) !== side) return undefined;
    const slopes: Form<C> = new Map([[j, one]]);
    for (const [k, entry] of others) slopes.set(k, divide(entry, multiply(two, pivot)));
    for (const [k, entry] of others) {
      change(k, k, divide(multiply(entry, slopes.get(k) as C), two), subtract);
      for (const [l, slope] of slopes) if (l > k) change(k, l, multiply(entry, slope), subtract);
    }
    const of = expressionOf(slopes, zero, sum);
    terms.push({ weight: pivot, of: { kind: "power", of, exponent: two, ...spanOf(sum) } });
  }
  return { ...sum, constant: rows.get(UNIT)?.get(UNIT) as C, terms };
}

function formOf<C>(node: Expression<C>, one: C): Form<C> {
  if (node.kind === "good") return new Map([[node.index, one]]);
  const { terms, constant } = node as Sum<C>;
  const slopes = terms.map(({ weight, of }) => [(of as { index: number }).index, weight] as const);
  return new Map([...slopes, [UNIT, constant]]);
}

function expressionOf<C>(form: Form<C>, zero: C, span: Span): Expression<C> {
  const terms = [...form].flatMap(([j, weight]) =>
    j < UNIT ? [{ weight, of: goodAt<C>(j, span) }] : [],
  );
  if (form.size === 1) return terms[0].of;
  return { kind: "sum", constant: form.get(UNIT) ?? zero, terms, ...spanOf(span) };
}

function goodAt<C>(index: number, span: Span): Expression<C> {
  return { kind: "good", index, ...spanOf(span) };
}

function spanOf({ start, end }: Span): Span {
  return { start, end };
}
