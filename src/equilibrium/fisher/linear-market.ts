import type { Market } from "../../economy/market.js";
import type { Candidate, Effort } from "../effort.js";
import { EisenbergGale, type Pairs } from "./interior-point.js";

/** Rounds of proportional response, which leave prices right to within a few parts in a hundred. */
const BIDDING_ROUNDS = 24;
/** A pair is considered if the good is within this share of the buyer's best value. */
const MARGIN = 0.05;
/** A good that is better value by more than this share was wrongly left out. */
const ROUNDING = 1e-13;
/** Endowments this close to a multiple of the supply are one. */
const PROPORTIONAL = 1e-13;

/**
 * Each consumer's share of all wealth, if that is the same at all prices, as in a Fisher market.
 */
export function fixedShares({ consumers, supply }: Market): number[] | undefined {
  const shares = consumers.map(({ endowment }) => endowment[0] / supply[0]);
  const fixed = consumers.every(({ endowment }, i) =>
    supply.every(
      (unit, j) => Math.abs(endowment[j] - shares[i] * unit) <= PROPORTIONAL * endowment[j],
    ),
  );
  return fixed ? shares : undefined;
}

/**
 * The equilibrium of a linear Fisher market, which is a convex program. Hardly more pairs trade
 * than there are buyers and goods. So it estimates the prices, solves over the pairs that come
 * close at those, and adds any that turn out to be missing. It yields nothing for any other
 * economy.
 */
export function* solveLinearMarket(effort: Effort): Generator<Candidate> {
  const { market, families } = effort;
  const { supply } = market;
  const shares =
    families.every((family) => family?.linear && family.homothetic) && fixedShares(market);
  if (!shares) return;
  // Buyers without money, and goods that no other wants, take no part.
  const buyers = [...shares.keys()].filter((i) => shares[i] > 0);
  const rows = buyers.map((i) => families[i]?.weights ?? []);
  const goods = [...supply.keys()].filter((j) => rows.some((row) => row[j] > 0));
  const budgets = buyers.map((i) => shares[i]);
  const weights = scaledWeights(rows, goods, supply);

  const chosen = new Uint8Array(weights.length);
  const pairs: Pairs = { buyers: [], goods: [], weights: [] };
  let prices = estimatePrices(weights, budgets, goods.length, effort);
  for (;;) {
    const betas = bestValues(weights, prices);
    addClosePairs(pairs, chosen, weights, prices, betas);
    const program = new EisenbergGale(pairs, budgets, prices, betas);
    const count = pairs.weights.length;
    if (!program.solve((gap) => effort.proceed(gap))) return;
    prices = program.prices;
    const best = bestValues(weights, prices);
    if (best.some((beta, i) => beta < (1 - ROUNDING) * program.betas[i])) {
      addClosePairs(pairs, chosen, weights, prices, best);
      if (pairs.weights.length > count) continue;
    }

    const bundles = shares.map(() => supply.map(() => 0));
    for (const [k, amount] of program.amounts.entries()) {
      bundles[buyers[pairs.buyers[k]]][goods[pairs.goods[k]]] = amount;
    }
    const all = supply.map(() => 0);
    for (const [place, j] of goods.entries()) all[j] = prices[place];
    yield { prices: all, bundles, index: 1 };
    return;
  }
}

/** A row for each buyer, for goods in units of their supply, with a largest entry of 1. */
function scaledWeights(
  rows: (readonly number[])[],
  goods: number[],
  supply: number[],
): Float64Array {
  const count = goods.length;
  const weights = new Float64Array(rows.length * count);
  for (const [i, row] of rows.entries()) {
    let largest = 0;
    for (let j = 0; j < count; j++) {
      weights[i * count + j] = row[goods[j]] * supply[goods[j]];
      largest = Math.max(largest, weights[i * count + j]);
    }
    for (let j = 0; j < count; j++) weights[i * count + j] /= largest;
  }
  return weights;
}

/**
 * Proportional response: each buyer bids for goods in proportion to the utility that they last
 * gave.
 */
function estimatePrices(
  weights: Float64Array,
  budgets: number[],
  count: number,
  effort: Effort,
): Float64Array {
  const bids = new Float64Array(weights.length).fill(1);
  let prices = new Float64Array(count).fill(1);
  for (let round = 0; round < BIDDING_ROUNDS; round++) {
    effort.deadline.enforce();
    const inverses = prices.map((price) => 1 / price);
    prices = new Float64Array(count);
    for (let i = 0, at = 0; i < budgets.length; i++, at += count) {
      let utility = 0;
      for (let j = 0; j < count; j++) {
        bids[at + j] *= weights[at + j] * inverses[j];
        utility += bids[at + j];
      }
      const factor = budgets[i] / utility;
      for (let j = 0; j < count; j++) {
        bids[at + j] *= factor;
        prices[j] += bids[at + j];
      }
    }
  }
  return prices;
}

/** Each buyer's least price of a unit of utility. */
function bestValues(weights: Float64Array, prices: Float64Array): Float64Array {
  const count = prices.length;
  const inverses = prices.map((price) => 1 / price);
  return new Float64Array(weights.length / count).map((_, i) => {
    let best = 0;
    for (let j = 0; j < count; j++) best = Math.max(best, weights[i * count + j] * inverses[j]);
    return 1 / best;
  });
}

/** Measures from each good's keenest buyer, so that no good is left without one. */
function addClosePairs(
  pairs: Pairs,
  chosen: Uint8Array,
  weights: Float64Array,
  prices: Float64Array,
  betas: Float64Array,
): void {
  const count = prices.length;
  const highest = new Float64Array(count);
  for (let i = 0, at = 0; i < betas.length; i++) {
    for (let j = 0; j < count; j++, at++) highest[j] = Math.max(highest[j], betas[i] * weights[at]);
  }
  for (let i = 0, at = 0; i < betas.length; i++) {
    for (let j = 0; j < count; j++, at++) {
      if (chosen[at] || betas[i] * weights[at] < (1 - MARGIN) * highest[j]) continue;
      chosen[at] = 1;
      pairs.buyers.push(i);
      pairs.goods.push(j);
      pairs.weights.push(weights[at]);
    }
  }
}
