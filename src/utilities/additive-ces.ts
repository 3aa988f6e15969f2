import { InputError } from "../input/error.js";
import { readNumber } from "../input/read.js";
import type { Vector } from "../numeric/vector.js";
import { Ces } from "./ces.js";
import { DEFINITION, type Definition } from "./definition.js";
import { Linear } from "./linear.js";
import { narrow } from "./restriction.js";
import {
  expectLength,
  type Held,
  RESTRICTION,
  readParameters,
  readWeights,
  type Utility,
} from "./utility.js";

/**
 * Σaⱼ(xⱼ + θ)^ρ with 0 < ρ < 1: the paper's CES. With a positive `shift` θ and positive weights it
 * is Lipschitz and strongly concave, so the paper's bound on κ applies. `shift` defaults to 0.
 */
export function additiveCes(parameters: {
  weights: Vector;
  rho: number;
  shift?: number | undefined;
}): Utility {
  const { shift = 0 } = readParameters(parameters, ["weights", "rho", "shift"]);
  const weights = readWeights(parameters.weights, "weights");
  const rho = readNumber(parameters.rho, "rho");
  if (rho <= 0 || rho >= 1) {
    const remedy = "Give a number strictly between 0 and 1, or use ces for any rho up to 1.";
    throw new InputError(rho > 1 ? "not-concave" : "out-of-range", "rho", `is ${rho}. ${remedy}`);
  }
  readNumber(shift, "shift", "non-negative");
  return shift === 0 ? new Unshifted(weights, rho) : new Shifted(weights, rho, shift);
}

/** Without a shift the preferences are those of `ces`; only the scale of utility differs. */
class Unshifted extends Ces {
  override [DEFINITION](): Definition {
    return { family: "additiveCes", weights: this.weights, rho: this.givenRho, shift: 0 };
  }

  override value(bundle: Vector): number {
    return Math.exp(this.logTotal + this.rho * this.logLevel(bundle));
  }

  override gradient(bundle: Vector): number[] {
    expectLength(bundle, this.goods);
    return this.logWeights.map((logWeight, j) =>
      logWeight === -Infinity
        ? 0
        : Math.exp(logWeight + this.logTotal) * this.rho * bundle[j] ** (this.rho - 1),
    );
  }
}

/** The level is Σaⱼ((1 + xⱼ/θ)^ρ − 1), which keeps the digits of a bundle far smaller than θ. */
class Shifted implements Utility {
  readonly goods: number;
  readonly cap = Infinity;
  private readonly weights: number[];
  private readonly rho: number;
  private readonly shift: number;

  constructor(weights: number[], rho: number, shift: number) {
    this.goods = weights.length;
    this.weights = weights;
    this.rho = rho;
    this.shift = shift;
  }

  get lipschitz(): number {
    return Math.hypot(...this.weights) * this.rho * this.shift ** (this.rho - 1);
  }

  [DEFINITION](): Definition {
    return { family: "additiveCes", weights: this.weights, rho: this.rho, shift: this.shift };
  }

  [RESTRICTION](held: Held): Utility {
    const weights = narrow(this.weights, held);
    const wanted = weights.some((weight) => weight > 0);
    return wanted ? new Shifted(weights, this.rho, this.shift) : new Linear(weights);
  }

  strongConcavity(center: Vector, radius: number): number {
    const { weights, rho, shift } = this;
    const bends = weights.map((weight, j) => weight * (radius + center[j] + shift) ** (rho - 2));
    return rho * (1 - rho) * Math.min(...bends);
  }

  value(bundle: Vector): number {
    expectLength(bundle, this.goods);
    const { weights, rho, shift } = this;
    return weights.reduce((total, weight, j) => total + weight * (bundle[j] + shift) ** rho, 0);
  }

  gradient(bundle: Vector): number[] {
    expectLength(bundle, this.goods);
    const { weights, rho, shift } = this;
    return weights.map((weight, j) => weight * rho * (bundle[j] + shift) ** (rho - 1));
  }

  level(bundle: Vector): number {
    const { weights, rho, shift } = this;
    let level = 0;
    for (let j = 0; j < weights.length; j++) {
      level += weights[j] * growth(bundle[j] / shift, rho);
    }
    return level;
  }

  /**
   * Among the goods bought, xⱼ + θ is proportional to (aⱼ/pⱼ)^σ. Solve as if all were bought, drop
   * those that come out negative, and repeat: a dropped good never returns.
   */
  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    const { weights, rho, shift, goods } = this;
    let best = 0;
    for (let j = 0; j < goods; j++) {
      bundle[j] = weights[j] > 0 ? weights[j] / prices[j] : 0;
      if (bundle[j] > best) best = bundle[j];
    }
    if (best === Infinity) return 0;

    // Until the last loop, `bundle` holds tⱼ = ((xⱼ + θ)/(x_best + θ))^ρ − 1.
    for (let j = 0; j < goods; j++) {
      const appeal = bundle[j] / best;
      bundle[j] = rho === 0.5 ? appeal - 1 : Math.expm1((rho / (1 - rho)) * Math.log(appeal));
    }
    // `rise` is (1 + x_best/θ)^ρ − 1, and good j is bought while (1 + rise)(1 + tⱼ) ≥ 1.
    let cutoff = Number.EPSILON / 2 - 1;
    let rise = 0;
    for (let lowest = -1; lowest < cutoff; ) {
      let needed = level;
      let rate = 0;
      lowest = 0;
      for (let j = 0; j < goods; j++) {
        if (bundle[j] < cutoff) continue;
        needed -= weights[j] * bundle[j];
        rate += weights[j] * (1 + bundle[j]);
        if (bundle[j] < lowest) lowest = bundle[j];
      }
      rise = needed / rate;
      cutoff = Math.max(cutoff, -rise / (1 + rise));
    }

    let cost = 0;
    for (let j = 0; j < goods; j++) {
      const gain = rise * (1 + bundle[j]) + bundle[j];
      bundle[j] = gain > 0 ? shift * growth(gain, 1 / rho) : 0;
      cost += prices[j] * bundle[j];
    }
    return cost;
  }

  flexibility(bundle: Vector, out: Float64Array): void {
    for (let j = 0; j < this.goods; j++) {
      out[j] = bundle[j] > 0 ? (bundle[j] + this.shift) / (1 - this.rho) : 0;
    }
  }
}

/** (1 + z)^exponent − 1, to full precision for small z. Square roots need no logarithm. */
function growth(z: number, exponent: number): number {
  if (exponent === 2) return z * (2 + z);
  return exponent === 0.5 ? z / (1 + Math.sqrt(1 + z)) : Math.expm1(exponent * Math.log1p(z));
}
