import type { Allocation, AnyEconomy } from "../../economy/economy.js";
import { readPrices } from "../../economy/numeraire.js";
import { Instance } from "../../expenditure/instance.js";
import { shareTime } from "../../hull/body.js";
import { Deadline } from "../../input/deadline.js";
import { readNumber } from "../../input/read.js";
import { REASONS, readSettings, SHARE_OF_EPSILON } from "../../input/settings.js";
import { mixtureBound } from "../../numeric/tangent.js";
import { dot } from "../../numeric/vector.js";
import { epsilonAt } from "../check-prices.js";
import type { TestOptions, TestResult, Witness } from "../types.js";
import { provesNo, provesYes } from "../verdict.js";
import { toWitness } from "../witness.js";
import { TradeHull } from "./trade-hull.js";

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
  const instance = new Instance(economy, allocation, given);
  const epsilon = readNumber(given.epsilon, "options.epsilon", "non-negative");
  const { limitAt, tolerance, maxIterations, onProgress } = readSettings(
    instance.market,
    given,
    new Deadline(given),
  );
  const timeLeft = shareTime(given);

  const shifts = shiftsFor(instance, epsilon, tolerance, given.tolerance === undefined);
  const hull = new TradeHull(instance, epsilon);
  let [lower, upper, iterations] = [0, hull.ceiling, 0];
  let reason: keyof typeof REASONS = "tie";
  let decided: Decided | undefined;

  while (!decided && shifts.length > 0 && !limitAt(iterations)) {
    const [shift] = shifts;
    const found = hull.place(shift, {
      tolerance: Math.abs(shift) / 4,
      maxIterations: maxIterations - iterations,
      timeLimitMs: timeLeft(),
    });
    iterations += found.iterations;
    let cramped = false;

    if (found.status === "inside") {
      const bound = mixtureBound(found.mixture, instance.numeraire);
      const proof = toWitness(instance, found.mixture, bound - Math.abs(bound - epsilon) / 2);
      lower = Math.max(lower, Math.min(proof.epsilon, upper));
      if (provesNo(proof.epsilon, epsilon))
        decided = { verdict: "not-walrasian", witness: proof.witness };
      else if (shift < 0) reason = "stalled";
    } else if (found.status === "outside") {
      const prices = readPrices(found.prices, instance.numeraire);
      instance.forgetSearch();
      const checked = epsilonAt(instance, prices);
      upper = Math.min(upper, checked);
      if (provesYes(instance, prices, checked, epsilon)) decided = { verdict: "walrasian", prices };
      // Prices that are worse than the hull says invite a trade that the balls have cut off.
      cramped =
        checked > found.epsilon + (Math.abs(shift) * dot(prices, instance.market.supply)) / 2;
    } else reason = "stalled";

    onProgress?.({ lower, upper, iterations });
    if (cramped && hull.grow()) continue;
    if (cramped) reason = "stalled";
    shifts.shift();
  }

  const stats = { iterations, passes: iterations, ...instance.stats };
  const undecided = {
    verdict: "undecided",
    reason: REASONS[limitAt(iterations) ?? reason],
  } as const;
  return { ...(decided ?? undecided), lower, upper, stats };
}

/**
 * How far to move the target, in turn. A certificate must clear ε, so a witness is sought a little
 * beyond the target, where any prices found are usually good enough, and then prices a little short
 * of it. A shift of t average endowments is worth the share t of all goods.
 */
function shiftsFor(instance: Instance, epsilon: number, tolerance: number, mayRefine: boolean) {
  const sizes = [tolerance / 4];
  const mostWorth = Math.max(
    ...instance.market.supply.map((total, j) => total / instance.numeraire[j]),
  );
  const finer = (SHARE_OF_EPSILON * epsilon) / mostWorth;
  if (mayRefine && finer > 0 && finer < sizes[0]) sizes.push(finer);
  const shifts = sizes.flatMap((size) => [-1, 1].map((sign) => sign * Math.max(size, LEAST_SHIFT)));
  // No prices can prove ε = 0 in floating point.
  return epsilon > 0 ? shifts : [shifts[0]];
}
