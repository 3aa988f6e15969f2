import type { Curvature } from "../../numeric/curvature.js";
import { sum, type Vector } from "../../numeric/vector.js";
import { type BuiltIn, CURVATURE } from "../../utilities/utility.js";
import { exponentialMean } from "../level.js";
import { amountOf, fill, Substitution } from "./nest.js";
import type { Term } from "./term.js";

/** The rounding of a sum, relative to the sizes of its terms. */
const ROUNDING = 2 ** -50;
/** After a step this short in every position, what is left is below rounding. */
const LAST_STEP = 1e-9;
/** Bisection alone would close any bracket of floats' logarithms in fewer steps than this. */
const MOST_STEPS = 200;
/** After this many steps, every other one bisects. */
const PATIENCE = 10;
/** A linear term in use answers to prices this many times as much as the rest together. */
const LINEAR_RESPONSE = 1e8;

/** A number for each term, shared since one consumer is asked at a time. */
const termPrices: number[] = [];
const entries: number[] = [];
const positions: number[] = [];

/**
 * A sum of terms in distinct commodities, such as quasilinear, CARA or quadratic utility. At the
 * cheapest bundle each term's slope is its price over one multiplier, which is found by a root.
 */
export class Separable implements BuiltIn {
  readonly shapeProved = true;
  readonly goods: number;
  readonly cap: number;
  private readonly terms: Term[];
  /** They add up to 1. */
  private readonly weights: number[];
  /**
   * Whether the level is minus the logarithm of what the sum lacks of its supremum. That keeps the
   * digits of terms that are all but saturated, as 1 − e⁻ˣ is at 60.
   */
  private readonly fades: boolean;
  private readonly supremum: number;

  // The sum at the multiplier last tried, its two derivatives there, and its rounding.
  private total = 0;
  private slope = 0;
  private bend = 0;
  private noise = 0;

  constructor(goods: number, terms: Term[]) {
    const largest = terms.reduce((most, term) => Math.max(most, term.logWeight), -Infinity);
    const weights = terms.map((term) => Math.exp(term.logWeight - largest));
    const total = sum(weights);
    this.goods = goods;
    this.terms = terms;
    this.weights = weights.map((weight) => weight / total);
    this.fades = terms.every(({ rate, curve }) => rate < 0 && curve !== "peaked");
    this.supremum = this.fades
      ? Infinity
      : terms.reduce((all, _, i) => all + this.height(i, Infinity, 0), 0);
    this.cap = terms.every((term) => term.curve === "peaked") ? this.supremum : Infinity;
    while (positions.length < terms.length)
      for (const list of [termPrices, entries, positions]) list.push(0);
  }

  value(bundle: Vector): number {
    const { terms, fades } = this;
    let total = 0;
    for (let i = 0; i < terms.length; i++) {
      const position = terms[i].position(amountOf(terms[i].of, bundle));
      if (Number.isNaN(position)) return -Infinity;
      if (fades) positions[i] = -terms[i].rate * position;
      else total += this.height(i, position, 0);
    }
    return fades ? exponentialMean(this.weights, positions, -1) : total;
  }

  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    const { terms, weights, fades } = this;
    const tilt = fades ? level : 0;
    const target = fades ? 0 : Math.min(level, this.supremum);

    // A term is at position 0 when the multiplier's logarithm is its entry.
    let fixed = 0;
    let linear = -1;
    let origin = Infinity;
    let isFree = false;
    for (let i = 0; i < terms.length; i++) {
      const { of, unit, rate, stiffness, need } = terms[i];
      const price = typeof of === "number" ? prices[of] : of.price(prices);
      fixed += typeof of === "number" ? 0 : of.fixed;
      termPrices[i] = price;
      entries[i] = Math.log((price * unit) / (weights[i] * (Math.abs(rate) || 1)));
      if (stiffness === 0 && (linear < 0 || entries[i] < entries[linear])) linear = i;
      if (entries[i] > -Infinity) origin = Math.min(origin, entries[i]);
      else if (rate >= 0) isFree = true;
      fixed += price * need;
    }
    if (isFree || origin === Infinity) return fixed;
    for (let i = 0; i < terms.length; i++) entries[i] -= origin;

    const ceiling = linear < 0 ? Infinity : entries[linear];
    const multiplier = level >= this.cap ? Infinity : this.solve(target, tilt, ceiling);
    if (multiplier === Infinity) this.evaluate(multiplier, tilt);

