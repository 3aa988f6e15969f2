import { type Concave, childrenOf } from "../../expression/tree.js";
import { functionsOf } from "./decide.js";
import { FRACTIONS } from "./fractions.js";
import { type Arithmetic, dot, Imprecise, type Real, sumOf } from "./real.js";

/** A function that is concave, because each node is concave and non-decreasing in its children. */
export type Tree = Concave<Real>;

/** A node's value, given its children's, and its slope in each child where all bases are positive. */
interface Step {
  value: Real;
  slopes(): Real[];
}

/** An affine function that is nowhere below a node: its height at a point, and its parts. */
export interface Tangent {
  node: Tree;
  height: Real;
  parts: Tangent[];
  slopes: Real[];
  /** It is the tangent of a base that is not positive at the point, and not of the whole tree. */
  ofBase?: true;
}

const hasBases = ({ kind }: Tree) => kind === "log" || kind === "power" || kind === "mean";

/** The value at a bundle, with `undefined` for −∞. */
export function heightOf(node: Tree, bundle: Real[], numbers: Arithmetic): Real | undefined {
  if ("index" in node) return leafOf(node, bundle, numbers);
  const inputs: Real[] = [];
  for (const child of childrenOf(node)) {
    const input = heightOf(child, bundle, numbers);
    if (!input || (hasBases(node) && input.isNegative())) return undefined;
    inputs.push(input);
  }
  return stepOf(node, inputs, numbers)?.value;
}

/**
 * The tangent at a point, by the chain rule. A minimum is at most any average of its branches, so
 * `shares` may give one for each minimum in turn. Without them it takes the first lowest branch.
 */
export function tangentOf(
  node: Tree,
  point: Real[],
  numbers: Arithmetic,
  shares?: Iterator<Real[], undefined>,
): Tangent {
  if ("index" in node) return { node, height: leafOf(node, point, numbers), parts: [], slopes: [] };
  const parts: Tangent[] = [];
  for (const child of childrenOf(node)) {
    const part = tangentOf(child, point, numbers, shares);
    if (part.ofBase) return part;
    if (hasBases(node) && !part.height.isPositive()) return { ...part, ofBase: true };
    parts.push(part);
  }
  const inputs = parts.map(({ height }) => height);
  if (node.kind === "min") {
    const slopes = shares?.next().value ?? (stepOf(node, inputs, numbers) as Step).slopes();
    // The branch that was chosen may not be the lowest, so the height must be that branch's too.
    return { node, height: dot(slopes, inputs), parts, slopes };
  }
  const step = stepOf(node, inputs, numbers) as Step;
  return { node, height: step.value, parts, slopes: step.slopes() };
}

/** Adds `factor` times a tangent's slope in each good to `totals`. */
export function addSlopes({ node, parts, slopes }: Tangent, factor: Real, totals: Real[]): void {
  if (node.kind === "good") totals[node.index] = totals[node.index].plus(factor);
  if (node.kind === "minus") totals[node.index] = totals[node.index].minus(factor);
  for (let k = 0; k < parts.length; k++) addSlopes(parts[k], factor.times(slopes[k]), totals);
}

/**
 * Whether no bundle gives more than this one, whose height is finite. It goes by the tree, so that
 * an irrational cap is never compared with itself.
 */
export function isAtCap(node: Tree, bundle: Real[], numbers: Arithmetic): boolean {
  if ("index" in node) return false;
  const capped = (child: Tree) => isAtCap(child, bundle, numbers);
  const height = (child: Tree) => heightOf(child, bundle, numbers) as Real;
  const reaches = (child: Tree, level: Real) => !height(child).minus(level).isNegative();
  if (node.kind === "bliss") return capped(node.of) || reaches(node.of, node.peak);
  if (node.kind === "shortfall" || node.kind === "norm")
    return childrenOf(node).every((child) => capped(child) || reaches(child, numbers.zero));
  if (node.kind !== "min") return childrenOf(node).every(capped);
  const caps = new Set(node.branches.filter(capped));
  if (caps.size === 0) return false;
  const lowest = Array.from(caps, height).reduce((a, b) => a.min(b));
  return node.branches.every((branch) => caps.has(branch) || reaches(branch, lowest));
}

function leafOf(
  node: Extract<Tree, { index: number }>,
  bundle: Real[],
  { zero }: Arithmetic,
): Real {
  return node.kind === "good" ? bundle[node.index] : zero.minus(bundle[node.index]);
}

