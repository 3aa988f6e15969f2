import type { Instance } from "../expenditure/instance.js";
import { NormalEquations } from "../numeric/factor.js";
import { dot, sum } from "../numeric/vector.js";

/** The fit looks at about this many consumers for each good. */
const SAMPLED_PER_GOOD = 8;
/** Relative to the trades' squares: it only makes the fit unique where they leave it open. */
const RIDGE = 1e-10;
/** The fit is used if it leaves under this share of the squared budget gaps at equal values. */
const GOOD_FIT = 0.1;

/**
 * Near an equilibrium everyone's trade is worth about nothing, so least squares on a sample of
 * trades all but finds the prices, with no call to a utility. Elsewhere this gives `undefined`.
 */
export function balancingPrices({ market, allocation }: Instance): number[] | undefined {
  const { consumers, supply, goods } = market;

  const count = Math.min(consumers.length, SAMPLED_PER_GOOD * goods);
  // So few trades can be balanced by accident.
  if (count < 2 * goods) return undefined;

  const trades = new Float64Array(count * goods);
  let gaps = 0;
  for (let k = 0; k < count; k++) {
    const i = Math.floor((k * consumers.length) / count);
    let gap = 0;
    for (let j = 0; j < goods; j++) {
      trades[k * goods + j] = (allocation[i][j] - consumers[i].endowment[j]) / supply[j];
      gap += trades[k * goods + j];
    }
    gaps += gap * gap;
  }
  const ridge = new Float64Array(goods * goods);
  const size = RIDGE * dot(trades, trades);
  for (let j = 0; j < goods; j++) ridge[j * goods + j] = size;
  const equations = new NormalEquations(goods);
  if (!equations.factor(trades, count, ridge)) return undefined;

  // Scaled to a mean of 1, these values leave squared gaps of goods² over their sum.
  const values = new Float64Array(goods).fill(1);
  equations.solve(values);
  const total = sum(values);
  const prices = supply.map((amount, j) => values[j] / total / amount);
  const fits = goods ** 2 < GOOD_FIT * gaps * total && prices.every((price) => price > 0);
  return fits ? prices : undefined;
}