    // The bundle makes up the last of the gap along the tangent, or with the linear term.
    const { slope, noise } = this;
    const gap = target - this.total;
    const usesLinear = multiplier === ceiling && linear >= 0 && gap + noise > 0;
    const step = usesLinear || !(slope > 0) ? 0 : (gap + 2 * noise) / slope;
    let spent = fixed;
    for (let j = 0; j < this.goods; j++) bundle[j] = 0;
    for (let i = 0; i < terms.length; i++) {
      const term = terms[i];
      let amount = term.need;
      if (positions[i] >= term.start && term.stiffness > 0) {
        amount = term.amount(positions[i]);
        if (termPrices[i] > 0) spent += termPrices[i] * (amount - term.need);
        amount = Math.max(term.need, amount + step * term.flexibility(amount));
      } else if (i === linear && usesLinear) amount = (term.unit * (gap + noise)) / weights[i];
      fill(term.of, term.roundedUp(amount), bundle);
    }
    // The Lagrangian's least value is a lower bound at any multiplier.
    if (multiplier === Infinity || (slope === 0 && gap <= 0 && spent === fixed)) return spent;
    const bound = spent + Math.exp(multiplier + origin - tilt) * (gap - noise);
    return Number.isFinite(bound) ? Math.max(bound, fixed) : fixed;
  }

  [CURVATURE](prices: Vector, bundle: number[]): Curvature | undefined {
    const { terms } = this;
    const amounts = terms.map((term) => amountOf(term.of, bundle));
    const responses = terms.map((term, i) => {
      const price = typeof term.of === "number" ? prices[term.of] : term.of.price(prices);
      return amounts[i] > 0 && term.stiffness > 0 ? price * term.flexibility(amounts[i]) : 0;
    });
    const linear = terms.findIndex((term, i) => term.stiffness === 0 && amounts[i] > 0);
    if (linear >= 0) responses[linear] = LINEAR_RESPONSE * sum(responses);
    if (terms.every((term) => typeof term.of === "number")) {
      const response = new Array<number>(this.goods).fill(0);
      for (let i = 0; i < terms.length; i++) response[terms[i].of as number] = responses[i];
      return { response };
    }
    const total = sum(responses);
    const substitution = new Substitution(this.goods);
    for (const [i, term] of terms.entries()) {
      substitution.addPart(term.of, amounts[i], responses[i], total && responses[i] / total);
    }
    substitution.addGroup(0, -total);
    return { matrix: substitution.matrix };
  }

  /** The logarithm of the multiplier that reaches the target, or else `ceiling`. */
  private solve(target: number, tilt: number, ceiling: number): number {
    const { terms } = this;
    let at = ceiling;
    let softest = Infinity;
    let highest = 0;
    for (let i = 0; i < terms.length; i++) {
      const { stiffness, start, rate } = terms[i];
      if (stiffness === 0 || !Number.isFinite(entries[i])) continue;
      softest = Math.min(softest, stiffness);
      highest = Math.max(highest, entries[i] + stiffness * Math.max(start, tilt && -tilt / rate));
    }
    if (at === Infinity) at = highest;

    let [below, above, stride] = [-Infinity, ceiling, 1];
    for (let step = 1; ; step++) {
      this.evaluate(at, tilt);
      const gap = target - this.total;
      if (gap > 0) below = at;
      else above = at;
      if (below >= ceiling || step === MOST_STEPS || (this.slope === 0 && gap <= 0 && at < 0))
        return at;
      // The sum is taken for a + b·e^(rate·m), which is exact while its terms are of one kind.
      const plain = gap / this.slope;
      const rate = this.bend / this.slope;
      const move = Math.abs(rate * plain) > LAST_STEP ? Math.log1p(rate * plain) / rate : plain;
      const isShort = Math.abs(move) <= LAST_STEP * Math.min(softest, 1);
      // A term that is about to stop being bought can be a small move and still much of the gap.
      const allowed = (isShort ? (this.noise / ROUNDING) * LAST_STEP : 0) + this.noise;
      if ((Math.abs(gap) <= allowed && allowed < Infinity) || at + move === at) return at;
      let next = at + move;
      if (!(next > below && next < above) || (step > PATIENCE && step % 2 === 0)) {
        next = above - below < Infinity ? (below + above) / 2 : at + (gap > 0 ? stride : -stride);
        stride *= 2;
      }
      if (next === below || next === above) return at;
      at = next;
    }
  }

  /** Sets the positions, and the sums above, for the logarithm of a multiplier. */
  private evaluate(multiplier: number, tilt: number): void {
    const { terms, weights } = this;
    let [total, slope, bend, noise] = [0, 0, 0, 0];
    for (let i = 0; i < terms.length; i++) {
      const { stiffness, start, rate } = terms[i];
      if (stiffness === 0) continue;
      positions[i] = (multiplier - entries[i]) / stiffness;
      const position = Math.max(positions[i], start);
      const height = this.height(i, position, tilt);
      total += height;
      noise += Math.abs(height);
      if (!(positions[i] >= start && position < Infinity)) continue;
      const size = Math.abs(
        this.fades || terms[i].isOffset ? height + Math.sign(rate) * weights[i] : height,
      );
      const rise = rate === 0 ? weights[i] : Math.abs(rate) * size;
      slope += rise / stiffness;
      bend += (rise * rate) / (stiffness * stiffness);
      noise += rise * Math.abs(position);
    }
    this.total = total;
    this.slope = slope;
    this.bend = bend;
    this.noise = ROUNDING * noise;
  }

  /** A term's value. `tilt` scales the whole sum by its exponential. */
  private height(i: number, position: number, tilt: number): number {
    const term = this.terms[i];
    if (term.rate === 0) return this.weights[i] * position;
    const exponent = term.rate * position + tilt;
    const power = this.fades || term.isOffset ? Math.expm1(exponent) : Math.exp(exponent);
    return term.rate > 0 ? this.weights[i] * power : -this.weights[i] * power;
  }
}
