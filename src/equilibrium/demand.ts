import { type Market, readMarket } from "../economy/market.js";
import { reach } from "../expenditure/demand.js";
import {
  BadOracle,
  NEXT_TO_NOTHING,
  newOracleStats,
  Oracle,
  type Work,
} from "../expenditure/oracle/oracle.js";
import { InputError } from "../input/error.js";
import { isList, readList, readNumber, readObject, readVector } from "../input/read.js";
import { dot, plus, scaled, type Vector } from "../numeric/vector.js";
import { definitionOf } from "../utilities/definition.js";
import { type BuiltIn, KEPT, type Utility } from "../utilities/utility.js";
import { familyOf } from "./models/families.js";
import { trimmed, withoutSlack } from "./slack.js";
import { StandIn } from "./stand-in/stand-in.js";

/** Whoever still gains from more than this much of a free good is taken to gain without end. */
const PLENTY = 1e15;
/** That is unless the gain stops short, at a kink, before this much. */
const FAR_MORE = 1e40;
/** Half of a free good that ends at a kink is worse by this share of the utility at least. */
const KINK = 1e-9;
/** The rest of the bundle is chosen as if that much took this share of the income. */
const NEARLY_FREE = 1e-6;
/** This share of the supply changes the value of any utility that has a slope. */
const VISIBLE = 1e-6;
/** A bundle may cost this share more than the income, by rounding. */
const BUDGET_ROUNDING = 1e-12;
/**
 * An oracle's bundle is refined until its stand-in errs by this share, which is of second order.
 */
const REFINED = 1e-13;
/** The refined bundle is kept if it is no worse, once it is given this share more. */
const REFINED_SLACK = 1e-10;

export interface Demand {
  /**
   * A best affordable bundle. A satiated consumer's is a cheapest one, and may leave money over.
   */
  bundle: number[];
  /** Its utility. */
  value: number;
}

type Setting = Work & { market: Market };

/**
 * What one consumer buys at given prices with a given income. Where several bundles are equally
 * good, it is one of them. It throws an `InputError` where none is best, because a good that is
 * always wanted is free, and where the income cannot buy subsistence.
 *
 * @example
 * demand(cobbDouglas({ weights: [1, 3] }), { prices: [1, 2], income: 8 }).bundle // [2, 3]
 */
export function demand(utility: Utility, budget: { prices: Vector; income: number }): Demand {
  if (Object(budget) !== budget || isList(budget)) {
    const problem = "The function demand takes a utility, and then an object { prices, income }.";
    throw new InputError("wrong-type", "", problem);
  }
  readObject(budget, "", ["prices", "income"]);
  const prices = readVector(budget.prices, "prices", "non-negative");
  const income = readNumber(budget.income, "income", "non-negative");
  if (Number.isInteger(utility?.goods)) readList(prices, "prices", utility.goods);
  // The consumer is an economy of one, who owns an equal part of the income in each good.
  const endowment = prices.map((price) =>
    price > 0 && income > 0 ? income / price / prices.length : 1,
  );
  try {
    const market = readMarket({ consumers: [{ utility, endowment }] });
    const setting = { market, stats: newOracleStats(market) };
    const bundle = prices.includes(0)
      ? withFreeGoods(setting, prices, income)
      : purchases(setting, prices, income);
    if (income === 0 && !prices.includes(0) && isBelowSubsistence(setting, 0, bundle))
      throw tooPoor(0);
    return { bundle, value: new Oracle(market, 0, setting).value(bundle) };
  } catch (error) {
    if (!(error instanceof InputError && error.path.startsWith("consumers"))) throw error;
    const path = error.path.replace(/^consumers(\[0\]\.)?/, "") || "income";
    throw new InputError(
      error.code,
      path,
      error instanceof BadOracle ? error.fault : error.problem,
    );
  }
}

/** Whether a bundle is no better than nothing, though more would be. */
export function isBelowSubsistence(setting: Setting, consumer: number, bundle: number[]): boolean {
  const { supply } = setting.market;
  const oracle = new Oracle(setting.market, consumer, setting);
  const floor = oracle.value(scaled(supply, NEXT_TO_NOTHING));
  // Rounding makes a finite floor of its own, which a visible amount leaves.
  const raised = plus(bundle, supply, floor === -Infinity ? NEXT_TO_NOTHING : VISIBLE);
  return oracle.value(raised) <= floor && oracle.value(scaled(supply, PLENTY)) > floor;
}

export function cannotSubsist(
  setting: Setting,
  consumer: number,
  prices: number[],
  income: number,
): boolean {
  if (income === 0)
    return (
      new Oracle(setting.market, consumer, setting).value(
        scaled(setting.market.supply, NEXT_TO_NOTHING),
      ) === -Infinity
    );
  return isBelowSubsistence(
    setting,
    consumer,
    bestAffordable(setting, consumer, prices, income).bundle,
  );
}

