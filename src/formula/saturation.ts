import { childrenOf, type Preferences } from "../expression/tree.js";
import type { Vector } from "../numeric/vector.js";
import { AT_CAP, type BuiltIn } from "../utilities/utility.js";
import { asSum } from "./closed/additive.js";
import { General } from "./general/general.js";
import { piecesOf, utilityFor } from "./least-cost.js";
import { constantLevel, constantOf, type Level, shifted, supremum, valueAt } from "./level.js";

/** A term within this share of its top is saturated, and hides others that are this small beside it. */
const MASKED = 1e-4;

/** Whether a node can be flat past some point: a bliss point, or a minimum under rising maps. */
function levelsOff(node: Level): boolean {
  return node.kind === "bliss" || isMinimum(node);
}

function isMinimum(node: Level): boolean {
  const children = childrenOf(node);
  return node.kind === "min" || (children.length === 1 && isMinimum(children[0]));
}

/** Whether a level adds up terms of which one may be saturated, or is a bliss point alone. */
export function maySaturate(level: Level): boolean {
  return "terms" in level ? level.terms.some(({ of }) => levelsOff(of)) : level.kind === "bliss";
}

/** A rising map of a minimum, as the minimum of the mapped branches. */
function asMinimum(node: Level): Level {
  if (node.kind === "min" || node.kind === "bliss" || !isMinimum(node)) return node;
  const wrap = (of: Level): Level => {
    const part = "terms" in node ? { ...node, terms: [{ ...node.terms[0], of }] } : { ...node, of };
    return constantOf(of) === undefined ? part : constantLevel(supremum(part));
  };
  return { kind: "min", branches: childrenOf(asMinimum(childrenOf(node)[0])).map(wrap) };
}

/**
 * A saturated term is a constant, which can swamp the digits of the rest, as in min(x, 1e9) + √y.
 * Near such a bundle the same preferences are measured with that term counted down from its top.
 */
export class Saturation {
  private readonly goods: number;
  private readonly needs: Level[];
  private readonly terms: { weight: number; of: Level; top: number }[];
  /** The form last made, and the terms that it counts from the top. */
  private last: { key: string; utility: BuiltIn } | undefined;

  constructor(goods: number, preferences: Preferences<number>) {
    const level = asSum(preferences.level);
    const terms = level.kind === "sum" ? level.terms : [{ weight: 1, of: level }];
    this.goods = goods;
    this.needs = preferences.needs;
    this.terms = terms.map(({ weight, of }) => {
      const top = levelsOff(of) ? supremum(of) : Infinity;
      return { weight, of: top < Infinity ? asMinimum(of) : of, top };
    });
  }

  /** The form that keeps its digits near a bundle, if the usual one does not. */
  near(bundle: Vector): BuiltIn | undefined {
    const { terms } = this;
    if (terms.every(({ top }) => top === Infinity)) return undefined;
    const amount = (good: number) => bundle[good];
    const values = terms.map(({ of }) => valueAt(of, amount));
    const within = (share: number) =>
      terms.map(({ top }, i) => top < Infinity && top - values[i] <= share * Math.abs(top));
    const saturated = within(MASKED);
    let [constant, rest] = [0, 0];
    for (const [i, { weight, top }] of terms.entries()) {
      if (saturated[i]) constant += weight * Math.abs(top);
      rest += weight * Math.abs(saturated[i] ? top - values[i] : values[i]);
    }
    if (!(rest < MASKED * constant)) return undefined;

    const key = saturated.join();
    const level: Level = {
      kind: "sum",
      constant: 0,
      terms: terms.map(({ weight, of, top }, i) => ({
        weight,
        of: saturated[i] ? fromTop(of, top) : of,
      })),
    };
    // A bundle that is short of every top by rounding alone stays satiated, on the usual scale.
    if (!within(AT_CAP).includes(false) && valueAt(level, amount) < 0) return undefined;
    if (this.last?.key !== key) this.last = { key, utility: this.solverFor(level) };
    return this.last.utility;
  }

  /** Pieces would add the terms' constants together again, so minima stay as constraints. */
  private solverFor(level: Level): BuiltIn {
    const preferences = { level, needs: this.needs };
    const isLinear = piecesOf(level, this.goods) !== undefined;
    return isLinear
      ? new General(this.goods, preferences)
      : utilityFor(this.goods, preferences, false);
  }
}

/** A minimum or a bliss point, less its top. With a peak of 0, a bliss point is −min(g, 0)². */
function fromTop(node: Level, top: number): Level {
  if (node.kind === "min")
    return { kind: "min", branches: node.branches.map((of) => shifted(of, -top)) };
  const reachesPeak = node.kind === "bliss" && supremum(node.of) >= node.peak;
  return reachesPeak ? { kind: "bliss", of: shifted(node.of, -node.peak), peak: 0 } : node;
}
