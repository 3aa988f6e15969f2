import type { Coalition } from "../coalitions/coalition.js";
import type { ExactWitness } from "../exact/check-witness.js";
import { toFloat } from "../exact/rational.js";
import { scaled } from "../numeric/vector.js";
import type { Witness } from "../tester/types.js";
import { mergeTrades } from "../tester/witness.js";
import { fractionOf, totalOf, writeFraction } from "./exactly.js";
import { holds } from "./holds.js";
import { keptOf } from "./kept.js";
import { averageOf } from "./kernel/check-witness.js";
import type { Economy } from "./kernel/economy.js";
import type { EpsilonClaim, MemberEvidence, WitnessEvidence } from "./kernel/format.js";
import { FRACTIONS } from "./kernel/fractions.js";
import type { Real, Written } from "./kernel/real.js";
import type { Subject } from "./subject.js";

/** Multiples of the supply, in which to look for any bundle that is better than the allocated. */
const HELPINGS = [1, 1e3, 1e10, 1e100];

/**
 * A search's trades are as good as the allocated bundles up to rounding. These are strictly better,
 * paid for out of what the witness leaves over beyond the claim's ε, with the first of the `lifts`,
 * as a share of that, which is enough.
 */
export function liftedWitness(
  subject: Subject,
  claim: EpsilonClaim,
  given: Witness,
  lifts: number[],
) {
  const { economy } = subject;
  const share = (weight: number) => Math.max(-1, Math.min(1, weight));
  const witness: WitnessEvidence = {
    trades: given.trades.map((trade) => ({ ...trade, weight: share(trade.weight) })),
    budgets: given.budgets.map(({ consumer, weight }) => ({ consumer, weight: share(weight) })),
    ...(given.leftover && { leftover: share(given.leftover) }),
  };
  const numeraire = economy.numeraire(claim.numeraire, FRACTIONS);
  const spare = averageOf(economy, witness, FRACTIONS).map((amount, j) => {
    const beyond = amount.minus(numeraire[j].times(FRACTIONS.of(claim.epsilon)));
    return Math.max(0, beyond.estimate()) / economy.count;
  });
  for (const [k, { consumer, bundle }] of given.trades.entries()) {
    const keep = (offered: number[]) => keptBy(subject, consumer, offered);
    const lifted = lifts
      .map((lift) => keep(bundle.map((amount, j) => amount + lift * spare[j])))
      .find((candidate) => isBetter(economy, consumer, candidate));
    witness.trades[k].bundle = lifted ?? keep(bundle);
    if (!lifted) Object.assign(witness.trades[k], betterFor(economy, consumer, keep));
  }
  return witness;
}

/** The greatest ε below which a witness refutes the allocation, rounded down. */
export function lowerBoundOf(
  economy: Economy,
  claim: EpsilonClaim,
  witness: WitnessEvidence,
): Real {
  const numeraire = economy.numeraire(claim.numeraire, FRACTIONS);
  return averageOf(economy, witness, FRACTIONS)
    .flatMap((amount, j) => (numeraire[j].isPositive() ? [amount.over(numeraire[j])] : []))
    .reduce((a, b) => a.min(b));
}

/** An exact witness, with one trade for each consumer. Its ties are kept as they are. */
export function exactWitness(economy: Economy, given: ExactWitness): WitnessEvidence {
  const positive = given.trades.filter(({ weight }) => weight.n > 0n);
  const trades = [...new Set(positive.map(({ consumer }) => consumer))].map((consumer) => {
    const own = positive.filter((trade) => trade.consumer === consumer);
    const total = totalOf(own.map(({ weight }) => weight));
    const bundle = own[0].bundle.map((_, j) =>
      writeFraction(totalOf(own.map((trade) => trade.bundle[j].mul(trade.weight))).div(total)),
    );
    const better = !isBetter(economy, consumer, bundle) && betterFor(economy, consumer);
    return { consumer, weight: writeFraction(total), bundle, ...better };
  });
  const budgets = given.budgets.map(({ consumer, weight }) => ({
    consumer,
    weight: writeFraction(weight),
  }));
  return { trades, budgets, ...(given.leftover && { leftover: writeFraction(given.leftover) }) };
}

/** A coalition's members, with whatever rounding has let them overuse taken back. */
export function membersOf(subject: Subject, { members }: Coalition): MemberEvidence[] {
  const { economy } = subject;
  const merged = mergeTrades(members.map(({ copies, ...rest }) => ({ ...rest, weight: copies })));
  const endowments = merged.map(({ consumer }) => economy.endowment(consumer, FRACTIONS));
  const factors = endowments[0].map((_, j) => {
    const over = (amountOf: (k: number) => Real) =>
      totalOf(merged.map(({ weight }, k) => fractionOf(amountOf(k)).mul(BigInt(weight))));
    const [owned, used] = [
      over((k) => endowments[k][j]),
      over((k) => FRACTIONS.of(merged[k].bundle[j])),
    ];
    return used.gt(owned) ? toFloat(owned.div(used)) * (1 - 8 * Number.EPSILON) : 1;
  });
  return merged.map(({ consumer, weight, bundle }) => ({
    consumer,
    copies: weight,
    bundle: keptBy(
      subject,
      consumer,
      bundle.map((amount, j) => amount * factors[j]),
    ),
  }));
}

function isBetter(economy: Economy, consumer: number, bundle: Written[]): boolean {
  return holds((numbers) =>
    economy.preferences(consumer, numbers).isBetter(bundle.map(numbers.of)),
  );
}

/** The kernel values a bundle of the evidence as it stands, so the best part of it is named. */
function keptBy(subject: Subject, consumer: number, bundle: number[]): number[] {
  if (!subject.economy.utilities[consumer].falls) return bundle;
  return keptOf(subject.inFloats.instance, consumer, bundle);
}

function betterFor(economy: Economy, consumer: number, keep = (bundle: number[]) => bundle) {
  const supply = economy.supply(FRACTIONS).map((total) => total.estimate());
  for (const helping of HELPINGS) {
    const offered = scaled(supply, 2 * helping);
    const better = offered.every(Number.isFinite) && keep(offered);
    if (better && isBetter(economy, consumer, better)) return { better };
  }
  return undefined;
}
