import type { AnyEconomy } from "../economy/economy.js";
import { rebalance } from "../economy/rebalance.js";
import { type AnyExactEconomy, rebalanceExact } from "../exact/index.js";
import { Instance } from "../expenditure/instance.js";
import { InputError } from "../input/error.js";
import { readFloat } from "../input/numeral.js";
import { isList, readFlag } from "../input/read.js";
import { readDocument } from "../json/document.js";
import { parseEconomy, toDocument } from "../json/index.js";
import { definitionOf } from "../utilities/definition.js";
import type { Utility } from "../utilities/utility.js";
import { writeFraction } from "./exactly.js";
import { keptEvidence } from "./kept.js";
import { imbalanceOf } from "./kernel/balance.js";
import { Invalid } from "./kernel/decide.js";
import { Economy } from "./kernel/economy.js";
import {
  CERTIFICATE_VERSION,
  type Certificate,
  type CertifiedDocument,
  type Claim,
  type EpsilonClaim,
  type Evidence,
  type KeptEvidence,
} from "./kernel/format.js";
import { FRACTIONS } from "./kernel/fractions.js";
import { readClaim } from "./kernel/read-claim.js";
import type { Written } from "./kernel/real.js";
import { judge } from "./kernel/verify.js";
import { isPositive, readWritten } from "./kernel/written.js";

/** What a claim is about, beside the document. */
export interface SubjectOptions {
  /** As for a search, but its amounts may be text too, such as "1/3". */
  numeraire?: string | ArrayLike<Written> | undefined;
  freeDisposal?: boolean | undefined;
  /** Scale a rounded allocation so that it adds up. The certificate has the result, and says so. */
  rebalance?: boolean | undefined;
}

/** A document as it will stand in a certificate, read for the kernel and for the searches. */
export class Subject {
  readonly document: CertifiedDocument;
  private readonly whole: Economy;
  private keeping?: { economy: Economy; kept: KeptEvidence[] };
  /** The claim's own fields that do not depend on the verdict. */
  readonly terms: Pick<EpsilonClaim, "numeraire" | "freeDisposal">;
  private readonly notes: Pick<Certificate, "rebalanced" | "rebalancedBy">;
  private floats?: { economy: AnyEconomy; allocation: number[][]; instance: Instance };

  /** If `exact`, it rebalances in fractions. */
  constructor(given: Document, options: SubjectOptions, exact = false) {
    const { numeraire, freeDisposal = false, rebalance: rebalanced = false } = options;
    readFlag(rebalanced, "options.rebalance");
    const allocation =
      rebalanced && given.allocation ? balanced(given, exact, freeDisposal) : given.allocation;
    if (!allocation) {
      const remedy = 'Add "allocation", with one bundle for each consumer.';
      throw new InputError("missing", "allocation", `is missing. ${remedy}`);
    }
    this.notes = rebalanced
      ? { rebalanced, rebalancedBy: largestChange(given.allocation ?? [], allocation) }
      : {};
    this.document = { ...given, allocation };
    this.whole = new Economy(this.document);
    const listed = isList(numeraire) ? Array.from(numeraire, asNumeral) : numeraire;
    const sketch = { verdict: "undecided", epsilon: 0, numeraire: listed, freeDisposal };
    const read = readClaim(sketch, this.whole, "options") as EpsilonClaim;
    this.terms = {
      ...(read.numeraire !== undefined && { numeraire: read.numeraire }),
      ...(freeDisposal && { freeDisposal }),
    };
  }

  /** The economy as the kernel will see it, with what each consumer keeps of their bundle. */
  get economy(): Economy {
    return this.kept().economy;
  }

  private kept() {
    if (this.keeping) return this.keeping;
    const { whole } = this;
    const kept = whole.utilities.some(({ falls }) => falls)
      ? keptEvidence(whole, this.inFloats.instance)
      : [];
    this.keeping = { economy: whole.keeping(kept), kept };
    return this.keeping;
  }

  /** The options that the searches in floating point share. */
  get options() {
    const { numeraire, freeDisposal } = this.terms;
    return {
      numeraire: Array.isArray(numeraire) ? numeraire.map(floatOf) : numeraire,
      freeDisposal,
    };
  }

