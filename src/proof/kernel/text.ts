import type { Syntax } from "../../expression/tree.js";
import { functionsOf } from "./decide.js";
import { type Arithmetic, greatest, magnitude, type Real, sumOf } from "./real.js";

/**
 * A formula's text, worked out as a calculator would. It shares nothing with the shape rules but the
 * parser. It throws `Imprecise` at a pole, and at a base that is not clearly positive.
 */
export function calculate(node: Syntax, named: (name: string) => Real, numbers: Arithmetic): Real {
  const { zero, one } = numbers;
  const functions = functionsOf(numbers);
  const value = (part: Syntax) => calculate(part, named, numbers);
  const raised = (base: Real, exponent: Real) =>
    !base.isPositive() && !base.isNegative() && exponent.isPositive()
      ? zero
      : functions.power(base, exponent);
  switch (node.kind) {
    case "numeral":
      return numbers.of(node.text);
    case "name":
      return named(node.name);
    case "sum":
      return sumOf(
        node.operands.map(({ of, inverse }) => (inverse ? zero.minus(value(of)) : value(of))),
      );
    case "product":
      return node.operands.reduce(
        (all, { of, inverse }) => (inverse ? all.over(value(of)) : all.times(value(of))),
        one,
      );
    case "power": {
      const base = value(node.base);
      const isSquare = node.exponent.kind === "numeral" && node.exponent.text === "2";
      return isSquare ? base.times(base) : raised(base, value(node.exponent));
    }
    case "sqrt":
      return raised(value(node.of), one.shifted(-1));
    case "log":
      return functions.log(value(node.of));
    case "exp":
      return functions.exp(value(node.of));
    case "abs":
      return magnitude(value(node.of), numbers);
    case "min":
      return node.branches.map(value).reduce((a, b) => a.min(b));
    case "max":
      return greatest(node.branches.map(value), numbers);
  }
}
