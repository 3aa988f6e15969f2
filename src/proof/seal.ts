import type { Coalition } from "../coalitions/coalition.js";
import type { EquilibriumResult } from "../equilibrium/index.js";
import type { ExactResult } from "../exact/index.js";
import { dot, scaled } from "../numeric/vector.js";
import { epsilonAt } from "../tester/check-prices.js";
import type { SmallestEpsilon, TestResult } from "../tester/types.js";
import { writeFraction } from "./exactly.js";
import type { EpsilonClaim } from "./kernel/format.js";
import { FRACTIONS, type FractionInterval } from "./kernel/fractions.js";
import type { Written } from "./kernel/real.js";
import { compare } from "./kernel/written.js";
import { epsilonOf, evidenceAt, exactPlanes, isSatiated } from "./planes.js";
import { type Document, floatOf, type Sealed, Subject, type SubjectOptions } from "./subject.js";
import { exactWitness, liftedWitness, lowerBoundOf, membersOf } from "./trades.js";

// Each function here turns a search's result into a certificate, and has the kernel check it.

/** The significant digits of a measured bound. The search's own tolerance leaves about nine. */
const BOUND_DIGITS = 12;
/** What is added to an estimate of ε, as shares of all value, until the kernel agrees with it. */
const MARGINS = [1e-13, 1e-11, 1e-9];
/** A verdict can spend freely on making its trades strictly better, which is quicker to check. */
const AMPLE_LIFTS = [0.5, 0];
/** A lower bound loses what it spends. */
const SPARING_LIFTS = [0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6, 1e-4, 1e-2, 0.5];
/** An equilibrium's ε is all rounding. */
const EQUILIBRIUM_DIGITS = 2;
/** Floating point counts a consumer just short of a cap as satiated. This share more gets there. */
const TO_CAP = 1e-11;
/** Planes aim for the search's ε to within this share of all value. */
const AIM = 1e-11;

export function sealTest(subject: Subject, epsilon: Written, result: TestResult): Sealed {
  const { economy, terms } = subject;
  const claim = { verdict: result.verdict, epsilon, ...terms };
  if (result.verdict === "undecided") return subject.sealed(claim, {});
  if (result.verdict === "not-walrasian") {
    return subject.sealed(claim, {
      witness: liftedWitness(subject, claim, result.witness, AMPLE_LIFTS),
    });
  }
  const aim = (result.upper + floatOf(epsilon)) / 2;
  return subject.sealed(claim, evidenceAt(economy, subject.inFloats.instance, result.prices, aim));
}

export function sealExact(subject: Subject, epsilon: Written, result: ExactResult): Sealed {
  const { economy, terms } = subject;
  const claim = { verdict: result.verdict, epsilon, ...terms };
  if (result.verdict === "not-walrasian") {
    return subject.sealed(claim, { witness: exactWitness(economy, result.witness) });
  }
  const planes = exactPlanes(economy, result.prices);
  return subject.sealed(claim, { prices: result.prices.map(writeFraction), planes });
}

/** Both bounds on the smallest ε. They are the kernel's, and a hair wider than the search's. */
export function sealBounds(subject: Subject, result: SmallestEpsilon): Sealed {
  const { economy, terms } = subject;
  const zero: EpsilonClaim = { verdict: "not-walrasian", epsilon: 0, ...terms };
  const witness = liftedWitness(subject, zero, result.witness, SPARING_LIFTS);
  const lower = (lowerBoundOf(economy, zero, witness) as FractionInterval).roundedDown(
    BOUND_DIGITS,
  );
  // A search that ran out of time may not have looked at everyone.
  const { prices, upper } = result;
  const about = upper < Infinity ? upper : epsilonAt(subject.inFloats.instance, prices);
  return sealPrices(subject, prices, about, BOUND_DIGITS, (claim, evidence) =>
    compare(lower, 0) > 0
      ? subject.sealed({ ...claim, lower }, { ...evidence, witness })
      : subject.sealed(claim, evidence),
  );
}

/** The least ε, to so many digits, that can be proved at prices for which a search found `about`. */
export function sealPrices(
  subject: Subject,
  given: number[],
  about: number,
  digits: number,
  seal = (claim: EpsilonClaim, evidence: ReturnType<typeof evidenceAt>) =>
    subject.sealed(claim, evidence),
): Sealed {
  const { economy, terms } = subject;
  const { instance } = subject.inFloats;
  const value = dot(given, instance.market.supply) / dot(given, instance.numeraire);
  const evidence = evidenceAt(economy, instance, given, about + AIM * value);
  const estimate = Math.max(about, epsilonOf(economy, instance, evidence.prices, evidence.planes));
  let sealed: Sealed | undefined;
  for (const margin of MARGINS) {
    const epsilon = FRACTIONS.of(estimate + margin * value).roundedUp(digits);
    sealed = seal({ verdict: "walrasian", epsilon, ...terms }, evidence);
    if (sealed.verification.status !== "invalid") break;
  }
  return sealed as Sealed;
}

/** An equilibrium, with the allocation that was found in place of any that the document had. */
export function sealEquilibrium(
  document: Document,
  { numeraire }: SubjectOptions,
  { allocation, prices, epsilon }: EquilibriumResult,
): Sealed {
  const found = new Subject({ ...document, allocation }, { numeraire });
  const isShort = (i: number) =>
    found.inFloats.instance.contour(i).satiated && !isSatiated(found.economy, i);
  const topped = allocation.map((bundle, i) => (isShort(i) ? scaled(bundle, 1 + TO_CAP) : bundle));
  const isSame = topped.every((bundle, i) => bundle === allocation[i]);
  const subject = isSame ? found : new Subject({ ...document, allocation: topped }, { numeraire });
  return sealPrices(subject, prices, epsilon, EQUILIBRIUM_DIGITS);
}

export function sealCoalition(subject: Subject, coalition: Coalition): Sealed {
  const members = membersOf(subject, coalition);
  const replicas = members.reduce((most, { copies }) => Math.max(most, copies), 1);
  const disposal = subject.terms.freeDisposal && { freeDisposal: true };
  return subject.sealed(
    { verdict: "blocked", size: coalition.size, replicas, ...disposal },
    { members },
  );
}
