import { childrenOf, type Expression } from "../../expression/tree.js";
import type { Vector } from "../../numeric/vector.js";

/** digits·eᵖᵒʷᵉʳ, which holds what floating point cannot. */
type Wide = [digits: number, power: number];

const narrow = ([digits, power]: Wide) => digits && digits * Math.exp(power);

/**
 * A formula's value where its exponentials overflow and the whole does not, as tanh written with
 * `exp` does. The bundle must be in the consumption set.
 */
export function valueWithoutOverflow(
  tree: Expression<number>,
  constants: number[],
  bundle: Vector,
): number {
  const visit = (node: Expression<number>): Wide => {
    if (node.kind === "good") return [bundle[node.index], 0];
    const inputs = childrenOf(node).map(visit);
    const [[digits, power] = [0, 0]] = inputs;
    switch (node.kind) {
      case "sum": {
        const terms = inputs.map(([a, p], i): Wide => [constants[node.terms[i].weight] * a, p]);
        return sumOf([[constants[node.constant], 0], ...terms]);
      }
      case "product":
        return inputs.reduce(([a, p], [b, q]) => [a * b, p + q]);
      case "power":
        return [digits ** constants[node.exponent], power * constants[node.exponent]];
      case "log":
        return [Math.log(digits) + power, 0];
      case "exp":
        return [1, narrow(inputs[0])];
      case "abs":
        return [Math.abs(digits), power];
      case "bliss": {
        const amount = Math.min(narrow(inputs[0]), constants[node.peak]);
        return [amount * (2 * constants[node.peak] - amount), 0];
      }
      default: {
        const side = node.kind === "min" ? -1 : 1;
        return inputs.reduce((a, b) => (side * sumOf([a, [-b[0], b[1]]])[0] >= 0 ? a : b));
      }
    }
  };
  return narrow(visit(tree));
}

function sumOf(given: Wide[]): Wide {
  const terms = given.filter(([digits]) => digits !== 0);
  const top = terms.reduce((most, [, power]) => Math.max(most, power), terms[0]?.[1] ?? 0);
  return [terms.reduce((all, [digits, power]) => all + digits * Math.exp(power - top), 0), top];
}
