import { InputError } from "../input/error.js";
import {
  isList,
  readCount,
  readFunction,
  readList,
  readNumber,
  readObject,
  readText,
} from "../input/read.js";
import { checkSize } from "../input/size.js";
import { show } from "../input/text.js";
import type { Vector } from "../numeric/vector.js";
import { readShape } from "../utilities/oracle.js";
import type { AnyEconomy, Consumer, Economy, FisherMarket } from "./economy.js";
import { asOwners, isFisherMarket, readBudgets } from "./fisher.js";
import { checkOrderOfGoods } from "./good-names.js";

/** Totals and numeraires within this factor of 1 leave room to multiply three without overflow. */
const WIDEST_SCALE = 1e100;

/**
 * An economy that has been validated. It refers to the caller's own arrays: copying those of a
 * million consumers would cost more than a pass over them.
 */
export interface Market {
  readonly consumers: readonly Consumer[];
  readonly goods: number;
  readonly goodNames?: readonly string[] | undefined;
  /** The total endowment. */
  readonly supply: number[];
  /** Whether some utility has no closed-form cheapest bundle. */
  readonly hasOracles: boolean;
  readonly hasFormulas: boolean;
  /** Whether some formula's shape could not be proved. */
  readonly shapeAssumed: boolean;
  /** In a Fisher market, the budgets. Each consumer's endowment is their share of the supply. */
  readonly budgets?: number[];
  /** In a Fisher market, the sum of the budgets. */
  readonly money?: number;
}

export function readMarket(economy: AnyEconomy): Market {
  if (readObject(economy, "economy").consumers === undefined) {
    if ("economy" in economy) {
      const problem = "is a whole parsed file. Pass the economy that is in it, as parsed.economy.";
      throw new InputError("unknown-key", "economy", problem);
    }
    readObject(economy, "", ["consumers", "goods", "supply"]);
  }
  readList<unknown>(economy.consumers, "consumers");
  return isFisherMarket(economy) ? readFisherMarket(economy) : readExchangeEconomy(economy);
}

function readFisherMarket(economy: FisherMarket): Market {
  const { supply, budgets, money } = readBudgets(economy);
  checkSize(budgets.length, supply.length);
  checkScale(money, "consumers", "the total of the budgets");
  const missing = supply.indexOf(0);
  if (missing >= 0) {
    const problem = "is 0, which would make every allocation pass. Remove that good.";
    throw new InputError("unowned-good", `supply[${missing}]`, problem);
  }
  const consumers = asOwners(economy, supply, money);
  const odd = consumers.findIndex(({ utility }) => utility?.goods !== supply.length);
  if (odd >= 0 && Number.isInteger(consumers[odd].utility?.goods)) {
    const problem = `is over ${consumers[odd].utility.goods} goods, but the supply has ${supply.length}. Make them agree.`;
    throw new InputError("wrong-length", `consumers[${odd}].utility`, problem);
  }
  return { ...readExchangeEconomy({ consumers, goods: economy.goods }), supply, budgets, money };
}

function readExchangeEconomy(economy: Economy): Market {
  const { consumers, goods: goodNames } = economy;
  if (!isList(consumers[0]?.endowment)) checkConsumer(consumers[0], "consumers[0]");
  const goods = readList(consumers[0].endowment, "consumers[0].endowment").length;
  checkSize(consumers.length, goods);

  let hasOracles = false;
  let hasFormulas = false;
  let shapeAssumed = false;
  const endowmentOf = (i: number) => {
    if (!isSound(consumers[i], goods)) {
      checkConsumer(consumers[i], `consumers[${i}]`, goods);
      hasOracles ||= !consumers[i].utility.cheapest;
    }
    const { shapeProved } = consumers[i].utility;
    hasFormulas ||= shapeProved !== undefined;
    shapeAssumed ||= shapeProved === false;
    return consumers[i].endowment;
  };
  const totals = readTotals(
    consumers.length,
    goods,
    endowmentOf,
    (i) => `consumers[${i}].endowment`,
  );
  // Only now, so that a short first endowment is not blamed on the names.
  if (goodNames !== undefined) {
    readList(goodNames, "goods", goods);
    for (let j = 0; j < goods; j++) readText(goodNames[j], `goods[${j}]`);
  }
  if (hasFormulas) checkOrderOfGoods(consumers, goodNames);
  const market = {
    consumers,
    goods,
    goodNames,
    supply: totals,
    hasOracles,
    hasFormulas,
    shapeAssumed,
  };
  totals.forEach((total, j) => {
    if (total === 0) throw unownedGood(market, j);
    checkScale(total, "consumers", `the total of ${goodLabel(market, j)}`);
  });
  return market;
}

