import { childrenOf, type Expression } from "../../expression/tree.js";
import type { Vector } from "../../numeric/vector.js";
import { valueWithoutOverflow } from "./wide.js";

type Node = Expression<number>;

/** Stands in for an amount of 0 where the formula is then 0/0, as x·y/(x + y) is. */
const TRACE = 1e-100;

/** A step aside from a kink, relative to each amount. */
const ASIDE = 2 ** -44;

/** The square of a larger exponential, which a quotient's slope needs, is beyond floating point. */
const LARGEST_POWER = 300;
/** The relative step of a central difference. */
const STEP = 2 ** -17;

/** A formula's own value and exact derivatives, for one consumer's constants. */
export class Written {
  private readonly tree: Node;
  readonly constants: number[];
  /** The value of each part at the last bundle, kept only while a gradient is taken. */
  private seen: Map<Node, number> | undefined;
  private isTied = false;
  private overflows = false;
  /** The first base found negative at the last bundle. */
  outside: Node | undefined;

  constructor(tree: Node, constants: number[]) {
    this.tree = tree;
    this.constants = constants;
  }

  value(bundle: Vector): number {
    this.outside = undefined;
    this.overflows = false;
    let value = this.valueOf(this.tree, bundle);
    if (this.overflows && !this.outside)
      value = valueWithoutOverflow(this.tree, this.constants, bundle);
    if (Number.isNaN(value) && !this.outside) value = this.valueOf(this.tree, withTraces(bundle));
    return this.outside ? -Infinity : value;
  }

  /** At a kink it is one branch's. `onGood` is told what each mention of a good contributes. */
  gradient(
    bundle: Vector,
    onGood?: (node: Node & { kind: "good" }, slope: number) => void,
  ): number[] {
    const attempt = (at: Vector) => {
      const gradient = new Array<number>(at.length).fill(0);
      this.seen = new Map();
      this.valueOf(this.tree, at);
      this.spread(this.tree, 1, this.seen, (node, slope) => {
        gradient[node.index] += slope;
        onGood?.(node, slope);
      });
      this.seen = undefined;
      return gradient;
    };
    this.isTied = this.overflows = false;
    let gradient = attempt(bundle);
    // Huge parts that cancel leave the chain rule nothing to work with.
    if (this.overflows && Math.abs(this.value(bundle)) < Math.exp(LARGEST_POWER / 2))
      return this.differences(bundle);
    // Every minimum and maximum must break a tie the same way, as they do just beside it.
    if (this.isTied)
      gradient = attempt(
        Array.from(bundle, (amount, j) => amount * (1 + ASIDE * Math.sqrt(j)) + TRACE * j),
      );
    if (!gradient.some(Number.isNaN)) return gradient;
    // Outside the consumption set more of any good may help, and no slope is finite.
    const nearby = attempt(withTraces(bundle));
    return gradient.map((slope, j) => [slope, nearby[j]].find((s) => !Number.isNaN(s)) ?? Infinity);
  }

  /** The value of any part. */
  valueOf(node: Node, bundle: Vector): number {
    const value = this.compute(node, bundle);
    this.seen?.set(node, value);
    return value;
  }

  private differences(bundle: Vector): number[] {
    return Array.from(withTraces(bundle), (amount, j) => {
      const [less, more] = [1 - STEP, 1 + STEP].map((factor) =>
        this.value(Array.from(bundle, (other, k) => (k === j ? factor * amount : other))),
      );
      return (more - less) / (2 * STEP * amount);
    });
  }

  private compute(node: Node, bundle: Vector): number {
    const { constants } = this;
    switch (node.kind) {
      case "good":
        return bundle[node.index];
      case "sum": {
        let total = 0;
        for (const { weight, of } of node.terms) {
          const value = this.valueOf(of, bundle);
          if (constants[weight] !== 0) total += constants[weight] * value;
        }
        return total + constants[node.constant];
      }
      case "product":
        return node.factors.reduce(
          (product, factor, i) =>
            product *
            (i === node.numerator ? this.valueOf(factor, bundle) : this.base(factor, bundle)),
          1,
        );
      case "abs":
        return Math.abs(this.valueOf(node.of, bundle));
      case "power":
        return this.base(node.of, bundle) ** constants[node.exponent];
      case "log":
        return Math.log(this.base(node.of, bundle));
      case "exp": {
        const power = this.valueOf(node.of, bundle);
        this.overflows ||= power > LARGEST_POWER && power < Infinity;
        return Math.exp(power);
      }
      case "bliss": {
        const amount = Math.min(this.valueOf(node.of, bundle), constants[node.peak]);
        return amount * (2 * constants[node.peak] - amount);
      }
      default:
        return node.branches
          .map((branch) => this.valueOf(branch, bundle))
          .reduce((a, b) => (node.kind === "min" ? Math.min(a, b) : Math.max(a, b)));
    }
  }

  private base(node: Node, bundle: Vector): number {
    const value = this.valueOf(node, bundle);
    if (value < 0) this.outside ??= node;
    // Adding 0 turns −0 into 0, whose negative powers are +∞.
    return value + 0;
  }

  /** The chain rule, from the top down: `slope` is the formula's derivative in this node. */
  private spread(
    node: Node,
    slope: number,
    seen: Map<Node, number>,
    onGood: (node: Node & { kind: "good" }, slope: number) => void,
  ): void {
    if (node.kind === "good") {
      onGood(node, slope);
      return;
    }
    const children = childrenOf(node);
    const inputs = children.map((child) => seen.get(child) as number);
    for (const [i, partial] of this.partials(node, inputs, seen.get(node) as number).entries()) {
      if (partial !== 0) this.spread(children[i], slope * partial, seen, onGood);
      else if (!Number.isFinite(slope) && node.kind === "product")
        this.spread(children[i], Number.NaN, seen, onGood);
    }
  }

  private partials(node: Node, inputs: number[], value: number): number[] {
    const { constants } = this;
    switch (node.kind) {
      case "sum":
        return node.terms.map(({ weight }) => constants[weight]);
      case "product":
        return productsOfOthers(inputs);
      case "power":
        return [constants[node.exponent] * (inputs[0] + 0) ** (constants[node.exponent] - 1)];
      case "log":
        return [1 / inputs[0]];
      case "exp":
        return [value];
      case "abs":
        return [Math.sign(inputs[0])];
      case "bliss":
        return [2 * Math.max(0, constants[node.peak] - inputs[0])];
      default: {
        const chosen = inputs.indexOf(value);
        this.isTied ||= chosen !== inputs.lastIndexOf(value);
        return inputs.map((_, i) => (i === chosen ? 1 : 0));
      }
    }
  }
}

function withTraces(bundle: Vector): number[] {
  return Array.from(bundle, (amount) => amount || TRACE);
}

/** For each factor, the product of the rest. It does not divide, since a factor may be 0. */
function productsOfOthers(factors: number[]): number[] {
  const products = [1];
  for (let i = 1; i < factors.length; i++) products.push(products[i - 1] * factors[i - 1]);
  for (let i = factors.length - 1, after = 1; i >= 0; after *= factors[i--]) products[i] *= after;
  return products;
}