  get inFloats() {
    if (this.floats) return this.floats;
    const { economy, allocation = [] } = parseEconomy<AnyEconomy>(this.document);
    const instance = new Instance(economy, allocation, this.options);
    try {
      imbalanceOf(this.whole, this.terms);
    } catch (error) {
      // Within rounding of the limit, floating point may allow what the decimals do not.
      if (!(error instanceof Invalid)) throw error;
      throw new InputError("unbalanced", "", `${error.message} Rebalance it.`);
    }
    this.floats = { economy, allocation, instance };
    return this.floats;
  }

  get inFractions(): AnyExactEconomy {
    return exactEconomy(this.document);
  }

  /** The certificate, with what the kernel makes of it. */
  sealed(claim: Claim, given: Evidence) {
    const { document, notes } = this;
    const { economy, kept } = this.kept();
    const evidence = kept.length > 0 ? { ...given, kept } : given;
    // Older releases can check whatever needs no kept bundle.
    const version = kept.length > 0 ? CERTIFICATE_VERSION : 1;
    const certificate: Certificate = { version, claim, ...notes, document, evidence };
    return { certificate, verification: judge({ version, economy, claim, evidence }) };
  }
}

export type Sealed = ReturnType<Subject["sealed"]>;
export type Document = Economy["document"];

/** Bytes, text, data or an economy built in code, as plain data with every digit kept. */
export function documentOf(input: unknown): Document {
  const { consumers, allocation } = Object(input);
  const utilities = Array.isArray(consumers) ? consumers.map((entry) => entry?.utility) : [];
  const isCode = (utility: Utility) =>
    [utility, utility?.value].some((f) => typeof f === "function");
  const oracle = utilities.findIndex((utility) => isCode(utility) && !definitionOf(utility));
  if (oracle >= 0) {
    const problem =
      "is an oracle or another function of your own, and a certificate cannot hold code.";
    const remedy = 'Write it as a formula, such as "x^2*y".';
    throw new InputError("unsupported", `consumers[${oracle}].utility`, `${problem} ${remedy}`);
  }
  const data = utilities.some(isCode) ? toDocument(input as AnyEconomy, allocation) : input;
  const document = readDocument(data, (value) => readWritten(asNumeral(value), ""));
  // The schema's address is relative to the economy's own file.
  return withoutGaps({ ...document, $schema: undefined });
}

export function floatOf(written: Written): number {
  return typeof written === "number" ? written : readFloat(written, "");
}

/** A BigInt, or a fraction of `edgeworth/exact`, as text. Anything else stays as it is. */
export function asNumeral(value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  const fraction = value as { toFraction?(): string } | undefined;
  return typeof fraction?.toFraction === "function" ? fraction.toFraction() : value;
}

/** Drops the fields that are `undefined`, so that the data equal what JSON reads back. */
function withoutGaps<T>(part: T): T {
  if (typeof part !== "object" || part === null) return part;
  if (Array.isArray(part)) return part.map(withoutGaps) as T;
  const entries = Object.entries(part).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([key, value]) => [key, withoutGaps(value)])) as T;
}

function balanced(document: Document, exact: boolean, freeDisposal: boolean): Written[][] {
  if (exact) {
    const bundles = rebalanceExact(exactEconomy(document), document.allocation ?? [], {
      freeDisposal,
    });
    return bundles.map((bundle) => bundle.map(writeFraction));
  }
  const { economy, allocation = [] } = parseEconomy<AnyEconomy>(document);
  return rebalance(economy, allocation, { freeDisposal });
}

/** The largest relative change of an amount. Each good was scaled as a whole, so any one shows it. */
function largestChange(before: Written[][], after: Written[][]): Written {
  const { of, zero, one } = FRACTIONS;
  const falls = before[0].flatMap((_, j) => {
    const i = before.findIndex((bundle) => isPositive(bundle[j]));
    const change = i < 0 ? zero : of(after[i][j]).over(of(before[i][j])).minus(one);
    return [change, zero.minus(change)];
  });
  return zero.minus(falls.reduce((a, b) => a.min(b))).roundedUp(2);
}

function exactEconomy({ allocation: _, ...economy }: Document): AnyExactEconomy {
  return economy as AnyExactEconomy;
}
