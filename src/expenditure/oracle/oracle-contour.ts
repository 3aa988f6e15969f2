import type { Curvature } from "../../numeric/curvature.js";
import { findCrossing } from "../../numeric/root.js";
import { dot, plus, scaled, toArray, type Vector } from "../../numeric/vector.js";
import type { Held } from "../../utilities/utility.js";
import type { Contour } from "../contour.js";
import { expenditureWithFreeGoods } from "./free-goods.js";
import { type CostMinimum, ExpenditureMinimizer } from "./minimizer.js";
import { NEXT_TO_NOTHING, type Oracle } from "./oracle.js";
import type { Entry, Sample } from "./sample.js";
import { exceeds, notMonotone, probeFloor, probeSatiation } from "./satiation.js";
import { checkPair, probeShape } from "./shape-check.js";

/** The relative error allowed for in a user's value. */
const VALUE_ROUNDING = 4 * Number.EPSILON;

/** A leap is this share of what one more average endowment is worth, or at a cap, of all. */
const LEAP = 1e-6;
const RETREATS = 8;

/** The contour of a utility that gives only values and, perhaps, gradients. */
export class OracleContour implements Contour {
  readonly satiated: boolean;
  private readonly oracle: Oracle;
  private readonly reference: number[];
  private readonly referenceValue: number;
  private readonly typical: number[];
  readonly level: number;
  /** The cheapest bundle at all prices, when that is next to nothing. */
  private readonly nearZero?: number[];
  /** A positive bundle near the reference. */
  private readonly start: number[];
  /** A step in value that is too large to be the contour's own slope. */
  private readonly leap: number;
  private readonly minimizer: ExpenditureMinimizer;
  private last?: { prices: number[]; minimum: CostMinimum };

  /**
   * The contour through `bundle`, or a `lower` one that it is known to reach. See `probeSatiation`
   * for `lenient`.
   */
  constructor(
    oracle: Oracle,
    bundle: Vector,
    lenient: boolean,
    lower?: { level: number; satiated: boolean },
  ) {
    this.oracle = oracle;
    // A −0 would become 0 anywhere else, but 1/x and x^ρ tell them apart.
    this.reference = toArray(bundle).map(Math.abs);
    this.referenceValue = oracle.value(this.reference);
    this.level = lower?.level ?? this.referenceValue;
    if (this.level === Infinity) {
      throw oracle.error(
        `is Infinity at ${oracle.place(bundle)}. Scale it down, or use its logarithm, which has the same preferences.`,
      );
    }
    this.satiated = lower?.satiated ?? probeSatiation(oracle, this.reference, this.level, lenient);
    oracle.noteDifferences();
    const typical = oracle.typical();
    this.typical = typical;
    const nearZero = scaled(typical, NEXT_TO_NOTHING);
    const floor = oracle.value(nearZero);
    if (floor >= this.level) this.nearZero = nearZero;
    if (this.nearZero && !this.satiated && !lenient) probeFloor(oracle, bundle, this.level);
    const span = this.satiated
      ? this.level - floor
      : oracle.value(plus(this.reference, typical)) - this.level;
    this.leap = LEAP * span;
    this.start = this.reference.map((x, j) => x || 0.1 * typical[j]);
    this.minimizer = new ExpenditureMinimizer(oracle, (ray) => this.enter(ray), this.start);
  }

  contains(bundle: number[]): boolean {
    return this.oracle.value(bundle) >= this.level;
  }

  isBeatenBy(bundle: Vector): boolean {
    return exceeds(this.oracle.value(bundle), this.level, VALUE_ROUNDING);
  }

  expenditure(prices: Vector): number {
    if (this.nearZero) return 0;
    if (toArray(prices).includes(0)) {
      return expenditureWithFreeGoods(this, this.reference, this.typical, prices);
    }
    const { entry, leastCost } = this.minimumAt(prices);
    // Failing a plane: whatever beats a bundle outside the contour has more of some good.
    const { bundle, value } = entry.sample;
    const outside = !leastCost && value < this.level - this.noise();
    return outside ? Math.min(...bundle.map((x, j) => x * prices[j])) : leastCost;
  }

