import type { Market } from "../economy/market.js";
import type { Contour } from "../expenditure/contour.js";
import { contourThrough } from "../expenditure/contour-through.js";
import { reach } from "../expenditure/demand.js";
import { NEXT_TO_NOTHING, newOracleStats, type OracleStats } from "../expenditure/oracle/oracle.js";
import { addCurvature } from "../numeric/curvature.js";
import { findCrossing } from "../numeric/root.js";
import { dot, plus, scaled } from "../numeric/vector.js";

/** The relative rise in a contour over which the income effect is differenced. */
const INCOME_STEP = 1e-5;
/** A bundle that costs less than the income by more than this share leaves real money over. */
const LEFT_OVER = 1e-6;
/** A good with less than this share of a bundle's cost may be in it by accident. */
const CHEAP = 1e-3;

/** Prices, and bundles that are each consumer's demand at or near them. */
export interface Candidate {
  prices: number[];
  bundles: number[][];
}

/**
 * Every consumer's demand at positive prices, each search starting from where the last one ended.
 */
export class Demands {
  /** `iterations` counts the times that total demand has been computed. */
  readonly stats: OracleStats & { iterations: number };
  readonly market: Market;
  /**
   * Each consumer's last multiple of the total endowment, for each unit of their share of income.
   */
  private readonly guesses: Float64Array;

  constructor(market: Market, stats = { iterations: 0, ...newOracleStats(market) }) {
    this.market = market;
    this.stats = stats;
    this.guesses = new Float64Array(market.consumers.length).fill(1);
  }

  at(prices: number[]): Candidate {
    const bundles = this.market.consumers.map(() => scaled(prices, 0));
    this.total(prices, {
      each(i, bundle) {
        bundles[i] = bundle;
      },
    });
    return { prices, bundles };
  }

  /**
   * Total demand, with `subsidy` added to every income. `each` gets the bundles. `slopes` is filled
   * with the derivatives of total demand by the logarithms of the prices, from Slutsky's equation.
   */
  total(
    prices: number[],
    extras: {
      subsidy?: number;
      each?(consumer: number, bundle: number[]): void;
      slopes?: Float64Array;
    } = {},
  ): number[] {
    const { market, guesses, stats } = this;
    const { consumers, supply, goods } = market;
    const { subsidy = 0, each, slopes } = extras;
    const worth = dot(prices, supply);
    const total = scaled(supply, 0);
    const substitution = new Float64Array(slopes ? goods * goods : 0);
    slopes?.fill(0);
    stats.iterations++;

    for (let i = 0; i < consumers.length; i++) {
      const { utility, endowment } = consumers[i];
      const income = dot(prices, endowment) + subsidy;
      if (income === 0) continue;
      const share = income / worth;
      const { contour, multiple } = reach(market, i, prices, income, guesses[i] * share, { stats });
      guesses[i] = multiple / share;
      const found = contour.cheapest(prices);
      const cheapest = utility.cheapest ? found : withoutSlack(contour, found, prices);
      const cost = dot(prices, cheapest);
      // The satiated spend what is left on a slice of everything, since budgets have to balance.
      const idle = cost < income * (1 - LEFT_OVER);
      const bundle = idle
        ? plus(cheapest, supply, (income - cost) / worth)
        : scaled(cheapest, income / cost);
      for (let j = 0; j < goods; j++) total[j] += bundle[j];
      each?.(i, bundle);
      if (!slopes) continue;

      const curvature = contour.substitution(prices, cheapest);
      if (curvature) addCurvature(substitution, goods, 1, curvature);
      const higher = scaled(supply, multiple * (1 + INCOME_STEP));
      const extra = idle
        ? supply
        : plus(contourThrough(market, i, higher, { stats }, true).cheapest(prices), cheapest, -1);
      const extraCost = dot(prices, extra);
      for (let k = 0; k < goods && extraCost > 0; k++) {
        const windfall = (prices[k] * (endowment[k] - bundle[k])) / extraCost;
        for (let j = 0; j < goods; j++) slopes[j * goods + k] += extra[j] * windfall;
      }
    }

    for (let j = 0; slopes && j < goods; j++) {
      for (let k = 0; k < goods; k++) {
        slopes[j * goods + k] -= substitution[Math.max(j, k) * goods + Math.min(j, k)] / prices[j];
      }
    }
    return total;
  }
}

/** A search for the least cost is blind to an excess of a cheap good, but a market is not. */
function withoutSlack(contour: Contour, bundle: number[], prices: number[]): number[] {
  const cost = dot(prices, bundle);
  const trimmed = bundle.slice();
  for (const [j, amount] of bundle.entries()) {
    if (!(amount > 0 && prices[j] * amount < CHEAP * cost)) continue;
    const suffices = (share: number) => {
      trimmed[j] = share * amount;
      return contour.contains(trimmed) ? 1 : -1;
    };
    const slack = suffices(1 - LEFT_OVER) > 0;
    trimmed[j] = slack ? amount * findCrossing(suffices, 1, NEXT_TO_NOTHING, 1).above : amount;
  }
  return trimmed;
}
