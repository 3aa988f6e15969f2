import type { Instance } from "../expenditure/instance.js";
import type { Survey } from "../numeric/minimax.js";
import { novel } from "../numeric/tangent.js";
import { TopScores } from "../numeric/top-scores.js";
import { costOf } from "./check-prices.js";
import { budgetTangent, leftoverTangent, type Term, tradeTangent } from "./terms.js";

/** A pass adds one consumer for each good to the working set, and this many more. */
const SPARE = 2;
/**
 * Each sample is this many times the size of the one before. A prime, to miss repeating patterns.
 */
const SAMPLE_GROWTH = 11;
/** The smallest sample has at least this many consumers for each good. */
const SAMPLED_PER_GOOD = 8;
/**
 * A sample with this many consumers above the threshold, for each good, is enough to go on with.
 */
const ENOUGH_PER_GOOD = 0.5;
/** A saving rarely moves by more than this share of what the change in prices allows. */
const OPTIMISM = 0.3;
/**
 * After this many with nobody found, the search is stuck, and optimism may be what is missing
 * someone.
 */
const MOST_EMPTY = 3;

/** Looks over the consumers at given prices, to find F and the consumers who decide it. */
export class SavingsScan {
  /** How many times every consumer has been looked at. */
  passes = 0;
  private readonly instance: Instance;
  private readonly close: boolean;
  private readonly history: Float64Array[] = [];
  /** Each consumer's figures as last seen, at the prices `history[seenAt[i]]`. */
  private readonly seenAt: Uint32Array;
  private readonly incomes: Float64Array;
  private readonly gaps: Float64Array;
  /** Lower bounds; `Infinity` for a satiated consumer, whose saving does not count. */
  private readonly expenditures: Float64Array;
  private anySatiated = false;
  /** Optimistic passes in a row that found nobody. */
  private empty = 0;

  /** If the first prices are `close`, the first pass takes twice as many, to hem them in. */
  constructor(instance: Instance, close = false) {
    const count = instance.market.consumers.length;
    this.instance = instance;
    this.close = close;
    this.seenAt = new Uint32Array(count);
    this.incomes = new Float64Array(count);
    this.gaps = new Float64Array(count).fill(Infinity);
    this.expenditures = new Float64Array(count);
  }

  /**
   * While the prices are far off, a small sample shows it as well as everyone would. So this looks
   * at ever larger samples, and stops at one with plenty of consumers above the threshold.
   *
   * A caller who can check prices for itself gives the value that would be `promising`. It then
   * also gets samples below that value, and after the first full pass, only those who were near the
   * top.
   */
  survey(point: number[], threshold: number, promising?: number): Survey<Term> {
    const { consumers, goods } = this.instance.market;
    let stride = 1;
    while (stride * SAMPLE_GROWTH * SAMPLED_PER_GOOD * goods <= consumers.length) {
      stride *= SAMPLE_GROWTH;
    }
    if (stride > 1 && this.passes > 0 && promising !== undefined && this.empty < MOST_EMPTY) {
      const found = this.pass(point, threshold, { optimism: OPTIMISM });
      this.empty = found.tangents.length > 0 ? 0 : this.empty + 1;
      return found;
    }
    for (; stride > 1; stride /= SAMPLE_GROWTH) {
      const found = this.pass(point, threshold, { stride });
      if (found.tangents.length >= ENOUGH_PER_GOOD * goods) return found;
      if (stride === SAMPLE_GROWTH && found.value < (promising ?? -Infinity)) return found;
    }
    this.passes++;
    return this.pass(point, threshold, {});
  }

  /** An upper bound on F from what is known already, with no call to a utility. */
  bound(point: number[]): number {
    return this.pass(point, 0, { hurried: true }).value;
  }

  /**
   * If every price has been multiplied by between `fall` and `rise`, so has every income and every
   * expenditure. That bound from an earlier pass clears most consumers without touching their data.
   */
  private pass(point: number[], threshold: number, { stride = 1, optimism = 1, hurried = false }) {
    const { instance, seenAt, incomes, gaps, expenditures } = this;
    const { goods, consumers } = instance.market;
    const { allocation, leftover } = instance;
    const count = consumers.length;
    const prices = new Float64Array(point);
    const now = this.history.push(prices) - 1;
    const discounts = this.history.map((old) => leastRatio(prices, old));
    const falls = discounts.map((discount) => discount ** optimism);
    const rises = this.history.map((old) => leastRatio(old, prices) ** -optimism);
    const isCopy = (i: number, k: number) =>
      point.every(
        (_, j) =>
          consumers[i].endowment[j] === consumers[k].endowment[j] &&
          allocation[i][j] === allocation[k][j],
      );
    const savers = new TopScores(
      (this.close && now === 0 ? 2 * goods : goods) + SPARE,
      threshold,
      isCopy,
    );
    const spenders = new TopScores(goods, threshold, isCopy);
    let value = threshold;

    for (let i = 0; i < count; i += stride) {
      const fall = falls[seenAt[i]];
      const rise = rises[seenAt[i]];
      const mostSaving = incomes[i] * rise - expenditures[i] * fall;
      const mostGap = gaps[i] * rise + (incomes[i] + gaps[i]) * (rise - fall + Number.EPSILON);
      if (count * mostSaving <= savers.cutoff && mostGap <= spenders.cutoff) continue;

      const income = costOf(consumers[i].endowment, prices);
      const spending = costOf(allocation[i], prices);
      expenditures[i] *= discounts[seenAt[i]];
      seenAt[i] = now;
      incomes[i] = income;
      gaps[i] = Math.abs(spending - income);

      if (gaps[i] > spenders.cutoff) spenders.offer(i, gaps[i]);

      let excess = count * (income - expenditures[i]);
      if (excess <= savers.cutoff) continue;
      if (!hurried) {
        const contour = instance.contour(i);
        this.anySatiated ||= contour.satiated;
        expenditures[i] = contour.satiated
          ? Infinity
          : Math.min(contour.expenditure(prices), spending);
        excess = count * (income - expenditures[i]);
        if (excess > savers.cutoff) savers.offer(i, excess);
      }
      value = Math.max(value, excess);
    }

    // With nobody satiated, small savings imply small budget gaps and little left over, so a
    // witness needs trades only.
    const partial = stride > 1 || optimism < 1;
    const budgets = spenders.entries.filter(
      ({ score }) => this.anySatiated || (!partial && score > value),
    );
    const tangents = [
      ...savers.entries.map(({ id }) => tradeTangent(instance, id, point)),
      ...budgets.map(({ id }) => budgetTangent(instance, id, point)),
    ];
    value = Math.max(value, budgets[0]?.score ?? value);
    const waste = leftover ? costOf(leftover, prices) : -Infinity;
    if (leftover && (this.anySatiated || (!partial && waste > value))) {
      tangents.push(leftoverTangent(leftover));
      value = Math.max(value, waste);
    }
    return {
      value,
      tangents: novel(tangents, point, threshold),
      partial,
    };
  }
}

function leastRatio(prices: Float64Array, old: Float64Array): number {
  let least = Infinity;
  for (let j = 0; j < prices.length; j++) least = Math.min(least, prices[j] / old[j]);
  return least;
}
