import { InputError } from "../../input/error.js";
import { readList } from "../../input/read.js";
import { show } from "../../input/text.js";
import type { UtilityData } from "../../json/schema.js";
import type { Tree } from "./concave.js";
import type { UtilityModel } from "./preferences.js";
import { type Arithmetic, type Real, sumOf, type Written } from "./real.js";
import { compare, isPositive, readAmount, readAmounts, readSomeAmounts } from "./written.js";

type Family = Exclude<UtilityData<Written>, { family: "formula" }>;
type Segment = { slope: Written; length?: Written | undefined };

/** Each built-in family as a formula, once its parameters are known to be in range. */
export function readFamily(data: Family, goods: number): UtilityModel {
  switch (data.family) {
    case "linear": {
      const weights = readAmounts(data.weights, "weights", goods);
      return model((numbers) => affine(weights, 0, numbers));
    }
    case "cobbDouglas":
      return powerMean(data.weights, goods, ({ zero }) => zero);
    case "ces":
      return readCes(data, goods);
    case "sqrtShifted":
    case "additiveCes": {
      // Σa(x + θ)^ρ is an increasing transform of the power mean of x + θ.
      const rho = data.family === "additiveCes" ? data.rho : 0.5;
      if (!isPositive(rho) || compare(rho, 1) >= 0) {
        const problem = `is ${show(rho)}. Give a number strictly between 0 and 1.`;
        throw new InputError("out-of-range", "rho", problem);
      }
      const shift = readAmount(data.shift ?? 0, "shift");
      return powerMean(data.weights, goods, ({ of }) => of(rho), shift);
    }
    case "leontief":
      return leontief(readSomeAmounts(data.requirements, "requirements", goods));
    case "plc": {
      const pieces = Array.from(readList(data.pieces, "pieces"), ({ slopes, intercept }, k) => ({
        slopes: readAmounts(slopes, `pieces[${k}].slopes`, goods),
        intercept: intercept ?? 0,
      }));
      const branches = (numbers: Arithmetic) =>
        pieces.map(({ slopes, intercept }) => affine(slopes, intercept, numbers));
      return model((numbers) => ({ kind: "min", branches: branches(numbers) }), [pieces.length]);
    }
    case "separablePlc": {
      const lists = Array.from(readList(data.segments, "segments", goods), readSegments);
      const terms = (numbers: Arithmetic) =>
        lists.map((segments, j) => ({ weight: numbers.one, of: kinked(segments, j, numbers) }));
      return model(
        (numbers) => ({ kind: "sum", constant: numbers.zero, terms: terms(numbers) }),
        lists.map(({ length }) => length),
      );
    }
  }
}

function readCes(data: Extract<Family, { family: "ces" }>, goods: number): UtilityModel {
  const { weights, rho } = data;
  if (rho === undefined) {
    const sigma = readAmount(data.elasticity, "elasticity");
    if (isPositive(sigma)) {
      return powerMean(weights, goods, ({ of, one }) => of(sigma).minus(one).over(of(sigma)));
    }
    return leontief(readSomeAmounts(weights, "weights", goods).map((a) => (isPositive(a) ? 1 : 0)));
  }
  const order = compare(rho, 1);
  if (order < 0) return powerMean(weights, goods, ({ of }) => of(rho));
  if (order === 0) {
    return readFamily(
      { family: "linear", weights: readSomeAmounts(weights, "weights", goods) },
      goods,
    );
  }
  throw new InputError(
    "not-concave",
    "rho",
    `is ${show(rho)}, which is not concave. Give at most 1.`,
  );
}

function model(level: (numbers: Arithmetic) => Tree, minima: number[] = []): UtilityModel {
  return { minima, concave: (numbers) => ({ level: level(numbers), needs: [] }) };
}

function powerMean(
  given: Written[],
  goods: number,
  exponent: (numbers: Arithmetic) => Real,
  shift: Written = 0,
): UtilityModel {
  const weights = readSomeAmounts(given, "weights", goods);
  return model((numbers) => {
    const wanted = termsOf(weights, numbers);
    const total = sumOf(wanted.map(({ weight }) => weight));
    const terms = wanted.map(({ weight, of }) => ({
      weight: weight.over(total),
      of: shift === 0 ? of : line(numbers.one, of, numbers.of(shift)),
    }));
    return { kind: "mean", exponent: exponent(numbers), terms };
  });
}

/** The least xⱼ/rⱼ over the goods with rⱼ > 0. */
function leontief(requirements: Written[]): UtilityModel {
  const branches = (numbers: Arithmetic) =>
    termsOf(requirements, numbers).map(({ weight, of }) =>
      line(numbers.one.over(weight), of, numbers.zero),
    );
  return model(
    (numbers) => ({ kind: "min", branches: branches(numbers) }),
    [requirements.filter(isPositive).length],
  );
}

/** One good's segments, ending in one that is endless: a flat one, if the last has a length. */
export function readSegments(segments: Segment[], good: number): Segment[] {
  for (const [k, { slope, length }] of segments.entries()) {
    const path = `segments[${good}][${k}]`;
    readAmount(slope, `${path}.slope`);
    if (length !== undefined || k < segments.length - 1) readAmount(length, `${path}.length`);
    if (k > 0 && compare(slope, segments[k - 1].slope) > 0) {
      const problem = "is above the one before it, which is not concave. List falling slopes.";
      throw new InputError("not-concave", `${path}.slope`, problem);
    }
  }
  const endless = segments.length > 0 && segments[segments.length - 1].length === undefined;
  return endless ? segments : [...segments, { slope: 0 }];
}

/** The slopes fall, so the function is the least of the lines through its segments. */
function kinked(segments: Segment[], index: number, numbers: Arithmetic): Tree {
  let [start, height] = [numbers.zero, numbers.zero];
  const branches = segments.map((segment): Tree => {
    const [slope, length] = [numbers.of(segment.slope), numbers.of(segment.length ?? 0)];
    const constant = height.minus(slope.times(start));
    [start, height] = [start.plus(length), height.plus(slope.times(length))];
    if (isPositive(segment.slope)) return line(slope, { kind: "good", index }, constant);
    return { kind: "sum", constant, terms: [] };
  });
  return { kind: "min", branches };
}

function affine(slopes: Written[], intercept: Written, numbers: Arithmetic): Tree {
  return { kind: "sum", constant: numbers.of(intercept), terms: termsOf(slopes, numbers) };
}

function line(weight: Real, of: Tree, constant: Real): Tree {
  return { kind: "sum", constant, terms: [{ weight, of }] };
}

/** The goods with a positive weight. */
function termsOf(weights: Written[], numbers: Arithmetic): { weight: Real; of: Tree }[] {
  const terms: { weight: Real; of: Tree }[] = [];
  for (const [index, weight] of weights.entries()) {
    if (isPositive(weight)) terms.push({ weight: numbers.of(weight), of: { kind: "good", index } });
  }
  return terms;
}
