import { InputError } from "../input/error.js";
import { readWitnessWith, type WitnessOf } from "../tester/read-witness.js";
import type { AnyExactEconomy, ExactAllocation } from "./economy.js";
import { Fraction } from "./fraction.js";
import { type ExactCheckOptions, type ExactInstance, readInstance } from "./instance.js";
import {
  brief,
  CERTIFICATE_DIGITS,
  type ExactNumber,
  nonNegative,
  readExact,
  readExactVector,
} from "./numbers.js";
import { compare, integerDot, published, ratioOf, toIntegers, toRatio } from "./rational.js";

/** A witness as `checkWitness` defines it, in fractions. */
export type ExactWitness<N = Fraction> = WitnessOf<N>;

export type ExactWitnessCheck =
  | {
      valid: true;
      /** The allocation is not ε-Walrasian for any ε below this. */
      epsilon: Fraction;
      /** Whether some trade is strictly better for its consumer, which refutes this very ε too. */
      strict: boolean;
    }
  | { valid: false; reason: string };

/** What a witness proves, exactly. */
export function checkWitnessExact(
  economy: AnyExactEconomy,
  allocation: ExactAllocation,
  witness: ExactWitness<ExactNumber>,
  options?: ExactCheckOptions,
): ExactWitnessCheck {
  const instance = readInstance(economy, allocation, options);
  try {
    return checkWitnessIn(
      instance,
      readExactWitness(witness, instance.agents.length, instance.numeraire.length),
    );
  } catch (error) {
    if (error instanceof InputError) return { valid: false, reason: error.message };
    throw error;
  }
}

export function checkWitnessIn(
  { agents, numeraire, leftover, deadline }: ExactInstance,
  witness: ExactWitness,
): ExactWitnessCheck {
  const { trades, budgets } = witness;
  const weights = toIntegers([
    ...[...trades, ...budgets].map(({ weight }) => weight),
    witness.leftover ?? new Fraction(0),
  ]);
  const total = weights.numerators.reduce(
    (all, weight) => all + (weight < 0n ? -weight : weight),
    0n,
  );
  if (total !== weights.denominator) {
    const found = brief(published({ numerator: total, denominator: weights.denominator }));
    return { valid: false, reason: `The weights add up to ${found} in absolute value, not to 1.` };
  }

  let strict = false;
  for (const [k, { consumer, weight, bundle }] of trades.entries()) {
    deadline.enforce();
    const { preferences, level, satiated } = agents[consumer];
    const value = preferences.value(bundle);
    if (satiated || value.lt(level)) {
      const fault = satiated
        ? "is satiated, so has no better trade"
        : "prefers the allocated bundle";
      return { valid: false, reason: `witness.trades[${k}]: consumer ${consumer} ${fault}.` };
    }
    strict ||= weight.n > 0n && value.gt(level);
  }

  // v = h·Σλᵢ(ωᵢ − yᵢ) + Σμᵢ(xᵢ − ωᵢ) + ν·r, where r is what the allocation leaves over.
  const surplus = leftover.map((left, j) => {
    deadline.enforce();
    const { numerators, denominator } = toIntegers([
      ...trades.map(({ consumer, bundle }) =>
        agents[consumer].endowment[j].sub(bundle[j]).mul(agents.length),
      ),
      ...budgets.map(({ consumer }) =>
        agents[consumer].bundle[j].sub(agents[consumer].endowment[j]),
      ),
      left,
    ]);
    const numerator = integerDot(numerators, weights.numerators);
    return { numerator, denominator: denominator * weights.denominator };
  });
  // A good that the numeraire lacks can have any price, so a shortage of it proves nothing.
  if (surplus.some(({ numerator }, j) => numerator < 0n && numeraire[j].n === 0n)) {
    return { valid: true, epsilon: published(new Fraction(0)), strict: false };
  }
  const least = numeraire
    .flatMap((unit, j) => (unit.n > 0n ? ratioOf(surplus[j], toRatio(unit)) : []))
    .reduce((a, b) => (compare(b, a) < 0 ? b : a));
  return { valid: true, epsilon: published(least), strict };
}

export function readExactWitness(
  witness: ExactWitness<ExactNumber>,
  count: number,
  goods?: number,
): ExactWitness {
  return readWitnessWith(witness, count, {
    weight: (value, path, signed) => {
      const weight = readExact(value, path, CERTIFICATE_DIGITS);
      return published(signed ? weight : nonNegative(weight, path));
    },
    bundle: (bundle, path) =>
      readExactVector(bundle, path, goods ?? bundle?.length, CERTIFICATE_DIGITS).map(published),
  });
}
