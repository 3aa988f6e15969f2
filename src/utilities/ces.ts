import { InputError } from "../input/error.js";
import { ambiguousSigma, readNumber } from "../input/read.js";
import type { Vector } from "../numeric/vector.js";
import { DEFINITION, type Definition } from "./definition.js";
import { leontief } from "./leontief.js";
import { Linear } from "./linear.js";
import { narrow } from "./restriction.js";
import {
  expectLength,
  type Held,
  REBASED,
  RESTRICTION,
  readParameters,
  readWeights,
  type Utility,
} from "./utility.js";

/** Below this exponent a power mean is summed as differences from 1, which keeps its digits. */
const SMALL_EXPONENT = 0.1;
/** Below this level, its product with a price or a share may underflow. */
const LEAST_LEVEL = 1e-150;

/** Give one of `rho` and `elasticity`. */
export type CesParameters = { weights: Vector } & (
  | { rho: number; elasticity?: undefined }
  | { elasticity: number; rho?: undefined }
);

/**
 * Constant elasticity of substitution: (Σaⱼxⱼ^ρ)^(1/ρ), with elasticity σ = 1/(1 − ρ).
 * ρ = 1 is linear, ρ = 0 is Cobb-Douglas, and very negative ρ approaches Leontief.
 *
 * With `elasticity`, `Infinity` is linear, and 0 is this formula's limit: the least amount of any
 * good with a positive weight. For other fixed proportions use `leontief`.
 */
export function ces(parameters: CesParameters): Utility;
// Last, so that `Parameters` sees the form with `rho`.
export function ces(parameters: { weights: Vector; rho: number }): Utility;
export function ces(parameters: CesParameters): Utility {
  if ("sigma" in Object(parameters)) throw ambiguousSigma();
  readParameters(parameters, ["weights", "rho", "elasticity"]);
  const weights = readWeights(parameters.weights, "weights");
  const rho = readExponent(parameters);
  if (rho === -Infinity) return leontief({ requirements: weights.map(Math.sign) });
  return rho === 1 ? new Linear(weights) : new Ces(weights, rho);
}

function readExponent({ rho, elasticity }: CesParameters): number {
  if (elasticity === undefined) {
    if (rho === undefined) {
      throw new InputError("missing", "rho", "is missing. Give either rho or elasticity.");
    }
    if (readNumber(rho, "rho") <= 1) return rho;
    throw new InputError("not-concave", "rho", `is ${rho}, which is not concave. Give at most 1.`);
  }
  if (rho !== undefined) {
    throw new InputError("out-of-range", "elasticity", "is given beside rho. Keep one of the two.");
  }
  if (elasticity === Infinity) return 1;
  return readNumber(elasticity, "elasticity", "non-negative") > 0
    ? (elasticity - 1) / elasticity
    : -Infinity;
}

/**
 * With the weights scaled to add up to 1, the level is the weighted power mean M of the bundle with
 * exponent ρ. The cost of one unit of M is the same mean of pⱼ/aⱼ, with exponent 1 − σ.
 */
export class Ces implements Utility {
  readonly goods: number;
  readonly cap = Infinity;
  protected readonly weights: number[];
  protected readonly givenRho: number;
  protected readonly rho: number;
  /** The logarithms of the scaled weights, and of the factor that scaled them. */
  protected readonly logWeights: number[];
  protected readonly logTotal: number;
  /** The scaled weights themselves, kept only where a small exponent needs them. */
  private readonly shares?: number[];

  /** Levels are in units of e to this power. */
  private readonly logUnit: number;

  constructor(weights: number[], rho: number, logUnit = 0) {
    const largest = weights.reduce((most, weight) => Math.max(most, weight));
    const total = weights.reduce((all, weight) => all + weight / largest, 0);
    this.goods = weights.length;
    this.weights = weights;
    this.givenRho = rho;
    this.logUnit = logUnit;
    // Beyond these ends no digit of the level changes, but ρ·log x would overflow or underflow.
    this.rho = rho === 0 ? 0 : Math.sign(rho) * Math.min(Math.max(Math.abs(rho), 1e-200), 1e200);
    this.logTotal = Math.log(largest) + Math.log(total);
    if (Math.abs(rho) < SMALL_EXPONENT)
      this.shares = weights.map((weight) => weight / largest / total);
    this.logWeights = weights.slice();
    for (let j = 0; j < weights.length; j++) {
      const share = weights[j] / largest / total;
      this.logWeights[j] = share > 1e-300 ? Math.log(share) : Math.log(weights[j]) - this.logTotal;
    }
  }

  [DEFINITION](): Definition {
    const { weights, givenRho: rho } = this;
    return rho === 0 ? { family: "cobbDouglas", weights } : { family: "ces", weights, rho };
  }

