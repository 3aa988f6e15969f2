import { type Figure, MARGIN } from "../drawing/figure.js";
import type { Point } from "../drawing/geometry.js";
import { stroke } from "../drawing/pen.js";
import { numeral, shortened, widthOf } from "../drawing/text.js";
import { block, OVER, percents, ShareScale, THRESHOLD, WITHIN } from "./scale.js";
import type { ConsumerSaving } from "./types.js";

const ROW = 21;
const BAR = 13;
const GAP = 8;
/** The most of the width that names may take. */
const NAME_SHARE = 0.3;
/** A threshold over this many times the largest share would squash the bars, and is left off the axis. */
export const FARTHEST_THRESHOLD = 2;

/**
 * Adds a named bar for each consumer, with a mark at the threshold's share of their income. It says
 * whether any mark is in view.
 */
export function addRanking(
  figure: Figure,
  consumers: ConsumerSaving[],
  threshold: number,
  isOver: (consumer: ConsumerSaving) => boolean,
): boolean {
  const { pen, fontSize, width } = figure;
  const names = consumers.map(({ name }) => shortened(name, fontSize, NAME_SHARE * width));
  const shares = consumers.map(({ share }) => share);
  const values = percents(shares);
  const [left, right] = [names, values].map(
    (texts) => MARGIN + GAP + Math.max(...texts.map((text) => widthOf(text, fontSize))),
  );
  const height = ROW * consumers.length;
  const frame = { x: left, y: figure.bottom, width: width - left - right, height };
  const limits = consumers.map(({ income }) => threshold / income);
  const near = limits.filter((limit) => limit <= Math.min(1, FARTHEST_THRESHOLD * shares[0]));
  const scale = new ShareScale(frame, Math.min(...shares), Math.max(shares[0], ...near));
  scale.addAxis(figure);

  const middleOf = (row: number) => frame.y + (row + 0.5) * ROW;
  const rows = consumers.map((consumer, k) => {
    const { name, share, saving, income } = consumer;
    const [y, end] = [middleOf(k), scale.x(share)];
    const over = isOver(consumer);
    const parts = [
      block(pen, [scale.x(0), y - BAR / 2], [end, y + BAR / 2], over ? OVER : WITHIN),
      pen.text(names[k], [left - GAP, y], fontSize, { "text-anchor": "end" }),
      pen.text(values[k], [width - MARGIN, y], fontSize, {
        "text-anchor": "end",
        ...(over && { fill: "second", "font-weight": 600 }),
      }),
    ];
    // A bar that runs off the axis is drawn broken.
    const slash: Point[] = [
      [end + 5, y + BAR / 2 + 1],
      [end + 10, y - BAR / 2 - 1],
    ];
    if (share < scale.least && scale.least < 0) parts.push(pen.path([slash], stroke("paper", 3)));
    const title = `${name} could save ${numeral(saving)} of an income of ${numeral(income)}`;
    return pen.group("saving", parts, title);
  });
  const marks = limits.flatMap((limit, k) =>
    limit <= scale.most
      ? [[-1, 1].map((end): Point => [scale.x(limit), middleOf(k + end / 2)])]
      : [],
  );
  figure.add(...rows);
  if (marks.length > 0) figure.add(pen.group("threshold", [pen.path(marks, THRESHOLD)]));
  return marks.length > 0;
}
