import { simplicialZero } from "../numeric/simplicial.js";
import { dot, plus, scaled, sum } from "../numeric/vector.js";
import type { Candidate, Demands } from "./demands.js";

/** Demand is asked at positive prices, so a free good still has this share of all value. */
const FREE_SHARE = 1e-22;
/** Everyone gets this share of an average income, with which the penniless can take free goods. */
const SUBSIDY = 1e-16;
/** Above this least share of all value, no good is free enough for the subsidy to buy. */
const CHEAP = 1e-12;

/**
 * The search that cannot get lost, in Scarf's tradition. It mixes the demands at a few nearby
 * prices so that markets clear, which is also how an indifferent consumer comes to split a
 * purchase.
 *
 * Coordinate j is the square root of good j's share of all value, which gives cheap goods a finer
 * grid. Below zero the good is free, and the coordinate measures how much of it is left over.
 */
export class Homotopy {
  private readonly demands: Demands;
  private point: number[];

  constructor(demands: Demands, prices: number[]) {
    const { supply } = demands.market;
    this.demands = demands;
    this.point = prices.map((price, j) => Math.sqrt((price * supply[j]) / dot(prices, supply)));
  }

  /** Follows the path from the last point found, on a grid of this mesh. */
  refine(mesh: number, stop: () => boolean): Candidate | undefined {
    const { supply, consumers } = this.demands.market;
    const imbalance = (point: number[]) => {
      // By Walras's law, the common last term is zero wherever the whole is.
      const scale = 1 - sum(point.map(shareAt));
      const total = this.demandAt(point);
      return point.map((x, j) => total[j] / supply[j] - 1 + Math.max(0, -x) + scale);
    };
    const blend = simplicialZero(imbalance, this.point, mesh, stop);
    if (!blend) return undefined;

    const bundles = consumers.map(() => scaled(supply, 0));
    this.point = scaled(supply, 0);
    for (const { point, weight } of blend) {
      this.point = plus(this.point, point, weight);
      this.demandAt(point, (i, bundle) => {
        bundles[i] = plus(bundles[i], bundle, weight);
      });
    }
    return { prices: this.pricesAt(this.point), bundles };
  }

  private pricesAt(point: number[]): number[] {
    return point.map((x, j) => shareAt(x) / this.demands.market.supply[j]);
  }

  private demandAt(point: number[], each?: (consumer: number, bundle: number[]) => void) {
    const cheap = point.some((x) => shareAt(x) < CHEAP);
    const subsidy = cheap ? SUBSIDY / this.demands.market.consumers.length : 0;
    return this.demands.total(this.pricesAt(point), { subsidy, each });
  }
}

function shareAt(coordinate: number): number {
  return FREE_SHARE + Math.max(0, coordinate) ** 2;
}
