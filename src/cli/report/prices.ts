import { printable } from "../../input/text.js";
import { withoutTraces } from "../../tester/traces.js";
import { figure, foldedTable, whole } from "../format.js";
import type { Loaded, Setting } from "../load.js";

/** If the dearest good's price is outside this range, the prices are too hard to read. */
const READABLE = [0.01, 1e6];

/**
 * The power of ten by which prices and sums of money are shown. A numeraire of all goods can make
 * every price tiny. Money and a named good are units that the user knows, and are left alone.
 */
export function readableScale({ numeraire, wealth }: Setting, prices: number[]): number {
  const familiar = wealth === "budget" || isGood(numeraire);
  const dearest = Math.max(...prices);
  if (familiar || !dearest || (dearest >= READABLE[0] && dearest < READABLE[1])) return 1;
  return Number(`1e${-Math.floor(Math.log10(dearest))}`);
}

/** Prices that were found, as they are shown, with 0 for the trace that a search leaves on a free good. */
export function shownPrices({ supply, about }: Loaded, prices: number[], scale: number): string[] {
  // A good that carries the numeraire's worth is not free, however scarce it is.
  const carries = (j: number) => prices[j] * about.numeraire[j] > 1 / 2;
  return withoutTraces(prices, supply).map((price, j) =>
    figure(scale * (carries(j) ? prices[j] : price)),
  );
}

/** A list of prices, under a heading that gives their unit. */
export function priceTable(
  setting: Setting,
  prices: string[],
  scale = 1,
  title = "Prices",
): string {
  const rows = prices.map((price, j) => [setting.names.good(j), price]);
  return `${title}, ${unitInWords(setting, scale)}\n${foldedTable(rows)}`;
}

export function unitInWords({ numeraire, isFisher }: Setting, scale: number): string {
  const worth = scale < 1 ? figure(scale) : whole(scale);
  if (numeraire === undefined) return isFisher ? "in the budgets' money" : `adding up to ${worth}`;
  if (isGood(numeraire)) return `with ${printable(numeraire as string)} at 1`;
  return `with ${numeraire === "total" ? "all goods together" : "the numeraire"} worth ${worth}`;
}

function isGood(numeraire: Setting["numeraire"]): boolean {
  return typeof numeraire === "string" && numeraire !== "total";
}
