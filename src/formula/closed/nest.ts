import type { Curvature } from "../../numeric/curvature.js";
import type { Vector } from "../../numeric/vector.js";
import { Ces } from "../../utilities/ces.js";
import { leontief } from "../../utilities/leontief.js";
import { Linear } from "../../utilities/linear.js";
import { type BuiltIn, CURVATURE, type Utility } from "../../utilities/utility.js";
import type { Level } from "../level.js";

/** A good, by its index, or a composite of goods. */
export type Commodity = number | Nest;

/** scale·h + shift, where h is the amount of a commodity. */
export interface Part {
  of: Commodity;
  scale: number;
  shift: number;
}

/** An amount that includes a subsistence need is raised by this factor, lest rounding eat the rest. */
export const ABOVE_NEED = 1 + 2 ** -48;

/** Reads the parts of one formula, and sees that no good is in two of them. */
export class PartReader {
  private readonly used = new Set<number>();
  private nests = 0;

  read(node: Level): Part | undefined {
    if (node.kind === "good") {
      if (this.used.has(node.index)) return undefined;
      this.used.add(node.index);
      return { of: node.index, scale: 1, shift: 0 };
    }
    if (node.kind === "min") {
      const parts = this.readAll(node.branches);
      if (!parts?.every((part) => part.shift === 0)) return undefined;
      return this.nest(leontief({ requirements: parts.map(() => 1) }), 0, parts, 0);
    }
    if (node.kind !== "sum" && node.kind !== "mean") return undefined;
    const parts = this.readAll(node.terms.map((term) => term.of));
    if (!parts?.length) return undefined;
    const weights = node.terms.map((term) => term.weight);
    if (node.kind === "mean") {
      if (parts.some((part) => part.shift > 0)) return undefined;
      return this.nest(new Ces(weights, node.exponent), 1 / (1 - node.exponent), parts, 0);
    }
    const shift = parts.reduce((all, part, i) => all + weights[i] * part.shift, node.constant);
    if (parts.length === 1) return { of: parts[0].of, scale: weights[0] * parts[0].scale, shift };
    return this.nest(
      new Linear(weights),
      0,
      parts.map((part) => ({ ...part, shift: 0 })),
      shift,
    );
  }

  private readAll(nodes: Level[]): Part[] | undefined {
    const parts = nodes.map((node) => this.read(node));
    return parts.includes(undefined) ? undefined : (parts as Part[]);
  }

  private nest(family: Utility, elasticity: number, parts: Part[], shift: number): Part {
    return {
      of: new Nest(family, elasticity, parts, scratchFor(this.nests++, parts.length)),
      scale: 1,
      shift,
    };
  }
}

/** A number for each part of a nest. All consumers share them, since one is asked at a time. */
interface Scratch {
  inputs: Float64Array;
  /** After `price`: what one unit of the nest takes of each part, before its scale. */
  recipe: Float64Array;
}

const scratches = new Map<string, Scratch>();

function scratchFor(nest: number, parts: number): Scratch {
  const key = `${nest} ${parts}`;
  const scratch = scratches.get(key) ?? {
    inputs: new Float64Array(parts),
    recipe: new Float64Array(parts),
  };
  scratches.set(key, scratch);
  return scratch;
}

/**
 * A composite good: a family that is homogeneous of degree 1, applied to what its parts have above
 * their subsistence needs. Any amount of it costs a fixed sum plus a constant price a unit.
 */
export class Nest {
  /** After `price`: the cost of the needs within it. */
  fixed = 0;
  private readonly family: Utility & Required<Pick<Utility, "cheapest">>;
  private readonly elasticity: number;
  private readonly parts: Commodity[];
  private readonly scales: number[];
  private readonly needs: number[];
  private readonly scratch: Scratch;

  constructor(family: Utility, elasticity: number, parts: Part[], scratch: Scratch) {
    this.family = family as Nest["family"];
    this.elasticity = elasticity;
    this.parts = parts.map((part) => part.of);
    this.scales = parts.map((part) => part.scale);
    this.needs = parts.map((part) => -part.shift / part.scale);
    this.scratch = scratch;
  }

  /** How much of it a bundle makes, or −∞ below subsistence. */
  amount(bundle: Vector): number {
    const { parts, scales, needs, family } = this;
    const { inputs } = this.scratch;
    for (let i = 0; i < parts.length; i++) {
      inputs[i] = scales[i] * (amountOf(parts[i], bundle) - needs[i]);
      if (inputs[i] < 0) return -Infinity;
    }
    return family.level ? family.level(inputs) : family.value(inputs);
  }