/** Each kind of node, on inputs whose bases are not negative. `undefined` is −∞. */
function stepOf(
  node: Exclude<Tree, { index: number }>,
  inputs: Real[],
  numbers: Arithmetic,
): Step | undefined {
  const { zero, one } = numbers;
  const functions = functionsOf(numbers);
  const weights = "terms" in node ? node.terms.map(({ weight }) => weight) : [];
  const [input] = inputs;
  switch (node.kind) {
    case "sum":
      return { value: dot([one, ...weights], [node.constant, ...inputs]), slopes: () => weights };
    case "min": {
      const value = inputs.reduce((a, b) => a.min(b));
      const slopes = () => {
        const lowest = inputs.flatMap((g, k) => (g.isClearOf(value) ? [] : [k]));
        // Any branch gives a true plane. But the evidence means the one that fractions would find.
        if (lowest.length > 1 && numbers !== FRACTIONS) throw new Imprecise();
        return inputs.map((_, k) => (k === lowest[0] ? one : zero));
      };
      return { value, slopes };
    }
    case "log":
      if (!input.isPositive()) return undefined;
      return { value: functions.log(input), slopes: () => [one.over(input)] };
    case "power": {
      const rising = node.exponent.isPositive();
      if (!input.isPositive()) return rising ? { value: zero, slopes: () => [] } : undefined;
      const power = functions.power(input, node.exponent);
      const value = rising ? power : zero.minus(power);
      return { value, slopes: () => [node.exponent.times(value).over(input)] };
    }
    case "exp": {
      const rest = functions.exp(zero.minus(input));
      return { value: zero.minus(rest), slopes: () => [rest] };
    }
    case "bliss": {
      const held = input.min(node.peak);
      const short = zero.minus(input.minus(node.peak).min(zero));
      return { value: held.times(node.peak.plus(short)), slopes: () => [short.shifted(1)] };
    }
    case "shortfall": {
      if (!input.isNegative()) return { value: zero, slopes: () => [zero] };
      const value = zero.minus(functions.power(zero.minus(input), node.exponent));
      return { value, slopes: () => [node.exponent.times(value).over(input)] };
    }
    case "norm": {
      const shorts = inputs.map((g) => zero.minus(g.min(zero)));
      const pulls = shorts.map((short, k) => weights[k].times(short));
      const squares = dot(pulls, shorts);
      if (!squares.isPositive()) return { value: zero, slopes: () => inputs.map(() => zero) };
      const length = functions.power(squares, one.shifted(-1));
      return { value: zero.minus(length), slopes: () => pulls.map((pull) => pull.over(length)) };
    }
    case "softmin": {
      const least = extreme(inputs, -1);
      const terms = inputs.map((g, k) => weights[k].times(functions.exp(least.minus(g))));
      const total = sumOf(terms);
      const value = least.minus(functions.log(total));
      return { value, slopes: () => terms.map((term) => term.over(total)) };
    }
    case "mean":
      return meanOf(weights, inputs, node.exponent, numbers);
  }
}

/** The power mean. It is homogeneous, so dividing by the input that dominates keeps it in range. */
function meanOf(weights: Real[], inputs: Real[], exponent: Real, numbers: Arithmetic): Step {
  const { zero, one } = numbers;
  const functions = functionsOf(numbers);
  const rising = exponent.isPositive();
  const unit = extreme(inputs, rising ? 1 : -1);
  if (!(rising ? inputs.some(isPositive) : inputs.every(isPositive))) {
    return { value: zero, slopes: () => [] };
  }
  const raised = (g: Real, power: Real) =>
    g === unit ? one : g.isPositive() ? functions.power(g.over(unit), power) : zero;
  if (!rising && !exponent.isNegative()) {
    const value = inputs.reduce((all, g, k) => all.times(raised(g, weights[k])), unit);
    return { value, slopes: () => inputs.map((g, k) => weights[k].times(value).over(g)) };
  }
  const terms = inputs.map((g, k) => weights[k].times(raised(g, exponent)));
  const total = sumOf(terms);
  const value = unit.times(functions.power(total, one.over(exponent)));
  return { value, slopes: () => inputs.map((g, k) => terms[k].over(total).times(value.over(g))) };
}

const isPositive = (x: Real) => x.isPositive();

/** About the largest input, or with −1 the smallest. Any other would be as right, but less exact. */
function extreme(inputs: Real[], direction: 1 | -1): Real {
  const sizes = inputs.map((input) => direction * input.estimate());
  return inputs[sizes.reduce((best, size, k) => (size > sizes[best] ? k : best), 0)];
}
