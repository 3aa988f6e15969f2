import type { Contour } from "../expenditure/contour.js";
import type { Instance } from "../expenditure/instance.js";
import { NEXT_TO_NOTHING } from "../expenditure/oracle/oracle.js";
import { scaled } from "../numeric/vector.js";
import { narrow, widen } from "../utilities/restriction.js";
import type { Held } from "../utilities/utility.js";

/** The goods that a coalition owns, which are the only ones that its members can have. */
export class OwnedGoods {
  /** 0 for each good that the coalition lacks. */
  readonly held: Held;
  private readonly instance: Instance;
  private readonly contours = new Map<number, Contour | undefined>();

  constructor(instance: Instance, held: Held) {
    this.instance = instance;
    this.held = held;
  }

  /** A consumer's contour over these goods, or `undefined` if no bundle of them is a gain. */
  contour(consumer: number): Contour | undefined {
    if (!this.held.includes(0)) return this.instance.contour(consumer);
    if (!this.contours.has(consumer)) this.contours.set(consumer, this.restrict(consumer));
    return this.contours.get(consumer);
  }

  private restrict(consumer: number): Contour | undefined {
    const { instance, held } = this;
    const whole = instance.contour(consumer);
    const supply = narrow(instance.market.supply, held);
    for (let multiple = 1; multiple <= 1 / NEXT_TO_NOTHING; multiple *= 1e3) {
      const helping = scaled(supply, multiple);
      if (whole.isBeatenBy(widen(helping, held))) return whole.restrictedTo(held, helping);
    }
    return undefined;
  }
}
