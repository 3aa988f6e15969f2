import type { AnyEconomy } from "../economy/economy.js";
import { readObject } from "../input/read.js";
import { BOX_OPTIONS, type BoxOptions, edgeworthBoxData } from "./box/data.js";
import { drawBox } from "./box/draw.js";
import { DRAW_OPTIONS, type DrawOptions } from "./drawing/figure.js";
import { SAVINGS_OPTIONS, type SavingsOptions, savingsChartData } from "./savings/data.js";
import { drawSavings } from "./savings/draw.js";

/**
 * The Edgeworth box of two consumers and two goods, as SVG text. It needs no DOM, and is
 * `drawBox(edgeworthBoxData(…))` in one call.
 */
export function edgeworthBox(economy: AnyEconomy, options: BoxOptions & DrawOptions = {}): string {
  const known = [...BOX_OPTIONS, ...DRAW_OPTIONS];
  const { width, theme, title, heading, ...rest } = readObject(options, "options", known);
  return drawBox(edgeworthBoxData(economy, rest), { width, theme, title, heading });
}

/**
 * A chart of what each consumer could save and be as well off, for an economy of any size, as SVG
 * text. It is `drawSavings(savingsChartData(…))` in one call.
 */
export function savingsChart(
  economy: AnyEconomy,
  options: SavingsOptions & DrawOptions = {},
): string {
  const known = [...SAVINGS_OPTIONS, ...DRAW_OPTIONS];
  const { width, theme, title, heading, ...rest } = readObject(options, "options", known);
  return drawSavings(savingsChartData(economy, rest), { width, theme, title, heading });
}