  /** The cost of one more unit. The methods below then work at these prices. */
  price(prices: Vector): number {
    const { parts, scales, needs } = this;
    const { inputs, recipe } = this.scratch;
    let fixed = 0;
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      const price = typeof part === "number" ? prices[part] : part.price(prices);
      fixed += price * needs[i] + (typeof part === "number" ? 0 : part.fixed);
      inputs[i] = price / scales[i];
    }
    this.fixed = fixed;
    return this.family.cheapest(inputs, 1, recipe);
  }

  /** Writes the cheapest way to make an amount into a bundle. */
  fill(amount: number, bundle: Float64Array): void {
    const { parts } = this;
    for (let i = 0; i < parts.length; i++) fill(parts[i], this.takes(i, amount), bundle);
  }

  /** Adds the substitution within an amount of it, and `response` for its own answer to prices. */
  bend(amount: number, response: number, substitution: Substitution): void {
    const { inputs, recipe } = this.scratch;
    const price = inputs.reduce((all, own, i) => all + own * recipe[i], 0);
    const start = substitution.size;
    for (const [i, part] of this.parts.entries()) {
      const spent = inputs[i] * recipe[i];
      substitution.addPart(
        part,
        this.takes(i, amount),
        this.elasticity * amount * spent,
        spent / price,
      );
    }
    substitution.addGroup(start, response - this.elasticity * amount * price);
  }

  /** For a nest of goods alone: what each answers to prices, at a cheapest bundle. */
  response(prices: Vector, bundle: Vector): number[] | undefined {
    const response = new Array<number>(prices.length).fill(0);
    for (let i = 0; i < this.parts.length; i++) {
      const part = this.parts[i];
      if (typeof part !== "number") return undefined;
      response[part] = this.elasticity * prices[part] * Math.max(0, bundle[part] - this.needs[i]);
    }
    return response;
  }

  private takes(part: number, amount: number): number {
    const above = (amount * this.scratch.recipe[part]) / this.scales[part];
    return this.needs[part] > 0 ? (this.needs[part] + above) * ABOVE_NEED : above;
  }
}

export function amountOf(commodity: Commodity, bundle: Vector): number {
  return typeof commodity === "number" ? bundle[commodity] : commodity.amount(bundle);
}

export function fill(commodity: Commodity, amount: number, bundle: Float64Array): void {
  if (typeof commodity === "number") bundle[commodity] = amount;
  else commodity.fill(amount, bundle);
}

/**
 * Builds −pᵢpⱼ·∂yᵢ/∂pⱼ for nested groups of goods. Each group adds a multiple of vvᵀ, where v holds
 * its goods' shares of what more is spent on it.
 */
export class Substitution {
  readonly matrix: Float64Array;
  private readonly goods: number;
  private readonly order: number[] = [];
  private readonly shares: number[] = [];

  constructor(goods: number) {
    this.goods = goods;
    this.matrix = new Float64Array(goods * goods);
  }

  /** The number of goods added so far. */
  get size(): number {
    return this.order.length;
  }

  /** Adds an amount of a commodity, which takes `share` of what more is spent on its group. */
  addPart(commodity: Commodity, amount: number, response: number, share: number): void {
    const start = this.size;
    if (typeof commodity === "number") {
      this.order.push(commodity);
      this.shares.push(1);
      this.addGroup(start, response);
    } else commodity.bend(amount, response, this);
    for (let a = start; a < this.size; a++) this.shares[a] *= share;
  }

  /** Adds weight·vvᵀ for the goods from `start` on. */
  addGroup(start: number, weight: number): void {
    const { order, shares, matrix, goods } = this;
    for (let a = start; a < order.length; a++) {
      for (let b = start; b <= a; b++) {
        const at = order[a] > order[b] ? order[a] * goods + order[b] : order[b] * goods + order[a];
        matrix[at] += weight * shares[a] * shares[b];
      }
    }
  }
}

/** Preferences that are one composite good: nested CES, Stone-Geary and the like. */
export class Nested implements BuiltIn {
  readonly goods: number;
  readonly cap = Infinity;
  private readonly nest: Nest;

  constructor(goods: number, nest: Nest) {
    this.goods = goods;
    this.nest = nest;
  }

  value(bundle: Vector): number {
    return this.nest.amount(bundle);
  }

  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    const { nest } = this;
    const price = nest.price(prices);
    for (let j = 0; j < this.goods; j++) bundle[j] = 0;
    nest.fill(level, bundle);
    return nest.fixed + price * level;
  }

  [CURVATURE](prices: Vector, bundle: number[]): Curvature | undefined {
    const { nest } = this;
    const response = nest.response(prices, bundle);
    if (response) return { response };
    const amount = nest.amount(bundle);
    const substitution = new Substitution(this.goods);
    nest.price(prices);
    nest.bend(amount, 0, substitution);
    return { matrix: substitution.matrix };
  }
}
