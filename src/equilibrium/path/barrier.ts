import { scaled, sum, toArray } from "../../numeric/vector.js";
import type { Candidate } from "../effort.js";
import { centre } from "../models/centre.js";
import type { Curve } from "./continuation.js";
import type { Equations } from "./equations.js";
import { DenseJacobian } from "./jacobian.js";

/** The Jacobian may err by this share of the barrier's own effect on the cheapest good. */
const NEGLIGIBLE = 0.01;
/** A price that falls like this power of the barrier, or faster, is on its way to zero. */
const VANISHING_PRICE = 0.05;

/** A start gives a good under this share of the average value if it means it to be nearly free. */
export const NEARLY_FREE_START = 0.02;

export function isNearlyFree(start: number[], good: number): boolean {
  return start[good] * start.length < NEARLY_FREE_START;
}

/** What is arbitrary about a path. */
export interface Perturbation {
  /** The outsider's tastes, relative to the prices at the start. */
  tastes: number[];
  subsidies: number[];
  /** Extra supply that never goes away, by which a good is tried out as a free one. */
  gluts: number[];
}

/**
 * The equilibria of a family of smooth economies, which tends to the true one as the barrier μ
 * falls. Kinked consumers have a logarithmic barrier. Everyone gets a subsidy, so that no income is
 * zero. An outsider spends μ·tasteⱼ on good j, so that no price is zero, and takes what is left of
 * a free good. The supplies grow to pay for all this:
 *
 *     Σxᵢⱼ + μ·tasteⱼ/pⱼ = 1 + glutⱼ + μ·(Σtasteⱼ + Σsubsidyᵢ + offsetⱼ)
 *
 * The offsets put any given start on the path.
 */
export class BarrierPath implements Curve {
  readonly values: Float64Array;
  readonly parameter: number;
  readonly correction: Float64Array;
  readonly tangent: Float64Array;
  readonly equations: Equations;
  private readonly tastes: number[];
  private readonly perturbation: Perturbation;
  private readonly offsets: Float64Array;
  private readonly jacobian: DenseJacobian;
  private index = 0;

  constructor(equations: Equations, perturbation: Perturbation, start: number[], barrier: number) {
    this.equations = equations;
    const tastes = start.map((price, j) => price * perturbation.tastes[j]);
    this.tastes = scaled(tastes, 1 / sum(tastes));
    this.perturbation = perturbation;
    this.values = equations.values;
    this.parameter = start.length;
    this.correction = new Float64Array(this.values.length);
    this.tangent = new Float64Array(this.values.length);
    this.offsets = new Float64Array(start.length);
    this.jacobian = new DenseJacobian(equations.prices);

    equations.prices.set(start);
    equations.barrier = barrier;
    equations.update();
    for (const [i, model] of equations.models.entries())
      centre(model, equations.situationOf(i), this.correction);
    // The outsider takes up the surplus of a nearly free good, so that the path lets it become
    // free.
    for (const [j, excess] of this.imbalance().excess.entries()) {
      if (excess < 0 && isNearlyFree(start, j)) this.tastes[j] -= (excess * start[j]) / barrier;
    }
    this.offsets.set(this.imbalance().excess.map((excess) => excess / barrier));
  }

  linearize(): number {
    const { equations, jacobian, tastes } = this;
    const { excess, drift } = this.imbalance();
    const { prices, barrier, models } = equations;
    const effect = Math.min(1, barrier) * Math.min(...prices);
    jacobian.clear((NEGLIGIBLE * effect) / models.length / prices.length);
    equations.addSlopes(jacobian);
    for (let j = 0; j < prices.length; j++)
      jacobian.diagonal[j] -= (barrier * tastes[j]) / prices[j];
    this.index = jacobian.factor();
    this.solve(excess, 0, this.correction);
    this.solve(drift, 1, this.tangent);
    return this.index;
  }

  present(): Candidate {
    return { prices: toArray(this.equations.prices), bundles: this.equations.bundles(), index: 0 };
  }

  /**
   * The end of the path, as the tangent at the present point shows it. What shrinks with the
   * barrier is set to exactly zero, and the rest is moved to clear the markets.
   */
  end(): Candidate {
    const { equations, correction, tangent, index } = this;
    const { prices } = equations;
    // At a tie that is not used, unknowns shrink like √μ, and the tangent has to go twice as far.
    const reach = tangent.some((slope) => Math.round(4 * slope) === 2) ? 2 : 1;
    const length = -reach - correction[prices.length];
    const move = prices.map((_, j) => correction[j] + length * tangent[j]);
    const [before, bundles] = [equations.bundles(), equations.bundles()];
    const changes = new Float64Array(tangent.length);
    equations.respond({ prices: move, barrier: -reach, repair: 1, changes }, (i) => bundles[i]);
    for (const [i, bundle] of bundles.entries()) {
      for (let j = 0; j < bundle.length; j++) if (!(bundle[j] > before[i][j] / 2)) bundle[j] = 0;
    }
    // Where a range of prices would do, rounding can tilt the tangent. The dearest good is never
    // free.
    const dearest = Math.max(...prices);
    const ends = prices.map((price, j) => {
      const end = tangent[j] > VANISHING_PRICE ? 0 : price * Math.max(0, 1 + move[j]);
      return price === dearest ? end || price : end;
    });
    return { prices: toArray(ends), bundles, index };
  }

  /** Each market's excess demand, and its derivative by log μ at fixed bundles. */
  private imbalance() {
    const { equations, tastes, offsets } = this;
    const { subsidies, gluts } = this.perturbation;
    const excess = equations.evaluate();
    const { prices, barrier } = equations;
    const growth = sum(tastes) + sum(subsidies);
    const drift = offsets.map((offset, j) => barrier * (tastes[j] / prices[j] - growth - offset));
    for (let j = 0; j < excess.length; j++) excess[j] += drift[j] - 1 - gluts[j];
    return { excess, drift };
  }

  /** Eliminates the consumers' unknowns, solves for the prices, and substitutes back. */
  private solve(excess: Float64Array, barrier: number, changes: Float64Array): void {
    const { equations } = this;
    const shock = { barrier, repair: 1 - barrier, changes };
    equations.respond({ ...shock, prices: new Float64Array(excess.length) }, () => excess);
    const prices = this.jacobian.solve(excess);
    equations.respond({ ...shock, prices }, (i) =>
      equations.models[i].start ? excess : undefined,
    );
    changes.set(prices);
    changes[prices.length] = barrier;
  }
}
