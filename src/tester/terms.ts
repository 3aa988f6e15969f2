import type { Instance } from "../expenditure/instance.js";
import type { Tangent } from "../numeric/tangent.js";
import { dot, plus, scaled, type Vector } from "../numeric/vector.js";

/** Where a tangent of F comes from: a trade, a budget gap of one sign, or the goods left over. */
export type Term = ConsumerTerm | { leftover: true };

export type ConsumerTerm =
  { consumer: number; bundle: number[]; prices?: Vector } | { consumer: number; sign: number };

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
  const { goods, consumers } = instance.market;
  const { endowment } = consumers[consumer];
  const contour = instance.contour(consumer);
  const bundle = contour.cheapest(prices);
  const slope = new Array<number>(goods);
  for (let j = 0; j < goods; j++) slope[j] = consumers.length * (endowment[j] - bundle[j]);
  const source = { consumer, bundle, prices };
  const substitution = contour.substitution(prices, bundle);
  if (!substitution && !followed) return { slope, source, curve: undefined };
  return {
    slope,
    source,
    curve: {
      at: (point) => tradeTangent(instance, consumer, point, true),
      curvature: substitution,
      scale: consumers.length,
    },
  };
}

/** The tangent of a consumer's budget gap. */
export function budgetTangent(instance: Instance, consumer: number, prices: Vector): Tangent<Term> {
  const net = plus(
    instance.allocation[consumer],
    instance.market.consumers[consumer].endowment,
    -1,
  );
  const sign = dot(net, prices) > 0 ? 1 : -1;
  return { slope: scaled(net, sign), source: { consumer, sign }, curve: undefined };
}

export function leftoverTangent(leftover: number[]): Tangent<Term> {
  return { slope: leftover, source: { leftover: true }, curve: undefined };
}