  cheapest(prices: Vector): number[] {
    return this.nearZero ?? this.minimumAt(prices).entry.inside;
  }

  substitution(prices: Vector): Curvature | undefined {
    return this.nearZero ? undefined : this.minimumAt(prices).substitution();
  }

  restrictedTo(held: Held, inside: number[]): Contour {
    return new OracleContour(this.oracle.holding(held), inside, true, this);
  }

  private noise(): number {
    return Math.max(VALUE_ROUNDING * Math.abs(this.level), this.oracle.noise ?? 0);
  }

  private minimumAt(prices: Vector): CostMinimum {
    const { last } = this;
    if (last?.prices.every((price, j) => price === prices[j])) return last.minimum;
    const copy = toArray(prices);
    const minimum = this.minimizer.minimize(copy);
    // The checker makes contours of its own, so the planes of a certificate are always probed.
    if (!last) probeShape(this.oracle, minimum.entry.sample);
    this.last = { prices: copy, minimum };
    return minimum;
  }

  /**
   * Far along an asymptote the utility can leap across the level between neighbouring numbers, or
   * lose its gradient. The plane is then taken on a ray nearer the reference: the farthest that has
   * one, since a shallower plane may not cut off the ray that was asked for.
   */
  private enter(ray: number[]): Entry {
    let entry = this.cross(ray);
    if (entry.offset) return entry;
    const { inside } = entry;
    let [far, near] = [entry.sample.bundle, this.start];
    for (let retreat = 0; retreat < RETREATS; retreat++) {
      const between = far.map((x, j) => Math.sqrt(x * near[j]));
      const next = this.cross(between);
      if (next.offset) [entry, near] = [next, between];
      else far = between;
    }
    return { ...entry, inside };
  }

  /** `ray` is positive, and is itself the first guess. */
  private cross(ray: number[]): Entry {
    const { oracle, reference, level, typical } = this;
    const noise = this.noise();
    const goal = this.satiated ? level - noise : level + noise;
    let least = Infinity;
    let greatest = 0;
    for (let j = 0; j < ray.length; j++) {
      least = Math.min(least, (NEXT_TO_NOTHING * typical[j]) / ray[j]);
      greatest = Math.max(greatest, (2e3 * (reference[j] + typical[j])) / ray[j]);
    }
    let valueBelow = -Infinity;
    const shortfall = (multiple: number) => {
      const value = oracle.value(scaled(ray, multiple));
      if (value < goal) valueBelow = value;
      return value - goal;
    };
    const { below, above } = findCrossing(shortfall, 1, least, greatest);
    const outside = scaled(ray, below || least);
    if (above === Infinity && valueBelow < level - 1e6 * noise) {
      throw notMonotone(oracle, reference, this.referenceValue, outside, valueBelow);
    }
    const inside = above === Infinity ? reference : scaled(ray, above);

    let sample: Sample = { bundle: outside, value: valueBelow, gradient: scaled(ray, 0) };
    if (level - valueBelow < Math.max(this.leap, 1e6 * noise)) {
      sample = oracle.sample(outside, valueBelow);
      // Concavity moves the plane up to the level. A quasi-concave utility's stays at the sample.
      const shortBy = level - this.noise() - sample.value;
      const lift = oracle.utility.shape === "quasi-concave" ? Math.min(0, shortBy) : shortBy;
      const { excess = 0 } = sample;
      const worth = dot(sample.gradient, sample.bundle) - excess;
      if (worth > 0 && worth + lift > 0 && worth < Infinity) {
        checkPair(oracle, sample, reference, this.referenceValue);
        return { inside, sample, offset: worth + lift, doubt: (excess + 2 * this.noise()) / worth };
      }
    }
    return { inside, sample, offset: 0, doubt: 0 };
  }
}
