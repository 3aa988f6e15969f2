import type { Market } from "../economy/market.js";
import { show, showPoint } from "../input/text.js";
import { addMatrix, addSeparable, differenceCurvature } from "../numeric/curvature.js";
import { scaled, type Vector } from "../numeric/vector.js";
import type { Utility } from "../utilities/utility.js";
import type { Contour, Substitution } from "./contour.js";
import { badOracle, COST_DOUBT, Oracle, type OracleStats } from "./oracle/oracle.js";
import { exceeds, isAtCap, probeSatiation } from "./oracle/satiation.js";

/**
 * The relative error of a computed level: some dozens of roundings, through logarithms. Costs are
 * taken this far below the level and bundles this far above, so both err on the safe side.
 */
const LEVEL_ROUNDING = 2 ** -46;

/** Scratch space, shared so that a million contours do not each own one. */
let scratch: Float64Array | undefined;

function scratchFor(goods: number): Float64Array {
  if (scratch?.length !== goods) scratch = new Float64Array(goods);
  return scratch;
}

/** The contour of a utility that has `cheapest` in closed form. */
export class ClosedContour implements Contour {
  readonly satiated: boolean;
  readonly level: number;
  private readonly utility: Utility & Required<Pick<Utility, "cheapest">>;
  private readonly market: Market;
  private readonly consumer: number;

  /** The contour through a bundle. */
  static through(
    market: Market,
    consumer: number,
    bundle: Vector,
    stats: OracleStats,
    lenient: boolean,
  ) {
    const level = levelOf(market, consumer, bundle);
    const { cap } = market.consumers[consumer].utility;
    if (cap !== undefined) return new ClosedContour(market, consumer, level, isAtCap(level, cap));
    const oracle = new Oracle(market, consumer, stats);
    const satiated = probeSatiation(oracle, bundle, oracle.value(bundle), lenient);
    return new ClosedContour(market, consumer, level, satiated);
  }

  constructor(market: Market, consumer: number, level: number, satiated: boolean) {
    this.satiated = satiated;
    this.level = level;
    this.utility = market.consumers[consumer].utility as ClosedContour["utility"];
    this.market = market;
    this.consumer = consumer;
  }

  contains(bundle: number[]): boolean {
    return levelOf(this.market, this.consumer, bundle) >= this.level;
  }

  isBeatenBy(bundle: Vector): boolean {
    return exceeds(levelOf(this.market, this.consumer, bundle), this.level, LEVEL_ROUNDING);
  }

  expenditure(prices: Vector): number {
    return this.solve(prices, -LEVEL_ROUNDING);
  }

  cheapest(prices: Vector): number[] {
    const cost = this.solve(prices, this.satiated ? 0 : LEVEL_ROUNDING);
    const found = scratchFor(prices.length);
    const bundle = new Array<number>(found.length);
    let spent = 0;
    for (let j = 0; j < found.length; j++) {
      bundle[j] = found[j];
      spent += found[j] >= 0 ? prices[j] * found[j] : Infinity;
    }
    if (Math.abs(spent - cost) <= COST_DOUBT * cost) return bundle;
    throw this.error(
      `returned the cheapest bundle ${showPoint(bundle)} at prices ${showPoint(prices)}, with a cost ` +
        `of ${cost}. Fill in a non-negative bundle, and return what it costs.`,
    );
  }

  substitution(prices: Vector, bundle: number[]): Substitution | undefined {
    const { utility } = this;
    if (utility.flexibility) {
      return (weight, matrix) => {
        const response = scratchFor(prices.length);
        utility.flexibility?.(bundle, response);
        for (let j = 0; j < response.length; j++) response[j] *= prices[j];
        addSeparable(matrix, weight, response);
      };
    }
    if ("leastSlope" in utility) return undefined;
    const slopeAt = (moved: Vector) => scaled(this.cheapest(moved), -1);
    const curvature = differenceCurvature(slopeAt, prices, scaled(bundle, -1));
    return curvature && ((weight, matrix) => addMatrix(matrix, weight, curvature));
  }

  private solve(prices: Vector, lift: number): number {
    const { level } = this;
    const bundle = scratchFor(prices.length);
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

  private error(problem: string) {
    return badOracle(this.market, this.consumer, problem);
  }
}

function levelOf(market: Market, consumer: number, bundle: Vector): number {
  const { utility } = market.consumers[consumer];
  const level = utility.level ? utility.level(bundle) : utility.value(bundle);
  if (typeof level === "number" && level < Infinity) return level;
  const problem = `returned ${show(level)} at ${showPoint(bundle)}. Return a finite number, or -Infinity outside its domain.`;
  throw badOracle(market, consumer, problem);
}
