import { InputError } from "../input/error.js";
import { readCount, readFunction, readNumber, readObject } from "../input/read.js";
import { show, suggest } from "../input/text.js";
import { toArray, type Vector } from "../numeric/vector.js";
import type { Shape, Utility } from "./utility.js";

const SHAPES: readonly Shape[] = ["concave", "quasi-concave"];

/** A bundle of a known, small number of goods is a tuple, so that taking it apart gives numbers. */
type Bundle<Goods extends number, Amounts extends number[] = []> = number extends Goods
  ? number[]
  : Amounts["length"] extends Goods
    ? Amounts
    : Amounts["length"] extends 12
      ? number[]
      : Bundle<Goods, [...Amounts, number]>;

/** A function whose arguments are compared as loosely as a method's are. */
type Method<Arguments extends unknown[], Result> = { call(...given: Arguments): Result }["call"];

export interface OracleParameters<Goods extends number = number> {
  /** The number of goods. */
  goods: Goods;
  /** The utility of a bundle, which is never negative in any good. It may be −∞. */
  value(bundle: Bundle<Goods>): number;
  /** The marginal utilities; at a kink, any supergradient. Without it, differences are used. */
  gradient?: Method<[bundle: Bundle<Goods>], Vector> | undefined;
  /** `"concave"` by default. Answers that contradict it are refused. */
  shape?: Shape | undefined;
  /** For `kappaBoundFor`: a bound on the length of the gradient, everywhere. */
  lipschitz?: number | undefined;
  /** For `kappaBoundFor`: the modulus of strong concavity within `radius` of `center`. */
  strongConcavity?: Method<[center: number[], radius: number], number> | undefined;
}

/**
 * A utility known only through your functions. Each call gets an array of its own.
 *
 * @example
 * oracleUtility({ goods: 2, value: ([x, y]) => x + Math.log(y), gradient: ([, y]) => [1, 1 / y] })
 */
export function oracleUtility<Goods extends number>(given: OracleParameters<Goods>): Utility {
  const parameters = given as unknown as OracleParameters;
  const keys = ["goods", "value", "gradient", "shape", "lipschitz", "strongConcavity"];
  const { value, gradient, lipschitz, strongConcavity } = readObject(parameters, "", keys);
  const utility: { -readonly [Key in keyof Utility]: Utility[Key] } = {
    goods: readCount(parameters.goods, "goods"),
    shape: readShape(parameters.shape, "shape"),
    value: (bundle) => value.call(parameters, toArray(bundle)),
  };
  readBundleFunction(value, "value");
  if (gradient !== undefined) {
    readBundleFunction(gradient, "gradient");
    utility.gradient = (bundle) => gradient.call(parameters, toArray(bundle));
  }
  if (lipschitz !== undefined) utility.lipschitz = readNumber(lipschitz, "lipschitz", "positive");
  if (strongConcavity !== undefined) {
    readFunction(strongConcavity, "strongConcavity");
    utility.strongConcavity = (center, radius) => strongConcavity(toArray(center), radius);
  }
  return utility;
}

export function readShape(shape: Shape | undefined, path: string): Shape {
  if (shape === undefined || SHAPES.includes(shape)) return shape ?? "concave";
  const remedy = suggest(typeof shape === "string" ? shape : "", SHAPES);
  throw new InputError("out-of-range", path, `is ${show(shape)}. ${remedy}`);
}

function readBundleFunction(given: (bundle: never) => unknown, path: string): void {
  const { length } = readFunction(given, path);
  if (length <= 1) return;
  const problem = `takes ${length} arguments, but gets the bundle as one list. Write it as ([x, y]) => …, with square brackets.`;
  throw new InputError("wrong-type", path, problem);
}
