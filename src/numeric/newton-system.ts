import { addCurvature } from "./curvature.js";
import { NormalEquations } from "./factor.js";
import { LowRankEquations, type RankOne } from "./low-rank.js";
import type { Tangent } from "./tangent.js";
import { sum, type Vector } from "./vector.js";

/** The matrix is solved by its structure once it has this many coordinates for each term of rank one. */
const LOW_RANK = 6;

/** A constraint f(x) + slack = ceiling, with its multiplier and the changes planned for both. */
export interface Row<Source> {
  tangent: Tangent<Source>;
  /** f at the present point. */
  value: number;
  weight: number;
  slack: number;
  weightChange: number;
  slackChange: number;
}

/**
 * Newton's equations for: minimise t subject to fₖ(x) ≤ t, x ≥ 0 and normal·x = 1.
 *
 * The unknown is the relative move δⱼ = Δxⱼ/xⱼ, which makes everything free of the units of x. With
 * aₖ = x∘∇fₖ, stiffness Dₖ = weightₖ/slackₖ and ā the D-weighted mean of the aₖ, eliminating t and
 * the multipliers leaves
 *
 *     (Σ weightₖ·x∇²fₖx + Σ Dₖ(aₖ − ā)(aₖ − ā)ᵀ + diag(pressure))·δ = right side,
 *
 * on the moves that keep normal·x = 1. The coordinate with the largest share of normal·x is left
 * out, and follows from the others.
 */
export class NewtonSystem {
  readonly move: Float64Array;
  readonly pressureChange: Float64Array;
  ceilingChange = 0;

  private readonly size: number;
  private equations: Pick<NormalEquations, "solve"> | undefined;
  /** Room for the whole matrix, made only if it is needed. */
  private dense?: { equations: NormalEquations; curvature: Float64Array; rest: Float64Array };
  private readonly mean: Float64Array;
  private readonly reduced: Float64Array;
  /** How far the left-out coordinate falls when each of the others rises by 1. */
  private readonly tradeOff: Float64Array;
  private leftOut = 0;
  private stiffness = 0;
  /** The rows √Dₖ(aₖ − ā), without the left-out coordinate. */
  private deviations = new Float64Array(0);

  constructor(size: number) {
    const free = size - 1;
    this.size = size;
    this.move = new Float64Array(size);
    this.pressureChange = new Float64Array(size);
    this.mean = new Float64Array(size);
    this.reduced = new Float64Array(free);
    this.tradeOff = new Float64Array(free);
  }

  /** `pressure` is xⱼ times the multiplier of xⱼ ≥ 0. Returns whether the system can be solved. */
  factor(rows: Row<unknown>[], point: Vector, normal: Vector, pressure: Float64Array): boolean {
    const { size, mean, tradeOff } = this;
    const free = size - 1;
    let out = 0;
    for (let j = 1; j < size; j++) if (normal[j] * point[j] > normal[out] * point[out]) out = j;
    for (let i = 0; i < free; i++) {
      const j = i < out ? i : i + 1;
      tradeOff[i] = (normal[j] * point[j]) / (normal[out] * point[out]);
    }
    this.leftOut = out;

    mean.fill(0);
    let total = 0;
    let rank = 1;
    for (const { tangent, weight, slack } of rows) {
      const stiffness = weight / slack;
      total += stiffness;
      for (let j = 0; j < size; j++) mean[j] += stiffness * tangent.slope[j];
      const curvature = tangent.curve?.curvature;
      rank += curvature?.matrix ? Infinity : curvature ? 2 : 1;
    }
    this.stiffness = total;
    for (let j = 0; j < size; j++) mean[j] *= point[j] / total;

    if (this.deviations.length < rows.length * free) {
      this.deviations = new Float64Array(2 * rows.length * free);
    }
    const { deviations } = this;
    for (let k = 0; k < rows.length; k++) {
      const { slope } = rows[k].tangent;
      const scale = Math.sqrt(rows[k].weight / rows[k].slack);
      const follower = slope[out] * point[out] - mean[out];
      for (let i = 0; i < free; i++) {
        const j = i < out ? i : i + 1;
        deviations[k * free + i] = scale * (slope[j] * point[j] - mean[j] - tradeOff[i] * follower);
      }
    }

    return (
      (LOW_RANK * rank <= free && this.factorLowRank(rows, pressure)) ||
      this.factorDense(rows, pressure)
    );
  }

