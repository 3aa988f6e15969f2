import { BipartiteSystem } from "../../numeric/bipartite.js";

/** A step takes an unknown at most this share of the way to zero. */
const TO_BOUNDARY = 0.99;
/**
 * As `REGULARIZATION`. This matrix is symmetric and definite, so it can bear a higher elasticity.
 */
const SYMMETRIC_REGULARIZATION = 1e-11;
/** At the start, each buyer's best good is too dear by this share. */
const FIRST_GAP = 0.05;
/** The support is read off once the mean product of amount and gap is this share of its scale. */
const LAST_GAP = 1e-13;
const MOST_STEPS = 100;
/** A pair whose amount the last step cuts to less than this share is not in the support. */
const KEPT = 0.75;

/** Pairs of a buyer and a good that they may buy, with what its whole supply is worth to them. */
export interface Pairs {
  buyers: number[];
  goods: number[];
  weights: number[];
}

/**
 * Mehrotra's interior-point method on the program of Eisenberg and Gale, over some pairs. With βᵢ
 * for buyer i's price of a unit of utility, each pair has an amount x and a gap z = pⱼ − βᵢaᵢⱼ, and
 *
 *     xz = 0,   Σᵢxᵢⱼ = 1,   βᵢ·Σⱼaᵢⱼxᵢⱼ = budgetᵢ.
 */
export class EisenbergGale {
  readonly prices: Float64Array;
  readonly betas: Float64Array;
  readonly amounts: Float64Array;
  private readonly pairs: Pairs;
  private readonly budgets: number[];
  private readonly gaps: Float64Array;
  /**
   * Each pair's barrier weight: the most money that can pass through it, shared with its rivals.
   */
  private readonly scales: Float64Array;
  private readonly utilities: Float64Array;
  private readonly compliances: Float64Array;
  private readonly system: BipartiteSystem;
  /** Newton's step: absolute for prices and βs, and relative for amounts and gaps. */
  private readonly step: Record<"prices" | "betas" | "amounts" | "gaps", Float64Array>;

  /** Every buyer and good must be in a pair. `prices` and `betas` are estimates, with βa ≤ p. */
  constructor(pairs: Pairs, budgets: number[], prices: Float64Array, betas: Float64Array) {
    const { buyers, goods, weights } = pairs;
    const perPair = () => new Float64Array(weights.length);
    this.pairs = pairs;
    this.budgets = budgets;
    this.prices = prices.slice();
    this.betas = betas.map((beta) => beta * (1 - FIRST_GAP));
    const [choices, rivals] = [new Int32Array(betas.length), new Int32Array(prices.length)];
    for (let k = 0; k < weights.length; k++) {
      choices[buyers[k]]++;
      rivals[goods[k]]++;
    }
    [this.gaps, this.scales, this.amounts] = [perPair(), perPair(), perPair()];
    for (let k = 0; k < weights.length; k++) {
      const [i, j] = [buyers[k], goods[k]];
      this.gaps[k] = prices[j] - this.betas[i] * weights[k];
      this.scales[k] = Math.min(budgets[i] / choices[i], prices[j] / rivals[j]);
      this.amounts[k] = (2 * FIRST_GAP * this.scales[k]) / this.gaps[k];
    }
    this.utilities = betas.slice();
    this.compliances = perPair();
    this.system = new BipartiteSystem(prices.length, betas.length, goods, buyers);
    this.step = {
      prices: prices.slice(),
      betas: betas.slice(),
      amounts: perPair(),
      gaps: perPair(),
    };
  }

