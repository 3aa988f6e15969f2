import type { Instance } from "../expenditure/instance.js";
import { COST_DOUBT, contradiction } from "../expenditure/oracle/oracle.js";
import { showPoint } from "../input/text.js";
import { thin } from "../numeric/caratheodory.js";
import { type Mixture, mixtureBound, normalized } from "../numeric/tangent.js";
import { dot } from "../numeric/vector.js";
import { weighWitness } from "./check-witness.js";
import type { Term } from "./terms.js";
import type { Witness } from "./types.js";

/**
 * Terms lighter than this are the barrier's residue, and are dropped if the bound can spare them.
 */
const RESIDUE = 1e-7;
/** A cheapest bundle that needs more than this share added to reach its level is not one. */
const LARGEST_LIFT = 1e-3;

/**
 * Turns the search's multipliers into a short witness, with at most one term for each good and one
 * trade for each consumer, whose bound is still at least `needed`. `epsilon` is the checker's
 * bound.
 */
export function toWitness(instance: Instance, mixture: Mixture<Term>, needed: number) {
  if (mixture.length > 0) {
    const witness = shorten(instance, mixture, needed);
    const check = weighWitness(instance, witness);
    if (check.valid && check.epsilon > 0) return { witness, epsilon: check.epsilon };
  }
  // One budget gap, taken with both signs, proves only that the smallest ε is at least 0.
  const budgets = [0.5, -0.5].map((weight) => ({ consumer: 0, weight }));
  return { witness: { trades: [], budgets } as Witness, epsilon: 0 };
}

/** When the bounds cross, finds the utility whose "least" cost one of its own bundles undercuts. */
export function refuseContradiction(instance: Instance, witness: Witness, prices: number[]): void {
  for (const { consumer, bundle } of witness.trades) {
    const least = instance.contour(consumer).expenditure(prices);
    if (dot(prices, bundle) >= least * (1 - COST_DOUBT)) continue;
    throw contradiction(
      instance.market,
      consumer,
      `at prices ${showPoint(prices)} nothing as good as the allocated bundle ` +
        `should cost under ${least}, yet ${showPoint(bundle)} does`,
    );
  }
}

function shorten(instance: Instance, mixture: Mixture<Term>, needed: number): Witness {
  const { market, numeraire } = instance;
  const holds = (candidate: Mixture<Term>) => mixtureBound(candidate, numeraire) >= needed;
  const heavy = normalized(mixture.filter(({ weight }) => weight > RESIDUE));
  const trimmed = holds(heavy) ? heavy : mixture;
  const thinned = thin(trimmed, market.goods);

  const trades: Witness["trades"] = [];
  const budgets: Witness["budgets"] = [];
  let leftover = 0;
  for (const { tangent, weight } of holds(thinned) ? thinned : trimmed) {
    const { source } = tangent;
    if ("leftover" in source) leftover += weight;
    else if ("sign" in source)
      budgets.push({ consumer: source.consumer, weight: source.sign * weight });
    else trades.push({ consumer: source.consumer, weight, bundle: source.bundle });
  }
  const merged = mergeTrades(trades);
  for (const trade of merged) trade.bundle = lift(instance, trade.consumer, trade.bundle);
  return {
    trades: merged,
    budgets: budgets.sort((a, b) => a.consumer - b.consumer),
    ...(leftover > 0 && { leftover }),
  };
}

/** One trade for each consumer, in order. Preferences are convex, so bundles can be averaged. */
export function mergeTrades(trades: Witness["trades"]): Witness["trades"] {
  const merged: Witness["trades"] = [];
  for (const { consumer, weight, bundle } of [...trades].sort((a, b) => a.consumer - b.consumer)) {
    const last = merged[merged.length - 1];
    if (last?.consumer === consumer) {
      const total = last.weight + weight;
      last.bundle = last.bundle.map((x, j) => (last.weight * x + weight * bundle[j]) / total);
      last.weight = total;
    } else if (weight > 0) merged.push({ consumer, weight, bundle });
  }
  return merged;
}

/**
 * Adds what rounding took from a bundle: first more of the same, and failing that of everything.
 */
function lift(instance: Instance, consumer: number, bundle: number[]): number[] {
  const { market } = instance;
  const contour = instance.contour(consumer);
  if (contour.contains(bundle)) return bundle;
  for (let share = 4 * Number.EPSILON; share < LARGEST_LIFT; share *= 4) {
    for (const spread of [0, 1 / market.consumers.length]) {
      const more = bundle.map((x, j) => x + share * (x + spread * market.supply[j]));
      if (contour.contains(more)) return more;
    }
  }
  throw contradiction(
    market,
    consumer,
    `${showPoint(bundle)} should be as good as the allocated bundle, but is not`,
  );
}