  [RESTRICTION](held: Held): Utility {
    const weights = narrow(this.weights, held);
    // With none of an essential good, no other good is of any use.
    const starved = this.rho <= 0 && held.some((amount, j) => amount === 0 && this.weights[j] > 0);
    const wanted = !starved && weights.some((weight) => weight > 0);
    return wanted ? new Ces(weights, this.rho) : new Linear(weights.fill(0));
  }

  value(bundle: Vector): number {
    return Math.exp(this.logLevel(bundle) + this.logScale());
  }

  level(bundle: Vector): number {
    const logLevel = this.logLevel(bundle);
    return Math.min(Math.exp(logLevel - this.logUnit), Number.MAX_VALUE);
  }

  /** With a small positive ρ, a bundle that lacks a good can have a level below every float. */
  [REBASED](bundle: Vector, level: number): Utility | undefined {
    const logLevel = level < LEAST_LEVEL ? this.logLevel(bundle) : -Infinity;
    return logLevel > -Infinity ? new Ces(this.weights, this.rho, logLevel) : undefined;
  }

  gradient(bundle: Vector): number[] {
    const logLevel = this.logLevel(bundle);
    return this.logWeights.map((logWeight, j) => {
      if (logWeight === -Infinity) return 0;
      // At utility zero, a missing good is what holds the consumer back.
      if (logLevel === -Infinity) return bundle[j] > 0 ? 0 : Infinity;
      const logRatio = logLevel - Math.log(bundle[j]);
      return Math.exp(this.logScale() + logWeight + (1 - this.rho) * logRatio);
    });
  }

  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    const { logWeights, rho } = this;
    const { seenPrices, logPrices } = scratchFor(this.goods);
    for (let j = 0; j < logWeights.length; j++) {
      // A pass asks every consumer about the same prices, so their logarithms are taken once.
      if (seenPrices[j] !== prices[j]) {
        seenPrices[j] = prices[j];
        logPrices[j] = Math.log(prices[j]);
      }
      bundle[j] = logPrices[j] - logWeights[j];
    }
    const logCost = logPowerMean(logWeights, bundle, rho / (rho - 1), this.shares);
    const cost = level * Math.exp(logCost + this.logUnit);
    for (let j = 0; j < logWeights.length; j++) bundle[j] *= cost / prices[j];
    return cost;
  }

  flexibility(bundle: Vector, out: Float64Array): void {
    const elasticity = 1 / (1 - this.rho);
    for (let j = 0; j < this.goods; j++) out[j] = elasticity * bundle[j];
  }

  private logScale(): number {
    return this.rho === 0 ? 0 : this.logTotal / this.rho;
  }

  protected logLevel(bundle: Vector): number {
    expectLength(bundle, this.goods);
    const { logBundle } = scratchFor(this.goods);
    for (let j = 0; j < this.goods; j++) logBundle[j] = Math.log(bundle[j]);
    return logPowerMean(this.logWeights, logBundle, this.rho, this.shares);
  }
}

/** Scratch space, shared so that a million consumers do not each own one. */
let scratch: Record<"logBundle" | "seenPrices" | "logPrices", Float64Array> | undefined;

function scratchFor(goods: number) {
  if (!scratch || scratch.logBundle.length < goods) {
    const vector = () => new Float64Array(goods);
    scratch = { logBundle: vector(), seenPrices: vector().fill(1), logPrices: vector() };
  }
  return scratch;
}

/**
 * log (Σwⱼvⱼ^r)^(1/r) from log wⱼ and log vⱼ, for weights that add up to 1. It overwrites `logs`
 * with each term's share of the sum. The `weights` themselves are given for a small r.
 */
function logPowerMean(
  logWeights: number[],
  logs: Float64Array,
  exponent: number,
  weights?: number[],
): number {
  const count = logWeights.length;
  if (weights && exponent === 0) {
    let mean = 0;
    for (let j = 0; j < count; j++) {
      const weight = weights[j];
      if (logWeights[j] > -Infinity) mean += logs[j] === -Infinity ? -Infinity : weight * logs[j];
      logs[j] = weight;
    }
    return mean;
  }

  let excess = Infinity;
  if (weights) {
    excess = 0;
    for (let j = 0; j < count; j++) {
      if (logWeights[j] === -Infinity) continue;
      excess += weights[j] * Math.expm1(exponent * logs[j]);
    }
  }

  // Dividing by the largest term keeps every power in range.
  let largest = -Infinity;
  for (let j = 0; j < count; j++) {
    logs[j] = logWeights[j] === -Infinity ? -Infinity : logWeights[j] + exponent * logs[j];
    if (logs[j] > largest) largest = logs[j];
  }
  if (!Number.isFinite(largest)) return largest / exponent;
  let total = 0;
  for (let j = 0; j < count; j++) {
    logs[j] = Math.exp(logs[j] - largest);
    total += logs[j];
  }
  const unit = 1 / total;
  for (let j = 0; j < count; j++) logs[j] *= unit;
  return (Math.abs(excess) < 0.5 ? Math.log1p(excess) : largest + Math.log(total)) / exponent;
}