export function unownedGood(names: Pick<Market, "goodNames">, good: number): InputError {
  const problem = `nobody owns any of ${goodLabel(names, good)}, which would make every allocation pass. Remove that good, or give someone an endowment of it.`;
  return new InputError("unowned-good", "consumers", problem);
}

export function consumerLabel(market: Market, consumer: number): string {
  const { name } = market.consumers[consumer];
  return name ? `consumer ${consumer} (${show(name)})` : `consumer ${consumer}`;
}

export function goodLabel({ goodNames }: Pick<Market, "goodNames">, good: number): string {
  return goodNames ? `good ${good} (${show(goodNames[good])})` : `x${good + 1}`;
}

export function checkScale(value: number, path: string, what: string): number {
  if (value >= 1 / WIDEST_SCALE && value <= WIDEST_SCALE) return value;
  const remedy = `Change the units, to between ${1 / WIDEST_SCALE} and ${WIDEST_SCALE}.`;
  throw new InputError("out-of-range", path, `${what} is ${value}. ${remedy}`);
}

/** The quick test for the usual consumer. Any other goes on to `checkConsumer`. */
function isSound(consumer: Consumer, goods: number): boolean {
  const utility = consumer?.utility;
  return (
    utility?.goods === goods &&
    typeof utility.value === "function" &&
    typeof utility.cheapest === "function" &&
    consumer.endowment !== undefined &&
    (consumer.name === undefined || typeof consumer.name === "string")
  );
}

function checkConsumer(consumer: Consumer, path: string, goods?: number): void {
  const { name, utility, endowment } = readObject(consumer, path);
  // Consumers may carry the caller's own fields, so a strange key matters only beside a gap.
  if (!utility || !endowment) readObject(consumer, path, ["name", "utility", "endowment"]);
  if (name !== undefined) readText(name, `${path}.name`);
  readList(endowment, `${path}.endowment`, goods);
  if (typeof utility?.value !== "function") {
    throw new InputError(
      utility === undefined ? "missing" : "wrong-type",
      `${path}.utility`,
      `is ${show(utility)}, not a utility. Make one with formulaUtility() or a family such as ces(), or read a document with parseEconomy().`,
    );
  }
  if (readCount(utility.goods, `${path}.utility.goods`) !== endowment.length) {
    const problem = `is over ${utility.goods} goods, but the endowment has ${endowment.length}. Make them agree.`;
    throw new InputError("wrong-length", `${path}.utility`, problem);
  }
  readShape(utility.shape, `${path}.utility.shape`);
  for (const key of ["gradient", "cheapest"] as const) {
    if (utility[key] !== undefined) readFunction(utility[key], `${path}.utility.${key}`);
  }
}

/** Validates `count` bundles, and returns their sum. */
export function readTotals(
  count: number,
  goods: number,
  rowAt: (i: number) => Vector,
  pathAt: (i: number) => string,
): number[] {
  const totals = new Float64Array(goods);
  // Kahan's compensation: a plain sum of millions of entries would look like an imbalance.
  const lost = new Float64Array(goods);
  for (let i = 0; i < count; i++) {
    const row = rowAt(i);
    if (!isList(row) || row.length !== goods) readList(row, pathAt(i), goods);
    for (let j = 0; j < goods; j++) {
      const amount = row[j];
      if (!(typeof amount === "number" && amount >= 0 && amount < Infinity)) {
        readNumber(amount, `${pathAt(i)}[${j}]`, "non-negative");
      }
      const term = amount - lost[j];
      const total = totals[j] + term;
      lost[j] = total - totals[j] - term;
      totals[j] = total;
    }
  }
  return Array.from(totals, (total) => (Number.isNaN(total) ? Infinity : total));
}
