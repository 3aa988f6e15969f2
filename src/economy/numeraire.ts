import { InputError } from "../input/error.js";
import { isList, readVector } from "../input/read.js";
import { show, suggest } from "../input/text.js";
import { axis, dot, scaled, type Vector } from "../numeric/vector.js";
import type { Numeraire } from "./economy.js";
import { checkScale, type Market } from "./market.js";

const PATH = "options.numeraire";

/** The bundle that is worth 1. Some of its amounts may be 0. */
export function readNumeraire(market: Market, numeraire: Numeraire | undefined): number[] {
  const { supply, goods, money } = market;
  if (numeraire === undefined) return supply.map((total) => (money ? total / money : 1));
  if (numeraire === "total") return supply;
  if (typeof numeraire === "string") return axis(goods, numeraireGood(market, numeraire));
  if (!isList(numeraire)) throw notANumeraire(numeraire);
  const bundle = readVector(numeraire, PATH, "non-negative", goods);
  if (bundle.every((amount) => amount === 0)) throw emptyNumeraire();
  return bundle.map((amount, j) => amount && checkScale(amount, `${PATH}[${j}]`, "the amount"));
}

/** The good with a name. Goods without names are x1, x2 and so on, or x, y and z, as in formulas. */
export function numeraireGood(market: Pick<Market, "goods" | "goodNames">, name: string): number {
  const { goods, goodNames } = market;
  const names = Array.from({ length: goods }, (_, j) => goodNames?.[j].normalize() ?? `x${j + 1}`);
  const wanted = name.normalize();
  if (names.indexOf(wanted) !== names.lastIndexOf(wanted)) {
    const problem = `is ${show(name)}, and two goods have that name. Rename one of them.`;
    throw new InputError("out-of-range", PATH, problem);
  }
  const letters = goodNames || goods > 3 ? [] : ["x", "y", "z"].slice(0, goods);
  const good = Math.max(names.indexOf(wanted), letters.indexOf(wanted));
  if (good >= 0) return good;
  const problem = `is ${show(name)}, which is neither "total" nor the name of a good.`;
  throw new InputError("wrong-type", PATH, `${problem} ${suggest(name, ["total", ...names])}`);
}

export function notANumeraire(value: unknown): InputError {
  const remedy = 'Give "total", the name of a good, or a list with an amount of each good.';
  return new InputError("wrong-type", PATH, `is ${show(value)}. ${remedy}`);
}

export function emptyNumeraire(): InputError {
  return new InputError("out-of-range", PATH, "has none of any good. Make one amount positive.");
}

/** Prices, validated and scaled so that the numeraire is worth 1. */
export function readPrices(prices: Vector, numeraire: number[], path = "prices"): number[] {
  const copy = readVector(prices, path, "non-negative", numeraire.length);
  const largest = Math.max(...copy);
  if (largest === 0) throw new InputError("out-of-range", path, "are all 0. Make one positive.");
  // Prices that are scaled already keep every bit, so a result can be checked to its last digit.
  if (Math.abs(dot(copy, numeraire) - 1) <= copy.length * Number.EPSILON) return copy;
  const tame = copy.map((price) => price / largest);
  const factor = 1 / dot(tame, numeraire);
  if (factor < Infinity) return scaled(tame, factor);
  const problem = "make the numeraire free, so it cannot be worth 1. Choose another numeraire.";
  throw new InputError("out-of-range", path, problem);
}
