import { dot, sum } from "../../numeric/vector.js";
import type { Account, PriceCheck } from "../../tester/index.js";
import type { CsvRow } from "../command.js";
import {
  figure,
  inSentence,
  keysOf,
  lines,
  MOST_ROWS,
  paragraphs,
  percent,
  RESIDUE,
  shortTable,
  whole,
} from "../format.js";
import type { Loaded, Setting } from "../load.js";
import { priceTable, readableScale, shownPrices } from "./prices.js";

type Item = "income" | "spending" | "saving" | "budgetGap";

/** Each consumer's position at some prices, in either kind of arithmetic. */
export interface Accounts {
  consumers: Account[];
  /** One of a consumer's sums of money, as it is shown. */
  written(consumer: number, item: Item): string;
  /** A share of income that is too small to tell from nothing. */
  residue: number;
}

/** The prices, and how far each consumer is from their best choice at them. */
export function checkInWords(
  document: Loaded,
  check: PriceCheck,
  origin: "found" | "given",
): string {
  const { prices, consumers } = check;
  const scale = readableScale(document, prices);
  const written = (i: number, item: Item) =>
    figure(scale * consumers[i][item], item === "saving" ? 3 : 4);
  return paragraphs(
    origin === "found"
      ? priceTable(document, shownPrices(document, prices, scale), scale, "Best prices found")
      : priceTable(
          document,
          prices.map((price) => figure(scale * price)),
          scale,
        ),
    lines(
      scale !== 1 &&
        `To be easier to read, prices and sums of money are ${scale < 1 ? figure(scale) : whole(scale)} times their size in ε's unit.`,
      leftOver(document, check),
      accountsInWords(document, { consumers, written, residue: RESIDUE }),
    ),
  );
}

/**
 * Ranks the consumers by the share of income that they could save. The amounts would not do: the
 * best prices make the largest of them equal, for rich and poor alike.
 */
export function accountsInWords(setting: Setting, accounts: Accounts): string {
  const { names, wealth } = setting;
  const { consumers, written, residue } = accounts;
  const shares = consumers.map(savingShare).map((share) => (share > residue ? share : 0));
  // Rounding keeps the file's order among those whom only the search's last digits tell apart.
  const ranks = shares.map((share) => Math.fround(share));
  const order = Array.from(shares.keys()).sort((a, b) => ranks[b] - ranks[a]);
  const [first] = order;

  const furthest = shares[first]
    ? lines(
        `At these prices, ${inSentence(names.consumer(first))} is furthest from their best choice.`,
        `They could save ${written(first, "saving")}, which is ${percent(shares[first])} of their ${wealth}, and be as well off.`,
      )
    : `At these prices, nobody who wants more could save any of their ${wealth} and be as well off.`;
  const spread =
    consumers.length > MOST_ROWS && shares[first] > 0 && spreadInWords(order.map((i) => shares[i]));
  const rowAt = (k: number) => {
    const i = order[k];
    const saving = shares[i] ? [written(i, "saving"), percent(shares[i])] : ["0", "0%"];
    return [
      names.consumer(i),
      written(i, "income"),
      written(i, "spending"),
      ...(consumers[i].satiated ? ["satiated", ""] : saving),
    ];
  };
  const headings = ["consumer", wealth, "bundle costs", "could save", `share of ${wealth}`];
  return paragraphs(
    lines(furthest, spread, widestGap(setting, accounts)),
    shortTable(consumers.length, rowAt, headings),
  );
}

/** Negative for one whose bundle is better than they can afford. */
function savingShare({ saving, income, satiated }: Account): number {
  return satiated || income === 0 ? 0 : saving / income;
}

/** For shares in falling order. */
function spreadInWords(shares: number[]): string {
  const median = shares[shares.length >> 1];
  const savers = shares.filter((share) => share > 0.01).length;
  return `Of all ${whole(shares.length)} consumers, ${savers ? whole(savers) : "none"} could save more than 1%, and the median saving is ${percent(median)}.`;
}

function widestGap({ names, wealth }: Setting, accounts: Accounts): string {
  const { consumers, written, residue } = accounts;
  const average = sum(consumers.map(({ income }) => income)) / consumers.length;
  const gaps = consumers.map(({ budgetGap, income }) =>
    budgetGap > residue * (income || average) ? budgetGap / income : 0,
  );
  const i = gaps.reduce((widest, gap, k) => (gap > gaps[widest] ? k : widest), 0);
  if (gaps[i] === 0) return "";
  const { spending, income } = consumers[i];
  const gap = income
    ? `${percent(gaps[i])} ${spending > income ? "more" : "less"} than their ${wealth}`
    : `${written(i, "spending")} although they have no ${wealth}`;
  return `The widest budget gap is that of ${inSentence(names.consumer(i))}, whose bundle costs ${gap}.`;
}

function leftOver({ supply }: Loaded, { prices, consumers }: PriceCheck): string {
  const share = 1 - sum(consumers.map(({ spending }) => spending)) / dot(prices, supply);
  return share > RESIDUE
    ? `What is left over has ${percent(share)} of the value of all goods.`
    : "";
}

/** For `--csv`: everyone, in the file's order and the numeraire's units. */
export function* accountRows({ economy }: Setting, consumers: Account[]): Generator<CsvRow> {
  const names = keysOf(economy);
  yield ["name", "income", "spending", "budget_gap", "saving", "saving_share", "satiated"];
  for (const [i, { income, spending, budgetGap, saving, satiated }] of consumers.entries()) {
    const share = income ? saving / income : "";
    yield [names.consumer(i), income, spending, budgetGap, saving, share, satiated];
  }
}
