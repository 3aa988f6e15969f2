import type { CoreResult } from "../coalitions/index.js";
import type { EquilibriumResult } from "../equilibrium/index.js";
import type { ExactResult } from "../exact/index.js";
import { show } from "../input/text.js";
import { NOT_BORNE_OUT, settle } from "../proof/certify.js";
import type { Claim } from "../proof/kernel/format.js";
import { readAmount } from "../proof/kernel/written.js";
import { sealBounds, sealCoalition, sealEquilibrium, sealExact } from "../proof/seal.js";
import { documentOf, Subject as Read, type Sealed } from "../proof/subject.js";
import type { SmallestEpsilon, TestResult } from "../tester/index.js";
import { writeOutput } from "./files.js";

/** What a command was asked about. */
export interface Subject {
  /** The file's bytes, or a table's document. */
  document: unknown;
  rebalance?: boolean | undefined;
  /** As it was typed, so that "1/3" stays exact. */
  numeraire?: string | string[] | undefined;
  freeDisposal?: boolean | undefined;
}

/** What it found. */
export type Finding =
  | { command: "test"; epsilon: string; result: TestResult }
  | { command: "test-exact"; epsilon: string; result: ExactResult }
  | { command: "measure"; result: SmallestEpsilon }
  | { command: "solve"; result: EquilibriumResult }
  | { command: "core"; result: CoreResult };

/** Writes the certificate for a finding, if it has one, and returns what to tell the user. */
export function saveCertificate(file: string, subject: Subject, finding: Finding): string {
  const sealed = seal(subject, finding);
  if (typeof sealed === "string") return `No certificate was written. ${sealed}`;
  const { certificate, verification } = sealed;
  if (verification.status === "invalid") {
    return `No certificate was written. ${NOT_BORNE_OUT} ${verification.reason}`;
  }
  writeOutput(file, `${layOut(certificate, "")}\n`);
  const wrote = `Wrote the certificate ${show(file)}`;
  if (verification.status === "unproved")
    return `${wrote}, but it is not a proof. ${verification.reason}`;
  return `${wrote}.${additionTo(finding, certificate.claim)}`;
}

/** What a proved claim says beyond the command's own answer. */
function additionTo({ result }: Finding, claim: Claim): string {
  if (claim.verdict === "blocked") return "";
  const { verdict, epsilon, lower = 0 } = claim;
  if ("verdict" in result) {
    if (result.verdict === verdict) return "";
    const finding = `the allocation is ${verdict === "walrasian" ? "" : "not "}ε-Walrasian`;
    return ` It overrules this answer, which is from floating point: in exact fractions, ${finding}.`;
  }
  if ("status" in result) return ` It proves ε = ${epsilon}.`;
  return ` It proves the bounds ${lower} and ${epsilon}.`;
}

/** The certificate, or the reason why there is none. */
function seal({ document: input, ...options }: Subject, finding: Finding): Sealed | string {
  const document = documentOf(input);
  switch (finding.command) {
    case "test": {
      const epsilon = readAmount(finding.epsilon, "--epsilon");
      return settle(document, new Read(document, options), { ...options, epsilon }, finding.result);
    }
    case "test-exact": {
      const epsilon = readAmount(finding.epsilon, "--epsilon");
      return sealExact(new Read(document, options, true), epsilon, finding.result);
    }
    case "measure":
      return sealBounds(new Read(document, options), finding.result);
    case "solve":
      if (finding.result.status !== "found") return "No equilibrium was found.";
      return sealEquilibrium(document, options, finding.result);
    case "core":
      if (finding.result.verdict !== "blocked") return "Only a blocking coalition has one.";
      return sealCoalition(new Read(document, options), finding.result.coalition);
  }
}

/** JSON with a line for each field and each entry of a long list, so that a person can read it. */
function layOut(part: unknown, indent: string): string {
  const isFlat = Array.isArray(part) && typeof part[0] !== "object";
  if (typeof part !== "object" || part === null || isFlat) return JSON.stringify(part);
  const inner = `${indent}  `;
  const lines = Array.isArray(part)
    ? part.map((entry) => JSON.stringify(entry))
    : Object.entries(part).map(([key, value]) => `"${key}": ${layOut(value, inner)}`);
  const [opening, closing] = Array.isArray(part) ? "[]" : "{}";
  if (lines.length === 0) return opening + closing;
  return `${opening}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${closing}`;
}
