import { axis, type Vector } from "../numeric/vector.js";
import { DEFINITION, type Definition } from "./definition.js";
import { plc } from "./plc.js";
import { narrow } from "./restriction.js";
import {
  expectLength,
  type Held,
  RESTRICTION,
  readParameters,
  readWeights,
  type Utility,
} from "./utility.js";

/** The least xⱼ/rⱼ over the goods with rⱼ > 0: perfect complements, used in fixed proportions. */
export function leontief(parameters: { requirements: Vector }): Utility {
  readParameters(parameters, ["requirements"]);
  return new Leontief(readWeights(parameters.requirements, "requirements"));
}

class Leontief implements Utility {
  readonly goods: number;
  readonly cap = Infinity;
  private readonly requirements: number[];

  constructor(requirements: number[]) {
    this.goods = requirements.length;
    this.requirements = requirements;
  }

  get leastSlope(): number {
    return 1 / Math.max(...this.requirements);
  }

  [DEFINITION](): Definition {
    return { family: "leontief", requirements: this.requirements };
  }

  /** The held goods set a cap. */
  [RESTRICTION](held: Held): Utility {
    const kept = narrow(this.requirements, held);
    const cap = this.value(held.map((amount) => amount ?? Infinity));
    if (cap === Infinity) return new Leontief(kept);
    const pieces = kept.flatMap((need, j) =>
      need > 0 ? [{ slopes: axis(kept.length, j, 1 / need) }] : [],
    );
    return plc({ pieces: [...pieces, { slopes: kept.map(() => 0), intercept: cap }] });
  }

  value(bundle: Vector): number {
    const scarcest = this.scarcest(bundle);
    return bundle[scarcest] / this.requirements[scarcest];
  }

  gradient(bundle: Vector): number[] {
    const scarcest = this.scarcest(bundle);
    return this.requirements.map((requirement, j) => (j === scarcest ? 1 / requirement : 0));
  }

  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    let cost = 0;
    for (let j = 0; j < this.goods; j++) {
      bundle[j] = level * this.requirements[j];
      cost += prices[j] * bundle[j];
    }
    return cost;
  }

  private scarcest(bundle: Vector): number {
    expectLength(bundle, this.goods);
    let scarcest = -1;
    let least = Infinity;
    for (let j = 0; j < this.goods; j++) {
      const units = bundle[j] / this.requirements[j];
      if (this.requirements[j] > 0 && (scarcest < 0 || units < least)) {
        scarcest = j;
        least = units;
      }
    }
    return scarcest;
  }
}
