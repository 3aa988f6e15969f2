import { dot } from "../../numeric/vector.js";
import { withoutTraces } from "../../tester/traces.js";
import type { CsvRow } from "../command.js";
import { figure, keysOf, paragraphs, shortTable, table } from "../format.js";
import type { Loaded } from "../load.js";
import { priceTable, readableScale, shownPrices, unitInWords } from "./prices.js";
import { lotsInWords, lotsOf, tradeOf } from "./trades.js";

/** Up to this many goods get a column each. With more, most cells of a bundle are usually 0. */
const MOST_COLUMNS = 12;
/** With more goods than this, a trade in words says less than the bundle does. */
const MOST_TRADED = 5;

interface Point {
  prices: number[];
  allocation: number[][];
}

export function equilibriumInWords(document: Loaded, point: Point): string {
  const { names, isFisher } = document;
  const { prices, allocation } = point;
  const scale = readableScale(document, prices);
  const tradeAt = (i: number) => [names.consumer(i), tradeOf(document, i, allocation[i], prices)];
  return paragraphs(
    priceTable(document, shownPrices(document, prices, scale), scale),
    !isFisher &&
      prices.length <= MOST_TRADED &&
      `Trades\n${shortTable(allocation.length, tradeAt)}`,
    `Allocation\n${allocationTable(document, point, scale)}`,
  );
}

/** The prices side by side, and then each allocation. */
export function equilibriaInWords(document: Loaded, points: Point[]): string {
  const { names, supply } = document;
  const scale = readableScale(document, points[0].prices);
  const columns = points.map(({ prices }) => shownPrices(document, prices, scale));
  const rows = supply.map((_, j) => [names.good(j), ...columns.map((column) => column[j])]);
  const headings = ["good", ...points.map((_, k) => `equilibrium ${k + 1}`)];
  return paragraphs(
    `Prices, ${unitInWords(document, scale)}\n${table(rows, headings)}`,
    ...points.map(
      (point, k) =>
        `Allocation in equilibrium ${k + 1}\n${allocationTable(document, point, scale)}`,
    ),
  );
}

function allocationTable(document: Loaded, { prices, allocation }: Point, scale: number): string {
  const { names, supply, wealth } = document;
  const inColumns = supply.length <= MOST_COLUMNS;
  const isFree = withoutTraces(prices, supply).map((price) => price === 0);
  const rowAt = (i: number) => {
    const lots = lotsOf(document, allocation[i], undefined, prices);
    const bundle = inColumns
      ? supply.map((_, j) => lots.find(({ good }) => good === j)?.amount ?? "0")
      : [
          lotsInWords(
            names,
            lots.filter(({ good }) => !isFree[good]),
          ) || "nothing",
        ];
    return [names.consumer(i), figure(scale * incomeOf(document, i, prices), 4), ...bundle];
  };
  const bought = isFree.includes(true) ? "bundle, apart from free goods" : "bundle";
  const goods = inColumns ? supply.map((_, j) => names.good(j)) : [bought];
  return shortTable(allocation.length, rowAt, ["consumer", wealth, ...goods]);
}

function incomeOf({ market }: Loaded, consumer: number, prices: number[]): number {
  return dot(prices, market.consumers[consumer].endowment);
}

/** For `--csv`. The goods are headed as a table's allocation is, so that they can be pasted in. */
export function* bundleRows(
  document: Loaded,
  points: Point[],
  numbered: boolean,
): Generator<CsvRow> {
  const names = keysOf(document.economy);
  const goods = document.supply.map((_, j) => `allocation ${names.good(j)}`);
  yield [...(numbered ? ["equilibrium"] : []), "name", "income", ...goods];
  for (const [k, { prices, allocation }] of points.entries()) {
    for (const [i, bundle] of allocation.entries()) {
      const income = incomeOf(document, i, prices);
      yield [...(numbered ? [k + 1] : []), names.consumer(i), income, ...bundle];
    }
  }
}
