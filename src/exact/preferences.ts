import { InputError } from "../input/error.js";
import { readList } from "../input/read.js";
import type { UtilityData } from "../json/schema.js";
import { Fraction } from "./fraction.js";
import { brief, integerDot, nonNegative, toIntegers } from "./rational.js";
import { Simplex } from "./simplex.js";

/**
 * The bundles at or above a level, as a linear program in integers. An activity buys one good, and
 * non-negative amounts of the activities must meet every row: Σ coefficient·amount ≥ need.
 */
export interface Cover {
  goodOf: number[];
  rows: { terms: [activity: number, coefficient: bigint][]; need: bigint }[];
  /** Claims the cheapest amounts, and the rows' multipliers, over one denominator. */
  propose(prices: bigint[]): { amounts: bigint[]; multipliers: bigint[]; denominator: bigint };
}

export interface Preferences {
  value(bundle: readonly Fraction[]): Fraction;
  /** The highest value, if there is one. */
  cap?: Fraction;
  cover(level: Fraction): Cover;
}

interface Piece {
  slopes: Fraction[];
  intercept: Fraction;
}

interface Step {
  good: number;
  slope: Fraction;
  start: Fraction;
  length?: Fraction;
}

export function readPreferences(data: UtilityData<Fraction>, goods: number): Preferences {
  const zero = new Fraction(0);
  switch (data.family) {
    case "linear":
      return leastOf([{ slopes: readAmounts(data.weights, "weights", goods), intercept: zero }]);
    case "leontief": {
      const pieces = readAmounts(data.requirements, "requirements", goods).flatMap(
        (needed, j, all) =>
          needed.n
            ? [{ slopes: all.map((_, k) => (k === j ? needed.inverse() : zero)), intercept: zero }]
            : [],
      );
      if (pieces.length > 0) return leastOf(pieces);
      throw new InputError(
        "out-of-range",
        "requirements",
        "are all 0. Make at least one positive.",
      );
    }
    case "plc":
      return leastOf(
        Array.from(readList(data.pieces, "pieces"), ({ slopes, intercept = zero }, k) => ({
          slopes: readAmounts(slopes, `pieces[${k}].slopes`, goods),
          intercept,
        })),
      );
    case "separablePlc":
      return sumOf(Array.from(readList(data.segments, "segments", goods), readSteps).flat());
    default: {
      const remedy = "Use linear, leontief, plc or separablePlc, or the floating-point test.";
      const problem = `"${data.family}" is smooth, so its smallest ε need not be a fraction.`;
      throw new InputError("unsupported", "family", `${problem} ${remedy}`);
    }
  }
}

export function readAmounts(vector: Fraction[], path: string, goods: number): Fraction[] {
  return Array.from(readList(vector, path, goods), (entry, j) =>
    nonNegative(entry, `${path}[${j}]`),
  );
}

function readSteps(segments: { slope: Fraction; length?: Fraction }[], good: number): Step[] {
  let start = new Fraction(0);
  const steps = segments.map(({ slope, length }, k) => {
    const path = `segments[${good}][${k}]`;
    if (k > 0 && slope.gt(segments[k - 1].slope)) {
      const problem = `is ${brief(slope)}, above the one before it, which is not concave`;
      throw new InputError("not-concave", `${path}.slope`, `${problem}. List falling slopes.`);
    }
    if (!length && k < segments.length - 1) {
      throw new InputError(
        "missing",
        `${path}.length`,
        "is missing. Only the last may be endless.",
      );
    }
    const step = { good, slope: nonNegative(slope, `${path}.slope`), start, length };
    if (length) start = start.add(nonNegative(length, `${path}.length`));
    return step;
  });
  return steps.filter(({ slope }) => slope.n > 0n);
}

function leastOf(pieces: Piece[]): Preferences {
  const flat = pieces.filter(({ slopes }) => slopes.every(({ n }) => n === 0n));
  const scaled = pieces.map(({ slopes, intercept }) => toIntegers([...slopes, intercept]));
  return {
    value(bundle) {
      const point = toIntegers([...bundle, new Fraction(1)]);
      const heights = scaled.map(({ numerators, denominator }) => {
        const height = integerDot(numerators, point.numerators);
        return new Fraction(height, denominator * point.denominator);
      });
      return least(heights);
    },
    cap: flat.length > 0 ? least(flat.map(({ intercept }) => intercept)) : undefined,
    cover(level) {
      const rows = pieces.map(({ slopes, intercept }) => {
        const [need, ...entries] = toIntegers([level.sub(intercept), ...slopes]).numerators;
        return { need, entries };
      });
      return {
        goodOf: pieces[0].slopes.map((_, j) => j),
        rows: rows.map(({ need, entries }) => ({ need, terms: [...entries.entries()] })),
        propose(prices) {
          // The dual program starts feasible, and its own multipliers are the bundle.
          const dual = new Simplex(rows.map(({ need }) => need));
          for (const [j, price] of prices.entries())
            dual.add(
              rows.map(({ entries }) => entries[j]),
              price,
            );
          dual.solve();
          return {
            amounts: dual.multipliers(),
            multipliers: dual.solution(),
            denominator: dual.determinant,
          };
        },
      };
    },
  };
}

function sumOf(steps: Step[]): Preferences {
  const zero = new Fraction(0);
  const total = (amountOf: (step: Step) => Fraction) =>
    steps.reduce((all, step) => all.add(step.slope.mul(amountOf(step))), zero);
  return {
    value: (bundle) =>
      total(({ good, start, length }) => {
        const beyond = bundle[good].sub(start);
        return beyond.lte(0) ? zero : least([beyond, length ?? beyond]);
      }),
    cap: steps.every(({ length }) => length) ? total(({ length = zero }) => length) : undefined,
    cover(level) {
      const [need, ...slopes] = toIntegers([level, ...steps.map(({ slope }) => slope)]).numerators;
      const { numerators: lengths, denominator: unit } = toIntegers(
        steps.map(({ length = zero }) => length),
      );
      // Each segment is an activity. An endless one gets an empty row, to keep the places aligned.
      const limits = steps.map(({ length }, s): Cover["rows"][number] =>
        length ? { terms: [[s, -unit]], need: -lengths[s] } : { terms: [], need: 0n },
      );
      return {
        goodOf: steps.map(({ good }) => good),
        rows: [...limits, { terms: [...slopes.entries()], need }],
        propose(prices) {
          const cheaper = (s: number, t: number) =>
            prices[steps[s].good] * slopes[t] - prices[steps[t].good] * slopes[s];
          const amounts = steps.map(() => 0n);
          const multipliers = [...amounts, 0n];
          const order = steps.map((_, s) => s).sort((s, t) => Math.sign(Number(cheaper(s, t))));
          let left = need * unit;
          for (const [bought, last] of order.entries()) {
            if (steps[last].length && slopes[last] * lengths[last] < left) {
              left -= slopes[last] * lengths[last];
              continue;
            }
            for (const s of order.slice(0, bought)) {
              amounts[s] = lengths[s] * slopes[last];
              multipliers[s] = cheaper(last, s);
            }
            amounts[last] = left;
            multipliers[steps.length] = prices[steps[last].good] * unit;
            return { amounts, multipliers, denominator: slopes[last] * unit };
          }
          return { amounts, multipliers, denominator: 1n };
        },
      };
    },
  };
}

function least(values: Fraction[]): Fraction {
  return values.reduce((a, b) => (b.lt(a) ? b : a));
}
