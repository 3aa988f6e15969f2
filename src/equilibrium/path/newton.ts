import { dot, norm, toArray } from "../../numeric/vector.js";
import { type Candidate, type Effort, POLISH } from "../effort.js";
import type { Equations } from "./equations.js";
import { DenseJacobian, ImplicitJacobian } from "./jacobian.js";

const MOST_STEPS = 40;
const MOST_HALVINGS = 6;
/** No step multiplies a price by more than e to this power. */
const LONGEST_STEP = 5;
/** A step must remove this share of the excess that it promises to. */
const SUFFICIENT = 0.1;
/** A price that would still move by this share is on its way to zero, however small the excess. */
const SETTLED = 0.01;
/**
 * With more goods than this, products with the Jacobian cost less than forming and factoring it.
 */
const MANY_GOODS = 40;
/** The share of the excess that an inexact step may leave. */
const ROUGH = 1e-3;

/**
 * Newton's method on log(demand/supply) in the logarithms of the prices, where smooth demand is
 * nearly linear. It is the short cut to the end of the barrier path, and unlike price adjustment it
 * also converges to unstable equilibria.
 */
export function clearByNewton(
  equations: Equations,
  start: number[],
  effort: Effort,
): Candidate | undefined {
  const { prices } = equations;
  const { tolerance } = effort;
  // A family's slopes are one term of rank one, but another utility's may be a whole matrix.
  const implicit =
    effort.families.every(Boolean) && prices.length > MANY_GOODS && new ImplicitJacobian(prices);
  let dense: DenseJacobian | undefined;
  let index = 0;
  const moveFor = (total: Float64Array, size: number) => {
    const excess = total.map((amount) => amount * Math.log(amount));
    // Walras's law holds for demand less supply. This is the nearest such vector to their log
    // ratio.
    const common = dot(prices, excess);
    for (let j = 0; j < excess.length; j++) excess[j] -= common * total[j];
    if (implicit && !dense) {
      implicit.clear();
      equations.addSlopes(implicit);
      const move = implicit.solve(excess, Math.min(ROUGH, Math.max(size, Number.EPSILON / size)));
      if (move) return move;
    }
    dense ??= new DenseJacobian(prices);
    dense.clear();
    equations.addSlopes(dense);
    index = dense.factor();
    return dense.solve(excess);
  };
  const evaluate = () => {
    const total = equations.evaluate();
    return { total, size: norm(total.map(Math.log)) };
  };

  prices.set(start);
  if (!effort.proceed()) return undefined;
  let state = evaluate();
  effort.latest = () => ({ prices: toArray(prices), bundles: equations.bundles(), index: 0 });
  for (let step = 0; step < MOST_STEPS && state.size < Infinity; step++) {
    const { total, size } = state;
    const move = moveFor(total, size);
    const longest = move.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    const close = size <= tolerance && longest < SETTLED;
    const candidate = close
      ? { prices: toArray(prices), bundles: equations.bundles(), index }
      : undefined;
    if (size <= POLISH * tolerance || !(longest < Infinity)) return candidate;

    const from = prices.slice();
    let length = Math.min(1, LONGEST_STEP / longest);
    for (let halvings = 0; ; halvings++, length /= 2) {
      if (halvings > (close ? 0 : MOST_HALVINGS) || !effort.proceed(size)) return candidate;
      for (let j = 0; j < from.length; j++) prices[j] = from[j] * Math.exp(length * move[j]);
      state = evaluate();
      if (state.size < size * (1 - SUFFICIENT * length)) break;
    }
  }
  return undefined;
}
