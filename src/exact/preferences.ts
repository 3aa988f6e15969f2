import { InputError } from "../input/error.js";
import { readList } from "../input/read.js";
import type { UtilityData } from "../json/schema.js";
import type { Preferences } from "./cover.js";
import { readFormula } from "./formula.js";
import { Fraction } from "./fraction.js";
import { brief, nonNegative, readAmounts } from "./numbers.js";
import { leastOf } from "./pieces.js";
import { type Segment, segmentsOf } from "./segments.js";
import { type Step, sumOf } from "./separable.js";

export interface ExactUtilityModel {
  preferences: Preferences;
  /** The same preferences as the floating-point search is to see them: as a family, if they are one. */
  data: UtilityData<Fraction>;
  /** Whether a bundle is in the consumption set, if that is not every bundle. */
  admits?(bundle: readonly Fraction[]): boolean;
}

/** `goods` are the goods' names, or their number. */
export function readUtility(
  data: UtilityData<Fraction>,
  goods: readonly string[] | number,
): ExactUtilityModel {
  const count = typeof goods === "number" ? goods : goods.length;
  if (data.family !== "formula") return { preferences: readFamily(data, count), data };

  const { pieces, admits } = readFormula(data, goods);
  if (pieces.every(({ minima }) => minima.length === 0)) {
    const plain = pieces.map(({ slopes, intercept }) => ({ slopes, intercept }));
    return { preferences: leastOf(pieces), data: { family: "plc", pieces: plain }, admits };
  }
  const segments = pieces.length === 1 ? segmentsOf(pieces[0]) : undefined;
  if (!segments) return { preferences: leastOf(pieces), data, admits };
  const separable = { family: "separablePlc", segments } as const;
  return { preferences: readFamily(separable, count), data: separable, admits };
}

function readFamily(data: UtilityData<Fraction>, goods: number): Preferences {
  switch (data.family) {
    case "linear":
      return substitutes(readAmounts(data.weights, "weights", goods));
    case "leontief":
      return complements(readAmounts(data.requirements, "requirements", goods), "requirements");
    case "plc":
      return leastOf(
        Array.from(readList(data.pieces, "pieces"), ({ slopes, intercept }, k) => ({
          slopes: readAmounts(slopes, `pieces[${k}].slopes`, goods),
          intercept: intercept ?? new Fraction(0),
          minima: [],
        })),
      );
    case "separablePlc":
      return sumOf(Array.from(readList(data.segments, "segments", goods), readSteps).flat());
    case "ces": {
      const weights = readAmounts(data.weights, "weights", goods);
      if (weights.every(({ n }) => n === 0n)) throw allZero("weights");
      if (data.rho?.equals(1)) return substitutes(weights);
      if (data.elasticity && nonNegative(data.elasticity, "elasticity").n === 0n) {
        const needed = weights.map(({ n }) => new Fraction(n > 0n ? 1 : 0));
        return complements(needed, "weights");
      }
    }
  }
  const problem = `"${data.family}" is smooth, so its smallest ε need not be a fraction.`;
  const remedy =
    "Use linear, leontief, plc, separablePlc, a piecewise-linear formula, or ces with an " +
    "elasticity of 0 or Infinity. The floating-point test takes every utility.";
  throw new InputError("unsupported", "family", `${problem} ${remedy}`);
}

function substitutes(slopes: Fraction[]): Preferences {
  return leastOf([{ slopes, intercept: new Fraction(0), minima: [] }]);
}

function complements(requirements: Fraction[], path: string): Preferences {
  const zero = new Fraction(0);
  const pieces = requirements.flatMap((needed, j) => {
    if (needed.n === 0n) return [];
    const slopes = requirements.map((_, k) => (k === j ? needed.inverse() : zero));
    return { slopes, intercept: zero, minima: [] };
  });
  if (pieces.length > 0) return leastOf(pieces);
  throw allZero(path);
}

function allZero(path: string): InputError {
  return new InputError("out-of-range", path, "are all 0. Make at least one positive.");
}

function readSteps(segments: Segment[], good: number): Step[] {
  let start = new Fraction(0);
  const steps = segments.map(({ slope, length }, k) => {
    const path = `segments[${good}][${k}]`;
    if (k > 0 && slope.gt(segments[k - 1].slope)) {
      const problem = `is ${brief(slope)}, which is above the slope before it, so the utility is not concave`;
      throw new InputError(
        "not-concave",
        `${path}.slope`,
        `${problem}. List the slopes from the highest down.`,
      );
    }
    if (!length && k < segments.length - 1) {
      throw new InputError(
        "missing",
        `${path}.length`,
        "is missing. Only the last segment of a good may be endless.",
      );
    }
    const step = { good, slope: nonNegative(slope, `${path}.slope`), start, length };
    if (length) start = start.add(nonNegative(length, `${path}.length`));
    return step;
  });
  return steps.filter(({ slope }) => slope.n > 0n);
}
