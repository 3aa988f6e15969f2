import { readObject } from "../../input/read.js";
import { type DrawOptions, Figure, type Key, SMALL_TEXT, STRONG } from "../drawing/figure.js";
import { between, type Point } from "../drawing/geometry.js";
import type { Attributes } from "../drawing/pen.js";
import { addHistogram } from "./histogram.js";
import { addRanking } from "./ranking.js";
import { block, OVER, THRESHOLD, WITHIN } from "./scale.js";
import type { ConsumerSaving, SavingsData } from "./types.js";
import { ALIKE, findingOf, notesOf, thresholdOf, verdictOf } from "./words.js";

/** Up to this many consumers each have a bar. Of more, the `WORST` do, and all have a histogram. */
const MOST_BARS = 30;
const WORST = 8;
const TITLE = "What each consumer could save and be as well off";

/** Draws the data of `savingsChartData`. */
export function drawSavings(data: SavingsData, options: DrawOptions = {}): string {
  const figure = new Figure(options);
  const { consumers, threshold, epsilon, supportedEpsilon, unfinished } = readObject(data, "data");
  const small = (text: string) => figure.addParagraph(text, { fill: "faint" }, SMALL_TEXT + 1);
  figure.addHeading(TITLE);
  if (unfinished && consumers.length === 0) {
    small(`Not drawn. ${unfinished.reason}`);
    return figure.finish(TITLE, unfinished.reason);
  }

  // Where ε is the least that the prices support, the largest savings equal the threshold.
  const isOver = ({ saving }: ConsumerSaving) => supportedEpsilon > epsilon && saving > threshold;
  const over = consumers.filter(isOver).length;
  const summary = `${findingOf(consumers)} ${verdictOf(data, over)}`;
  figure.addParagraph(summary);
  figure.bottom += 6;

  let isMarked = false;
  if (consumers.length > MOST_BARS) {
    const { income } = consumers[0];
    const areEqual = consumers.every((each) => Math.abs(each.income / income - 1) <= ALIKE);
    figure.addParagraph(`The ${WORST} largest savings, as a share of income`, STRONG);
    isMarked = addRanking(figure, consumers.slice(0, WORST), threshold, isOver);
    figure.addParagraph("Number of consumers, by their saving", STRONG);
    isMarked =
      addHistogram(figure, consumers, areEqual ? threshold / income : undefined, isOver) ||
      isMarked;
  } else if (consumers.length > 0) {
    figure.addParagraph("Saving as a share of income", STRONG);
    isMarked = addRanking(figure, consumers, threshold, isOver);
  }

  const { pen } = figure;
  const filled = (text: string, style: Attributes): Key => ({
    text,
    swatch: (from, to) => block(pen, [from[0], from[1] - 5], [to[0], to[1] + 5], style),
  });
  const mark: Key = {
    text: `Threshold: ${thresholdOf(data)}`,
    swatch: (from, to) => {
      const [x, y] = between(from, to, 0.5);
      return pen.path([[y - 8, y + 9].map((height): Point => [x, height])], THRESHOLD);
    },
  };
  figure.addLegend([
    ...(over > 0 ? [filled("Over the threshold", OVER)] : []),
    ...(over < consumers.length ? [filled("Within the threshold", WITHIN)] : []),
    ...(isMarked ? [mark] : []),
  ]);
  small(notesOf(data, isMarked).join(" "));
  return figure.finish(TITLE, summary);
}
