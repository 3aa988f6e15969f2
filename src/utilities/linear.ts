import { readVector } from "../input/read.js";
import type { Vector } from "../numeric/vector.js";
import { DEFINITION, type Definition } from "./definition.js";
import { narrow } from "./restriction.js";
import {
  expectLength,
  type Held,
  leastPositive,
  RESTRICTION,
  readParameters,
  type Utility,
} from "./utility.js";

/** Σaⱼxⱼ: perfect substitutes. With every weight 0 the consumer is satiated by anything. */
export function linear(parameters: { weights: Vector }): Utility {
  readParameters(parameters, ["weights"]);
  return new Linear(readVector(parameters.weights, "weights", "non-negative"));
}

export class Linear implements Utility {
  readonly goods: number;
  readonly cap: number;
  private readonly weights: number[];

  constructor(weights: number[]) {
    this.goods = weights.length;
    this.cap = weights.some((weight) => weight > 0) ? Infinity : 0;
    this.weights = weights;
  }

  get leastSlope(): number {
    return leastPositive(this.weights);
  }

  [DEFINITION](): Definition {
    return { family: "linear", weights: this.weights };
  }

  [RESTRICTION](held: Held): Utility {
    return new Linear(narrow(this.weights, held));
  }

  value(bundle: Vector): number {
    expectLength(bundle, this.goods);
    let total = 0;
    for (let j = 0; j < this.goods; j++) total += this.weights[j] * bundle[j];
    return total;
  }

  gradient(): number[] {
    return this.weights.slice();
  }

  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    const { weights } = this;
    let best = -1;
    let bestAppeal = 0;
    for (let j = 0; j < weights.length; j++) {
      bundle[j] = 0;
      if (weights[j] > bestAppeal * prices[j]) {
        best = j;
        bestAppeal = weights[j] / prices[j];
      }
    }
    if (best < 0) return 0;
    bundle[best] = level / weights[best];
    return prices[best] * bundle[best];
  }
}
