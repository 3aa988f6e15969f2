import { range, tickStep, ticks } from "d3-array";
import { type Figure, MARGIN, SMALL_TEXT } from "../drawing/figure.js";
import type { Point } from "../drawing/geometry.js";
import { stroke } from "../drawing/pen.js";
import { counted, widthOf } from "../drawing/text.js";
import { FARTHEST_THRESHOLD } from "./ranking.js";
import { block, OVER, percent, ShareScale, THRESHOLD, WITHIN } from "./scale.js";
import type { ConsumerSaving } from "./types.js";

const HEIGHT = 150;
/** In pixels: about how wide a bin is, and the least height of one that is not empty. */
const BIN = 14;
const LOWEST_BAR = 2;
/** Half the width of the axis's last number. */
const OVERHANG = 14;

/**
 * Adds a histogram of ranked consumers' shares. `limit` is the threshold as a share of income, if
 * that is the same for everyone. It says whether the limit is in view.
 */
export function addHistogram(
  figure: Figure,
  consumers: ConsumerSaving[],
  limit: number | undefined,
  isOver: (consumer: ConsumerSaving) => boolean,
): boolean {
  const { pen, width } = figure;
  const x = MARGIN + 6 + widthOf(counted(consumers.length), SMALL_TEXT);
  const frame = { x, y: figure.bottom + 6, width: width - x - MARGIN - OVERHANG, height: HEIGHT };
  const [most, least] = [consumers[0].share, consumers[consumers.length - 1].share];
  const isNear = limit !== undefined && limit <= Math.min(1, FARTHEST_THRESHOLD * most);
  const scale = new ShareScale(frame, least, isNear ? Math.max(most, limit) : most);
  scale.addAxis(figure);

  // A consumer is not worth a bin each, so few of them get wide bins.
  const wanted = Math.min(frame.width / BIN, 2 * Math.sqrt(consumers.length));
  const step = tickStep(scale.least, scale.most, wanted);
  const [first, last] = [Math.floor(scale.least / step), Math.ceil(scale.most / step) - 1];
  const bins = range(first, last + 1).map((k) => ({ from: k * step, all: 0, over: 0 }));
  for (const consumer of consumers) {
    const bin = bins[Math.max(first, Math.min(last, Math.floor(consumer.share / step))) - first];
    bin.all++;
    if (isOver(consumer)) bin.over++;
  }

  const tallest = Math.max(...bins.map(({ all }) => all));
  const floor = frame.y + HEIGHT;
  const heightOf = (count: number) => count && Math.max(LOWEST_BAR, (HEIGHT * count) / tallest);
  const counts = ticks(0, tallest, 4).filter(Number.isInteger);
  const rules = counts.map((count) =>
    [x - 3, x + frame.width].map((across): Point => [across, floor - heightOf(count)]),
  );
  const numbers = counts.map((count, k) =>
    pen.text(counted(count), [x - 6, rules[k][0][1]], SMALL_TEXT, {
      fill: "faint",
      "text-anchor": "end",
    }),
  );
  figure.add(
    pen.group("axis", [pen.path(rules, stroke("faint", 0.5, { opacity: 0.45 })), ...numbers]),
  );

  for (const [k, { from, all, over }] of bins.entries()) {
    if (all === 0) continue;
    const [left, right] = [scale.x(from) + 0.5, scale.x(from + step) - 0.5];
    const [split, top] = [floor - heightOf(over), floor - heightOf(over) - heightOf(all - over)];
    const parts = [
      over > 0 ? block(pen, [left, floor], [right, split], OVER) : "",
      all > over ? block(pen, [left, split], [right, top], WITHIN) : "",
    ];
    const start = k === 0 && least < from ? least : from;
    const title = `${counted(all)} from ${percent(start)} to ${percent(from + step)}`;
    figure.add(pen.group("bin", parts, title));
  }
  if (!isNear) return false;
  const line = [frame.y, floor].map((y): Point => [scale.x(limit), y]);
  figure.add(pen.group("threshold", [pen.path([line], THRESHOLD)]));
  return true;
}
