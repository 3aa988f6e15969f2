import { decide, Invalid, lazily, Unproved } from "./decide.js";
import type { Economy } from "./economy.js";
import type { EpsilonClaim, Plane } from "./format.js";
import type { HalfSpace } from "./preferences.js";
import {
  type Arithmetic,
  dot,
  greatest,
  magnitude,
  type Real,
  sumOf,
  type Written,
} from "./real.js";
import { isPositive } from "./written.js";

/** Proves that the allocation is ε-Walrasian at these prices, straight from the definition. */
export function checkYes(
  economy: Economy,
  claim: EpsilonClaim,
  written: Written[],
  planes: Plane[][],
): void {
  // ε is scaled to the prices, and not the prices to the numeraire, which spares a division.
  const terms = lazily((numbers) => {
    const prices = written.map(numbers.of);
    const unit = dot(prices, economy.numeraire(claim.numeraire, numbers));
    if (!unit.isPositive()) throw new Invalid("evidence.prices: They make the numeraire free.");
    const epsilon = numbers.of(claim.epsilon).times(unit);
    return { prices, epsilon, delta: epsilon.over(numbers.of(economy.count)) };
  });

  function wastes(numbers: Arithmetic): boolean {
    const { prices, epsilon } = terms(numbers);
    return dot(prices, economy.leftover(numbers)).minus(epsilon).isPositive();
  }

  function breaksBudget(i: number, numbers: Arithmetic): boolean {
    const { prices, epsilon } = terms(numbers);
    const spending = dot(prices, economy.bundle(i, numbers));
    const gap = spending.minus(dot(prices, economy.endowment(i, numbers)));
    return gap.minus(epsilon).isPositive() || gap.plus(epsilon).isNegative();
  }

  /** Whether everything that the consumer prefers costs more than their income less ε/h. */
  function cannotSave(i: number, numbers: Arithmetic): boolean {
    const { prices, delta } = terms(numbers);
    const need = dot(prices, economy.endowment(i, numbers)).minus(delta);
    if (need.isNegative()) return true;
    if (planes[i].length === 0) return economy.preferences(i, numbers).isSatiated();
    const half = halfSpaceOf(economy, i, planes[i], numbers);
    if (!half || half.bound.isNegative()) return false;
    // There must be a t > 0 with t·slopes ≤ prices and t·bound ≥ need. Then whatever is better
    // costs prices·z ≥ t·slopes·z ≥ t·bound ≥ need, and one of the last two steps must be strict.
    // A bundle has at least what is kept of it, so a negative slope counts as 0.
    return prices.every((price, j) => {
      if (!isPositive(written[j])) return !half.slopes[j].isPositive();
      const slope = economy.utilities[i].falls
        ? greatest([half.slopes[j], numbers.zero], numbers)
        : half.slopes[j];
      const margin = price.times(half.bound).minus(need.times(slope));
      return half.strict ? !margin.isNegative() : margin.isPositive();
    });
  }

  if (claim.freeDisposal && decide(wastes, () => "whether the goods left over are worth ε")) {
    throw new Invalid(
      "evidence.prices: At these prices the goods left over are worth more than ε.",
    );
  }
  let assumed: number | undefined;
  for (let i = 0; i < economy.count; i++) {
    const who = () => economy.consumerLabel(i);
    const aboutBudget = () => `whether ${who()} spends within ε of their income`;
    if (decide((numbers) => breaksBudget(i, numbers), aboutBudget)) {
      throw new Invalid(`evidence.prices: The spending of ${who()} is over ε from their income.`);
    }
    const aboutSaving = () => `whether ${who()} could do better and save ε/h`;
    if (!economy.utilities[i].concave) assumed ??= i;
    else if (!decide((numbers) => cannotSave(i, numbers), aboutSaving)) {
      const problem = `They do not rule out that ${who()} could do better and save ε/h.`;
      throw new Invalid(`evidence.planes[${i}]: ${problem}`);
    }
  }
  if (assumed !== undefined) throw shapeAssumed(economy, assumed);
}

export function shapeAssumed(economy: Economy, consumer: number): Unproved {
  return new Unproved(
    `The formula of ${economy.consumerLabel(consumer)} has a shape that is only assumed, and this ` +
      "claim rests on it. Write it in a form that the shape rules recognise.",
  );
}

/** The half-spaces of several planes are scaled to slopes whose magnitudes add up to 1, and then mixed. */
export function halfSpaceOf(
  economy: Economy,
  consumer: number,
  planes: Plane[],
  numbers: Arithmetic,
): HalfSpace | undefined {
  const preferences = economy.preferences(consumer, numbers);
  let mixed: HalfSpace | undefined;
  for (const { weight = 1, point, branches } of planes) {
    if (!isPositive(weight)) continue;
    const half = preferences.halfSpace(
      point?.map(numbers.of) ?? economy.bundle(consumer, numbers),
      branches,
    );
    if (!half || planes.length === 1) return half;
    const steepness = sumOf(half.slopes.map((slope) => magnitude(slope, numbers)));
    const share = steepness.isPositive() ? numbers.of(weight).over(steepness) : numbers.of(weight);
    const add = (entry: Real, before = numbers.zero) => before.plus(share.times(entry));
    mixed = {
      slopes: half.slopes.map((slope, j) => add(slope, mixed?.slopes[j])),
      bound: add(half.bound, mixed?.bound),
      strict: half.strict || !!mixed?.strict,
    };
  }
  return mixed;
}
