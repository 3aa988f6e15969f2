import { type Coalition, checkCoalition } from "../coalitions/index.js";
import { readPrices } from "../economy/numeraire.js";
import { testAllocationExact } from "../exact/index.js";
import { InputError } from "../input/error.js";
import { readObject } from "../input/read.js";
import { SETTINGS } from "../input/settings.js";
import type { Vector } from "../numeric/vector.js";
import { epsilonAt } from "../tester/check-prices.js";
import { smallestEpsilon, testAllocation } from "../tester/index.js";
import type { SearchOptions, TestResult } from "../tester/types.js";
import type { Certificate } from "./kernel/format.js";
import type { Written } from "./kernel/real.js";
import { readAmount } from "./kernel/written.js";
import { sealBounds, sealCoalition, sealExact, sealPrices, sealTest } from "./seal.js";
import {
  asNumeral,
  type Document,
  documentOf,
  floatOf,
  type Sealed,
  Subject,
  type SubjectOptions,
} from "./subject.js";

const SUBJECT = ["numeraire", "freeDisposal", "rebalance"];
/** The digits of the ε that is claimed for given prices. */
const PRICE_DIGITS = 6;
export const NOT_BORNE_OUT = "The result could not be proved for the numbers as they are written.";

export interface CertifyBoundsOptions
  extends SubjectOptions,
    Omit<SearchOptions, keyof SubjectOptions> {}

export interface CertifyOptions extends CertifyBoundsOptions {
  /** The ε to test, as a number or as text such as "1/3". */
  epsilon: Written;
}

/**
 * Tests whether a document's allocation is ε-Walrasian, and returns a certificate for `verify`. The
 * document is bytes, text or data, as for `parseEconomy`. A tie in a piecewise-linear economy is
 * decided in exact fractions.
 *
 * A verdict that the evidence fails to bear out is given as `"undecided"`, so `verify` never finds
 * the result invalid.
 */
export function certify(document: unknown, options: CertifyOptions): Certificate {
  const given = options ?? {};
  readOptions(given, ["epsilon", ...SUBJECT, ...SETTINGS]);
  const epsilon = readAmount(asNumeral(given.epsilon), "options.epsilon");
  const data = documentOf(document);
  const subject = new Subject(data, given);
  const { economy, allocation } = subject.inFloats;
  const search = { ...searchOptions(subject, given), epsilon: floatOf(epsilon) };
  return settle(data, subject, { ...given, epsilon }, testAllocation(economy, allocation, search))
    .certificate;
}

/** The certificate for a test's result, or failing that for an exact test's. */
export function settle(
  document: Document,
  subject: Subject,
  options: CertifyOptions,
  result: TestResult,
): Sealed {
  const { epsilon } = options;
  const sealed = sealTest(subject, epsilon, result);
  if (sealed.verification.status === "proved") return sealed;
  const wasStopped = result.verdict === "undecided" && result.stats.stoppedBy !== undefined;
  const exact = wasStopped ? undefined : settleExactly(document, options);
  if (exact?.verification.status === "proved") return exact;
  if (sealed.verification.status === "unproved") return sealed;
  const { certificate } = subject.sealed({ verdict: "undecided", epsilon, ...subject.terms }, {});
  const reason = `${NOT_BORNE_OUT} ${sealed.verification.reason}`;
  return { certificate, verification: { status: "unproved", reason } };
}

function settleExactly(document: Document, options: CertifyOptions): Sealed | undefined {
  const { epsilon, timeLimitMs, signal } = options;
  try {
    const subject = new Subject(document, options, true);
    const settings = { ...subject.terms, epsilon, timeLimitMs, signal };
    const result = testAllocationExact(subject.inFractions, subject.document.allocation, settings);
    return result.verdict === "undecided" ? undefined : sealExact(subject, epsilon, result);
  } catch (error) {
    // The economy is smooth, or its allocation does not add up exactly.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/**
 * A certificate for both bounds on the smallest ε: the allocation is ε-Walrasian at the claim's
 * `epsilon`, and at no ε below its `lower`.
 */
export function certifySmallestEpsilon(
  document: unknown,
  options: CertifyBoundsOptions = {},
): Certificate {
  readOptions(options, [...SUBJECT, ...SETTINGS]);
  const subject = new Subject(documentOf(document), options);
  const { economy, allocation } = subject.inFloats;
  return sound(
    sealBounds(subject, smallestEpsilon(economy, allocation, searchOptions(subject, options))),
  );
}

/** A certificate for the least ε at which given prices, such as an equilibrium's, can be proved. */
export function certifyPrices(
  document: unknown,
  prices: Vector,
  options: SubjectOptions = {},
): Certificate {
  const subject = new Subject(documentOf(document), readObject(options, "options", SUBJECT));
  const { instance } = subject.inFloats;
  const scaled = readPrices(prices, instance.numeraire);
  return sound(sealPrices(subject, scaled, epsilonAt(instance, scaled), PRICE_DIGITS));
}

/** A certificate that a coalition, such as one from `testCore`, blocks the document's allocation. */
export function certifyCoalition(
  document: unknown,
  coalition: Coalition,
  options: Omit<SubjectOptions, "numeraire"> = {},
): Certificate {
  const subject = new Subject(
    documentOf(document),
    readObject(options, "options", SUBJECT.slice(1)),
  );
  const { economy, allocation } = subject.inFloats;
  const check = checkCoalition(economy, allocation, coalition, {
    freeDisposal: options.freeDisposal,
  });
  if (check.valid) return sound(sealCoalition(subject, coalition));
  throw new InputError("out-of-range", "coalition", `does not block. ${check.reason}`);
}

/** The searches take an allocation in this place, so that slip gets its own remedy. */
function readOptions(options: object, known: string[]): void {
  if (Array.isArray(options)) {
    const remedy = "Put the allocation in the first argument, as { ...economy, allocation }.";
    throw new InputError("wrong-type", "options", `is a list. ${remedy}`);
  }
  readObject(options, "options", known);
}

function searchOptions(subject: Subject, options: CertifyBoundsOptions): SearchOptions {
  const { tolerance, maxIterations, timeLimitMs, signal, onProgress } = options;
  return { tolerance, maxIterations, timeLimitMs, signal, onProgress, ...subject.options };
}

function sound({ certificate, verification }: Sealed): Certificate {
  if (verification.status !== "invalid") return certificate;
  throw new InputError("unsupported", "", `${NOT_BORNE_OUT} ${verification.reason}`);
}
