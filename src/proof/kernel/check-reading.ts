import { decide, Invalid, Unproved } from "./decide.js";
import type { Economy } from "./economy.js";
import { FLOATS } from "./floats.js";
import type { Evidence } from "./format.js";
import { type Arithmetic, attempt, type Written } from "./real.js";

/** A plane touches where the consumer is indifferent, so bundles are ranked just either side. */
const SIDES = ["0.999999", "1.000001"];

/** The definitions say nothing of a consumer who is outside their consumption set. */
export function checkSubsistence(economy: Economy): void {
  for (const [i, { written }] of economy.utilities.entries()) {
    const who = () => economy.consumerLabel(i);
    const isViable = (numbers: Arithmetic) => economy.preferences(i, numbers).isViable();
    if (!written || decide(isViable, () => `whether ${who()} can subsist`)) continue;
    throw new Invalid(`document.allocation[${i}]: It is outside the consumption set of ${who()}.`);
  }
}

/**
 * The search and the checker share the rules that rewrite a formula, and would agree on their
 * mistakes. So the text itself must rank the evidence's bundles as its rewritten form does.
 */
export function checkReading(economy: Economy, { planes = [], witness, members = [] }: Evidence) {
  const check = (consumer: number, bundle: Written[] | undefined) => {
    if (!bundle || !economy.utilities[consumer].text) return;
    const isMisread = (side: string) =>
      attempt(() => {
        const beside = bundle.map((amount) => FLOATS.of(amount).times(FLOATS.of(side)));
        return economy.preferences(consumer, FLOATS).isMisread(beside);
      });
    if (!SIDES.some(isMisread)) return;
    throw new Unproved(
      `The formula of ${economy.consumerLabel(consumer)} was rewritten into one with other ` +
        "preferences. This is a fault in edgeworth. Please report it, with this certificate.",
    );
  };
  for (const [i, own] of planes.entries()) for (const { point } of own) check(i, point);
  for (const { consumer, bundle } of [...(witness?.trades ?? []), ...members])
    check(consumer, bundle);
}
