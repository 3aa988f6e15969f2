import type { Vector } from "../../numeric/vector.js";
import { TOLERANCE } from "../general/iterate.js";
import { eliminate, LOST_PIVOT, NEARLY_FLAT, solveFactored, zeros } from "../general/ldl.js";
import { LEAST_KEPT, MOST_STEPS } from "../general/newton.js";
import { exponentialMean } from "../level.js";

/** A power mean, over states, of what a bundle of assets pays in each. */
export interface Payoffs {
  goods: number;
  /** For each asset in turn, what it pays in each state. */
  table: number[];
  weights: number[];
  exponent: number;
}

/**
 * Finds the best bundle that costs 1. The mean M is homogeneous, so that bundle minimises
 * p·x − log M(x) with no constraint but x ≥ 0, and Newton's method needs only the assets held.
 */
export class BestMix {
  /** The most that 1 buys is at most this multiple of what the mix gives. */
  excess = 0;
  private payoffs!: Payoffs;
  private prices: Vector = [];
  /** By state: the mix's pay, and the derivative of log M in it. */
  private readonly pay: number[];
  private readonly margins: number[];
  /** By asset: the derivative of log M, and the step. */
  private readonly slopes: number[];
  private readonly move: number[];
  /** The assets in play, and their number. */
  private readonly held: number[];
  private count = 0;
  private readonly hessian: number[];
  private readonly factors: number[];
  private readonly vector: number[];

  constructor(goods: number, states: number) {
    [this.pay, this.margins] = [zeros(states), zeros(states)];
    [this.slopes, this.move, this.vector] = [
      zeros(goods),
      zeros(goods),
      zeros(Math.max(goods, states)),
    ];
    [this.hessian, this.factors] = [zeros(goods * goods), zeros(goods * goods)];
    this.held = Array.from({ length: goods }, (_, j) => j);
  }

  /** The mean of what a bundle pays. */
  mean(payoffs: Payoffs, bundle: Vector): number {
    const { margins } = this;
    this.payOf(payoffs, bundle, margins);
    for (let s = 0; s < margins.length; s++) margins[s] = Math.log(margins[s]);
    return Math.exp(exponentialMean(payoffs.weights, margins, payoffs.exponent));
  }

  /** Improves a mix in place, and says whether it became the best. */
  find(payoffs: Payoffs, prices: Vector, mix: number[]): boolean {
    this.payoffs = payoffs;
    this.prices = prices;
    for (let steps = 0; steps <= MOST_STEPS; steps++) {
      this.measure(mix);
      if (this.excess <= 1 + TOLERANCE) return true;
      if (!(this.excess < Infinity)) return false;
      this.takeHessian(mix);
      this.findMove(mix);
      this.step(mix);
    }
    return false;
  }

  /** The matrix −pᵢpⱼ·∂yᵢ/∂pⱼ at the best mix, for a given cost. It is cost·P(H⁻¹ − xxᵀ)P. */
  substitution(mix: number[], cost: number): Float64Array | undefined {
    const { prices, held, vector } = this;
    const { goods } = this.payoffs;
    this.takeHessian(mix);
    const { count } = this;
    if (count < 2) return undefined;
    const matrix = new Float64Array(goods * goods);
    this.factor(count, NEARLY_FLAT);
    for (let b = 0; b < count; b++) {
      const j = held[b];
      for (let a = 0; a < count; a++) vector[a] = a === b ? 1 : 0;
      solveFactored(this.factors, count, vector);
      for (let a = b; a < count; a++) {
        const i = held[a];
        matrix[i * goods + j] = cost * prices[i] * prices[j] * (vector[a] - mix[i] * mix[j]);
      }
    }
    return matrix;
  }

  private payOf({ goods, table, weights }: Payoffs, bundle: Vector, out: number[]): void {
    const states = weights.length;
    for (let s = 0; s < states; s++) out[s] = 0;
    for (let j = 0; j < goods; j++) {
      const amount = bundle[j];
      if (amount !== 0) for (let s = 0; s < states; s++) out[s] += amount * table[j * states + s];
    }
  }

