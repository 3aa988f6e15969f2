import type { Curvature } from "../../numeric/curvature.js";
import { minimax } from "../../numeric/minimax.js";
import type { Tangent } from "../../numeric/tangent.js";
import { dot, scaled } from "../../numeric/vector.js";
import { Gauge } from "./gauge.js";
import type { Oracle } from "./oracle.js";
import type { Entry } from "./sample.js";

/**
 * The relative gap to leave between the two bounds on a cost: well inside the tester's tolerance.
 */
const COST_GAP = 1e-10;
/** The same with differenced gradients, whose noise is near the gap above. */
const DIFFERENCED_COST_GAP = 3e-9;
/** However noisy an entry, a search gets this close before it settles for it. */
const WIDEST_GAP = 0.01;
/** No good's share of the cost is driven lower than this. */
const LEAST_SHARE = 1e-14;
const MOST_GUESSES = 12;
const MOST_STEPS = 2000;

/** A cheap bundle at some prices, and a proven bound on how much cheaper any other can be. */
export interface CostMinimum {
  entry: Entry;
  leastCost: number;
  /** On demand, since most costs are asked for without it. */
  substitution(): Curvature | undefined;
}

/** Finds an oracle's cheapest bundles, each from what was learnt at the previous prices. */
export class ExpenditureMinimizer {
  private readonly oracle: Oracle;
  private readonly enter: (ray: number[]) => Entry;

  private readonly start: number[];
  private entry?: Entry;
  /** The elasticity of substitution seen so far; 0 once no single number has described it. */
  private elasticity = 1;
  private cuts: Tangent<Entry>[] = [];

  constructor(oracle: Oracle, enter: (ray: number[]) => Entry, start: number[]) {
    this.oracle = oracle;
    this.enter = enter;
    this.start = start;
  }

  minimize(prices: number[]): CostMinimum {
    const first = this.entry ?? this.enter(this.start);

    const minimum =
      (this.elasticity > 0 && this.guess(prices, first)) || this.search(prices, first);
    this.entry = minimum.entry;
    return minimum;
  }

  /** No search can close a gap that the oracle's own noise holds open. */
  private gapAt({ doubt }: Entry): number {
    const least = this.oracle.utility.gradient ? COST_GAP : DIFFERENCED_COST_GAP;
    return Math.max(least, Math.min(2 * doubt, WIDEST_GAP));
  }

  /**
   * A secant method that treats the utility as one of constant elasticity: buy more of each good in
   * proportion to a power of its marginal utility per unit of money. It gives up unless the gap
   * falls fast.
   */
  private guess(prices: number[], first: Entry): CostMinimum | undefined {
    let entry = first;
    let lastGap = Infinity;
    for (let guesses = 0; guesses < MOST_GUESSES && entry.offset > 0; guesses++) {
      const { bundle, gradient } = entry.sample;
      let best = 0;
      for (let j = 0; j < prices.length; j++) best = Math.max(best, gradient[j] / prices[j]);
      const cost = dot(prices, entry.inside);
      const gap = 1 - entry.offset / best / cost;
      if (gap <= this.gapAt(entry)) {
        const response = bundle.map((x, j) => this.elasticity * x * prices[j]);
        const substitution = () => ({ response });
        return { entry, leastCost: entry.offset / best, substitution };
      }
      if (guesses > 2 && gap > lastGap / 5) break;
      lastGap = gap;

      const wanted = bundle.map((x, j) => x * (gradient[j] / prices[j] / best) ** this.elasticity);
      const floor = LEAST_SHARE * dot(prices, wanted);
      const ray = wanted.map((x, j) => Math.max(x, floor / prices[j]));
      const next = this.enter(scaled(ray, entry.offset / dot(gradient, ray)));
      this.elasticity = fitElasticity(entry, next) ?? this.elasticity;
      if (!(this.elasticity > 1e-3 && this.elasticity < 1e3)) break;
      entry = next;
    }
    this.elasticity = 0;
    return undefined;
  }

  /** The general method, for corners and kinks too: the same solver as for prices, on the gauge. */
  private search(prices: number[], first: Entry): CostMinimum {
    const gauge = new Gauge(this.oracle, this.enter, prices, first);
    const spent = dot(prices, first.inside);
    const result = minimax<Entry>({
      normal: prices,
      start: first.inside.map((x, j) => x + (0.03 * spent) / prices.length / prices[j]),
      floor: -Infinity,
      survey: (point, threshold) => {
        const entry = gauge.entryAt(point);
        const value = -1 / dot(prices, entry.inside);
        const tangents = threshold === -Infinity ? [...this.cuts] : [];
        if (entry.offset > 0 && value > threshold * (1 - this.gapAt(gauge.best) / 4)) {
          tangents.unshift(gauge.tangentAt(entry));
        }
        return { value, tangents };
      },
      tolerance: (_, value) => -this.gapAt(gauge.best) * value,
      stop: ({ lower, steps }) =>
        steps >= MOST_STEPS ||
        -1 / lower >= (1 - this.gapAt(gauge.best)) * dot(prices, gauge.best.inside),
    });

    const { model, lower } = result;
    const curved = model.rows.some(({ tangent }) => tangent.curve);
    model.prune(3 * prices.length);
    this.cuts = model.rows.filter(({ tangent }) => !tangent.curve).map(({ tangent }) => tangent);
    const shares = model.point.map((x, j) => x * prices[j]);
    const respond = curved ? model.sensitivity() : undefined;
    return {
      entry: gauge.best,
      leastCost: -1 / lower,
      substitution: () => respond && { matrix: substitution(respond, shares) },
    };
  }
}

/** The inverse of the gauge's curvature, which the solver's last Newton matrix holds. */
function substitution(respond: (force: Float64Array) => void, shares: number[]): Float64Array {
  const size = shares.length;
  const matrix = new Float64Array(size * size);
  const force = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    force.fill(0);
    force[i] = shares[i];
    respond(force);
    for (let j = 0; j <= i; j++) matrix[i * size + j] = shares[j] * force[j];
  }
  return matrix;
}

/** The slope of log amounts against log marginal utilities between two samples, if they differ. */
function fitElasticity({ sample: from }: Entry, { sample: to }: Entry): number | undefined {
  let [total, meanX, meanY, squares, products] = [0, 0, 0, 0, 0];
  for (let j = 0; j < from.bundle.length; j++) {
    const weight = Math.sqrt(from.gradient[j] * from.bundle[j] * to.gradient[j] * to.bundle[j]);
    if (!(weight > 0)) continue;
    const x = Math.log(to.gradient[j] / from.gradient[j]);
    const y = Math.log(to.bundle[j] / from.bundle[j]);
    total += weight;
    meanX += weight * x;
    meanY += weight * y;
    squares += weight * x * x;
    products += weight * x * y;
  }
  const variance = squares - (meanX * meanX) / total;
  return variance > 1e-14 * total ? -(products - (meanX * meanY) / total) / variance : undefined;
}
