import { contourThrough } from "../../expenditure/contour-through.js";
import { reach } from "../../expenditure/demand.js";
import type { Curvature } from "../../numeric/curvature.js";
import { dot, plus, scaled, sum } from "../../numeric/vector.js";
import type { Effort } from "../effort.js";
import { withoutSlack } from "../slack.js";
import type { DemandModel, Shock, Situation, Slopes } from "./model.js";

/** The relative rise in a contour over which the income effect is differenced. */
const INCOME_STEP = 1e-6;
/** A bundle that costs less than the income by more than this share leaves real money over. */
const LEFT_OVER = 1e-6;

interface Derivatives {
  substitution: Curvature | undefined;
  /** What one more unit of income buys. */
  margins: number[];
}

/**
 * Any utility's demand, as the cheapest bundle on the highest contour that the income reaches. Its
 * slopes come from Slutsky's equation, so they mean something only where demand does not jump.
 */
export class ContourDemand implements DemandModel {
  readonly unknowns = 0;
  private readonly effort: Effort;
  private readonly consumer: number;
  /** The multiple of the supply on the contour, for each unit of income. Searches start from it. */
  private multiple = 1;
  private bundle: number[] = [];
  private derivatives: Derivatives | undefined;
  /** They cost more searches, so they wait until they are asked for. */
  private differentiate = (): Derivatives => ({ substitution: undefined, margins: [] });

  constructor(effort: Effort, consumer: number) {
    this.effort = effort;
    this.consumer = consumer;
  }

  evaluate({ prices: shares, income }: Pick<Situation, "prices" | "income">): void {
    const { effort, consumer } = this;
    const { market } = effort;
    const { supply } = market;
    const prices = supply.map((unit, j) => shares[j] / unit);
    const { contour, multiple } = reach(
      market,
      consumer,
      prices,
      income,
      this.multiple * income,
      effort,
    );
    const found = contour.cheapest(prices);
    const exact = market.consumers[consumer].utility.cheapest;
    const cheapest = exact ? found : withoutSlack(contour, found, prices);
    const cost = dot(prices, cheapest);
    // The satiated spend what is left on a slice of everything, since budgets have to balance.
    const idle = !(cost >= income * (1 - LEFT_OVER));
    const bundle = idle ? plus(cheapest, supply, income - cost) : scaled(cheapest, income / cost);
    this.multiple = multiple / income;
    this.bundle = bundle.map((x, j) => x / supply[j]);
    this.derivatives = undefined;
    this.differentiate = () => {
      const higher = scaled(supply, multiple * (1 + INCOME_STEP));
      const substitution = contour.substitution(prices, cheapest);
      const next = idle
        ? []
        : contourThrough(market, consumer, higher, effort, true).cheapest(prices);
      const extra = idle ? supply : plus(next, found, -1);
      const extraCost = dot(prices, extra);
      // Below subsistence a higher contour is no dearer, and the bundle just grows with income.
      const margins =
        extraCost > 0
          ? extra.map((x, j) => x / extraCost / supply[j])
          : scaled(this.bundle, 1 / income);
      return { substitution, margins };
    };
  }

  addBundle(_: unknown, total: Float64Array): void {
    for (let j = 0; j < total.length; j++) total[j] += this.bundle[j];
  }

  addSlopes({ prices }: Situation, earnings: Float64Array, slopes: Slopes): void {
    this.derivatives ??= this.differentiate();
    const { substitution, margins } = this.derivatives;
    const goods = prices.length;
    const addProduct = (column: (j: number) => number, row: (k: number) => number) => {
      for (let j = 0; j < goods; j++) [slopes.column[j], slopes.row[j]] = [column(j), row(j)];
      slopes.addProduct();
    };
    addProduct(
      (j) => margins[j],
      (k) => earnings[k] - prices[k] * this.bundle[k],
    );
    if (substitution?.response) {
      const { response } = substitution;
      const total = sum(response);
      for (let j = 0; j < goods; j++) slopes.diagonal[j] -= response[j] / prices[j];
      if (total > 0)
        addProduct(
          (j) => response[j] / prices[j],
          (k) => response[k] / total,
        );
    } else if (substitution) {
      for (let i = 0; i < goods; i++) {
        addProduct(
          (j) => (j === i ? -1 / prices[i] : 0),
          (k) => entryOf(substitution.matrix, goods, i, k),
        );
      }
    }
  }

  respond(situation: Situation, shock: Shock, total: Float64Array): void {
    const goods = total.length;
    const vector = () => new Float64Array(goods);
    const [diagonal, column, row] = [vector(), vector(), vector()];
    const addProduct = () => {
      const factor = dot(row, shock.prices);
      for (let j = 0; j < goods; j++) total[j] += factor * column[j];
    };
    // The change in income is given whole, so the slopes are taken with no earnings.
    this.addSlopes(situation, vector(), { diagonal, column, row, addProduct });
    for (const [j, margin] of this.derivatives?.margins.entries() ?? []) {
      total[j] += diagonal[j] * shock.prices[j] + margin * shock.income;
    }
  }
}

function entryOf(lower: Float64Array, size: number, i: number, j: number): number {
  return lower[Math.max(i, j) * size + Math.min(i, j)];
}
