import type { Utility } from "./utility.js";

/**
 * The method by which a utility gives its own definition. Like the other internal members, it has
 * a registered symbol, so that it is the same in both builds and no user's field can collide with it.
 */
export const DEFINITION: unique symbol = Symbol.for("edgeworth.definition");

/** A utility as a document holds it. The lists may be the utility's own, so do not change them. */
export type Definition =
  | { family: "ces"; weights: readonly number[]; rho: number }
  | { family: "cobbDouglas" | "linear"; weights: readonly number[] }
  | { family: "additiveCes"; weights: readonly number[]; rho: number; shift: number }
  | { family: "leontief"; requirements: readonly number[] }
  | { family: "plc"; pieces: { slopes: readonly number[]; intercept: number }[] }
  | { family: "separablePlc"; segments: { slope: number; length?: number }[][] }
  | {
      family: "formula";
      formula: string;
      /** The names that the formula was given for the goods, if it was given any. */
      goods?: readonly string[];
      parameters?: Record<string, number | string>;
    };

/** The plain data that makes a utility, or `undefined` for a user's own functions. */
export function definitionOf(utility: Utility): Definition | undefined {
  // An object made from a family, with a value of its own, inherits a definition that is not its own.
  if (Object.hasOwn(utility, "value")) return undefined;
  return (utility as { [DEFINITION]?(): Definition })[DEFINITION]?.();
}
