import { InputError } from "../../input/error.js";
import { readFlag, readObject, readText } from "../../input/read.js";
import { show } from "../../input/text.js";
import { under } from "../../json/document.js";
import { NotJson, parseJson } from "../../json/syntax.js";
import { imbalanceOf } from "./balance.js";
import { checkBlock } from "./check-coalition.js";
import { checkYes } from "./check-prices.js";
import { checkReading, checkSubsistence } from "./check-reading.js";
import { checkNo } from "./check-witness.js";
import { Invalid, Unproved } from "./decide.js";
import { Economy, readAsWritten } from "./economy.js";
import { CERTIFICATE_VERSION, type Claim, type Evidence, type Verification } from "./format.js";
import { readClaim, readFields, unwrapped } from "./read-claim.js";
import { readEvidence } from "./read-evidence.js";
import type { Written } from "./real.js";
import { statementOf } from "./statement.js";
import { readAmount } from "./written.js";

const MAKE_ONE = "Make one with certify, or with the command's --certificate.";

/** A certificate whose document and claim have been read. Its evidence may still be anything. */
export interface Opened {
  version: number;
  economy: Economy;
  claim: Claim;
  evidence: unknown;
  /** Notes, which nothing checks. */
  rebalanced: boolean;
  rebalancedBy: Written | undefined;
}

/** The whole check of a file as it stands. It searches for nothing, and shares no formula with the solvers. */
export function verify(certificate: unknown): Verification {
  return judge(open(certificate));
}

export function open(certificate: unknown): Opened {
  const data = readObject(parsed(certificate), "certificate") as Record<string, unknown>;
  if (data.document === undefined && "consumers" in data) {
    throw new InputError("wrong-type", "", `This is an economy, not a certificate. ${MAKE_ONE}`);
  }
  const version = unwrapped(data.version, "version");
  if (version !== 1 && version !== CERTIFICATE_VERSION) {
    const found = version === undefined ? "missing" : show(version);
    const problem = `is ${found}, and this release reads certificates of versions 1 and ${CERTIFICATE_VERSION}.`;
    throw new InputError("unsupported", "version", `${problem} Correct it, or upgrade edgeworth.`);
  }
  readFields(data, "", [
    "$schema",
    "version",
    "document",
    "claim",
    "evidence",
    "rebalanced",
    "rebalancedBy",
  ]);
  const { $schema = "", rebalanced = false, rebalancedBy, evidence } = data;
  readText($schema, "$schema");
  const document = readObject(unwrapped(data.document, "document"), "document");
  const economy = under("document", () => new Economy(readAsWritten(document)));
  const claim = readClaim(data.claim, economy);
  return {
    version,
    economy,
    claim,
    evidence,
    rebalanced: readFlag(rebalanced, "rebalanced"),
    rebalancedBy: rebalancedBy === undefined ? undefined : readAmount(rebalancedBy, "rebalancedBy"),
  };
}

function parsed(certificate: unknown): unknown {
  try {
    return parseJson(certificate);
  } catch (error) {
    if (!(error instanceof NotJson)) throw error;
    throw new InputError("unreadable", "", `This is not JSON, so not a certificate. ${MAKE_ONE}`);
  }
}

export function judge(
  opened: Pick<Opened, "version" | "economy" | "claim" | "evidence">,
): Verification {
  const { claim } = opened;
  try {
    const parts = readEvidence(opened.evidence, claim, opened.economy, opened.version);
    const economy = opened.economy.keeping(parts.kept);
    const imbalance = imbalanceOf(economy, claim);
    checkSubsistence(economy);
    check(economy, claim, parts);
    checkReading(economy, parts);
    const statement = statementOf(economy, claim, imbalance);
    const least = imbalance === 0 ? 0 : Number.MIN_VALUE;
    return { status: "proved", claim, statement, imbalance: Math.max(Number(imbalance), least) };
  } catch (error) {
    if (error instanceof Unproved) return { status: "unproved", reason: error.message };
    if (error instanceof Invalid || error instanceof InputError) {
      return { status: "invalid", reason: error.message };
    }
    throw error;
  }
}

/** Returns only if the claim is true. `readEvidence` has seen to it that its parts are there. */
function check(economy: Economy, claim: Claim, evidence: Evidence): void {
  const { prices, planes, witness, members } = evidence as {
    [Part in keyof Evidence]-?: NonNullable<Evidence[Part]>;
  };
  if (claim.verdict === "blocked") checkBlock(economy, claim, members);
  else if (claim.verdict === "not-walrasian") checkNo(economy, claim, witness);
  else if (claim.verdict === "walrasian") {
    if (claim.lower !== undefined) checkNo(economy, claim, witness);
    checkYes(economy, claim, prices, planes);
  } else throw new Unproved('Its verdict is "undecided", which claims nothing.');
}