  /** A separable utility's curvature is a diagonal less one term of rank one. */
  private factorLowRank(rows: Row<unknown>[], pressure: Float64Array): boolean {
    const diagonal = pressure.slice();
    const terms: RankOne[] = [];
    for (const {
      tangent: { curve },
      weight,
    } of rows) {
      const response = curve?.curvature?.response;
      if (!response || !(sum(response) > 0)) continue;
      for (let j = 0; j < this.size; j++) diagonal[j] += weight * curve.scale * response[j];
      this.reduce(response);
      terms.push({ weight: (-weight * curve.scale) / sum(response), vector: this.reduced.slice() });
    }
    terms.push({ weight: diagonal[this.leftOut], vector: this.tradeOff });
    const kept = diagonal.filter((_, j) => j !== this.leftOut);
    const equations = new LowRankEquations(this.deviations, rows.length, kept, terms);
    this.equations = equations;
    return equations.factored;
  }

  private factorDense(rows: Row<unknown>[], pressure: Float64Array): boolean {
    const { size, tradeOff, leftOut: out } = this;
    const free = size - 1;
    this.dense ??= {
      equations: new NormalEquations(free),
      curvature: new Float64Array(size * size),
      rest: new Float64Array(free * free),
    };
    const { equations, curvature, rest } = this.dense;
    curvature.fill(0);
    for (const {
      tangent: { curve },
      weight,
    } of rows) {
      if (curve?.curvature) addCurvature(curvature, size, weight * curve.scale, curve.curvature);
    }
    for (let j = 0; j < size; j++) curvature[j * size + j] += pressure[j];

    const corner = curvature[out * size + out];
    const edge = this.reduced;
    for (let i = 0; i < free; i++) {
      const row = i < out ? i : i + 1;
      edge[i] = i < out ? curvature[out * size + row] : curvature[row * size + out];
      for (let k = 0; k <= i; k++) {
        rest[i * free + k] =
          curvature[row * size + (k < out ? k : k + 1)] -
          tradeOff[i] * edge[k] -
          tradeOff[k] * (edge[i] - tradeOff[i] * corner);
      }
    }
    this.equations = equations;
    return equations.factor(this.deviations, rows.length, rest);
  }

  /**
   * Plans the step that brings every product weight·slack, and every pressure, to `target`. The
   * second-order terms of the previous plan are taken off in the proportion `correction`.
   */
  plan(
    rows: Row<unknown>[],
    ceiling: number,
    pressure: Float64Array,
    target: number,
    correction: number,
  ): void {
    const { size, move, pressureChange, mean, deviations, reduced } = this;
    const free = size - 1;
    for (let j = 0; j < size; j++) {
      pressureChange[j] = correction ? target - correction * pressureChange[j] * move[j] : target;
      move[j] = pressureChange[j] - mean[j];
    }
    this.reduce(move);

    // Until the last loop, `weightChange` holds the new weight if nothing moved.
    let excess = -1;
    for (let k = 0; k < rows.length; k++) {
      const row = rows[k];
      const goal = correction ? target - correction * row.weightChange * row.slackChange : target;
      row.weightChange = (goal + row.weight * (row.value - ceiling + row.slack)) / row.slack;
      excess += row.weightChange;
      const pull = row.weightChange * Math.sqrt(row.slack / row.weight);
      for (let i = 0; i < free; i++) reduced[i] -= pull * deviations[k * free + i];
    }
    this.equations?.solve(reduced);
    this.expand(move);

    const lift = excess / this.stiffness;
    this.ceilingChange = lift;
    for (let j = 0; j < size; j++) {
      this.ceilingChange += mean[j] * move[j];
      pressureChange[j] -= pressure[j] * (1 + move[j]);
    }
    for (let k = 0; k < rows.length; k++) {
      const row = rows[k];
      let rise = 0;
      for (let i = 0; i < free; i++) rise += deviations[k * free + i] * reduced[i];
      rise = rise * Math.sqrt(row.slack / row.weight) - lift;
      row.weightChange += (row.weight / row.slack) * rise - row.weight;
      row.slackChange = -rise - (row.value - ceiling + row.slack);
    }
  }

  /** Replaces a force on the coordinates by the relative move that it causes. */
  respond(force: Float64Array): void {
    this.reduce(force);
    this.equations?.solve(this.reduced);
    this.expand(force);
  }

  private reduce(full: Vector): void {
    const { leftOut, reduced, tradeOff } = this;
    for (let i = 0; i < reduced.length; i++) {
      reduced[i] = full[i < leftOut ? i : i + 1] - tradeOff[i] * full[leftOut];
    }
  }

  private expand(full: Float64Array): void {
    const { leftOut, reduced, tradeOff } = this;
    full[leftOut] = 0;
    for (let i = 0; i < reduced.length; i++) {
      full[i < leftOut ? i : i + 1] = reduced[i];
      full[leftOut] -= tradeOff[i] * reduced[i];
    }
  }
}
