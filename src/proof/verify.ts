import { InputError } from "../input/error.js";
import type { Verification } from "./kernel/format.js";
import { judge, type Opened, open } from "./kernel/verify.js";
import { Subject } from "./subject.js";

/**
 * Checks a certificate, given as bytes, text or data. The check has no tolerance and trusts no
 * solver, so `"proved"` does not depend on rounding.
 *
 * It throws an `InputError` if the file, its document or its claim cannot be read.
 */
export function verify(certificate: unknown): Verification {
  return judgeSaved(open(certificate));
}

/**
 * Version 1 cannot say what a consumer keeps. Where such a file fails without that, it is found
 * here, and the kernel checks it as it would any other evidence.
 */
export function judgeSaved(opened: Opened): Verification {
  const { version, economy, claim, evidence } = opened;
  const result = judge(opened);
  const mayLackKept = version === 1 && economy.utilities.some(({ falls }) => falls);
  if (result.status === "proved" || !mayLackKept || "kept" in Object(evidence)) return result;
  try {
    const subject = new Subject(economy.document, { freeDisposal: claim.freeDisposal });
    const { verification } = subject.sealed(claim, Object(evidence));
    return verification.status === "proved" ? verification : result;
  } catch (error) {
    if (error instanceof InputError) return result;
    throw error;
  }
}
