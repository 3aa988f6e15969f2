import type { Allocation, AnyEconomy } from "../../economy/economy.js";
import { readPrices } from "../../economy/numeraire.js";
import { thrownAwayIn } from "../../economy/thrown-away.js";
import { shareTime } from "../../ellipsoid/clock.js";
import { Instance } from "../../expenditure/instance.js";
import { Deadline } from "../../input/deadline.js";
import { readNumber } from "../../input/read.js";
import { REASONS, readSettings, SHARE_OF_EPSILON } from "../../input/settings.js";
import { mixtureBound } from "../../numeric/tangent.js";
import { dot } from "../../numeric/vector.js";
import { epsilonAt } from "../check-prices.js";
import type { TestOptions, TestResult, Witness } from "../types.js";
import { provesNo, provesYes } from "../verdict.js";
import { toWitness } from "../witness.js";
import { scarcityBound, TradeHull } from "./trade-hull.js";

/** A shift of the target below this, in average endowments, is lost in the rounding of the hull. */
const LEAST_SHIFT = 1e-13;

type Decided =
  { verdict: "walrasian"; prices: number[] } | { verdict: "not-walrasian"; witness: Witness };

/**
 * The question of `testAllocation`, answered by Barman and Echenique's own algorithm: is the point
 * −(ε/h)·numeraire in the convex hull of the consumers' bounded trade sets? If so, the convex
 * combination is a witness. If not, the direction to its projection on the hull gives prices.
 *
 * The search asks utilities for values and gradients only, and shares nothing with that of
 * `testAllocation`, so it is a second opinion. Its certificates pass the same checkers. It is far
 * slower: an iteration is one ellipsoid run for each consumer. Its bounds show only the verdict.
 */
export function testAllocationByEllipsoid(
  economy: AnyEconomy,
  allocation: Allocation,
  options: TestOptions,
): TestResult {
  const given = options ?? {};
  const deadline = new Deadline(given);
  const timeLeft = shareTime(given);
  const instance = new Instance(economy, allocation, given, deadline);
  const { market, numeraire } = instance;
  const epsilon = readNumber(given.epsilon, "options.epsilon", "non-negative");
  const { limitAt, tolerance, maxIterations, onProgress } = readSettings(market, given, deadline);

  const shifts = shiftsFor(instance, epsilon, tolerance, given.tolerance === undefined);
  let [lower, upper, iterations] = [0, scarcityBound(instance), 0];
  let reason: keyof typeof REASONS = "tie";
  let decided: Decided | undefined;

  /** Tests one shifted target, and says whether the balls have cut off a trade that matters. */
  function testAt(hull: TradeHull, shift: number): boolean {
    const found = hull.place(shift, {
      tolerance: Math.abs(shift) / 4,
      maxIterations: maxIterations - iterations,
      ...timeLeft(),
    });
    iterations += found.iterations;

    if (found.status === "outside") {
      const prices = readPrices(found.prices, numeraire);
      instance.forgetSearch();
      const checked = epsilonAt(instance, prices);
      upper = Math.min(upper, checked);
      if (provesYes(instance, prices, checked, epsilon)) decided = { verdict: "walrasian", prices };
      // Prices that are worse than the hull says invite a trade that the balls have cut off.
      return checked > found.epsilon + (Math.abs(shift) * dot(prices, market.supply)) / 2;
    }
    if (found.status === "inside") {
      const bound = mixtureBound(found.mixture, numeraire);
      const proof = toWitness(instance, found.mixture, bound - Math.abs(bound - epsilon) / 2);
      const { witness } = proof;
      lower = Math.max(lower, Math.min(proof.epsilon, upper));
      if (provesNo(proof.epsilon, epsilon)) decided = { verdict: "not-walrasian", witness };
    }
    if (found.status !== "inside" || shift < 0) reason = "stalled";
    return false;
  }

  deadline.attempt(() => {
    const hull = new TradeHull(instance, epsilon);
    while (!decided && shifts.length > 0 && !limitAt(iterations)) {
      const truncated = testAt(hull, shifts[0]);
      onProgress?.({ lower, upper, iterations });
      if (truncated && hull.grow()) continue;
      if (truncated) reason = "stalled";
      shifts.shift();
    }
  });

  const stoppedBy = decided ? undefined : limitAt(iterations);
  const stats = {
    iterations,
    passes: iterations,
    ...instance.stats,
    ...(stoppedBy && { stoppedBy }),
  };
  const undecided = {
    verdict: "undecided",
    reason: REASONS[stoppedBy ?? reason],
  } as const;
  return {
    ...(decided ?? undecided),
    lower,
    upper,
    stats,
    ...thrownAwayIn(market, allocation, deadline),
  };
}

/**
 * How far to move the target, in turn. A certificate must clear ε, so a witness is sought a little
 * beyond the target, where any prices found are usually good enough, and then prices a little short
 * of it. A shift of t average endowments is worth the share t of all goods.
 */
function shiftsFor(instance: Instance, epsilon: number, tolerance: number, mayRefine: boolean) {
  const sizes = [tolerance / 4];
  const { market, numeraire } = instance;
  // Where the numeraire lacks a good, the supply can be worth more still, and this is a guess.
  const mostWorth = Math.max(
    ...market.supply.map((total, j) => numeraire[j] && total / numeraire[j]),
  );
  const finer = (SHARE_OF_EPSILON * epsilon) / mostWorth;
  if (mayRefine && finer > 0 && finer < sizes[0]) sizes.push(finer);
  const shifts = sizes.flatMap((size) => [-1, 1].map((sign) => sign * Math.max(size, LEAST_SHIFT)));
  // No prices can prove ε = 0 in floating point.
  return epsilon > 0 ? shifts : [shifts[0]];
}
