import type { Allocation, AnyEconomy } from "../../economy/economy.js";
import { ballCut, type ConvexSet } from "../../ellipsoid/set.js";
import { Instance } from "../../expenditure/instance.js";
import { readPoint } from "../../hull/body.js";
import { readNumber, readObject } from "../../input/read.js";
import { scaled } from "../../numeric/vector.js";
import type { CheckOptions } from "../types.js";
import { paperRadius } from "./radius.js";
import { TradeSeparator } from "./trade-separator.js";

/** The trades z, no longer than `radius`, with ω + z ≥ 0 and u(ω + z) ≥ u(x), for one consumer. */
export interface TradeSet extends ConvexSet {
  /**
   * Where the radius comes from. The paper's γ, for "strongly-concave", and its Λ, for
   * "piecewise-linear", lose no trade that matters. A radius that is "given" or a "guess" may.
   */
  bound: "strongly-concave" | "piecewise-linear" | "given" | "guess";
  /** Nothing is better than this consumer's bundle. The hull test is then wrong as it stands. */
  satiated: boolean;
}

export interface TradeSetOptions extends CheckOptions {
  /** The ε that the sets are to be tested at, on which γ depends. Default 0. */
  epsilon?: number | undefined;
  /** One radius for all the sets, instead of the paper's. */
  radius?: number | undefined;
}

/**
 * The bounded trade sets of Barman and Echenique, one for each consumer, for use with
 * `edgeworth/hull`. If nobody is satiated and the radii are large enough, the allocation is
 * ε-Walrasian when the point −(ε/h)·numeraire is outside their convex hull, and not when it is in
 * the hull's interior.
 *
 * @example
 * const hull = convexHull(tradeSets(economy, allocation, { epsilon: 0.1 }));
 * hull.separate([-0.05, -0.05]); // undefined: not 0.1-Walrasian, with two consumers
 */
export function tradeSets(
  economy: AnyEconomy,
  allocation: Allocation,
  options: TradeSetOptions = {},
): TradeSet[] {
  readObject(options, "options", ["epsilon", "numeraire", "freeDisposal", "radius"]);
  const { epsilon = 0, numeraire, freeDisposal, radius: given } = options;
  readNumber(epsilon, "options.epsilon", "non-negative");
  if (given !== undefined) readNumber(given, "options.radius", "positive");
  const instance = new Instance(economy, allocation, { numeraire, freeDisposal });
  const { consumers, supply } = instance.market;
  const ones = supply.map(() => 1);

  return Array.from(consumers, (_, consumer) => {
    const separator = new TradeSeparator(instance, consumer, ones);
    const paper = given === undefined ? paperRadius(instance, consumer, epsilon) : undefined;
    const radius = given ?? Math.max(paper?.radius ?? 0, separator.leastRadius);
    const ball = { center: scaled(ones, 0), radius };
    return {
      ...ball,
      separate(point) {
        const trade = readPoint(point, ball);
        return ballCut(ball, trade) ?? separator.separate(trade);
      },
      bound: paper?.bound ?? (given === undefined ? "guess" : "given"),
      satiated: instance.contour(consumer).satiated,
    };
  });
}
