import { Elementary } from "./elementary.js";
import { FLOATS } from "./floats.js";
import { FRACTIONS } from "./fractions.js";
import { type Arithmetic, attempt, Imprecise, type Written } from "./real.js";

/** The evidence is well formed, and fails. */
export class Invalid extends Error {}

/** The claim may hold, but the arithmetic or the shape rules cannot show it. */
export class Unproved extends Error {}

/**
 * Answers a question in floating-point intervals, and, where they cannot tell, in fractions. An
 * answer from either is certain, so the first is only a short cut.
 */
export function decide<T extends boolean | Written>(
  question: (numbers: Arithmetic) => T,
  subject: () => string,
): T {
  for (const numbers of [FLOATS, FRACTIONS]) {
    const answer = attempt(() => question(numbers));
    if (answer !== undefined) return answer;
  }
  const cause = "It is a tie between irrational numbers, or its numbers are too long or too large.";
  throw new Unproved(`The arithmetic cannot tell ${subject()}. ${cause}`);
}

/** A quantity that is worked out at most once in each arithmetic, and only when it is needed. */
export function lazily<T>(work: (numbers: Arithmetic) => T): (numbers: Arithmetic) => T {
  const known = new Map<Arithmetic, T | undefined>();
  return (numbers) => {
    if (!known.has(numbers))
      known.set(
        numbers,
        attempt(() => work(numbers)),
      );
    const result = known.get(numbers);
    if (result === undefined) throw new Imprecise();
    return result;
  };
}

export const functionsOf = /* @__PURE__ */ lazily((numbers) => new Elementary(numbers));
