import { InputError } from "../input/error.js";
import { isList, readList, readObject, readVector } from "../input/read.js";
import { show } from "../input/text.js";
import type { Curvature } from "../numeric/curvature.js";
import type { Vector } from "../numeric/vector.js";

export type Shape = "concave" | "quasi-concave";

/**
 * A consumer's preferences: continuous, concave or quasi-concave, and never hurt by more of a good.
 *
 * Only `goods` and `value` are required; such a utility is an oracle, and the library finds what
 * it needs by search. Add `cheapest` and it runs as fast as a built-in family. No method may keep
 * or change the vectors that it is given, except the one that it is asked to fill.
 */
export interface Utility {
  /** The number of goods. */
  readonly goods: number;
  /** `"concave"` unless stated. */
  readonly shape?: Shape;
  /**
   * For a formula: whether its preferences are proved to be convex and monotone. If this is false
   * they are only probed, and results say `shapeAssumed`.
   */
  readonly shapeProved?: boolean;
  /** The utility of a non-negative bundle. It may be −∞. */
  value(bundle: Vector): number;
  /** The marginal utilities; at a kink, any supergradient. Without it, differences are used. */
  gradient?(bundle: Vector): Vector;

  /**
   * The expenditure function. Returns the least cost of reaching `level` at `prices`, and fills
   * `bundle` with a bundle that does so. Where a price is zero there may be no such bundle: then
   * return the infimum, and `bundle` is not read. The library has to trust that the cost is least.
   */
  cheapest?(prices: Vector, level: number, bundle: Float64Array): number;
  /**
   * The scale of `cheapest` and `cap`: an increasing transform of `value`, for a utility whose own
   * values overflow or lose digits. By default `value` itself.
   */
  level?(bundle: Vector): number;
  /** The highest level there is, or `Infinity`. Without it, satiation is found by probing. */
  readonly cap?: number;
  /**
   * For a sum over goods Σvⱼ(xⱼ), or a transform of one: fills `out` with −vⱼ′/vⱼ″ at a cheapest
   * bundle, and 0 for a good that is not bought. It saves differencing `cheapest`, and affects
   * speed alone.
   */
  flexibility?(bundle: Vector, out: Float64Array): void;

  /** For the paper's theorem: a bound on the length of the gradient of `value`, everywhere. */
  readonly lipschitz?: number;
  /** For the paper's theorem: `value`'s modulus of strong concavity within `radius` of `center`. */
  strongConcavity?(center: Vector, radius: number): number;
  /** For a piecewise-linear utility: its smallest positive slope, which bounds useful trades. */
  readonly leastSlope?: number;
}

/** For each good, the amount at which it is fixed, or `undefined` if it is left to choose. */
export type Held = readonly (number | undefined)[];

/** A part of a level below this share of the whole has lost enough digits to be worth rebasing. */
export const MASKED = 1e-3;
/** A level this close to the cap, relative to it, is at the cap. */
export const AT_CAP = 1e-12;

export const ADDITIVE: unique symbol = Symbol.for("edgeworth.additive");
export const CURVATURE: unique symbol = Symbol.for("edgeworth.curvature");
export const GOOD_NAMES: unique symbol = Symbol.for("edgeworth.goodNames");
export const KEPT: unique symbol = Symbol.for("edgeworth.kept");
export const REBASED: unique symbol = Symbol.for("edgeworth.rebased");
export const RESTRICTION: unique symbol = Symbol.for("edgeworth.restriction");
export const SUBSISTENCE: unique symbol = Symbol.for("edgeworth.subsistence");

/** What the library's own utilities may offer beyond the public interface. */
export interface BuiltIn extends Utility {
  /** The same preferences as a sum of one-good terms, with the constants of the paper's theorem. */
  [ADDITIVE]?(): Utility | undefined;
  /** The matrix −pᵢpⱼ·∂yᵢ/∂pⱼ at a cheapest bundle y, or `undefined` where the bundle stays put. */
  [CURVATURE]?(prices: Vector, bundle: number[]): Curvature | undefined;
  /** The names by which a formula knows the goods, if it was given any. */
  [GOOD_NAMES]?(): readonly string[] | undefined;
  /** The part of a bundle that the consumer keeps, if their formula may fall. */
  [KEPT]?(bundle: Vector): number[] | undefined;
  /**
   * If `level`, the level of a bundle, underflows or hides a small good behind a large constant:
   * the same preferences on a scale of levels that keeps its digits near that bundle.
   */
  [REBASED]?(bundle: Vector, level: number): Utility | undefined;
  /** A closed form for the same preferences over the goods that are not held, if there is one. */
  [RESTRICTION]?(held: Held): Utility | undefined;
  /** If a bundle is outside the consumption set, a sentence that says why. */
  [SUBSISTENCE]?(bundle: Vector): string | undefined;
}

/** A factory's argument. It may carry `family`, so that a document's entry can be passed whole. */
export function readParameters<T>(parameters: T, keys: string[]): T {
  if (isList(parameters) || typeof parameters === "string") {
    const remedy = `Give an object that names it, as in { ${keys[0]}: … }.`;
    throw new InputError("wrong-type", "parameters", `is ${show(parameters)}. ${remedy}`);
  }
  // A misspelt key has its own path, and anything else is a fault of the argument as a whole.
  const path = Object(parameters) === parameters ? "" : "parameters";
  return readObject(parameters, path, "family" in Object(parameters) ? [...keys, "family"] : keys);
}

/** The weights of a family that means nothing unless some good is wanted. */
export function readWeights(weights: Vector, path: string): number[] {
  const copy = readVector(weights, path, "non-negative");
  if (copy.some((weight) => weight > 0)) return copy;
  throw new InputError("out-of-range", path, "are all 0. Make at least one positive.");
}

/** Guards the methods that users call themselves against a short or long bundle. */
export function expectLength(bundle: Vector, goods: number): void {
  if (bundle.length !== goods) readList(bundle, "bundle", goods);
}

/** The smallest positive entry, or `Infinity`. */
export function leastPositive(values: readonly number[]): number {
  return values.reduce((least, value) => (value > 0 && value < least ? value : least), Infinity);
}
