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

/** A good is dropped early only if its gain is negative by more than this, which is rounding. */
const DROP_DOUBT = 2 ** -40;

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
   * Among the goods bought, 1 + gainⱼ = (1 + xⱼ/θ)^ρ is proportional to (aⱼ/pⱼ)^(ρ/(1 − ρ)). Solve
   * as if all were bought, drop those that come out negative, and repeat: a dropped good never
   * returns. Each gain is measured from that of the least attractive good bought, so it is a sum of
   * non-negative terms, and a tiny amount keeps its digits beside a huge one.
   */
  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    const { weights, rho, shift, goods } = this;
    // Until the last loop, `bundle` holds aⱼ/pⱼ for the goods that may be bought, and 0 for the rest.
    let best = 0;
    for (let j = 0; j < goods; j++) {
      bundle[j] = weights[j] > 0 ? weights[j] / prices[j] : 0;
      if (bundle[j] > bundle[best]) best = j;
    }
    if (bundle[best] === Infinity) return 0;

    // No good is bought unless the best one alone would fall to its marginal utility.
    const exponent = rho / (1 - rho);
    let cutoff =
      (bundle[best] * (1 - DROP_DOUBT)) / (1 + growth(level / weights[best], 1 / exponent));
    let [marginal, marginalGain] = [0, -1];
    const leadOf = (j: number) => growth((bundle[j] - marginal) / marginal, exponent);
    while (marginalGain < 0) {
      const dropped = marginal;
      marginal = bundle[best];
      for (let j = 0; j < goods; j++) {
        if (bundle[j] < cutoff || bundle[j] <= dropped) bundle[j] = 0;
        else if (bundle[j] < marginal) marginal = bundle[j];
      }
      let [needed, rate] = [Math.max(0, level), 0];
      for (let j = 0; j < goods; j++) {
        if (bundle[j] === 0) continue;
        const lead = leadOf(j);
        needed -= weights[j] * lead;
        rate += weights[j] * (1 + lead);
      }
      marginalGain = needed / rate;
      if (marginalGain < 0) {
        cutoff = Math.min(
          bundle[best],
          marginal * (1 + marginalGain + DROP_DOUBT) ** (-1 / exponent),
        );
      }
    }

    let cost = 0;
    for (let j = 0; j < goods; j++) {
      if (bundle[j] === 0) continue;
      const lead = leadOf(j);
      bundle[j] = shift * growth(marginalGain * (1 + lead) + lead, 1 / rho);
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
  if (exponent === 1) return z;
  if (exponent === 2) return z * (2 + z);
  return exponent === 0.5 ? z / (1 + Math.sqrt(1 + z)) : Math.expm1(exponent * Math.log1p(z));
}
