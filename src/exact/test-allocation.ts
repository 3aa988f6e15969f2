import { Deadline, type Interruption, type TimeLimits } from "../input/deadline.js";
import { readFunction, readObject } from "../input/read.js";
import { REASONS } from "../input/settings.js";
import { checkWitnessIn, type ExactWitness } from "./check-witness.js";
import { CuttingPlanes, type ExactProgress } from "./cutting-planes.js";
import type { AnyExactEconomy, ExactAllocation, ExactEconomy } from "./economy.js";
import { Fraction } from "./fraction.js";
import { type ExactCheckOptions, type ExactInstance, OPTIONS, readInstance } from "./instance.js";
import { CERTIFICATE_DIGITS, type ExactNumber, nonNegative, readExact } from "./numbers.js";
import { type Candidate, propose } from "./proposal.js";
import { published, toRatio } from "./rational.js";

export interface ExactOptions extends ExactCheckOptions {
  /** The ε to test. 0 asks whether the allocation is exactly a Walrasian equilibrium. */
  epsilon: ExactNumber;
  /** Called after every pivot. */
  onProgress?: ExactProgress | undefined;
}

/** Why a tie is refused: at all the best prices, this consumer can do better for nothing. */
export interface QuasiEquilibrium {
  consumer: number;
  /** Goods that are free at every price vector that could pass, and that the consumer wants. */
  freeGoods: number[];
  /** One such price vector. */
  prices: Fraction[];
}

/** `JSON.stringify` writes its fractions as "1/3", and `parseExactResult` reads them back. */
export type ExactResult = {
  smallestEpsilon: Fraction;
  /** `passes` counts exact checks of every consumer. It is 1 or 2 when floating point proposed well. */
  stats: { passes: number };
} & (
  | { verdict: "walrasian"; prices: Fraction[] }
  | { verdict: "not-walrasian"; witness: ExactWitness; quasiEquilibrium?: QuasiEquilibrium }
);

/** The result of a test that its time limit or its signal has stopped. */
export interface ExactUndecided {
  verdict: "undecided";
  reason: string;
  stats: { passes: number };
}

/**
 * `testAllocation` with no rounding, for piecewise-linear utilities. Ties are decided by the
 * definition, so only `timeLimitMs` or `signal` can leave it `undecided`.
 */
export function testAllocationExact(
  economy: AnyExactEconomy,
  allocation: ExactAllocation,
  options: ExactOptions & { timeLimitMs?: undefined; signal?: undefined },
): ExactResult;
export function testAllocationExact(
  economy: AnyExactEconomy,
  allocation: ExactAllocation,
  options: ExactOptions & TimeLimits,
): ExactResult | ExactUndecided;
// Last, so that `ReturnType` and `Parameters` see the form with no limit.
export function testAllocationExact(
  economy: ExactEconomy,
  allocation: ExactAllocation,
  options: ExactOptions,
): ExactResult;
export function testAllocationExact(
  economy: AnyExactEconomy,
  allocation: ExactAllocation,
  options: ExactOptions & TimeLimits,
): ExactResult | ExactUndecided {
  const given = readObject(options ?? {}, "options", OPTIONS);
  const deadline = new Deadline(given);
  const path = "options.epsilon";
  const epsilon = nonNegative(readExact(given.epsilon, path, CERTIFICATE_DIGITS), path);
  const { onProgress } = given;
  if (onProgress !== undefined) readFunction(onProgress, "options.onProgress");

  const stats = { passes: 0 };
  const result = deadline.attempt(() => {
    const instance = readInstance(economy, allocation, given, deadline);
    return decide(instance, epsilon, propose(instance), (progress) => {
      stats.passes = progress.passes;
      onProgress?.(progress);
    });
  });
  return (
    result ?? { verdict: "undecided", reason: REASONS[deadline.reached() as Interruption], stats }
  );
}

/** Prices come from a program that ends only when the price checker passes every consumer. */
export function decide(
  instance: ExactInstance,
  epsilon: Fraction,
  candidates: Candidate[],
  onProgress?: ExactProgress,
): ExactResult {
  const planes = new CuttingPlanes(instance, candidates, onProgress);
  const best = planes.minimize();
  const smallestEpsilon = published(best.epsilon);
  const order = epsilon.compare(smallestEpsilon);
  const tie = order === 0 ? planes.decideTie(toRatio(epsilon), best.prices) : undefined;
  const common = { smallestEpsilon, stats: { passes: planes.passes } };

  const witness = tie?.witness ?? best.witness;
  const check = checkWitnessIn(instance, witness);
  if (!check.valid || !check.epsilon.equals(smallestEpsilon) || (tie?.freeGain && !check.strict)) {
    throw new Error("An exact witness failed its check. This is a bug in edgeworth.");
  }
  if (order < 0) return { verdict: "not-walrasian", witness, ...common };
  const prices = planes.normalized(tie?.prices ?? best.prices);
  if (!tie?.freeGain) return { verdict: "walrasian", prices, ...common };

  // Of the free goods, name only those without which the bundle is no longer better.
  const { consumer, bundle } = tie.freeGain;
  const { preferences, level } = instance.agents[consumer];
  let needed = bundle;
  for (const j of bundle.keys()) {
    const without = needed.map((amount, k) => (k === j ? new Fraction(0) : amount));
    if (preferences.value(without).gt(level)) needed = without;
  }
  const freeGoods = needed.flatMap(({ n }, j) => (n > 0n ? [j] : []));
  return {
    verdict: "not-walrasian",
    witness,
    quasiEquilibrium: { consumer, freeGoods, prices },
    ...common,
  };
}
