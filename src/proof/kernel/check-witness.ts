import { shapeAssumed } from "./check-prices.js";
import { decide, Invalid, lazily } from "./decide.js";
import type { Economy } from "./economy.js";
import type { EpsilonClaim, WitnessEvidence } from "./format.js";
import { type Arithmetic, type Real, sumOf, type Written } from "./real.js";
import { compare, isPositive } from "./written.js";

/**
 * Proves that the allocation is not ε-Walrasian below the claim's `lower` bound, or else at its
 * `epsilon` itself. Prices that passed would value each of the witness's terms at ε or less, and a
 * strictly better trade at less, so the same would hold of their average v. But v ≥ ε·numeraire.
 */
export function checkNo(economy: Economy, claim: EpsilonClaim, witness: WitnessEvidence): void {
  const { trades, budgets, leftover = 0 } = witness;
  if ([...trades, ...budgets, { weight: leftover }].every(({ weight }) => !compare(weight, 0))) {
    throw new Invalid("evidence.witness: It has no weight other than 0.");
  }
  for (const [k, { consumer, bundle, better }] of trades.entries()) {
    const path = `evidence.witness.trades[${k}]`;
    checkBetter(economy, consumer, better ?? bundle, `${path}.${better ? "better" : "bundle"}`);
    if (!better) continue;
    // Concavity makes every bundle between the two strictly better, so this one is a limit of such.
    if (!economy.utilities[consumer].concave) throw shapeAssumed(economy, consumer);
    const who = economy.consumerLabel(consumer);
    const isAsGood = (numbers: Arithmetic) =>
      economy.preferences(consumer, numbers).isAsGood(bundle.map(numbers.of));
    if (!decide(isAsGood, () => `whether ${path}.bundle is as good for ${who}`)) {
      throw new Invalid(`${path}.bundle: It is worse for ${who} than the allocated bundle.`);
    }
  }

  const strictTrade = trades.some(({ weight, better }) => !better && isPositive(weight));
  const tieSuffices = strictTrade || claim.lower !== undefined;
  const terms = lazily((numbers) => ({
    average: averageOf(economy, witness, numbers),
    numeraire: economy.numeraire(claim.numeraire, numbers),
  }));
  for (let j = 0; j < economy.goods; j++) {
    const isEnough = (numbers: Arithmetic) => {
      const { average, numeraire } = terms(numbers);
      const spare = average[j].minus(numbers.of(claim.lower ?? claim.epsilon).times(numeraire[j]));
      return tieSuffices || !numeraire[j].isPositive() ? !spare.isNegative() : spare.isPositive();
    };
    const good = economy.goodLabel(j);
    if (!decide(isEnough, () => `whether the witness leaves enough of ${good} over`)) {
      throw new Invalid(`evidence.witness: It leaves too little of ${good} over to refute this ε.`);
    }
  }
}

/** v = h·Σλ(ω − y) + Σμ(x − ω) + ν·(supply − Σx), over the sum of the weights' magnitudes. */
export function averageOf(economy: Economy, witness: WitnessEvidence, numbers: Arithmetic): Real[] {
  const { of, zero } = numbers;
  const less = (a: Real[], b: Real[]) => a.map((amount, j) => amount.minus(b[j]));
  const terms = [
    ...witness.trades.map(({ consumer, weight, bundle }) => {
      const sold = less(economy.endowment(consumer, numbers), bundle.map(of));
      return { weight, amounts: sold.map((amount) => amount.times(of(economy.count))) };
    }),
    ...witness.budgets.map(({ consumer, weight }) => {
      const bought = less(economy.bundle(consumer, numbers), economy.endowment(consumer, numbers));
      return { weight, amounts: bought };
    }),
  ];
  if (witness.leftover)
    terms.push({ weight: witness.leftover, amounts: economy.leftover(numbers) });
  const weights = terms.map(({ weight }) => of(weight));
  const total = sumOf(weights.map((weight) => (weight.isNegative() ? zero.minus(weight) : weight)));
  return Array.from({ length: economy.goods }, (_, j) =>
    sumOf(terms.map(({ amounts }, k) => weights[k].times(amounts[j]))).over(total),
  );
}

/** Proves that a consumer strictly prefers a bundle to their allocated one. It needs no convexity. */
export function checkBetter(economy: Economy, consumer: number, bundle: Written[], path: string) {
  const who = economy.consumerLabel(consumer);
  const isBetter = (numbers: Arithmetic) =>
    economy.preferences(consumer, numbers).isBetter(bundle.map(numbers.of));
  if (!decide(isBetter, () => `whether ${path} is better for ${who}`))
    throw new Invalid(`${path}: It is no better for ${who} than the allocated bundle.`);
  // If the formula could fall, a part of the allocated bundle might be better still.
  const { concave, rises } = economy.utilities[consumer];
  if (!concave && !rises?.()) throw shapeAssumed(economy, consumer);
}
