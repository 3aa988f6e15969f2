import { EXIT } from "../command.js";
import { lines, withFlagNames } from "../format.js";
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
