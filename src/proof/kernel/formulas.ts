import { Algebra } from "../../expression/algebra.js";
import { dictionaryOf } from "../../expression/names.js";
import type { Peak } from "../../expression/peaks.js";
import { isAffine } from "../../expression/quadratic.js";
import { provePreferences } from "../../expression/shape.js";
import { simplify } from "../../expression/simplify.js";
import { type Arithmetic as Constants, fallingGoods, goodsIn } from "../../expression/tree.js";
import { InputError } from "../../input/error.js";
import type { UtilityData } from "../../json/schema.js";
import { valueAt } from "./as-written.js";
import { functionsOf, lazily } from "./decide.js";
import { FRACTIONS, FractionInterval } from "./fractions.js";
import type { UtilityModel } from "./preferences.js";
import { type Arithmetic, attempt, type Real, type Written } from "./real.js";
import { neverFalls } from "./rises.js";
import { calculate } from "./text.js";

/** Enough to tell any two floating-point numbers apart. */
const FLOAT_DIGITS = 17;

/** The shape rules work in fractions, so that 0.1 + 0.2 + 0.7 is 1. Lowest terms keep a factorisation short. */
const CONSTANTS: Constants<Real> = {
  zero: FRACTIONS.zero,
  one: FRACTIONS.one,
  numeral: FRACTIONS.of,
  add: (a, b) => a.plus(b),
  subtract: (a, b) => a.minus(b),
  multiply: (a, b) => (a.times(b) as FractionInterval).reduced(),
  divide: (a, b) => (a.over(b) as FractionInterval).reduced(),
  power: (base, exponent) => functionsOf(FRACTIONS).power(base, exponent),
  log: (a) => functionsOf(FRACTIONS).log(a),
  exp: (a) => functionsOf(FRACTIONS).exp(a),
  sign: (a) => attempt(() => Number(a.isPositive()) - Number(a.isNegative())) ?? Number.NaN,
};

export function readFormula(
  data: Extract<UtilityData<Written>, { family: "formula" }>,
  goods: string[] | number,
): UtilityModel {
  const source = { text: data.formula, path: "formula" };
  const given = Object.entries(data.parameters ?? {});
  const parameters = new Map(given.map(([name, value]) => [name, FRACTIONS.of(value)]));
  const names = { goods, parameters };
  const simplified = attempt(() => simplify(source, names, CONSTANTS));
  if (!simplified) {
    const problem = "has a constant that is too large to work with. Change the units.";
    throw new InputError("too-large", "formula", problem);
  }
  const { syntax, tree } = simplified;
  const preferences = attempt(() => provePreferences(tree, CONSTANTS));
  const falls = !!preferences && fallingGoods(preferences).length > 0;
  const peaks = lazily((numbers) => converted(simplified.peaks, numbers));
  const { lookUp } = dictionaryOf(source, { goods, parameters: new Map(given) });
  let rises: boolean | undefined;
  return {
    minima: [],
    falls,
    discards: falls || simplified.peaks.length > 0,
    concave: preferences && lazily((numbers) => converted(preferences, numbers)),
    written: lazily((numbers) => converted(tree, numbers)),
    rises() {
      rises ??= !!attempt(() => neverFalls(tree, new Algebra(CONSTANTS)));
      return rises;
    },
    text(given, numbers) {
      const bundle = downToPeaks(given, peaks(numbers), numbers);
      const named = (name: string) => {
        const meaning = lookUp(name, syntax);
        return "index" in meaning ? (bundle as Real[])[meaning.index] : numbers.of(meaning.value);
      };
      return bundle && calculate(syntax, named, numbers);
    },
  };
}

/** What is kept of a bundle, unless it is past the peak of an amount that is not linear. */
function downToPeaks(bundle: Real[], peaks: Peak<Real>[], numbers: Arithmetic): Real[] | undefined {
  const kept = bundle.slice();
  for (const { of, peak } of peaks) {
    const amount = valueAt(of, bundle, numbers) as Real;
    if (peak.isClearOf(amount)) continue;
    if (!isAffine(of)) return undefined;
    for (const j of goodsIn(of)) kept[j] = bundle[j].times(peak.over(amount).min(numbers.one));
  }
  return kept;
}

/** A copy of a tree, with each constant enclosed in another arithmetic. */
function converted<T>(part: T, numbers: Arithmetic): T {
  if (numbers === FRACTIONS || typeof part !== "object" || part === null) return part;
  if (part instanceof FractionInterval) {
    const [lower, upper] = [part.roundedDown(FLOAT_DIGITS), part.roundedUp(FLOAT_DIGITS)];
    return numbers.of(lower).upTo(numbers.of(upper)) as T;
  }
  if (Array.isArray(part)) return part.map((entry) => converted(entry, numbers)) as T;
  const entries = Object.entries(part).map(([key, entry]) => [key, converted(entry, numbers)]);
  return Object.fromEntries(entries);
}
