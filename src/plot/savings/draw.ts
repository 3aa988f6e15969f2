import { readObject } from "../../input/read.js";
import { type DrawOptions, Figure, type Key, SMALL_TEXT } from "../drawing/figure.js";
import { between, type Point } from "../drawing/geometry.js";
import type { Attributes } from "../drawing/pen.js";
import { counted, listed, numeral } from "../drawing/text.js";
import { addHistogram } from "./histogram.js";
import { addRanking } from "./ranking.js";
import { block, OVER, percent, THRESHOLD, WITHIN } from "./scale.js";
import type { ConsumerSaving, SavingsData } from "./types.js";

/** Up to this many consumers each have a bar. Of more, the `WORST` do, and all have a histogram. */
const MOST_BARS = 30;
const WORST = 8;
/** Incomes or shares this close, relative to their size, differ only by a search's rounding. */
const ALIKE = 1e-6;
const STRONG = { "font-weight": 600 };
const PRICES = {
  given: "the given prices",
  best: "the prices that make ε smallest",
  "best-found": "the best prices that were found",
};

/** Draws the data of `savingsChartData`. */
export function drawSavings(data: SavingsData, options: DrawOptions = {}): string {
  const figure = new Figure(options);
  const { consumers, threshold, epsilon, supportedEpsilon, unfinished } = readObject(data, "data");
  const title = options.title ?? "What each consumer could save and be as well off";
  const small = (text: string) => figure.addParagraph(text, { fill: "faint" }, SMALL_TEXT + 1);
  figure.addParagraph(title, STRONG, figure.fontSize + 3);
  if (unfinished && consumers.length === 0) {
    small(`Not drawn. ${unfinished.reason}`);
    return figure.finish(title, unfinished.reason);
  }

  // Where ε is the least that the prices support, the largest savings equal the threshold.
  const isOver = ({ saving }: ConsumerSaving) => supportedEpsilon > epsilon && saving > threshold;
  const over = consumers.filter(isOver).length;
  const summary = `${findingOf(consumers)} ${supportOf(data, over)}`;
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
    text: `Threshold: a saving of ${numeral(threshold)}`,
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
  return figure.finish(title, summary);
}

/** The best prices tend to make the largest savings equal, and then nobody is singled out. */
function findingOf(consumers: ConsumerSaving[]): string {
  const most = Math.max(0, consumers[0]?.share ?? 0);
  if (percent(most) === "0%") return "Nobody could save anything.";
  const tied = consumers.filter(({ share }) => share >= most * (1 - ALIKE)).length;
  const who =
    tied > 1 ? `are ${consumerCount(tied)}, who could each` : `is ${consumers[0].name}, who could`;
  return `Furthest off ${who} save ${percent(most)} of their income.`;
}

/** What the prices say of ε. It is no verdict on the allocation, which other prices might support. */
function supportOf({ epsilon, supportedEpsilon, offBudget }: SavingsData, over: number): string {
  if (supportedEpsilon === epsilon)
    return `These prices support any ε above ${roundedUp(epsilon)}.`;
  const asked = `ε = ${numeral(epsilon, 15)}`;
  if (supportedEpsilon < epsilon) return `These prices support ${asked}.`;
  const faults = [
    over > 0 ? `${consumerCount(over)} could save more than it allows` : "",
    offBudget > 0 ? `${consumerCount(offBudget)} would be more than ε off budget` : "",
  ];
  const reason =
    listed(faults.filter(Boolean)) || `they need an ε above ${roundedUp(supportedEpsilon)}`;
  return `These prices do not support ${asked}, because ${reason}.`;
}

/** To three digits, so that a bound that is printed still holds. */
function roundedUp(value: number): string {
  const nearest = Number(value.toPrecision(3));
  return numeral(nearest >= value ? nearest : nearest + 10 ** (Math.floor(Math.log10(value)) - 2));
}

function notesOf(data: SavingsData, isMarked: boolean): string[] {
  const { consumers, omitted, pricesAre, beforeTrade, threshold, unfinished } = data;
  const count = consumers.length + omitted.satiated + omitted.withoutIncome;
  const left = [
    omitted.satiated > 0 ? `${consumerCount(omitted.satiated)} at satiation` : "",
    omitted.withoutIncome > 0 ? `${consumerCount(omitted.withoutIncome)} with no income` : "",
  ].filter(Boolean);
  return [
    beforeTrade ? "No allocation was given, so these are the savings before any trade." : "",
    `Savings are measured at ${PRICES[pricesAre]}.`,
    percent(consumers.at(-1)?.share ?? 0).startsWith("−")
      ? "A negative saving means that an income is too small to do as well."
      : "",
    `The threshold is ε divided by the number of consumers, ${counted(count)}.`,
    isMarked ? "" : `At ${numeral(threshold)}, it is off the scale.`,
    left.length > 0 ? `Not shown: ${listed(left)}.` : "",
    unfinished?.reason ?? "",
  ].filter(Boolean);
}

function consumerCount(count: number): string {
  return `${counted(count)} consumer${count === 1 ? "" : "s"}`;
}
