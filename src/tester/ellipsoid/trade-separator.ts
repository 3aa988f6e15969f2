import { rounding } from "../../ellipsoid/precision.js";
import { type Cut, Unresolved } from "../../ellipsoid/set.js";
import type { Instance } from "../../expenditure/instance.js";
import { differenceGradient } from "../../expenditure/oracle/differences.js";
import { NEXT_TO_NOTHING, Oracle } from "../../expenditure/oracle/oracle.js";
import type { Sample } from "../../expenditure/oracle/sample.js";
import { axis, dot, norm, plus, scaled, toArray, type Vector } from "../../numeric/vector.js";

/** Enough halvings to reach the contour from any bundle, to the last bit. */
const MOST_HALVINGS = 100;

const isUsable = (gradient: Vector) => norm(gradient) > 0 && norm(gradient) < Infinity;

/**
 * The separation oracle of one consumer's set Q: the trades that leave them a non-negative bundle
 * at least as good as their allocated one. It asks for values and gradients only. Trades are
 * counted in the given `units` of each good.
 */
export class TradeSeparator {
  readonly consumer: number;
  /** A radius at which the set is sure to have room inside. */
  readonly leastRadius: number;

  private readonly instance: Instance;
  private readonly oracle: Oracle;
  private readonly units: number[];
  private readonly endowment: number[];
  private readonly least: number[];
  private readonly level: number;
  /** A positive bundle above the allocated one. */
  private readonly inner: number[];
  private readonly differenced: boolean;

  constructor(instance: Instance, consumer: number, units: number[]) {
    const { market, allocation } = instance;
    this.instance = instance;
    this.consumer = consumer;
    this.oracle = new Oracle(market, consumer, instance);
    this.units = units;
    this.endowment = toArray(market.consumers[consumer].endowment);
    const bundle = toArray(allocation[consumer]).map(Math.abs);
    const typical = this.oracle.typical();
    const inUnits = (amounts: number[]) => amounts.map((amount, j) => amount / units[j]);
    this.leastRadius = 2 * norm(inUnits(plus(plus(bundle, this.endowment), typical)));
    this.least = scaled(typical, NEXT_TO_NOTHING);
    // A bundle that is as good only by rounding could make a false witness.
    const own = this.levelOf(bundle);
    const exact = own === -Infinity || instance.contour(consumer).satiated;
    this.level = exact ? own : own + 4 * rounding(market.goods) * Math.abs(own);
    this.inner = plus(bundle, typical);

    // A utility has a `level` because its values may overflow, and then its gradient does too.
    // Only one that has no cap is sure to have a slope at `inner`.
    const { gradient, level, cap } = this.oracle.utility;
    const mayOverflow = level !== undefined && cap === Infinity;
    this.differenced = !gradient || (mayOverflow && !isUsable(this.oracle.gradient(this.inner)));
    this.oracle.noteDifferences();
  }

  bundleAfter(trade: Vector): number[] {
    const { endowment, units, least } = this;
    return endowment.map((owned, j) => Math.max(owned + units[j] * trade[j], least[j]));
  }

  separate(trade: number[]): Cut | undefined {
    const { endowment, units } = this;
    for (let j = 0; j < trade.length; j++) {
      const all = endowment[j] / units[j];
      if (-trade[j] > all) return { normal: axis(trade.length, j, -1), offset: all };
    }
    const bundle = this.bundleAfter(trade);
    const level = this.levelOf(bundle);
    if (level >= this.level) return undefined;

    const sample = this.sampleBeyond(bundle, level);
    const length = norm(sample.gradient);
    const normal = sample.gradient.map((slope, j) => (-slope / length) * units[j]);
    // Concavity moves the tangent plane up to the level, if the slope is that of the same function.
    const { shape, level: transformed } = this.oracle.utility;
    const noise = rounding(trade.length) * (Math.abs(this.level) + Math.abs(sample.value));
    const lift = shape === "quasi-concave" || transformed ? 0 : this.level - sample.value - noise;
    let depth = Math.max(lift, 0) / length;
    for (let j = 0; j < trade.length; j++) {
      depth += (sample.gradient[j] / length) * (sample.bundle[j] - bundle[j]);
    }
    return { normal, offset: dot(normal, trade) - (depth > 0 && depth < Infinity ? depth : 0) };
  }

  /**
   * A usable gradient below the contour. Where the bundle's own is zero or infinite, it is taken on
   * the way to the set, since a plane that parts the set from such a point parts it from the
   * bundle.
   */
  private sampleBeyond(bundle: number[], level: number): Sample {
    let outside = { bundle, value: level };
    let inside = this.inner;
    let moved = true;
    for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      if (moved && outside.value > -Infinity) {
        const sample = this.differenced
          ? differenceGradient((at) => this.levelOf(at), outside.bundle, outside.value)
          : { ...outside, gradient: this.oracle.gradient(outside.bundle) };
        if (isUsable(sample.gradient)) return sample;
      }
      const middle = scaled(plus(outside.bundle, inside), 0.5);
      const value = this.levelOf(middle);
      moved = value < this.level;
      if (moved) outside = { bundle: middle, value };
      else inside = middle;
    }
    throw new Unresolved(
      "breakdown",
      `the utility of consumer ${this.consumer} has no finite, non-zero gradient between ${this.oracle.place(bundle)} and its contour. Check the gradient, or rescale the utility.`,
    );
  }

  private levelOf(bundle: number[]): number {
    const { utility } = this.oracle;
    if (!utility.level) return this.oracle.value(bundle);
    this.instance.stats.valueCalls++;
    return utility.level(toArray(bundle));
  }
}
