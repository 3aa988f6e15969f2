import type { Cover, Preferences } from "./cover.js";
import { Fraction } from "./fraction.js";
import { least, toIntegers } from "./rational.js";

/** A stretch of one good's amounts with a positive slope. Without a `length` it is endless. */
export interface Step {
  good: number;
  slope: Fraction;
  start: Fraction;
  length: Fraction | undefined;
}

/** A sum of one-good utilities. The cheapest bundle buys segments in order of value for money. */
export function sumOf(steps: Step[]): Preferences {
  const zero = new Fraction(0);
  const total = (amountOf: (step: Step) => Fraction) =>
    steps.reduce((all, step) => all.add(step.slope.mul(amountOf(step))), zero);
  return {
    value: (bundle) =>
      total(({ good, start, length }) => {
        const beyond = bundle[good].sub(start);
        return beyond.lte(0) ? zero : least([beyond, length ?? beyond]);
      }),
    cap: (available) =>
      steps.some(({ good, length }) => !length && available(good))
        ? undefined
        : total(({ good, length = zero }) => (available(good) ? length : zero)),
    cover(level) {
      const [need, ...slopes] = toIntegers([level, ...steps.map(({ slope }) => slope)]).numerators;
      const { numerators: lengths, denominator: unit } = toIntegers(
        steps.map(({ length = zero }) => length),
      );
      // Each segment is an activity. An endless one gets an empty row, to keep the places aligned.
      const limits = steps.map(({ length }, s): Cover["rows"][number] =>
        length ? { terms: [[s, -unit]], need: -lengths[s] } : { terms: [], need: 0n },
      );
      return {
        goodOf: steps.map(({ good }) => good),
        rows: [...limits, { terms: [...slopes.entries()], need }],
        propose(prices) {
          const cheaper = (s: number, t: number) =>
            prices[steps[s].good] * slopes[t] - prices[steps[t].good] * slopes[s];
          const amounts = steps.map(() => 0n);
          const multipliers = [...amounts, 0n];
          const order = steps.map((_, s) => s).sort((s, t) => Math.sign(Number(cheaper(s, t))));
          let left = need * unit;
          for (const [bought, last] of order.entries()) {
            if (steps[last].length && slopes[last] * lengths[last] < left) {
              left -= slopes[last] * lengths[last];
              continue;
            }
            for (const s of order.slice(0, bought)) {
              amounts[s] = lengths[s] * slopes[last];
              multipliers[s] = cheaper(last, s);
            }
            amounts[last] = left;
            multipliers[steps.length] = prices[steps[last].good] * unit;
            return { amounts, multipliers, denominator: slopes[last] * unit };
          }
          return { amounts, multipliers, denominator: 1n };
        },
      };
    },
  };
}
