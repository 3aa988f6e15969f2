import { basesOf, constantsOf, effectsOf } from "../../expression/algebra.js";
import type { Names } from "../../expression/names.js";
import type { Peak } from "../../expression/peaks.js";
import { provePreferences, ShapeRules } from "../../expression/shape.js";
import { simplify } from "../../expression/simplify.js";
import { fault, type Source } from "../../expression/source.js";
import {
  type Concave,
  childrenOf,
  type Expression,
  fallingGoods,
  type Preferences,
} from "../../expression/tree.js";
import { unenforced } from "../level.js";
import { maySaturate } from "../saturation.js";
import { type Parameter, Tape } from "./constants.js";

export type Goods = Names<number>["goods"];

/** What is known of a formula, for all parameters that give its tape the same signs. */
export interface Analysis {
  source: Source;
  goods: Goods;
  /** The parameters' names, in the order of their values. */
  names: string[];
  /** The constants in the trees below are steps of this tape. */
  tape: Tape;
  tree: Expression<number>;
  peaks: Peak<number>[];
  /** If the shape is proved: the goods of which more may be worse, apart from those with `peaks`. */
  falling: number[];
  /** The bases that some bundle might make negative. */
  bases: Expression<number>[];
  /** If the shape is proved. Needs that the level itself enforces are left out. */
  preferences: Preferences<number> | undefined;
  /** The formula's own value, if that is proved concave. */
  concave: Concave<number> | undefined;
  isPiecewiseLinear: boolean;
  /** Whether a term of the level may be at its top, and hide the digits of the rest. */
  maySaturate: boolean;
  /** Where the shape is not proved, the part that stopped the rules. */
  suspect: Expression<number> | undefined;
}

/** This many formulas are remembered, and for each this many analyses. */
const MOST_KEPT = 32;

const kept = new Map<string, Analysis[]>();

/** A formula's analysis and its constants. The work is done once for all consumers who allow it. */
export function analyse(text: string, goods: Goods, names: string[], parameters: Parameter[]) {
  const earlier = kept.get(text) ?? [];
  for (const analysis of earlier) {
    const fits = areSame(analysis.goods, goods) && areSame(analysis.names, names);
    const constants = fits && analysis.tape.replay(parameters);
    if (constants) return { analysis, constants };
  }
  const analysis = analyseAfresh({ text, path: "formula" }, goods, names, new Tape(parameters));
  kept.set(text, [analysis, ...earlier.slice(0, MOST_KEPT - 1)]);
  if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value as string);
  return { analysis, constants: analysis.tape.replay(parameters) as number[] };
}

function analyseAfresh(source: Source, goods: Goods, names: string[], tape: Tape): Analysis {
  const parameters = new Map(names.map((name, place) => [name, tape.parameter(place)]));
  const { tree, peaks } = simplify(source, { goods, parameters }, tape);
  checkRange(source, tree, tape);
  const rules = new ShapeRules(tape);
  const proved = provePreferences(tree, tape);
  const falling = proved ? fallingGoods(proved) : [];
  return {
    source,
    goods,
    names,
    tape,
    tree,
    peaks,
    falling,
    bases: basesOf(tree).filter((base) => !rules.isNonNegative(base)),
    preferences: proved && { ...proved, needs: unenforced(proved.level, proved.needs) },
    concave: proved && rules.concave(tree, 1),
    isPiecewiseLinear: isPiecewiseLinear(tree),
    maySaturate: !!proved && falling.length === 0 && maySaturate(proved.level),
    suspect: proved ? undefined : suspectIn(tree, 1, rules),
  };
}

/** Refuses a constant that overflows or underflows. */
function checkRange(source: Source, node: Expression<number>, tape: Tape): void {
  if (constantsOf(node).some((step) => tape.isOutOfRange(step))) {
    throw fault(
      source,
      node,
      "out-of-range",
      "has a constant beyond floating point. Change the units.",
    );
  }
  for (const child of childrenOf(node)) checkRange(source, child, tape);
}

/** The innermost part whose order is not proved, or in it the first that is not concave. */
function suspectIn(
  node: Expression<number>,
  side: number,
  rules: ShapeRules<number>,
): Expression<number> {
  const effects = effectsOf(node, rules);
  const parts = childrenOf(node).map((of, i) => ({ of, way: side * effects[i] }));
  const inner = parts.find(({ of, way }) => way !== 0 && !rules.ordinal(of, way));
  if (inner) return suspectIn(inner.of, inner.way, rules);
  if (node.kind !== "sum") return node;
  return parts.find(({ of, way }) => way !== 0 && !rules.concave(of, way))?.of ?? node;
}

function isPiecewiseLinear(node: Expression<number>): boolean {
  return (
    ["good", "sum", "min", "max", "abs"].includes(node.kind) &&
    childrenOf(node).every(isPiecewiseLinear)
  );
}

function areSame(a: Goods, b: Goods): boolean {
  if (typeof a === "number" || typeof b === "number") return a === b;
  return a.length === b.length && a.every((name, j) => name === b[j]);
}
