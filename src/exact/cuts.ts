import type { Deadline } from "../input/deadline.js";
import type { ExactWitness } from "./check-witness.js";
import type { ExactInstance } from "./instance.js";
import {
  combine,
  type Integers,
  published,
  publishedVector,
  type Ratio,
  whole,
} from "./rational.js";

/**
 * A linear function slope·p that F never falls below: a consumer's trade, their budget gap of one
 * sign, or the value of the goods left over.
 */
export type Cut = { slope: Integers } & (
  | { consumer: number; bundle: Integers }
  | { consumer: number; sign: number }
  | { leftover: true }
);

/** A cut with its multiplier, before the multipliers are scaled to add up to 1. */
export type Weighted = [Cut, Ratio];

export function tradeCut({ agents }: ExactInstance, consumer: number, bundle: Integers): Cut {
  const count = BigInt(agents.length);
  const slope = combine(agents[consumer].owned, whole(count), bundle, whole(-count));
  return { consumer, bundle, slope };
}

export function budgetCut({ agents }: ExactInstance, consumer: number, sign: number): Cut {
  const { numerators, denominator } = agents[consumer].net;
  const slope = { numerators: numerators.map((x) => BigInt(sign) * x), denominator };
  return { consumer, sign, slope };
}

export function toWitness(weighted: Weighted[], deadline: Deadline): ExactWitness {
  const common = weighted.reduce(
    (all, [, { denominator }]) => (all % denominator ? all * denominator : all),
    1n,
  );
  const weights = weighted.map(
    ([, { numerator, denominator }]) => numerator * (common / denominator),
  );
  const denominator = weights.reduce((all, weight) => all + weight);
  const witness: ExactWitness = { trades: [], budgets: [] };
  for (const [k, [cut]] of weighted.entries()) {
    deadline.enforce();
    const weight = published({
      numerator: weights[k] * BigInt("sign" in cut ? cut.sign : 1),
      denominator,
    });
    if ("leftover" in cut) witness.leftover = weight;
    else if ("sign" in cut) witness.budgets.push({ consumer: cut.consumer, weight });
    else
      witness.trades.push({ consumer: cut.consumer, weight, bundle: publishedVector(cut.bundle) });
  }
  return witness;
}
