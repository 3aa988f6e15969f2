import { rowOf } from "../economy/market.js";
import type { Tangent } from "../numeric/tangent.js";
import type { Vector } from "../numeric/vector.js";
import type { Instance } from "./instance.js";

/** Where a tangent of F comes from: a consumer's trade, or their budget gap of one sign. */
export type Term = { consumer: number; bundle: number[] } | { consumer: number; sign: number };

/**
 * The tangent of h times a consumer's saving, whose slope is h times their cheapest trade. Once a
 * consumer has been seen to substitute, they are followed through any corner that comes later.
 */
export function tradeTangent(
  instance: Instance,
  consumer: number,
  prices: Vector,
  followed = false,
): Tangent<Term> {
  const { goods, endowments, consumers } = instance.market;
  const contour = instance.contour(consumer);
  const bundle = contour.cheapest(prices);
  const slope = new Array<number>(goods);
  for (let j = 0; j < goods; j++) {
    slope[j] = consumers.length * (endowments[consumer * goods + j] - bundle[j]);
  }
  const source = { consumer, bundle };
  const substitution = contour.substitution(prices, bundle);
  if (!substitution && !followed) return { slope, source, curve: undefined };
  return {
    slope,
    source,
    curve: {
      at: (point) => tradeTangent(instance, consumer, point, true),
      addCurvature: (weight, matrix) => substitution?.(weight * consumers.length, matrix),
    },
  };
}

/** A consumer's spending less their income, or for `sign` −1 the reverse. */
export function budgetTangent(instance: Instance, consumer: number, sign: number): Tangent<Term> {
  const { goods, endowments } = instance.market;
  const owned = rowOf(endowments, consumer, goods);
  const slope = rowOf(instance.allocation, consumer, goods).map((x, j) => sign * (x - owned[j]));
  return { slope, source: { consumer, sign }, curve: undefined };
}
