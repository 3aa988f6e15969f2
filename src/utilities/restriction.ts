import type { Vector } from "../numeric/vector.js";
import { type BuiltIn, type Held, RESTRICTION, type Utility } from "./utility.js";

/** The entries for the goods that are not held. */
export function narrow<T>(vector: ArrayLike<T>, held: Held): T[] {
  const kept: T[] = [];
  for (let j = 0; j < held.length; j++) if (held[j] === undefined) kept.push(vector[j]);
  return kept;
}

/** A bundle of the goods that are not held, with the held amounts put back. */
export function widen(bundle: Vector, held: Held): number[] {
  let next = 0;
  return held.map((amount) => amount ?? bundle[next++]);
}

/**
 * The same preferences over the goods that are not held. A family stays a closed form. Anything
 * else becomes an oracle, whose values are the original's levels.
 */
export function restrict(utility: BuiltIn, held: Held): Utility {
  const own = Object.hasOwn(utility, "value") ? undefined : utility[RESTRICTION]?.(held);
  if (own) return own;
  const goods = narrow(held, held).length;
  // A closed form need not declare its shape, and its levels are any transform of its values.
  const shape = utility.cheapest ? "quasi-concave" : (utility.shape ?? "concave");
  const { level, gradient } = utility;
  if (utility.cheapest && level) {
    return { goods, shape, value: (bundle) => level.call(utility, widen(bundle, held)) };
  }
  return {
    goods,
    shape,
    value: (bundle) => utility.value(widen(bundle, held)),
    ...(gradient && {
      gradient: (bundle: Vector) => narrow(gradient.call(utility, widen(bundle, held)), held),
    }),
  };
}
