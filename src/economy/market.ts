import { InputError } from "../input/error.js";
import {
  isList,
  readCount,
  readFunction,
  readList,
  readNumber,
  readObject,
  readText,
  readVector,
} from "../input/read.js";
import { show } from "../input/text.js";
import type { Vector } from "../numeric/vector.js";
import { readShape } from "../utilities/oracle.js";
import type { Allocation, Consumer, Economy, Numeraire } from "./economy.js";

/** A Newton step costs the cube of the number of goods. */
const MOST_GOODS = 1000;
/** The input alone then takes over a gigabyte. */
const MOST_PAIRS = 50_000_000;
/** Totals and numeraires within this factor of 1 leave room to multiply three without overflow. */
const WIDEST_SCALE = 1e100;
/** How far, relative to its supply, the allocation of a good may be from adding up. */
const BALANCE = 1e-9;

/**
 * An economy that has been validated. It refers to the caller's own arrays: copying those of a
 * million consumers would cost more than a pass over them.
 */
export interface Market {
  readonly consumers: readonly Consumer[];
  readonly goods: number;
  readonly goodNames?: readonly string[];
  /** The total endowment. */
  readonly supply: number[];
  /** Whether some utility has no closed-form cheapest bundle. */
  readonly hasOracles: boolean;
  /** Set by a search with a time limit, so that an oracle's own search can heed it too. */
  outOfTime?(): boolean;
}

export function readMarket(economy: Economy): Market {
  if (readObject(economy, "economy").consumers === undefined) {
    readObject(economy, "", ["consumers", "goods"]);
  }
  const { consumers, goods: goodNames } = economy;
  readList(consumers, "consumers");
  if (!isList(consumers[0]?.endowment)) checkConsumer(consumers[0], "consumers[0]");
  const goods = readList(consumers[0].endowment, "consumers[0].endowment").length;
  checkSize(consumers.length, goods);

  let hasOracles = false;
  const endowmentOf = (i: number) => {
    if (!isSound(consumers[i], goods)) {
      checkConsumer(consumers[i], `consumers[${i}]`, goods);
      hasOracles ||= !consumers[i].utility.cheapest;
    }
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
  const market = { consumers, goods, goodNames, supply: totals, hasOracles };
  totals.forEach((total, j) => {
    if (total === 0) throw unownedGood(market, j);
    checkScale(total, "consumers", `the total of ${goodLabel(market, j)}`);
  });
  return market;
}

export function unownedGood(names: Pick<Market, "goodNames">, good: number): InputError {
  const problem = `nobody owns any of ${goodLabel(names, good)}, which would make every allocation pass. Remove it, or endow someone.`;
  return new InputError("unowned-good", "consumers", problem);
}

export function checkSize(consumers: number, goods: number): void {
  if (goods > MOST_GOODS) {
    const problem = `${goods} goods is past the limit of ${MOST_GOODS}. Use fewer.`;
    throw new InputError("too-large", "consumers[0].endowment", problem);
  }
  if (consumers * goods > MOST_PAIRS) {
    const problem = `${consumers} consumers × ${goods} goods is past the limit of ${MOST_PAIRS} pairs. Use fewer.`;
    throw new InputError("too-large", "consumers", problem);
  }
}

/** Validates the bundles of an allocation, which need not add up, and returns their sum. */
export function readBundles(market: Market, allocation: Allocation): number[] {
  const count = market.consumers.length;
  readList(allocation, "allocation", count);
  return readTotals(
    count,
    market.goods,
    (i) => allocation[i],
    (i) => `allocation[${i}]`,
  );
}

export function readAllocation(market: Market, allocation: Allocation): Allocation {
  const totals = readBundles(market, allocation);
  market.supply.forEach((supply, j) => {
    const gap = totals[j] - supply;
    if (Math.abs(gap) <= BALANCE * supply) return;
    throw new InputError(
      "unbalanced",
      "allocation",
      `hands out ${round(totals[j], 12)} of ${goodLabel(market, j)}, but the consumers own ` +
        `${round(supply, 12)}: ${round(Math.abs(gap), 6)} too ${gap > 0 ? "much" : "little"}. If the ` +
        "numbers are rounded, use rebalance(economy, allocation) or --rebalance.",
    );
  });
  return allocation;
}

export function readNumeraire(market: Market, numeraire: Numeraire | undefined): number[] {
  const path = "options.numeraire";
  if (numeraire === undefined) return market.supply.map(() => 1);
  if (numeraire === "total") return market.supply;
  if (!isList(numeraire)) throw notANumeraire(numeraire);
  const bundle = readVector(numeraire, path, "positive", market.goods);
  return bundle.map((amount, j) => checkScale(amount, `${path}[${j}]`, "the amount"));
}

export function notANumeraire(value: unknown): InputError {
  const problem = `is ${show(value)}. Give "total", or a positive amount of each good, as any one may be free.`;
  return new InputError("wrong-type", "options.numeraire", problem);
}

export function consumerLabel(market: Market, consumer: number): string {
  const { name } = market.consumers[consumer];
  return name ? `consumer ${consumer} (${show(name)})` : `consumer ${consumer}`;
}

export function goodLabel({ goodNames }: Pick<Market, "goodNames">, good: number): string {
  return goodNames ? `good ${good} (${show(goodNames[good])})` : `good ${good}`;
}

function round(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

function checkScale(value: number, path: string, what: string): number {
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
      `is ${show(utility)}, not a utility. Use ces(), oracleUtility() or the like, or parseEconomy().`,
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

function readTotals(
  count: number,
  goods: number,
  rowAt: (i: number) => Vector,
  pathAt: (i: number) => string,
): number[] {
  const totals = new Float64Array(goods);
  // Kahan's compensation: a plain sum of millions of entries would use up the whole of BALANCE.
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
