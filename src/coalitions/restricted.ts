import type { Contour } from "../expenditure/contour.js";
import type { Instance } from "../expenditure/instance.js";
import { NEXT_TO_NOTHING, Oracle } from "../expenditure/oracle/oracle.js";
import { OracleContour } from "../expenditure/oracle/oracle-contour.js";
import { addPart } from "../numeric/curvature.js";
import { scaled, toArray, type Vector } from "../numeric/vector.js";

/**
 * A closed form is kept from a good by a price at which its supply is worth this many times all.
 */
const PROHIBITIVE = 1e120;

/** What a search needs of a contour. */
export type Shopping = Pick<Contour, "expenditure" | "cheapest" | "substitution">;

/** The goods that a coalition owns, which are the only ones that its members can have. */
export class OwnedGoods {
  readonly indices: number[];
  readonly complete: boolean;
  private readonly instance: Instance;
  private readonly contours = new Map<number, Shopping | undefined>();

  constructor(instance: Instance, indices: number[]) {
    this.instance = instance;
    this.indices = indices;
    this.complete = indices.length === instance.market.goods;
  }

  narrow(vector: Vector): number[] {
    return this.indices.map((j) => vector[j]);
  }

  /** Puts a vector over these goods into one over all goods. */
  widen(vector: Vector, others: Vector): number[] {
    const wide = toArray(others);
    for (let k = 0; k < vector.length; k++) wide[this.indices[k]] = vector[k];
    return wide;
  }

  /**
   * A consumer's contour over these goods, or `undefined` if no bundle of them is an improvement.
   */
  contour(consumer: number): Shopping | undefined {
    if (this.complete) return this.instance.contour(consumer);
    if (!this.contours.has(consumer)) this.contours.set(consumer, this.restrict(consumer));
    return this.contours.get(consumer);
  }

  private restrict(consumer: number): Shopping | undefined {
    const { market, allocation, stats } = this.instance;
    const { supply } = market;
    const whole = this.instance.contour(consumer);
    const helping = (multiple: number) => scaled(this.narrow(supply), multiple);
    let multiple = 1;
    while (!whole.isBeatenBy(this.widen(helping(multiple), scaled(supply, 0)))) {
      multiple *= 1e3;
      if (multiple > 1 / NEXT_TO_NOTHING) return undefined;
    }

    if (!market.consumers[consumer].utility.cheapest) {
      const oracle = new Oracle(market, consumer, stats);
      const held = supply.map((_, j) => (this.indices.includes(j) ? undefined : 0));
      const level = oracle.value(allocation[consumer]);
      return new OracleContour(oracle.holding(held), helping(multiple), true, {
        level,
        satiated: false,
      });
    }
    const dear = (prices: Vector) => {
      const worth = this.indices.reduce((all, j, k) => all + prices[k] * supply[j], 0);
      return this.widen(
        prices,
        supply.map((total) => (PROHIBITIVE * worth) / total),
      );
    };
    return {
      expenditure: (prices) => whole.expenditure(dear(prices)),
      cheapest: (prices) => this.narrow(whole.cheapest(dear(prices))),
      substitution: (prices, bundle) => {
        const add = whole.substitution(dear(prices), this.widen(bundle, scaled(supply, 0)));
        return (
          add &&
          ((weight, matrix) =>
            addPart(matrix, prices.length, weight, add, supply.length, this.indices))
        );
      },
    };
  }
}
