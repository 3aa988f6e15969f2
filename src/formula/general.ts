import type { Preferences } from "../expression/tree.js";
import type { Curvature } from "../numeric/curvature.js";
import type { Vector } from "../numeric/vector.js";
import { type BuiltIn, CURVATURE } from "../utilities/utility.js";
import { followBarrier } from "./barrier.js";
import { Iterate } from "./iterate.js";
import { constantLevel, isAttained, type Level, substitute, supremum } from "./level.js";
import { activeSystem, settle } from "./newton.js";
import { Program } from "./program.js";

/** The search aims this share below the highest level, so that some bundle is above its aim. */
const BELOW_SUPREMUM = 2 ** -49;
/** A flat direction answers to prices as if it had this curvature, relative to its span. */
const NEARLY_FLAT = 1e-6;
/** A response below this share of the cost is rounding: the bundle is at a corner. */
const NO_RESPONSE = 1e-9;

/**
 * Preferences with no closed form, such as those over portfolios. Newton's method starts from the
 * last bundle seen, and a barrier method takes over if it fails. Either way the cost is a bound that
 * tangent planes prove. Every test begins by asking for a level, so no test affects the next.
 */
export class General implements BuiltIn {
  readonly goods: number;
  readonly cap: number;
  private readonly preferences: Preferences<number>;
  private readonly program: Program;
  private readonly iterate: Iterate;
  private readonly highestAim: number;
  /** The level of the empty bundle. */
  private readonly floor: number;
  /** The preferences with unlimited amounts of the goods that were last free. */
  private gifted?: { free: string; rest: General };

  constructor(goods: number, preferences: Preferences<number>) {
    const highest = supremum(preferences.level);
    this.goods = goods;
    this.cap = isAttained(preferences.level) ? highest : Infinity;
    this.preferences = preferences;
    this.program = new Program(goods, preferences);
    this.iterate = new Iterate(this.program);
    this.highestAim =
      highest < Infinity
        ? highest - BELOW_SUPREMUM * Math.abs(highest) - Number.MIN_VALUE
        : highest;
    this.floor = this.program.level(new Float64Array(goods));
  }

  value(bundle: Vector): number {
    const { point } = this.iterate;
    for (const j of this.program.used) point[j] = bundle[j];
    return this.program.level(bundle);
  }

  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    const { program, iterate } = this;
    for (let j = 0; j < this.goods; j++) bundle[j] = 0;
    if (level <= this.floor) return 0;
    for (const j of program.used)
      if (prices[j] === 0) return this.withFreeGoods(prices, level, bundle);

    iterate.prices = prices;
    iterate.target = Math.min(level, this.highestAim);
    const cost = settle(iterate) ? iterate.bound : followBarrier(iterate);
    // What rounding and the last step left short is made up by a little more of everything.
    const wanted = Math.min(level, this.cap);
    for (let extra = 2 ** -50; extra < 1; extra *= 8) {
      for (const j of program.used) bundle[j] = iterate.point[j] * (1 + extra);
      if (program.level(bundle) >= wanted) return cost;
    }
    for (const j of program.used) bundle[j] = iterate.point[j];
    return cost;
  }

  [CURVATURE](prices: Vector, bundle: number[]): Curvature | undefined {
    const { goods, iterate } = this;
    iterate.prices = prices;
    iterate.target = this.value(bundle);
    if (!settle(iterate)) return undefined;
    const system = activeSystem(iterate);
    const bought = system.variables.filter((j) => j < goods);
    const matrix = new Float64Array(goods * goods);
    system.factor(NEARLY_FLAT);
    system.gap.fill(0);
    for (const j of bought) {
      system.force.fill(0)[j] = prices[j];
      system.solve();
      for (const i of bought) if (i >= j) matrix[i * goods + j] = prices[i] * system.move[i];
    }
    return bought.some((j) => matrix[j * goods + j] > NO_RESPONSE * iterate.spent)
      ? { matrix }
      : undefined;
  }

  /** The infimum of the cost, where some prices are 0. */
  private withFreeGoods(prices: Vector, level: number, bundle: Float64Array): number {
    const free = this.program.used.filter((j) => prices[j] === 0).join();
    if (this.gifted?.free !== free) {
      const gift = (index: number): Level =>
        prices[index] === 0 ? constantLevel(Infinity) : { kind: "good", index };
      const { level: rest, needs } = substitute(this.preferences, gift);
      const finite = needs.filter(
        (need) => supremum(need) < Infinity || need.kind !== "sum" || need.terms.length > 0,
      );
      this.gifted = { free, rest: new General(this.goods, { level: rest, needs: finite }) };
    }
    this.gifted.rest.iterate.point.fill(0);
    return this.gifted.rest.cheapest(prices, level, bundle);
  }
}