  /** Scales the mix to cost 1. Then slopes·mix = 1, and M lies below its tangent plane. */
  private measure(mix: number[]): void {
    const { payoffs, prices, pay, margins, slopes } = this;
    const { goods, table, weights, exponent } = payoffs;
    const states = weights.length;
    let cost = 0;
    for (let j = 0; j < goods; j++) cost += prices[j] * mix[j];
    for (let j = 0; j < goods; j++) mix[j] /= cost;
    this.payOf(payoffs, mix, pay);
    if (exponent !== 0) this.mean(payoffs, mix);
    for (let s = 0; s < states; s++)
      margins[s] = (exponent === 0 ? weights[s] : margins[s]) / pay[s];
    let excess = 0;
    for (let j = 0; j < goods; j++) {
      let slope = 0;
      for (let s = 0; s < states; s++) slope += margins[s] * table[j * states + s];
      slopes[j] = slope;
      excess = Math.max(excess, slope / prices[j]);
    }
    this.excess = excess;
  }

  /** Minus the Hessian of log M, in the assets that are held or worth buying. */
  private takeHessian(mix: number[]): void {
    const { prices, pay, margins, slopes, held, hessian, vector } = this;
    const { goods, table, exponent } = this.payoffs;
    const states = pay.length;
    let count = 0;
    for (let j = 0; j < goods; j++) if (mix[j] > 0 || slopes[j] > prices[j]) held[count++] = j;
    for (let s = 0; s < states; s++) vector[s] = ((1 - exponent) * margins[s]) / pay[s];
    for (let a = 0; a < count; a++) {
      const i = held[a];
      for (let b = 0; b <= a; b++) {
        const j = held[b];
        let entry = exponent * slopes[i] * slopes[j];
        for (let s = 0; s < states; s++)
          entry += vector[s] * table[i * states + s] * table[j * states + s];
        hessian[i * goods + j] = hessian[j * goods + i] = entry;
      }
    }
    this.count = count;
  }

  private factor(free: number, flatness: number): void {
    const { prices, held, hessian, factors } = this;
    const { goods } = this.payoffs;
    for (let a = 0; a < free; a++) {
      const j = held[a];
      for (let b = 0; b <= a; b++) factors[a * free + b] = hessian[j * goods + held[b]];
      const least = Math.max(LOST_PIVOT * factors[a * free + a], flatness * prices[j] * prices[j]);
      factors[a * free + a] = Math.max(eliminate(factors, free, a), least);
    }
  }

  /** Newton's step. The asset that it would first take below 0 is sold out, and the rest solved again. */
  private findMove(mix: number[]): void {
    const { prices, slopes, held, count, hessian, vector, move } = this;
    const { goods } = this.payoffs;
    for (let j = 0; j < goods; j++) move[j] = mix[j] > 0 ? -mix[j] : 0;
    for (let free = count; free > 0; free--) {
      for (let a = 0; a < free; a++) {
        const j = held[a];
        vector[a] = slopes[j] - prices[j];
        for (let b = free; b < count; b++) vector[a] += hessian[j * goods + held[b]] * mix[held[b]];
      }
      this.factor(free, LOST_PIVOT);
      solveFactored(this.factors, free, vector);
      let first = -1;
      let reach = 1;
      for (let a = 0; a < free; a++) {
        if (!(mix[held[a]] < -vector[a] * reach)) continue;
        first = a;
        reach = mix[held[a]] / -vector[a];
      }
      if (first < 0) {
        for (let a = 0; a < free; a++) move[held[a]] = vector[a];
        return;
      }
      const sold = held[first];
      held[first] = held[free - 1];
      held[free - 1] = sold;
    }
  }

  /** Goes as far as leaves some pay in every state. */
  private step(mix: number[]): void {
    const { payoffs, pay, move, vector } = this;
    this.payOf(payoffs, move, vector);
    let length = 1;
    for (let s = 0; s < pay.length; s++) {
      if (vector[s] < 0) length = Math.min(length, ((LEAST_KEPT - 1) * pay[s]) / vector[s]);
    }
    for (let j = 0; j < payoffs.goods; j++) mix[j] += length * move[j];
  }
}

let shared: { goods: number; states: number; search: BestMix } | undefined;

/** One search serves every consumer of the same size, since one is asked at a time. */
export function searchFor({ goods, weights }: Payoffs): BestMix {
  const states = weights.length;
  if (shared?.goods !== goods || shared.states !== states) {
    shared = { goods, states, search: new BestMix(goods, states) };
  }
  return shared.search;
}
