import { basesOf, isBase } from "../../expression/algebra.js";
import { childrenOf, type Expression } from "../../expression/tree.js";
import { functionsOf } from "./decide.js";
import { type Arithmetic, dot, greatest, magnitude, type Real } from "./real.js";

// A formula as it was written, of whatever shape.

/**
 * The formula's own value, or `undefined` where a base is negative. It has no infinities, so at a
 * pole, such as log 0, it throws `Imprecise`.
 */
export function valueAt(
  node: Expression<Real>,
  bundle: Real[],
  numbers: Arithmetic,
): Real | undefined {
  if (node.kind === "good") return bundle[node.index];
  const inputs: Real[] = [];
  for (const child of childrenOf(node)) {
    const input = valueAt(child, bundle, numbers);
    if (!input || (isBase(node, inputs.length) && input.isNegative())) return undefined;
    inputs.push(input);
  }
  const { zero, one } = numbers;
  const functions = functionsOf(numbers);
  const [input] = inputs;
  switch (node.kind) {
    case "sum":
      return dot([one, ...node.terms.map(({ weight }) => weight)], [node.constant, ...inputs]);
    case "product":
      return inputs.reduce((a, b) => a.times(b), one);
    case "power":
      if (!input.isPositive() && node.exponent.isPositive()) return zero;
      return functions.power(input, node.exponent);
    case "log":
      return functions.log(input);
    case "exp":
      return functions.exp(input);
    case "min":
      return inputs.reduce((a, b) => a.min(b));
    case "max":
      return greatest(inputs, numbers);
    case "abs":
      return magnitude(input, numbers);
    case "bliss": {
      const held = input.min(node.peak);
      return held.times(node.peak.shifted(1).minus(held));
    }
  }
}

/** Whether a bundle is in the formula's consumption set. */
export function isInside(node: Expression<Real>, bundle: Real[], numbers: Arithmetic): boolean {
  return basesOf(node).every((base) => {
    // These are never negative, and the bases within them have their own turn.
    if (base.kind === "power" || (base.kind === "product" && !("numerator" in base))) return true;
    return valueAt(base, bundle, numbers)?.isNegative() === false;
  });
}

/**
 * Whether no bundle gives a formula a higher value than this one does, or with a `side` of −1 a
 * lower. It decides a cap such as min(x·y, 2), whose concave form compares two square roots.
 */
export function isAtEnd(
  node: Expression<Real>,
  side: number,
  bundle: Real[],
  numbers: Arithmetic,
): boolean {
  const atEnd = (child: Expression<Real>, way = side) => isAtEnd(child, way, bundle, numbers);
  const wayOf = (factor: Real) => (factor.isNegative() ? -side : side);
  const value = (child: Expression<Real>) => valueAt(child, bundle, numbers) as Real;
  if (node.kind === "good" || node.kind === "abs" || "numerator" in node) return false;
  if (node.kind === "sum") return node.terms.every(({ weight, of }) => atEnd(of, wayOf(weight)));
  if (node.kind === "power") return atEnd(node.of, wayOf(node.exponent));
  if (node.kind === "bliss" && side > 0 && !value(node.of).minus(node.peak).isNegative())
    return true;
  if (node.kind !== "min" || side < 0) return childrenOf(node).every((child) => atEnd(child));
  const caps = node.branches.filter((branch) => atEnd(branch));
  if (caps.length === 0) return false;
  return !value(node)
    .minus(caps.map(value).reduce((a, b) => a.min(b)))
    .isNegative();
}
