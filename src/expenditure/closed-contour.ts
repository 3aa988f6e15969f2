import type { Market } from "../economy/market.js";
import { show, showPoint } from "../input/text.js";
import { type Curvature, differenceCurvature } from "../numeric/curvature.js";
import { findCrossing } from "../numeric/root.js";
import { scaled, sum, type Vector } from "../numeric/vector.js";
import { restrict, widen } from "../utilities/restriction.js";
import { type BuiltIn, CURVATURE, type Held, REBASED, type Utility } from "../utilities/utility.js";
import type { Contour } from "./contour.js";
import { BadOracle, COST_DOUBT, Oracle, type Work } from "./oracle/oracle.js";
import { OracleContour } from "./oracle/oracle-contour.js";
import { exceeds, isAtCap, probeSatiation } from "./oracle/satiation.js";

/**
 * The relative error of a computed level: some dozens of roundings, through logarithms. Costs are
 * taken this far below the level and bundles this far above, so both err on the safe side.
 */
const LEVEL_ROUNDING = 2 ** -46;

/** Amounts and costs below this have lost digits, since floating point ends there. */
const UNDERFLOW = 2 ** -1022;

/** A buffer that no call is using, kept so that a million contours do not each allocate one. */
let spare: Float64Array | undefined;

/** The buffer is the caller's until it is put back, even if a user's function calls the library. */
function borrow(goods: number): Float64Array {
  const buffer = spare?.length === goods ? spare : new Float64Array(goods);
  spare = undefined;
  return buffer;
}

/** The contour of a utility that has `cheapest` in closed form. */
export class ClosedContour implements Contour {
  readonly satiated: boolean;
  readonly level: number;
  readonly utility: BuiltIn & Required<Pick<Utility, "cheapest">>;
  private readonly market: Market;
  private readonly consumer: number;
  private readonly work: Work;

  /** The contour through a bundle. */
  static through(market: Market, consumer: number, bundle: Vector, work: Work, lenient: boolean) {
    const { utility, level } = measure(
      market,
      consumer,
      market.consumers[consumer].utility,
      bundle,
    );
    if (utility.cap !== undefined) {
      return new ClosedContour(market, consumer, work, level, isAtCap(level, utility.cap), utility);
    }
    const oracle = new Oracle(market, consumer, work);
    const satiated = probeSatiation(oracle, bundle, oracle.value(bundle), lenient);
    return new ClosedContour(market, consumer, work, level, satiated, utility);
  }

  constructor(
    market: Market,
    consumer: number,
    work: Work,
    level: number,
    satiated: boolean,
    utility = market.consumers[consumer].utility,
  ) {
    this.satiated = satiated;
    this.level = level;
    this.utility = utility as ClosedContour["utility"];
    this.market = market;
    this.consumer = consumer;
    this.work = work;
  }

  contains(bundle: number[]): boolean {
    return this.levelOf(bundle) >= this.level;
  }

  isBeatenBy(bundle: Vector): boolean {
    return exceeds(this.levelOf(bundle), this.level, LEVEL_ROUNDING);
  }

  expenditure(prices: Vector): number {
    const found = borrow(prices.length);
    const cost = this.solve(prices, -LEVEL_ROUNDING, found);
    spare = found;
    return cost;
  }

  cheapest(prices: Vector): number[] {
    const found = borrow(prices.length);
    const cost = this.solve(prices, this.satiated ? 0 : LEVEL_ROUNDING, found);
    const bundle = new Array<number>(found.length);
    let spent = 0;
    for (let j = 0; j < found.length; j++) {
      bundle[j] = found[j];
      spent += found[j] >= 0 ? prices[j] * found[j] : Infinity;
    }
    spare = found;
    // A formula proves its cost apart from its bundle, and near a bliss point the two may differ.
    if (
      Math.abs(spent - cost) <= COST_DOUBT * cost + UNDERFLOW * (1 + sum(prices)) ||
      (this.utility.shapeProved && spent < Infinity)
    )
      return bundle;
    throw this.error(
      `returned the cheapest bundle ${showPoint(bundle)} at prices ${showPoint(prices)}, with a cost ` +
        `of ${cost}. Fill in a non-negative bundle, and return what it costs.`,
    );
  }

  substitution(prices: Vector, bundle: number[]): Curvature | undefined {
    const { utility } = this;
    if (utility[CURVATURE]) return utility[CURVATURE](prices, bundle);
    if (utility.flexibility) {
      const found = borrow(prices.length);
      utility.flexibility(bundle, found);
      const response = new Array<number>(found.length);
      for (let j = 0; j < found.length; j++) response[j] = found[j] * prices[j];
      spare = found;
      return { response };
    }
    if ("leastSlope" in utility) return undefined;
    const slopeAt = (moved: Vector) => scaled(this.cheapest(moved), -1);
    const matrix = differenceCurvature(slopeAt, prices, scaled(bundle, -1));
    return matrix && { matrix };
  }

  restrictedTo(held: Held, inside: number[]): Contour {
    const { market, consumer, work, level, satiated } = this;
    const utility = restrict(this.utility, held);
    if (!utility.cheapest) {
      return new OracleContour(new Oracle(market, consumer, work, held), inside, true, this);
    }
    // The smaller closed form has a scale of its own, so its level is read where a ray enters.
    const rise = (multiple: number) => this.levelOf(widen(scaled(inside, multiple), held)) - level;
    const entry = rise(0) < 0 ? Math.min(1, findCrossing(rise, 1, Number.MIN_VALUE, 1).above) : 0;
    const own = measure(market, consumer, utility, scaled(inside, entry));
    return new ClosedContour(market, consumer, work, own.level, satiated, own.utility);
  }

  private solve(prices: Vector, lift: number, bundle: Float64Array): number {
    const { level } = this;
    this.work.deadline?.enforce();
    if (level === -Infinity) {
      bundle.fill(0);
      return 0;
    }
    const cost = this.utility.cheapest(prices, level + lift * Math.abs(level), bundle);
    if (cost >= 0 && cost < Infinity) return cost;
    throw this.error(
      `returned ${show(cost)} as the least cost at prices ${showPoint(prices)}. Return a finite, ` +
        "non-negative number.",
    );
  }

  private levelOf(bundle: Vector): number {
    return levelOf(this.market, this.consumer, this.utility, bundle);
  }

  private error(problem: string) {
    return new BadOracle(this.market, this.consumer, problem);
  }
}

/** A bundle's level, with the form of the utility on whose scale it keeps its digits. */
function measure(market: Market, consumer: number, given: BuiltIn, bundle: Vector) {
  const level = levelOf(market, consumer, given, bundle);
  const utility = given[REBASED]?.(bundle, level);
  return utility
    ? { utility, level: levelOf(market, consumer, utility, bundle) }
    : { utility: given, level };
}

function levelOf(market: Market, consumer: number, utility: Utility, bundle: Vector): number {
  const level = utility.level ? utility.level(bundle) : utility.value(bundle);
  if (typeof level === "number" && level < Infinity) return level;
  const problem = `returned ${show(level)} at ${showPoint(bundle)}. Return a finite number, or -Infinity outside its domain.`;
  throw new BadOracle(market, consumer, problem);
}
