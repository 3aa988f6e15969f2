import type { Utility } from "../utilities/utility.js";

/** The method by which a proved formula gives the utility that finds its least costs. */
export const SOLVER: unique symbol = Symbol.for("edgeworth.solver");

/**
 * A utility with the same preferences and levels. For a formula that is linear, CES, Cobb-Douglas or
 * a minimum of linear pieces it is that family, so a method made for the family can be used.
 */
export function familyBehind(utility: Utility): Utility {
  return (utility as { [SOLVER]?(): Utility })[SOLVER]?.() ?? utility;
}
