import { type Algebra, effectsOf, hasBases, isConstant } from "./algebra.js";
import { flatten } from "./flatten.js";
import { completeSquares, factorsOf, isAffine } from "./quadratic.js";
import { childrenOf, type Expression, type Sum, withChildren } from "./tree.js";

/** A power is known to be even up to this exponent. */
const LARGEST_EVEN_POWER = 64;

/**
 * Reads the parts of a formula that are defined whatever the signs within them: a quadratic that
 * bends the consumer's way, and an even power that does not help them, which is a distance and not
 * a subsistence need. No value changes.
 *
 * `effect` is 1 where a larger value of the node helps, −1 where it hurts, and 0 where it may do
 * either. `isBase` says that the node must not be negative.
 */
export function readSquares<C>(
  node: Expression<C>,
  algebra: Algebra<C>,
  effect: number,
  isBase = false,
): Expression<C> {
  const { one, sign } = algebra.arithmetic;
  const given = algebra.asSum(node);
  const collected = collect(given, algebra, effect, isBase);
  const terms = (collected ?? given).terms.map(({ weight, of }) => {
    const own = effect * sign(weight);
    const effects = effectsOf(of, algebra);
    const children = childrenOf(of).map((child, i) =>
      readSquares(child, algebra, own * effects[i], hasBases(of)),
    );
    const read = withChildren(of, children);
    if (read.kind === "product") return { weight, of: algebra.product(read.factors, read) };
    if (read.kind === "abs") return { weight, of: algebra.absolute(read.of, read) };
    if (read.kind !== "power" || own * effects[0] > 0 || !isEven(read.exponent, algebra))
      return { weight, of: read };
    return { weight, of: { ...read, of: flatten(algebra.absolute(read.of, read.of), algebra) } };
  });
  const { constant } = collected ?? given;
  const isBare = terms.length === 1 && terms[0].weight === one && sign(constant) === 0;
  return flatten(isBare ? terms[0].of : { ...given, constant, terms }, algebra);
}

/** The sum with its terms of degree 2 as squares that all hurt, if it can be written so. */
function collect<C>(sum: Sum<C>, algebra: Algebra<C>, effect: number, isBase: boolean) {
  const { sign } = algebra.arithmetic;
  const quadratic = sum.terms.filter(({ of }) => factorsOf(of, algebra)?.every(isAffine));
  if (quadratic.length === 0) return undefined;

  // A base that hurts must never be negative, or throwing goods away could leave the consumption set.
  const isPlain = quadratic.every(
    ({ weight, of }) => of.kind === "power" && sign(weight) * effect < 0,
  );
  const isShifted = !(sign(sum.constant) >= 0) || sum.terms.some(({ of }) => of.kind === "good");
  if (isBase && effect < 0 && (isShifted || !isPlain)) {
    const whole = completeSquares(sum, 1, true, algebra);
    if (whole && sign(whole.constant) >= 0) return whole;
  }
  // Squares that are written as such keep more digits, and a few long ones would fill a matrix.
  if (isPlain) return undefined;
  const squared = withProductsAsSquares(sum, algebra, effect);
  if (squared) return squared;
  if (effect) return completeSquares(sum, -effect, false, algebra);
  return completeSquares(sum, 1, false, algebra) ?? completeSquares(sum, -1, false, algebra);
}

/** Multiplies out each (ac + b)(a′c + b′), if every term of degree 2 is one that hurts. */
function withProductsAsSquares<C>(sum: Sum<C>, algebra: Algebra<C>, effect: number) {
  const { one, add, sign } = algebra.arithmetic;
  const terms: Sum<C>["terms"] = [];
  for (const term of sum.terms) {
    const isQuadratic = factorsOf(term.of, algebra)?.every(isAffine);
    const found = isQuadratic ? parabolaOf(term, algebra) : undefined;
    if (isQuadratic && !(found && sign(found.square) * effect < 0)) return undefined;
    if (!found || term.of.kind === "power") {
      terms.push(term);
      continue;
    }
    const { of, square, linear, constant } = found;
    const { start, end } = term.of;
    terms.push(
      { weight: square, of: { kind: "power", of, exponent: add(one, one), start, end } },
      { weight: one, of: { ...algebra.scaled(linear, of), constant } },
    );
  }
  return algebra.asSum(flatten({ ...sum, terms }, algebra));
}

/** square·c² + linear·c + constant, where c is `of`. */
export interface Parabola<C> {
  of: Expression<C>;
  square: C;
  linear: C;
  constant: C;
}

/** Expands a term w·(ac + b)², or w·(ac + b)(a′c + b′), for any expression c. */
export function parabolaOf<C>(
  { weight, of }: Sum<C>["terms"][number],
  algebra: Algebra<C>,
): Parabola<C> | undefined {
  const { add, multiply } = algebra.arithmetic;
  const factors = factorsOf(of, algebra);
  if (!factors || factors.some(isConstant)) return undefined;
  const [f, g] = factors.map((factor) =>
    algebra.affine(of.kind === "power" && factor.kind === "abs" ? factor.of : factor),
  );
  if (!algebra.same(f.of, g.of)) return undefined;
  const cross = add(multiply(f.slope, g.intercept), multiply(g.slope, f.intercept));
  return {
    of: f.of,
    square: multiply(weight, multiply(f.slope, g.slope)),
    linear: multiply(weight, cross),
    constant: multiply(weight, multiply(f.intercept, g.intercept)),
  };
}

/** Whether an exponent is a positive even number. */
export function isEven<C>(exponent: C, algebra: Algebra<C>): boolean {
  for (let even = 2; even <= LARGEST_EVEN_POWER; even += 2) {
    const order = algebra.compare(exponent, algebra.arithmetic.numeral(String(even)));
    if (!(order > 0)) return order === 0;
  }
  return false;
}
