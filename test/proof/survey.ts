import { generated } from "./documents.js";

/**
 * Asks for a verdict 1% above and below the threshold of each generated economy, and lists those
 * that are not proved. The library is passed in, so that a benchmark can give it the build.
 */
export function survey({ parseEconomy, smallestEpsilon, certify, verify }, first, count) {
  const faults = [];
  let verdicts = 0;
  for (let seed = first; seed < first + count; seed++) {
    const { document, options } = generated(seed);
    const { economy, allocation } = parseEconomy(document);
    const { lower, upper } = smallestEpsilon(economy, allocation, options);
    // Where the threshold is 0, only a yes can be asked for.
    const questions =
      lower > 1e-6
        ? { "not-walrasian": 0.99 * lower, walrasian: 1.01 * upper }
        : { walrasian: Math.max(1e-6, 1.01 * upper) };
    for (const [verdict, epsilon] of Object.entries(questions)) {
      const certificate = certify(document, { ...options, epsilon });
      const { status, reason } = verify(certificate);
      verdicts++;
      if (status === "proved" && certificate.claim.verdict === verdict) continue;
      faults.push(`seed ${seed}, ${verdict}: ${certificate.claim.verdict}, ${status}. ${reason}`);
    }
  }
  return { verdicts, faults };
}
