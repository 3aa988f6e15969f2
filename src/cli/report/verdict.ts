import { EXIT } from "../command.js";
import { lines, percent, withFlagNames } from "../format.js";
import type { Setting } from "../load.js";

export const EXIT_FOR = {
  walrasian: EXIT.yes,
  "not-walrasian": EXIT.no,
  undecided: EXIT.undecided,
};

type Verdict =
  { verdict: "walrasian" | "not-walrasian" } | { verdict: "undecided"; reason: string };

/** The answer of a test, then what is known of the smallest ε, and then any caveats. */
export function verdictInWords(
  { subject, caveats }: Setting,
  result: Verdict,
  epsilon: string,
  smallest?: string,
): string {
  const answer =
    result.verdict === "undecided"
      ? `Undecided for ${subject} at ε = ${epsilon}. ${withFlagNames(result.reason)}`
      : result.verdict === "walrasian"
        ? `Yes: ${subject} is ε-Walrasian at ε = ${epsilon}.`
        : `No: ${subject} is not ε-Walrasian at ε = ${epsilon}.`;
  return lines(answer, smallest, caveats);
}

/** For ε as a share of all income. Each consumer may save ε/h, which is that share of the average. */
export function allowanceInWords(share: number): string {
  return `which allows a saving of ${percent(share)} of the average income`;
}
