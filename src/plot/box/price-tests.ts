import { dot } from "../../numeric/vector.js";
import type { Point } from "../drawing/geometry.js";
import type { Side } from "./side.js";

/** Keeps the flat top of a satiated consumer's utility inside the region. */
export const SLACK = 1e-9;
/** No point of the box meets a need above 1, so needs are cut off here and not followed. */
const HOPELESS = 1.5;
/**
 * How far a need may stray from the line between two tests, as a share of the box. A region of
 * gap g is about √g across, so an error of 0.001·√g moves its edge by less than a pixel.
 */
const STRAY = { perRootOfGap: 1e-3, least: 1e-6, most: 2e-4 };
/** Tests whose relative prices are this close are not split, whatever jump or noise is between. */
const CLOSEST = 1e-3;
const EVEN_WEIGHTS = 32;
/** A numeraire of unequal worths makes ε change fastest where one good is nearly free. */
const EXTREME_WEIGHTS = Array.from({ length: 15 }, (_, k) => 8 ** -(k + 2));

/** What one price vector asks of an allocation. All are on the scale of shares of the box. */
interface PriceTest {
  /** The first good's share of all value. */
  weight: number;
  /** The least share of both goods that each consumer must be as well off as. */
  needs: number[];
  /** The first consumer's income, and how far spending may be from it. */
  income: number;
  gap: number;
}

/** Two neighbouring tests, between which every test is a mixture of them. */
export type PriceRange = [PriceTest, PriceTest];

/**
 * Covers all prices with ranges. At given prices, a saving is at most ε/2 exactly when the consumer
 * does as well as their income less ε/2 could make them. Each of `exactAt` is the end of a range.
 */
export function priceRanges(
  sides: Side[],
  numeraire: number[],
  epsilon: number,
  exactAt: number[],
): PriceRange[] {
  const { consumers, supply } = sides[0].market;
  const testAt = (weight: number): PriceTest => {
    const prices = [weight / supply[0], (1 - weight) / supply[1]];
    const gap = epsilon * dot(prices, numeraire);
    const incomes = consumers.map(({ endowment }) => dot(prices, endowment));
    const needs = sides.map((side, i) => needOf(side, prices, incomes[i] - gap / 2));
    return { weight, needs, income: incomes[0], gap };
  };
  const split = (from: PriceTest, to: PriceTest): PriceRange[] => {
    if (to.weight - from.weight <= CLOSEST * Math.min(from.weight, 1 - to.weight))
      return [[from, to]];
    const middle = testAt((from.weight + to.weight) / 2);
    const allowed = Math.max(
      STRAY.least,
      Math.min(STRAY.most, STRAY.perRootOfGap * Math.sqrt(middle.gap)),
    );
    const strays = middle.needs.some(
      (need, i) => Math.abs(need - (from.needs[i] + to.needs[i]) / 2) > allowed,
    );
    const halves: PriceRange[] = [
      [from, middle],
      [middle, to],
    ];
    // Next to 1, floating point runs out of weights before the ranges are that close.
    const isBetween = from.weight < middle.weight && middle.weight < to.weight;
    return strays && isBetween ? halves.flatMap((half) => split(...half)) : halves;
  };

  const even = Array.from({ length: EVEN_WEIGHTS }, (_, k) => k / EVEN_WEIGHTS);
  const weights = new Set([...even, ...EXTREME_WEIGHTS.flatMap((w) => [w, 1 - w]), ...exactAt]);
  const tests = [...weights]
    .filter((w) => w > 0 && w < 1)
    .sort((a, b) => a - b)
    .map(testAt);
  return tests.slice(1).flatMap((test, k) => split(tests[k], test));
}

function needOf(side: Side, prices: number[], money: number): number {
  if (money <= 0) return Math.max(-1, money) - SLACK;
  const { multiple } = side.reach(prices, money);
  const capped = side.shareAt(side.withShare(multiple));
  return Math.min(HOPELESS, capped < 1 ? capped : multiple) - SLACK;
}

/**
 * By how much a point passes each of a test's four conditions. `shares` are how well off it makes
 * the consumers, and `leeway` loosens the budget.
 */
function marginsOf(test: PriceTest, shares: number[], [x, y]: Point, leeway: number): number[] {
  const { weight, needs, income, gap } = test;
  const overspent = weight * x + (1 - weight) * y - income;
  return [
    shares[0] - needs[0],
    shares[1] - needs[1],
    gap + leeway - overspent,
    gap + leeway + overspent,
  ];
}

/** The least of a point's margins, at the prices in a range that make it largest. */
export function bestMargin(
  [from, to]: PriceRange,
  shares: number[],
  point: Point,
  leeway = 0,
): number {
  const start = marginsOf(from, shares, point, leeway);
  const end = marginsOf(to, shares, point, leeway);
  // By duality, the most of the least of some lines is the least that any one or two of them allow.
  let best = Infinity;
  for (let i = 0; i < start.length; i++) {
    best = Math.min(best, Math.max(start[i], end[i]));
    for (let j = 0; j < start.length; j++) {
      const rise = end[i] - start[i];
      const fall = start[j] - end[j];
      if (rise > 0 && fall > 0)
        best = Math.min(best, (start[i] * fall + start[j] * rise) / (rise + fall));
    }
  }
  return best;
}
