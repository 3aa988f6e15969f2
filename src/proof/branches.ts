import { Fraction } from "../exact/fraction.js";
import { childrenOf } from "../expression/tree.js";
import { cheapestWithin, fractionOf, sharesOf } from "./exactly.js";
import { heightOf, type Tree } from "./kernel/concave.js";
import { FRACTIONS } from "./kernel/fractions.js";
import type { Real } from "./kernel/real.js";

/** A branch of a piecewise-linear family: constant + Σ slope·z[good]. */
interface Line {
  constant: Fraction;
  terms: { good: number; slope: Fraction }[];
}

/**
 * The shares of each minimum's branches whose plane bounds the least cost exactly, for a consumer
 * who is not satiated. They are the multipliers of the least-cost program. There are none if free
 * goods alone can do better.
 */
export function sharesOfBranches(
  tree: Tree,
  bundle: Real[],
  prices: Fraction[],
): Fraction[][] | undefined {
  const level = fractionOf(heightOf(tree, bundle, FRACTIONS) as Real);
  if (tree.kind === "sum") return sharesOfSegments(childrenOf(tree).map(linesOf), level, prices);
  const lines = linesOf(tree);
  let weights = multipliersOf(lines, level, prices);
  if (weights.every(({ n }) => n === 0n)) {
    // Doing as well is free. Doing better is not, if some piece is met and needs a dear good.
    const binds = ({ constant, terms }: Line) =>
      constant.lte(level) && terms.every(({ good }) => prices[good].n > 0n);
    if (!lines.some(binds)) return undefined;
    weights = lines.map((line) => new Fraction(binds(line) ? 1 : 0));
  }
  return [sharesOf(weights)];
}

function multipliersOf(lines: Line[], level: Fraction, prices: Fraction[]): Fraction[] {
  // Leontief's pieces have a good each and pass through 0, so they need no program.
  const goods = new Set(lines.map(({ terms }) => terms[0]?.good));
  const isRay = ({ constant, terms }: Line) => terms.length === 1 && constant.n === 0n;
  if (goods.size === lines.length && lines.every(isRay)) {
    return lines.map(({ terms: [{ good, slope }] }) => prices[good].div(slope));
  }
  const rows = lines.map(({ constant, terms }) => {
    const slopes = prices.map(() => new Fraction(0));
    for (const { good, slope } of terms) slopes[good] = slope;
    return { slopes, bound: level.sub(constant) };
  });
  return cheapestWithin(rows, prices).multipliers;
}

/**
 * Buys segments in order of cost until the level is passed. The last one gives the worth of money,
 * and so each good's marginal utility, which is an average of two neighbouring slopes.
 */
function sharesOfSegments(lists: Line[][], level: Fraction, prices: Fraction[]) {
  const slopes = lists.map((lines) => lines.map(({ terms }) => terms[0]?.slope ?? new Fraction(0)));
  const steps = lists.flatMap((lines, j) =>
    lines.flatMap(({ terms }, k) =>
      terms[0] ? [{ j, k, cost: prices[j].div(slopes[j][k]) }] : [],
    ),
  );
  steps.sort((a, b) => a.cost.compare(b.cost) || a.k - b.k);
  const heights = lists.map(() => new Fraction(0));
  let short = level;
  const last = steps.find(({ j, k }) => {
    if (k === lists[j].length - 1) return true;
    const drop = slopes[j][k].sub(slopes[j][k + 1]);
    if (drop.n === 0n) return false;
    const { constant } = lists[j][k];
    const height = constant.add(slopes[j][k].mul(lists[j][k + 1].constant.sub(constant).div(drop)));
    short = short.sub(height.sub(heights[j]));
    heights[j] = height;
    return short.lt(0);
  });
  if (!last || last.cost.n === 0n) return undefined;
  return slopes.map((own, j) => {
    const marginal = prices[j].div(last.cost);
    const k = own.findIndex((slope) => slope.lte(marginal));
    const shares = own.map(() => new Fraction(0));
    if (k > 0) shares[k - 1] = marginal.sub(own[k]).div(own[k - 1].sub(own[k]));
    shares[k] = new Fraction(1).sub(shares[k - 1] ?? 0);
    return shares;
  });
}

function linesOf(minimum: Tree): Line[] {
  return (childrenOf(minimum) as Extract<Tree, { kind: "sum" }>[]).map(({ constant, terms }) => ({
    constant: fractionOf(constant),
    terms: terms.map(({ weight, of }) => ({
      good: (of as Extract<Tree, { kind: "good" }>).index,
      slope: fractionOf(weight),
    })),
  }));
}
