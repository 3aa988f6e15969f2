import {
  type DemandModel,
  REGULARIZATION,
  type Shock,
  type Situation,
  type Slopes,
} from "./model.js";

/**
 * A consumer who maximises Σvⱼ(xⱼ) + κ·Σlog xⱼ, where vⱼ′ = aⱼ(xⱼ + θⱼ)^(ρ − 1): linear, or close
 * to it, or with corners. With β for the price of a unit of utility, and zⱼ for the amount by which
 * good j is too dear, the conditions are
 *
 *     zⱼ = pⱼ − βvⱼ′,   xⱼzⱼ = βκ,   p·x = income.
 *
 * The unknowns are x and z for the goods that are wanted, and then β.
 */
export class AdditiveDemand implements DemandModel {
  readonly unknowns: number;
  private readonly goods: number[] = [];
  private readonly weights: number[] = [];
  private readonly rho: number;
  private readonly shifts: readonly number[];
  /** vⱼ′, and −∂xⱼ/∂pⱼ at a fixed β. */
  private readonly marginals: number[];
  private readonly compliances: number[];
  /** κ for each unit of the barrier. */
  private scale = 0;
  /** The rise in spending with log β, and the income that is not yet spent. */
  private rate = 0;
  private unspent = 0;

  constructor(weights: number[], rho = 1, shifts: readonly number[] = []) {
    for (let j = 0; j < weights.length; j++) {
      if (weights[j] === 0) continue;
      this.goods.push(j);
      this.weights.push(weights[j]);
    }
    this.rho = rho;
    this.shifts = shifts;
    this.marginals = rho === 1 ? this.weights : this.weights.slice();
    this.compliances = this.weights.slice();
    this.unknowns = 2 * this.goods.length + 1;
  }

  start({ prices, income, barrier, values, at }: Situation): void {
    const { goods, marginals } = this;
    const count = goods.length;
    let cheapest = Infinity;
    for (let c = 0; c < count; c++) {
      values[at + c] = income / count / prices[goods[c]];
      if (this.rho < 1) this.bend(c, values[at + c]);
      cheapest = Math.min(cheapest, prices[goods[c]] / marginals[c]);
    }
    const beta = cheapest / (1 + barrier);
    for (let c = 0; c < count; c++) values[at + count + c] = prices[goods[c]] - beta * marginals[c];
    values[at + 2 * count] = beta;
    this.scale = income / cheapest / count;
  }

  evaluate({ prices, income, barrier, values, at }: Situation): void {
    const { goods, marginals, compliances, rho } = this;
    const count = goods.length;
    const beta = values[at + 2 * count];
    const product = beta * barrier * this.scale;
    let rate = 0;
    let spent = 0;
    for (let c = 0; c < count; c++) {
      const amount = values[at + c];
      const price = prices[goods[c]];
      const bend = rho < 1 ? beta * this.bend(c, amount) : 0;
      compliances[c] = amount / (values[at + count + c] + bend + REGULARIZATION * price);
      rate += price * compliances[c] * (beta * marginals[c] + product / amount);
      spent += price * amount;
    }
    this.rate = rate;
    this.unspent = income - spent;
  }

  addBundle({ values, at }: Situation, total: Float64Array): void {
    const { goods } = this;
    for (let c = 0; c < goods.length; c++) total[goods[c]] += values[at + c];
  }

  addSlopes({ prices, barrier, values, at }: Situation, earnings: Float64Array, slopes: Slopes) {
    const { goods, marginals, compliances, rate } = this;
    const { diagonal, column, row } = slopes;
    const count = goods.length;
    const beta = values[at + 2 * count];
    const product = beta * barrier * this.scale;
    column.fill(0);
    row.set(earnings);
    for (let c = 0; c < count; c++) {
      const j = goods[c];
      const amount = values[at + c];
      diagonal[j] -= compliances[c] * prices[j];
      column[j] = (compliances[c] * (beta * marginals[c] + product / amount)) / rate;
      row[j] += prices[j] * (compliances[c] * prices[j] - amount);
    }
    slopes.addProduct();
  }

  respond({ prices, barrier, values, at }: Situation, shock: Shock, total: Float64Array): void {
    const { goods, marginals, compliances } = this;
    const { repair, changes, prices: rises } = shock;
    const count = goods.length;
    const beta = values[at + 2 * count];
    const product = beta * barrier * this.scale;
    const push = repair + shock.barrier;
    // First each amount's change at a fixed β, and then the β that balances the budget.
    let windfall = shock.income + repair * this.unspent;
    for (let c = 0; c < count; c++) {
      const j = goods[c];
      const amount = values[at + c];
      const dearness = repair * (prices[j] - beta * marginals[c]) + prices[j] * rises[j];
      changes[at + c] = compliances[c] * ((push * product) / amount - dearness);
      windfall -= prices[j] * (changes[at + c] + amount * rises[j]);
    }
    const growth = windfall / this.rate;
    for (let c = 0; c < count; c++) {
      const inverse = 1 / values[at + c];
      const target = product * inverse;
      const change = changes[at + c] + growth * compliances[c] * (beta * marginals[c] + target);
      total[goods[c]] += change;
      changes[at + c] = change * inverse;
      changes[at + count + c] =
        ((push + growth) * target) / values[at + count + c] - repair - change * inverse;
    }
    changes[at + 2 * count] = growth;
  }

  /** Sets vⱼ′ at an amount, and returns −xⱼvⱼ″. */
  private bend(c: number, amount: number): number {
    const shifted = amount + this.shifts[this.goods[c]];
    this.marginals[c] = this.weights[c] * shifted ** (this.rho - 1);
    return ((1 - this.rho) * amount * this.marginals[c]) / shifted;
  }
}
