import type { DemandModel, Shock, Situation, Slopes } from "./model.js";

/**
 * The closed-form demand under which pⱼ(xⱼ + θⱼ) is proportional to cⱼ·pⱼ^(1 − σ) among the goods
 * bought. It covers CES, Cobb-Douglas (σ = 1), Leontief (σ = 0) and the shifted families.
 */
export class CesDemand implements DemandModel {
  readonly unknowns = 0;
  private readonly logCoefficients: number[];
  private readonly elasticity: number;
  private readonly shifts: number[] | undefined;
  private readonly bundle: number[];
  /** The cost of the bundle together with the shifts of the goods in it. */
  private outlay = 0;

  constructor(logCoefficients: number[], elasticity: number, shifts?: number[]) {
    this.logCoefficients = logCoefficients;
    this.elasticity = elasticity;
    this.shifts = shifts;
    this.bundle = logCoefficients.slice();
  }

  evaluate({ prices, logPrices, income }: Situation): void {
    const { logCoefficients, elasticity, shifts, bundle } = this;
    // Dividing by the largest term keeps every power in range.
    let largest = -Infinity;
    for (let j = 0; j < bundle.length; j++) {
      bundle[j] = logCoefficients[j] + (1 - elasticity) * logPrices[j];
      if (bundle[j] > largest) largest = bundle[j];
    }
    let cost = 0;
    for (let j = 0; j < bundle.length; j++) {
      const spending = Math.exp(bundle[j] - largest);
      bundle[j] = spending / prices[j];
      cost += spending;
    }
    this.outlay = income;
    if (shifts) this.subtractShifts(shifts, prices, income);
    else for (let j = 0; j < bundle.length; j++) bundle[j] *= income / cost;
  }

  addBundle(_: Situation, total: Float64Array): void {
    const { bundle } = this;
    for (let j = 0; j < bundle.length; j++) total[j] += bundle[j];
  }

  addSlopes({ prices }: Situation, earnings: Float64Array, slopes: Slopes): void {
    const { elasticity, bundle, outlay } = this;
    const { diagonal, column, row } = slopes;
    for (let j = 0; j < bundle.length; j++) {
      const shifted = this.shifted(j);
      diagonal[j] -= elasticity * shifted;
      column[j] = shifted / outlay;
      row[j] = earnings[j] + prices[j] * (elasticity * shifted - bundle[j]);
    }
    slopes.addProduct();
  }

  respond({ prices }: Situation, shock: Shock, total: Float64Array): void {
    const { elasticity, bundle } = this;
    let windfall = shock.income;
    for (let j = 0; j < bundle.length; j++) {
      windfall += prices[j] * (elasticity * this.shifted(j) - bundle[j]) * shock.prices[j];
    }
    const growth = windfall / this.outlay;
    for (let j = 0; j < bundle.length; j++) {
      total[j] += this.shifted(j) * (growth - elasticity * shock.prices[j]);
    }
  }

  private shifted(good: number): number {
    const amount = this.bundle[good];
    return this.shifts && amount > 0 ? amount + this.shifts[good] : amount;
  }

  /**
   * Turns the proportions of x + θ into x. It solves as if all goods were bought, drops those that
   * come out negative, and repeats. Amounts are reckoned from the first good to be bought, which
   * keeps the digits of an income that is tiny beside the shifts.
   */
  private subtractShifts(shifts: number[], prices: Float64Array, income: number): void {
    const { bundle } = this;
    let best = 0;
    for (let j = 0; j < bundle.length; j++) {
      bundle[j] /= shifts[j];
      best = Math.max(best, bundle[j]);
    }
    // With rⱼ for these ratios, xⱼ/θⱼ = rⱼ·rise − (1 − rⱼ).
    for (let j = 0; j < bundle.length; j++) bundle[j] /= best;
    let rise = 0;
    for (let dropped = true; dropped; ) {
      let [needed, rate] = [income, 0];
      for (let j = 0; j < bundle.length; j++) {
        if (bundle[j] > 0) needed += prices[j] * shifts[j] * (1 - bundle[j]);
        rate += prices[j] * shifts[j] * bundle[j];
      }
      rise = needed / rate;
      this.outlay = rate + needed;
      dropped = false;
      for (let j = 0; j < bundle.length; j++) {
        if (!(bundle[j] > 0 && bundle[j] * rise < 1 - bundle[j])) continue;
        bundle[j] = 0;
        dropped = true;
      }
    }
    for (let j = 0; j < bundle.length; j++) {
      if (bundle[j] > 0) bundle[j] = shifts[j] * (bundle[j] * rise - (1 - bundle[j]));
    }
  }
}
