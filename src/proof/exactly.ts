import { Fraction } from "../exact/fraction.js";
import { toIntegers } from "../exact/rational.js";
import { Simplex } from "../exact/simplex.js";
import { type FractionInterval, ratioOf } from "./kernel/fractions.js";
import type { Real, Written } from "./kernel/real.js";

/** A number of the kernel's exact arithmetic, or the lower end of an inexact one. */
export function fractionOf(real: Real): Fraction {
  const { n, d } = (real as FractionInterval).lower;
  return new Fraction(n, d);
}

export function parseFraction(written: Written): Fraction {
  const { n, d } = ratioOf(written);
  return new Fraction(n, d);
}

export function writeFraction(fraction: Fraction): Written {
  const text = fraction.toFraction();
  return Number.isSafeInteger(Number(text)) ? Number(text) : text;
}

/** The bundles z with slopes·z ≥ bound. */
export interface Row {
  slopes: Fraction[];
  bound: Fraction;
}

/** The cheapest bundle that meets every row, and the rows' multipliers, which prove it cheapest. */
export function cheapestWithin(rows: Row[], prices: Fraction[]) {
  const scaled = rows.map(({ slopes, bound }) => toIntegers([...slopes, bound]));
  const limits = toIntegers(prices);
  const dual = new Simplex(scaled.map(({ numerators }) => numerators[prices.length]));
  for (const [j, limit] of limits.numerators.entries()) {
    dual.add(
      scaled.map(({ numerators }) => numerators[j]),
      limit,
    );
  }
  dual.solve();
  const unit = dual.determinant * limits.denominator;
  return {
    cost: new Fraction(dual.value(), unit),
    bundle: dual.multipliers().map((amount) => new Fraction(amount, dual.determinant)),
    multipliers: dual.solution().map((m, k) => new Fraction(m * scaled[k].denominator, unit)),
  };
}

export function totalOf(fractions: Fraction[]): Fraction {
  return fractions.reduce((all, fraction) => all.add(fraction), new Fraction(0));
}

/** Non-negative weights, scaled to add up to 1. */
export function sharesOf(weights: Fraction[]): Fraction[] {
  const total = totalOf(weights);
  return weights.map((weight) => weight.div(total));
}

export function dotOf(slopes: Fraction[], bundle: Fraction[]): Fraction {
  return totalOf(slopes.map((slope, j) => slope.mul(bundle[j])));
}
