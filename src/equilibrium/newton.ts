import { NormalEquations } from "../numeric/factor.js";
import { dot, norm, scaled, sum } from "../numeric/vector.js";
import type { Demands } from "./demands.js";

const MOST_STEPS = 60;
const MOST_HALVINGS = 8;
/** No step multiplies a price by more than e to this power. */
const LONGEST_STEP = 5;
/**
 * Damping, relative to the slopes. It only settles the scale of prices, which nothing else does.
 */
const DAMPING = 1e-16;
/** A step must remove this share of the excess that it promises to. */
const SUFFICIENT = 0.1;
/** A price whose good has less than this share of all value is on its way to zero. */
const LEAST_SHARE = 1e-100;

/**
 * Newton's method on log(demand/supply) in the logarithms of the prices, where smooth demand is
 * nearly linear. Unlike price adjustment it also converges to unstable equilibria. It returns
 * prices that clear every market to within `goal`, or to within `tolerance` if it can get no
 * closer.
 */
export function clearByNewton(
  demands: Demands,
  start: number[],
  goal: number,
  tolerance: number,
  stop: () => boolean,
): number[] | undefined {
  const { supply, goods } = demands.market;
  const equations = new NormalEquations(goods);
  const evaluate = (prices: number[]) => {
    const slopes = new Float64Array(goods * goods);
    const total = demands.total(prices, { slopes });
    const excess = total.map((amount, j) => Math.log(amount / supply[j]));
    return {
      prices,
      excess,
      size: norm(excess),
      slopes: slopes.map((slope, at) => slope / total[Math.floor(at / goods)]),
    };
  };

  let state = evaluate(start);
  for (let step = 0; step < MOST_STEPS && state.size > goal && state.size < Infinity; step++) {
    const { prices, excess, size, slopes } = state;
    const damping = new Float64Array(goods * goods);
    const move = new Float64Array(goods);
    const ridge = DAMPING * dot(slopes, slopes);
    for (let k = 0; k < goods; k++) {
      damping[k * goods + k] = ridge;
      for (let j = 0; j < goods; j++) move[k] -= slopes[j * goods + k] * excess[j];
    }
    if (!equations.factor(slopes, goods, damping)) break;
    equations.solve(move);

    const shift = sum(move) / goods;
    let length = Math.min(
      1,
      LONGEST_STEP / Math.max(...move.map((entry) => Math.abs(entry - shift))),
    );
    const halvings = size > tolerance ? MOST_HALVINGS : 1;
    for (
      let tries = 0;
      tries < halvings && state.prices === prices && !stop();
      tries++, length /= 2
    ) {
      const moved = prices.map((price, j) => price * Math.exp(length * (move[j] - shift)));
      const next = scaled(moved, 1 / dot(moved, supply));
      if (!next.every((price, j) => price * supply[j] > LEAST_SHARE)) continue;
      const trial = evaluate(next);
      if (trial.size < size * (1 - SUFFICIENT * length)) state = trial;
    }
    if (state.prices === prices) break;
  }
  return state.size <= tolerance ? state.prices : undefined;
}
