import { contourThrough } from "../expenditure/contour-through.js";
import { NEXT_TO_NOTHING, Oracle } from "../expenditure/oracle/oracle.js";
import { axis, dot, plus, scaled } from "../numeric/vector.js";
import { type Candidate, type Effort, POLISH } from "./effort.js";
import { trimmed } from "./slack.js";

/**
 * A good with under this share of all value may be held idly, by this many tolerances of its
 * supply.
 */
const NEARLY_FREE = 1e-6;
const IDLE_TOLERANCES = 10;

/**
 * Consumers with no income can have only free goods, and must have all that they can use. This
 * takes from the others what does them no good, and passes it round. It changes `bundles`, and
 * returns a consumer who is still left wanting, or -1.
 */
export function shareFreeGoods(effort: Effort, prices: number[], bundles: number[][]): number {
  const { market, tolerance } = effort;
  const { consumers, supply } = market;
  if (!prices.includes(0)) return -1;
  const free = supply.map((amount, j) => (prices[j] === 0 ? amount : 0));
  const contourOf = (i: number, bundle: number[]) =>
    contourThrough(market, i, bundle, effort, true);
  const wantsMore = (i: number, bundle: number[]) =>
    contourOf(i, scaled(bundle, 1 + POLISH * tolerance)).isBeatenBy(
      scaled(free, 1 / NEXT_TO_NOTHING),
    );
  const needy = [...consumers.keys()].filter(
    (i) => dot(prices, consumers[i].endowment) === 0 && wantsMore(i, bundles[i]),
  );
  const insatiable = needy.find((i) => wantsMore(i, free));
  if (insatiable !== undefined) return insatiable;
  const leftOver = () => bundles.reduce((rest, bundle) => plus(rest, bundle, -1), free);
  const keepNeeds = (i: number, bundle: number[]) => {
    const contour = contourOf(i, bundle);
    bundles[i] = trimmed(
      bundle,
      (j) => free[j] > 0,
      (less) => contour.contains(less),
    );
  };
  const topUp = (i: number) =>
    keepNeeds(
      i,
      plus(
        bundles[i],
        leftOver().map((left) => Math.max(0, left)),
      ),
    );

  if (needy.length > 0 || leftOver().some((left, j) => free[j] > 0 && left < 0)) {
    for (const [i, bundle] of bundles.entries()) keepNeeds(i, bundle);
  }
  for (const i of needy) topUp(i);
  // A search can also stop just short of a bliss point, where the slope is all but zero.
  for (const [i, bundle] of bundles.entries()) {
    const gains = () => contourOf(i, bundle).isBeatenBy(plus(bundle, free));
    if (!effort.families[i] && !needy.includes(i) && gains()) topUp(i);
  }
  return needy.find((i) => wantsMore(i, bundles[i])) ?? -1;
}

/**
 * Whether a consumer would still gain from more of a free good, if only by far less than any
 * tolerance.
 */
export function gainsFromFreeGoods(
  { market, families }: Effort,
  consumer: number,
  prices: number[],
  bundle: number[],
): boolean {
  const family = families[consumer];
  // The slope is taken well past the bundle, which may sit on a kink.
  const more = bundle.map(
    (x, j) => (prices[j] === 0 ? 2 * x : x) + NEXT_TO_NOTHING * market.supply[j],
  );
  const slopes = family ? family.weights : market.consumers[consumer].utility.gradient?.(more);
  return prices.some((price, j) => price === 0 && (slopes?.[j] ?? 0) > 0);
}

/**
 * Prices with 0 for each nearly free good that someone holds to no purpose. Its cost is too small
 * for ε to notice, but it is not demanded, and an economy with no equilibrium could pass by that.
 */
export function withIdleGoodsFree(effort: Effort, { prices, bundles }: Candidate): number[] {
  const { market, families, tolerance } = effort;
  const { supply } = market;
  const holdsIdly = (consumer: number, good: number) => {
    const spare = IDLE_TOLERANCES * tolerance;
    if (families[consumer] || !(bundles[consumer][good] > spare)) return false;
    const oracle = new Oracle(market, consumer, effort);
    const bundle = supply.map((unit, j) => unit * bundles[consumer][j]);
    const less = plus(bundle, axis(supply.length, good, spare * supply[good]), -1);
    const [worse, value, better] = [less, bundle, plus(bundle, supply)].map((x) => oracle.value(x));
    return worse >= value && better > value && !((oracle.utility.gradient?.(less)[good] ?? 0) > 0);
  };
  return prices.map((price, j) =>
    price > 0 && price < NEARLY_FREE && bundles.some((_, i) => holdsIdly(i, j)) ? 0 : price,
  );
}
