import type { Contour } from "../expenditure/contour.js";
import { minimax } from "../numeric/minimax.js";
import type { Mixture, Tangent } from "../numeric/tangent.js";
import { axis, dot, plus, scaled, sum, type Vector } from "../numeric/vector.js";

/** Once prices clear a coalition, they are improved until the gap is this share of their margin. */
const DEPTH = 0.2;
const MOST_STEPS = 1000;

/** One type in a coalition. */
interface Party {
  copies: number;
  contour: Contour;
}

/** Bounds on the share of its resources that a coalition can spare, and still do as well. */
interface Surplus {
  /** `bundles` prove this. */
  lower: number;
  bundles: number[][];
  /** `prices` prove this. */
  upper: number;
  prices: number[];
}

/** Whose bundle a tangent comes from. The coalition's own row has none. */
type Source = { party: number; bundle: number[] } | undefined;

/**
 * Narrows the surplus, min over p of 1 − Σβᵢeᵢ(p)/p·Ω, until it is clear which side of `tolerance`
 * it lies on. Giving each party a purse πᵢ turns that sum into a maximum,
 *
 *     min over p and π of max(p·Ω − Σβᵢπᵢ, πᵢ − eᵢ(p)),    with p·Ω + Σβᵢπᵢ = 1,
 *
 * so that each party's kinks get cuts of their own. Its value has the sign of the surplus, and both
 * certificates are measured afresh as surpluses.
 */
export function findSurplus(parties: Party[], resources: number[], tolerance: number): Surplus {
  const goods = resources.length;
  const copies = parties.map((party) => party.copies);
  const members = sum(copies);
  const pool: Tangent<Source> = { slope: [...resources, ...scaled(copies, -1)], source: undefined };
  const pricesOf = (point: Vector) => resources.map((_, j) => point[j]);

  // A party's row is multiplied by the coalition's size, to be on the scale of the pool's.
  const tangentOf = (party: number, prices: number[], followed = false): Tangent<Source> => {
    const { contour } = parties[party];
    const bundle = contour.cheapest(prices);
    const substitution = contour.substitution(prices, bundle);
    const curve = {
      at: (point: Vector) => tangentOf(party, pricesOf(point), true),
      curvature: substitution,
      scale: members,
    };
    const slope = [...scaled(bundle, -members), ...axis(parties.length, party, members)];
    return {
      slope,
      source: { party, bundle },
      curve: substitution || followed ? curve : undefined,
    };
  };

  const start = resources.map((amount) => 1 / amount / goods);
  const best: Surplus = { lower: -Infinity, bundles: [], upper: Infinity, prices: start };
  let measured: Mixture<Source> | undefined;
  minimax<Source>({
    normal: [...resources, ...copies],
    start: [...start, ...copies.map(() => 1 / members)],
    floor: -Infinity,
    survey(point, threshold) {
      const prices = pricesOf(point);
      const costs = parties.map(({ contour }) => contour.expenditure(prices));
      const upper = 1 - dot(copies, costs) / dot(prices, resources);
      if (upper < best.upper) Object.assign(best, { upper, prices });
      const values = costs.map((cost, k) => members * (point[goods + k] - cost));
      const tangents = [pool, ...parties.map((_, k) => tangentOf(k, prices))];
      return {
        value: Math.max(dot(pool.slope, point), ...values),
        tangents: tangents.filter(({ slope }) => dot(slope, point) > threshold),
      };
    },
    tolerance: () => tolerance / 100,
    stop({ mixture, steps }) {
      if (mixture !== measured) measure(mixture);
      measured = mixture;
      const cleared = best.upper <= tolerance && best.upper - best.lower <= DEPTH * -best.upper;
      return best.lower > tolerance || cleared || steps >= MOST_STEPS;
    },
  });
  return best;

  /** Each party's bundles, averaged by their weights, are as good as each one. */
  function measure(mixture: Mixture<Source>): void {
    const weights = scaled(copies, 0);
    const totals = parties.map(() => scaled(resources, 0));
    for (const { weight, tangent } of mixture) {
      if (!tangent.source) continue;
      const { party, bundle } = tangent.source;
      weights[party] += weight;
      totals[party] = plus(totals[party], bundle, weight);
    }
    const bundles = totals.map((total, k) => scaled(total, 1 / weights[k]));
    const used = bundles.reduce((all, y, k) => plus(all, y, copies[k]), scaled(resources, 0));
    const lower = Math.min(...used.map((amount, j) => 1 - amount / resources[j]));
    if (lower > best.lower) Object.assign(best, { lower, bundles });
  }
}
