import { InputError } from "../input/error.js";
import { isList, readCount, readList, readObject, readText } from "../input/read.js";
import { show } from "../input/text.js";
import { readParameters, type Utility } from "../utilities/utility.js";
import { formulaFrom } from "./formula.js";
import { analyse, type Goods } from "./reading/analysis.js";
import { readValues } from "./reading/constants.js";

export interface FormulaParameters {
  /** The utility as one would write it, such as `"a*log(food - 2) + (1 - a)*log(wine)"`. */
  formula: string;
  /**
   * The goods' names, in the economy's order. Or their number: then they are `x1`, `x2`, …, and
   * also `x`, `y` and `z` for up to three.
   */
  goods: readonly string[] | number;
  /** The values of the formula's other names. A string such as `"1/3"` is read exactly. */
  parameters?: Readonly<Record<string, number | string>> | undefined;
}

export interface FormulaUtility extends Utility {
  /**
   * Whether the preferences are proved to be convex and monotone. If not, no bundles were found
   * that show otherwise, the formula is searched like an oracle, and results say `shapeAssumed`.
   */
  readonly shapeProved: boolean;
  gradient(bundle: ArrayLike<number>): number[];
}

/**
 * A utility written as a formula. It is read, never run as code, and is −∞ where a logarithm's
 * argument, a power's base or a factor is negative. A quadratic term is held flat past its peak.
 * Preferences that are not convex, or that a good hurts, are refused with bundles that show it.
 *
 * @example
 * formulaUtility({ formula: "money + a*log(1 + tea)", goods: ["money", "tea"], parameters: { a: 8 } })
 */
export function formulaUtility(given: FormulaParameters): FormulaUtility {
  if (typeof given !== "object" || given === null || isList(given)) {
    const example = '{ formula: "x*y", goods: ["x", "y"] }';
    throw new InputError(
      "wrong-type",
      "",
      `formulaUtility takes one object, such as ${example}, and got ${show(given)}.`,
    );
  }
  const { parameters = {} } = readParameters(given, ["formula", "goods", "parameters"]);
  const text = readText(given.formula, "formula");
  const goods = readGoods(given.goods);
  const names = Object.keys(readObject(parameters, "parameters"));
  const values = names.map((name) => parameters[name]);
  const { analysis, constants } = analyse(text, goods, names, readValues(names, values));
  return formulaFrom(analysis, values, constants);
}

/** The last list that was read, since an economy gives the same one for every consumer. */
let lastGoods: readonly string[] = [];

function readGoods(goods: Goods): Goods {
  if (typeof goods === "number") return readCount(goods, "goods");
  if (!isList(goods)) {
    const [code, is] =
      goods === undefined
        ? (["missing", "missing"] as const)
        : (["wrong-type", show(goods)] as const);
    throw new InputError(
      code,
      "goods",
      `is ${is}. Give the goods' names, such as ["x", "y"], or their number.`,
    );
  }
  const { length } = readList(goods, "goods");
  if (length === lastGoods.length && lastGoods.every((name, j) => name === goods[j]))
    return lastGoods;
  const seen = new Set<string>();
  lastGoods = Array.from(goods, (name, j) => {
    const normal = readText(name, `goods[${j}]`).normalize();
    if (seen.has(normal)) {
      throw new InputError(
        "out-of-range",
        `goods[${j}]`,
        `is ${show(name)} again. Give each good a name of its own.`,
      );
    }
    seen.add(normal);
    return name;
  });
  return lastGoods;
}