function bestAffordable(
  setting: Setting,
  consumer: number,
  given: number[],
  income: number,
  plenty = PLENTY,
) {
  const { market } = setting;
  const { utility } = market.consumers[consumer];
  const prices = given.map(
    (price, j) => price || (NEARLY_FREE * income) / plenty / market.supply[j],
  );
  const { contour } = reach(market, consumer, prices, income, 1, setting);
  const found = contour.cheapest(prices);
  const cheapest = utility.cheapest ? found : withoutSlack(contour, found, prices);
  const { satiated } = contour;
  // Where subsistence binds, a bundle that is dearer than the income by rounding cannot be cut.
  const excess = dot(given, cheapest) / income - 1;
  const spent = spending(cheapest, given, income);
  const binds = excess < BUDGET_ROUNDING && utility.value(spent) === -Infinity;
  return { bundle: satiated || binds ? cheapest : spent, satiated };
}

function tooPoor(income: number): InputError {
  const problem = `is ${income}, which cannot buy the consumer's subsistence at these prices.`;
  return new InputError("out-of-range", "income", `${problem} Give a larger income.`);
}

function spending(bundle: number[], prices: number[], income: number): number[] {
  const cost = dot(prices, bundle);
  return cost > 0 ? scaled(bundle, income / cost) : bundle;
}

function purchases(setting: Setting, prices: number[], income: number, plenty = PLENTY): number[] {
  if (!(income > 0 && prices.some(Boolean))) return scaled(prices, 0);
  const { market } = setting;
  const { utility } = market.consumers[0];
  const { bundle, satiated } = bestAffordable(setting, 0, prices, income, plenty);
  if (!familyOf(utility) && isBelowSubsistence(setting, 0, bundle)) throw tooPoor(income);
  if (satiated || utility.cheapest || prices.includes(0)) return bundle;

  // The search for the least cost gets that right to many digits, but the bundle only to half as
  // many.
  const { supply } = market;
  const oracle = new Oracle(market, 0, setting);
  const standIn = new StandIn(
    oracle,
    bundle.map((x, j) => x || REFINED * supply[j]),
  );
  const amounts = standIn.settleAt(
    supply.map(() => 1 / supply.length),
    1,
    REFINED,
  );
  const refined = spending(
    supply.map((unit, j) => (amounts[j] > REFINED_SLACK ? unit * amounts[j] : 0)),
    prices,
    income,
  );
  return oracle.value(scaled(refined, 1 + REFINED_SLACK)) >= oracle.value(bundle)
    ? refined
    : bundle;
}

/** The purchases, with as much of the free goods as does any good. */
function withFreeGoods(setting: Setting, prices: number[], income: number): number[] {
  const near = withPlenty(setting, prices, income, PLENTY);
  if (near.wanted < 0) return near.bundle;
  const { utility } = setting.market.consumers[0];
  // A user's own function is not asked about amounts that could overflow it.
  if (definitionOf(utility)) {
    const { bundle, wanted } = withPlenty(setting, prices, income, FAR_MORE);
    const [whole, half] = [1, 0.5].map((share) =>
      utility.value(bundle.map((x, j) => (j === near.wanted ? share * x : x))),
    );
    if (wanted < 0 && whole - half > KINK * Math.abs(whole)) return bundle;
  }
  const problem =
    "is 0, and more of that good is always better, so no bundle is best. Give it a positive price.";
  throw new InputError("out-of-range", `prices[${near.wanted}]`, problem);
}

/** The best bundle with up to so much of each free good, and any of them that is still `wanted`. */
function withPlenty(setting: Setting, prices: number[], income: number, plenty: number) {
  const oracle = new Oracle(setting.market, 0, setting);
  const bought = purchases(setting, prices, income, plenty);
  const filled = (amount: number) => bought.map((x, j) => (prices[j] > 0 ? x : amount));
  const value = oracle.value(filled(plenty));
  const kept = (oracle.utility as BuiltIn)[KEPT]?.(filled(plenty));
  const bundle = trimmed(
    filled(plenty).map((x, j) => (kept && prices[j] === 0 ? kept[j] : x)),
    (j) => prices[j] === 0,
    (less) => oracle.value(less) >= value,
  );
  const weights =
    familyOf(oracle.utility)?.weights ??
    oracle.utility.gradient?.(bundle.map((x, j) => (prices[j] > 0 ? x : 2 * x)));
  const unbounded = oracle.value(filled(2 * plenty)) > value;
  // With complements, the gain from more is soon lost in rounding, but it never ends.
  const wanted = prices.findIndex(
    (price, j) => price === 0 && bundle[j] > 0 && (unbounded || weights?.[j]),
  );
  return { bundle, wanted };
}
