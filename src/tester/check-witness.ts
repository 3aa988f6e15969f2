import type { Allocation, AnyEconomy } from "../economy/economy.js";
import { consumerLabel } from "../economy/market.js";
import { Instance } from "../expenditure/instance.js";
import { InputError } from "../input/error.js";
import { readNumber, readVector } from "../input/read.js";
import { type Mixture, mixtureBound } from "../numeric/tangent.js";
import { plus, scaled } from "../numeric/vector.js";
import { readWitnessWith } from "./read-witness.js";
import type { CheckOptions, Witness } from "./types.js";

/**
 * How far from 1 the weights may add up. They are divided by their sum, so this costs no rigour.
 */
const WEIGHT_ROUNDING = 1e-9;
/**
 * A bundle that rounding has left just short is enlarged by this share, and the bound pays for it.
 */
const BUNDLE_ROUNDING = 1e-12;

export type WitnessCheck =
  | {
      valid: true;
      /** The allocation is not ε-Walrasian for any ε below this. A useless witness gives ≤ 0. */
      epsilon: number;
    }
  | { valid: false; reason: string };

/** What a witness proves. It takes two values of a utility for each trade, and sums: no search. */
export function checkWitness(
  economy: AnyEconomy,
  allocation: Allocation,
  witness: Witness,
  options?: CheckOptions,
): WitnessCheck {
  return checkWitnessIn(new Instance(economy, allocation, options), witness);
}

/** The same for a validated economy. The witness may be anything. */
export function checkWitnessIn(instance: Instance, given: Witness): WitnessCheck {
  const { goods, consumers } = instance.market;
  let witness: Witness;
  try {
    witness = readWitnessWith(given, consumers.length, {
      weight: (value, path, signed) => readNumber(value, path, signed ? "finite" : "non-negative"),
      bundle: (bundle, path) => readVector(bundle, path, "non-negative", goods),
    });
  } catch (error) {
    if (error instanceof InputError) return { valid: false, reason: error.message };
    throw error;
  }
  return weighWitness(instance, witness);
}

/** The proof itself, for a witness of the right shape. */
export function weighWitness(instance: Instance, witness: Witness): WitnessCheck {
  const { market, allocation } = instance;
  const { consumers } = market;
  const count = consumers.length;
  const terms = [...witness.trades, ...witness.budgets];
  const total = terms.reduce((all, { weight }) => all + Math.abs(weight), witness.leftover ?? 0);
  if (witness.trades.some(({ weight, bundle }) => !(Math.min(weight, ...bundle) >= 0))) {
    return { valid: false, reason: "A trade is negative." };
  }
  if (!(Math.abs(total - 1) <= WEIGHT_ROUNDING)) {
    return { valid: false, reason: `The weights add up to ${total} in absolute value, not to 1.` };
  }

  const surplus: Mixture<undefined> = [];
  const add = (weight: number, slope: number[]) =>
    surplus.push({ weight: weight / total, tangent: { slope, source: undefined } });
  for (const [k, { consumer, weight, bundle }] of witness.trades.entries()) {
    const contour = instance.contour(consumer);
    const good = [bundle, scaled(bundle, 1 + BUNDLE_ROUNDING)].find((y) => contour.contains(y));
    if (contour.satiated || !good) {
      const fault = good ? "is satiated, so has no better trade" : "prefers the allocated bundle";
      const reason = `witness.trades[${k}]: ${consumerLabel(market, consumer)} ${fault}.`;
      return { valid: false, reason };
    }
    add(weight, scaled(plus(consumers[consumer].endowment, good, -1), count));
  }
  for (const { consumer, weight } of witness.budgets) {
    add(weight, plus(allocation[consumer], consumers[consumer].endowment, -1));
  }
  if (witness.leftover && instance.leftover) add(witness.leftover, instance.leftover);
  const epsilon = mixtureBound(surplus, instance.numeraire);
  if (epsilon === -Infinity && instance.numeraire.includes(0)) return { valid: true, epsilon: 0 };
  return Number.isFinite(epsilon)
    ? { valid: true, epsilon }
    : { valid: false, reason: "Its bundles are too large to add up." };
}
