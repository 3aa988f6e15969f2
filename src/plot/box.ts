import type { Economy } from "../economy/economy.js";
import { readObject } from "../input/read.js";
import { BOX_OPTIONS, type BoxOptions, edgeworthBoxData } from "./data.js";
import { DRAW_OPTIONS, type DrawOptions, drawBox } from "./draw.js";

/**
 * The Edgeworth box of two consumers and two goods, as SVG text. It needs no DOM, and is
 * `drawBox(edgeworthBoxData(…))` in one call.
 */
export function edgeworthBox(economy: Economy, options: BoxOptions & DrawOptions = {}): string {
  const { width, theme, title, ...layers } = readObject(options, "options", [
    ...BOX_OPTIONS,
    ...DRAW_OPTIONS,
  ]);
  return drawBox(edgeworthBoxData(economy, layers), { width, theme, title });
}
