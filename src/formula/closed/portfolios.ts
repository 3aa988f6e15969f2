import type { Curvature } from "../../numeric/curvature.js";
import { dot, toArray, type Vector } from "../../numeric/vector.js";
import { type BuiltIn, CURVATURE, REBASED, type Utility } from "../../utilities/utility.js";
import { General } from "../general/general.js";
import { zeros } from "../general/ldl.js";
import type { Level } from "../level.js";
import { type Payoffs, searchFor } from "./best-mix.js";

/** A power mean of sums of goods, as log or CRRA utility over the states of the world is. */
export function portfolios(goods: number, level: Level): Portfolios | undefined {
  if (level.kind !== "mean") return undefined;
  const states = level.terms.length;
  const table = zeros(goods * states);
  for (const [s, { of: state }] of level.terms.entries()) {
    const isSum = state.kind === "sum" && state.constant === 0;
    for (const { weight, of } of isSum ? state.terms : [{ weight: 1, of: state }]) {
      if (of.kind !== "good") return undefined;
      table[of.index * states + s] += weight;
    }
  }
  const payoffs = {
    goods,
    table,
    weights: level.terms.map((term) => term.weight),
    exponent: level.exponent,
  };
  let general: General | undefined;
  const fallback = () => {
    general ??= new General(goods, { level, needs: [] });
    return general;
  };
  return new Portfolios(payoffs, fallback, zeros(goods).fill(1));
}

/** Every level's cheapest bundle is a multiple of one mix of assets, which is sought from the last. */
class Portfolios implements BuiltIn {
  readonly shapeProved = true;
  readonly goods: number;
  readonly cap = Infinity;
  private readonly payoffs: Payoffs;
  /** The general method, for free assets and for a start from which the search fails. */
  private readonly fallback: () => General;
  private readonly mix: number[];

  constructor(payoffs: Payoffs, fallback: () => General, mix: number[]) {
    this.goods = payoffs.goods;
    this.payoffs = payoffs;
    this.fallback = fallback;
    this.mix = mix;
  }

  value(bundle: Vector): number {
    return searchFor(this.payoffs).mean(this.payoffs, bundle);
  }

  /** Each contour gets a start of its own, so that one search leaves no trace on another. */
  [REBASED](bundle: Vector): Utility {
    return new Portfolios(this.payoffs, this.fallback, toArray(bundle));
  }

  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    const { payoffs, mix, goods } = this;
    const search = searchFor(payoffs);
    if (search.find(payoffs, prices, mix)) {
      const cost = level / search.mean(payoffs, mix);
      for (let j = 0; j < goods; j++) bundle[j] = cost * mix[j];
      return cost / search.excess;
    }
    const cost = this.fallback().afresh().cheapest(prices, level, bundle);
    for (let j = 0; j < goods; j++) mix[j] = cost > 0 ? bundle[j] : 1;
    return cost;
  }

  [CURVATURE](prices: Vector, bundle: number[]): Curvature | undefined {
    const search = searchFor(this.payoffs);
    const mix = toArray(bundle);
    if (!search.find(this.payoffs, prices, mix))
      return this.fallback().afresh()[CURVATURE](prices, bundle);
    const matrix = search.substitution(mix, dot(prices, bundle));
    return matrix && { matrix };
  }
}
