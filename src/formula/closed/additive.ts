import { norm, type Vector } from "../../numeric/vector.js";
import type { Utility } from "../../utilities/utility.js";
import { type Level, valueAt } from "../level.js";

/** weight·f(scale·x + shift) for one good x, where f is a logarithm, a power or an exponential. */
interface GoodTerm {
  good: number;
  slope(amount: number): number;
  /** Minus the second derivative, which falls as the amount rises. */
  bend(amount: number): number;
}

export type Additive = Utility & Required<Pick<Utility, "lipschitz" | "strongConcavity">>;

/** A sum of smooth one-good terms with bounded slopes, with the constants of the paper's theorem. */
export function additive(goods: number, level: Level): Additive | undefined {
  const summands = level.kind === "sum" ? level.terms : [{ weight: 1, of: level }];
  const terms = summands.map(({ weight, of }) => goodTerm(weight, of));
  if (!terms.every((term) => term !== undefined)) return undefined;
  const byGood = (measure: (term: GoodTerm) => number) => {
    const totals = new Array<number>(goods).fill(0);
    for (const term of terms) totals[term.good] += measure(term);
    return totals;
  };
  const lipschitz = norm(byGood((term) => term.slope(0)));
  if (!(lipschitz > 0 && lipschitz < Infinity)) return undefined;
  return {
    goods,
    lipschitz,
    cap: Infinity,
    value: (bundle: Vector) => valueAt(level, (j) => bundle[j]),
    gradient: (bundle: Vector) => byGood((term) => term.slope(bundle[term.good])),
    strongConcavity: (center, radius) =>
      byGood((term) => term.bend(center[term.good] + radius)).reduce((a, b) => Math.min(a, b)),
  };
}

/** The sum that a mean is an increasing transform of. */
export function asSum(level: Level): Level {
  if (level.kind !== "mean" && level.kind !== "softmin") return level;
  const wrap = (of: Level): Level => {
    if (level.kind === "softmin") return { kind: "exp", of };
    return level.exponent === 0
      ? { kind: "log", of }
      : { kind: "power", of, exponent: level.exponent };
  };
  return {
    kind: "sum",
    constant: 0,
    terms: level.terms.map(({ weight, of }) => ({ weight, of: wrap(of) })),
  };
}

function goodTerm(weight: number, node: Level): GoodTerm | undefined {
  if (node.kind === "good") return { good: node.index, slope: () => weight, bend: () => 0 };
  if (node.kind !== "log" && node.kind !== "power" && node.kind !== "exp") return undefined;
  const inner =
    node.of.kind === "sum" ? node.of : { constant: 0, terms: [{ weight: 1, of: node.of }] };
  if (inner.terms.length !== 1) return undefined;
  const [{ weight: scale, of }] = inner.terms;
  if (of.kind !== "good" || (node.kind !== "exp" && inner.constant <= 0)) return undefined;
  const exponent = node.kind === "power" ? node.exponent : 0;
  const at = (amount: number) => scale * amount + inner.constant;
  const slope = (amount: number) =>
    weight *
    scale *
    (node.kind === "exp"
      ? Math.exp(-at(amount))
      : (Math.abs(exponent) || 1) * at(amount) ** (exponent - 1));
  const bend = (amount: number) =>
    slope(amount) * scale * (node.kind === "exp" ? 1 : (1 - exponent) / at(amount));
  return { good: of.index, slope, bend };
}