  /** Returns whether it got to the end. */
  solve(proceed: (gap: number) => boolean): boolean {
    const { amounts, gaps, scales, step } = this;
    const targets = new Float64Array(amounts.length);
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      const gap = this.meanGapAfter(0);
      if (!proceed(gap)) break;
      this.factor();
      this.findStep(targets.fill(0));
      if (!(gap > LAST_GAP)) return this.endOnSupport(targets);
      const aim = gap * (this.meanGapAfter(this.longestStep(1)) / gap) ** 3;
      for (let k = 0; k < targets.length; k++) {
        targets[k] = (aim * scales[k]) / (amounts[k] * gaps[k]) - step.amounts[k] * step.gaps[k];
      }
      this.findStep(targets);
      this.move(this.longestStep(TO_BOUNDARY));
    }
    return false;
  }

  /** Drops the pairs that are on their way out, and clears the markets with the rest. */
  private endOnSupport(zeros: Float64Array): boolean {
    const { amounts, step } = this;
    for (let k = 0; k < amounts.length; k++) if (1 + step.amounts[k] < KEPT) amounts[k] = 0;
    this.factor();
    // Rounding in the gaps, times a huge elasticity, upsets the markets. A second step settles
    // them.
    for (const gapWeight of [1, 0]) {
      this.findStep(zeros, gapWeight);
      this.move(1);
    }
    return amounts.every((amount) => amount >= 0);
  }

  private factor(): void {
    const { prices, betas, amounts, gaps, compliances, utilities, system } = this;
    const { buyers, goods, weights } = this.pairs;
    system.left.fill(0);
    system.right.fill(0);
    utilities.fill(0);
    for (let k = 0; k < amounts.length; k++) {
      const compliance = amounts[k] / (gaps[k] + SYMMETRIC_REGULARIZATION * prices[goods[k]]);
      compliances[k] = compliance;
      system.links[k] = -compliance * weights[k];
      system.left[goods[k]] += compliance;
      system.right[buyers[k]] += compliance * weights[k] * weights[k];
      utilities[buyers[k]] += weights[k] * amounts[k];
    }
    for (let i = 0; i < betas.length; i++) system.right[i] += utilities[i] / betas[i];
    system.factor();
  }

  /** The step towards products of amount and gap that are `targets` times the present ones. */
  private findStep(targets: Float64Array, gapWeight = 1): void {
    const { prices, betas, amounts, gaps, compliances, step } = this;
    const { buyers, goods, weights } = this.pairs;
    step.prices.fill(-1);
    for (let i = 0; i < betas.length; i++) step.betas[i] = this.budgets[i] / betas[i];
    for (let k = 0; k < amounts.length; k++) {
      // The change in the amount if prices and βs stood still.
      const gap = prices[goods[k]] - betas[buyers[k]] * weights[k];
      step.amounts[k] = compliances[k] * (gaps[k] * targets[k] - gapWeight * gap);
      step.prices[goods[k]] += amounts[k] + step.amounts[k];
      step.betas[buyers[k]] -= weights[k] * (amounts[k] + step.amounts[k]);
    }
    this.system.solve(step.prices, step.betas);
    for (let k = 0; k < amounts.length; k++) {
      const widening = step.prices[goods[k]] - step.betas[buyers[k]] * weights[k];
      step.amounts[k] = amounts[k] && (step.amounts[k] - compliances[k] * widening) / amounts[k];
      step.gaps[k] = targets[k] - 1 - step.amounts[k];
    }
  }

  private longestStep(share: number): number {
    const { step, betas } = this;
    let fall = share;
    for (let k = 0; k < step.gaps.length; k++)
      fall = Math.max(fall, -step.amounts[k], -step.gaps[k]);
    for (let i = 0; i < betas.length; i++) fall = Math.max(fall, -step.betas[i] / betas[i]);
    return share / fall;
  }

  private meanGapAfter(length: number): number {
    const { amounts, gaps, scales, step } = this;
    let total = 0;
    for (let k = 0; k < gaps.length; k++) {
      const change = (1 + length * step.amounts[k]) * (1 + length * step.gaps[k]);
      total += (change * amounts[k] * gaps[k]) / scales[k];
    }
    return total / gaps.length;
  }

  private move(length: number): void {
    const { prices, betas, amounts, gaps, step } = this;
    for (let j = 0; j < prices.length; j++) prices[j] += length * step.prices[j];
    for (let i = 0; i < betas.length; i++) betas[i] += length * step.betas[i];
    for (let k = 0; k < gaps.length; k++) {
      amounts[k] *= 1 + length * step.amounts[k];
      gaps[k] *= 1 + length * step.gaps[k];
    }
  }
}
