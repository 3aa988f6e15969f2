import type { Market } from "../../economy/market.js";
import type { Deadline } from "../../input/deadline.js";
import { sum } from "../../numeric/vector.js";
import type { Effort } from "../effort.js";
import type { DemandModel, Shock, Situation, Slopes } from "../models/model.js";

/**
 * The consumers' side of the equilibrium conditions, with goods in units of their supply. One array
 * holds every unknown: the prices, then the barrier, and then each consumer's own.
 */
export class Equations {
  readonly values: Float64Array;
  readonly prices: Float64Array;
  readonly models: readonly DemandModel[];
  /** Each consumer's extra income, for each unit of the barrier. */
  private readonly subsidies: readonly number[];
  private readonly market: Market;
  private readonly deadline: Deadline;
  private readonly places: number[];
  private readonly incomes: Float64Array;
  private readonly situation: Situation;
  /** The prices of the goods in their own units. */
  private readonly unitPrices: Float64Array;

  constructor(effort: Effort, models: readonly DemandModel[], subsidies = models.map(() => 0)) {
    const { market } = effort;
    const { goods } = market;
    let size = goods + 1;
    this.places = models.map(({ unknowns }) => {
      size += unknowns;
      return size - unknowns;
    });
    this.market = market;
    this.deadline = effort.deadline;
    this.models = models;
    this.subsidies = subsidies;
    this.values = new Float64Array(size);
    this.prices = this.values.subarray(0, goods);
    this.incomes = new Float64Array(models.length);
    this.unitPrices = new Float64Array(goods);
    const { values, prices } = this;
    const logPrices = new Float64Array(goods);
    this.situation = { prices, logPrices, income: 0, barrier: 0, values, at: 0 };
  }

  get barrier(): number {
    return this.values[this.prices.length];
  }

  set barrier(barrier: number) {
    this.values[this.prices.length] = barrier;
  }

  /** Takes note of new prices or a new barrier. */
  update(): void {
    const { prices, unitPrices, situation, incomes, subsidies, barrier } = this;
    const { consumers, supply } = this.market;
    const worth = sum(prices);
    for (let j = 0; j < prices.length; j++) {
      prices[j] /= worth;
      unitPrices[j] = prices[j] / supply[j];
      situation.logPrices[j] = Math.log(prices[j]);
    }
    situation.barrier = barrier;
    for (let i = 0; i < incomes.length; i++) {
      incomes[i] = worthOf(consumers[i].endowment, unitPrices) + barrier * subsidies[i];
    }
  }

  /** The least income of anyone who owns something. */
  leastIncome(): number {
    const { barrier, subsidies } = this;
    return this.incomes.reduce(
      (least, income, i) => (income > barrier * subsidies[i] ? Math.min(least, income) : least),
      1,
    );
  }

  /** What a model is told. The object is shared, and holds until the next call. */
  situationOf(consumer: number): Situation {
    this.situation.income = this.incomes[consumer];
    this.situation.at = this.places[consumer];
    return this.situation;
  }

  /** Total demand at the present values. */
  evaluate(): Float64Array {
    this.update();
    const total = new Float64Array(this.prices.length);
    for (const [i, model] of this.models.entries()) {
      if (this.incomes[i] === 0) continue;
      model.evaluate(this.situationOf(i));
      model.addBundle(this.situation, total);
    }
    return total;
  }

  /** Each consumer's bundle, as it was last evaluated. */
  bundles(): Float64Array[] {
    const goods = this.prices.length;
    const all = new Float64Array(goods * this.models.length);
    return this.models.map((model, i) => {
      const bundle = all.subarray(i * goods, (i + 1) * goods);
      if (this.incomes[i] > 0) model.addBundle(this.situationOf(i), bundle);
      return bundle;
    });
  }

  addSlopes(slopes: Slopes): void {
    const { unitPrices } = this;
    const earnings = new Float64Array(unitPrices.length);
    for (const [i, model] of this.models.entries()) {
      if (this.incomes[i] === 0) continue;
      this.deadline.enforce();
      const { endowment } = this.market.consumers[i];
      for (let j = 0; j < earnings.length; j++) earnings[j] = unitPrices[j] * endowment[j];
      model.addSlopes(this.situationOf(i), earnings, slopes);
    }
  }

  /** Gives every consumer a shock, and adds the change in their bundle to `totalOf` them. */
  respond(
    { prices, barrier, repair, changes }: Omit<Shock, "income">,
    totalOf: (consumer: number) => Float64Array | undefined,
  ): void {
    const shock = { prices, barrier, income: 0, repair, changes };
    const rises = prices.some(Boolean) && this.unitPrices.map((price, j) => price * prices[j]);
    for (const [i, model] of this.models.entries()) {
      const total = this.incomes[i] > 0 && totalOf(i);
      if (!total) continue;
      shock.income = barrier * this.barrier * this.subsidies[i];
      if (rises) shock.income += worthOf(this.market.consumers[i].endowment, rises);
      model.respond(this.situationOf(i), shock, total);
    }
  }
}

function worthOf(endowment: ArrayLike<number>, prices: Float64Array): number {
  let worth = 0;
  for (let j = 0; j < prices.length; j++) worth += prices[j] * endowment[j];
  return worth;
}
