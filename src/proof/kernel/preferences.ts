import type { Expression } from "../../expression/tree.js";
import { isAtEnd, valueAt } from "./as-written.js";
import { addSlopes, heightOf, isAtCap, type Tree, tangentOf } from "./concave.js";
import { type Arithmetic, attempt, dot, type Real, sumOf, type Written } from "./real.js";

/** A consumer's utility function, validated. */
export interface UtilityModel {
  /** For a piecewise-linear family: the number of branches of each minimum. */
  minima: number[];
  /** Whether a formula has a bliss point, past which it is not read to the letter. */
  isHeldFlat?: boolean;
  /**
   * A concave function with the same preferences, on the bundles at which every need is at least 0.
   * A formula whose shape is only assumed has none.
   */
  concave?: ((numbers: Arithmetic) => { level: Tree; needs: Tree[] }) | undefined;
  /** A formula as it was written. */
  written?: (numbers: Arithmetic) => Expression<Real>;
}

/** Every bundle z that the consumer prefers has slopes·z ≥ bound, or if `strict` above it. */
export interface HalfSpace {
  slopes: Real[];
  bound: Real;
  strict: boolean;
}

/** What one consumer thinks of other bundles, beside the allocated one. */
export class Preferences {
  private readonly utility: UtilityModel;
  private readonly form?: { level: Tree; needs: Tree[] } | undefined;
  private readonly allocated: Real[];
  private readonly numbers: Arithmetic;
  /** The level of the allocated bundle, with `undefined` for −∞. */
  private readonly level: Real | undefined;

  constructor(utility: UtilityModel, allocated: Real[], numbers: Arithmetic) {
    this.utility = utility;
    this.form = utility.concave?.(numbers);
    this.allocated = allocated;
    this.numbers = numbers;
    this.level = this.levelOf(allocated);
  }

  /** Whether the allocated bundle is in the consumption set. Nothing else here holds if not. */
  isViable(): boolean {
    return !!this.level || !!this.form?.needs.every((need) => !this.isUnmet(need, this.allocated));
  }

  isBetter(bundle: Real[]): boolean {
    const level = this.levelOf(bundle);
    return !!level && (!this.level || level.minus(this.level).isPositive());
  }

  isAsGood(bundle: Real[]): boolean {
    const level = this.levelOf(bundle);
    return !!level && !(this.level && level.minus(this.level).isNegative());
  }

  isSatiated(): boolean {
    const { form, allocated, numbers } = this;
    if (!form || !this.level) return false;
    const written = this.utility.written?.(numbers);
    if (written && attempt(() => isAtEnd(written, 1, allocated, numbers))) return true;
    return isAtCap(form.level, allocated, numbers);
  }

  /**
   * A tangent says that f(z) ≤ height + slopes·(z − point). So where f(z) is above some floor,
   * slopes·z is above slopes·point + floor − height. Here f is the level, and the floor is that of
   * the allocated bundle. Outside the consumption set, f is a base, and its floor is 0.
   */
  halfSpace(point: Real[], branches?: Written[][]): HalfSpace | undefined {
    const { form, numbers } = this;
    if (!form) return undefined;
    const shares = branches?.map((written) => {
      const weights = written.map(numbers.of);
      const total = sumOf(weights);
      return weights.map((weight) => weight.over(total));
    });
    const unmet = form.needs.find((need) => this.isUnmet(need, point));
    const tangent = tangentOf(unmet ?? form.level, point, numbers, shares?.values());
    const strict = !unmet && !tangent.ofBase;
    const floor = strict ? this.level : numbers.zero;
    if (!floor) return undefined;
    const slopes = point.map(() => numbers.zero);
    addSlopes(tangent, numbers.one, slopes);
    return { slopes, bound: dot(slopes, point).plus(floor.minus(tangent.height)), strict };
  }

  private levelOf(bundle: Real[]): Real | undefined {
    const { form, numbers } = this;
    if (!form)
      return this.utility.written && valueAt(this.utility.written(numbers), bundle, numbers);
    if (form.needs.some((need) => this.isUnmet(need, bundle))) return undefined;
    return heightOf(form.level, bundle, numbers);
  }

  private isUnmet(need: Tree, bundle: Real[]): boolean {
    return heightOf(need, bundle, this.numbers)?.isNegative() ?? true;
  }
}
