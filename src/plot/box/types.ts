import type { Point } from "../drawing/geometry.js";

/** What the data calls consumers and goods that have no names. */
export const UNNAMED = { consumers: ["consumer 0", "consumer 1"], goods: ["good 0", "good 1"] };

/** A region between two edges of equal length. Where they coincide it is a curve, or a point. */
export interface Band {
  left: Point[];
  right: Point[];
}

/** A Walrasian equilibrium, as it is marked in the box. */
export interface BoxEquilibrium {
  point: Point;
  prices: number[];
  /** The ends of a stretch of its budget line, if every point of that is an equilibrium too. */
  segment?: Point[];
  /** The ends of its budget line, unless the picture has an allocation or prices of its own. */
  budgetLine?: Point[];
  /** Each consumer's curve through it, on the same terms, if no other equilibrium was found. */
  indifferenceCurves?: Point[][];
}

/**
 * Everything in a picture. Points are the first consumer's bundle; a layer that is off is absent.
 */
export interface BoxData {
  goods: string[];
  consumers: string[];
  /** The total of each good. */
  size: Point;
  endowment?: Point;
  /** The budgets of a Fisher market, whose endowment splits the supply in proportion to them. */
  budgets?: number[];
  allocation?: Point;
  /** What the allocation gives to nobody. The second consumer stands at `allocation + leftover`. */
  leftover?: Point;
  indifferenceCurves?: { consumer: number; through: "endowment" | "allocation"; points: Point[] }[];
  /** What a consumer demands as prices vary. A curve that leaves the box has an entry a piece. */
  offerCurves?: { consumer: number; points: Point[] }[];
  /** What both like at least as much as the endowment. */
  lens?: Band;
  /** The Pareto-efficient allocations. */
  contractCurve?: Band;
  /** The part of the contract curve that is in the lens. */
  core?: Band;
  kappaCore?: { kappa: number; bands: Band[] };
  /** The line through the endowment. `isBest` marks prices that make the allocation's ε smallest. */
  budgetLine?: { prices: number[]; points: Point[]; isBest?: true };
  /** The equilibria that were found, in order of price. */
  equilibria?: BoxEquilibrium[];
  /** Each polygon is an outer ring and then its holes. */
  walrasianRegion?: { epsilon: number; polygons: Point[][][] };
  /** The layers that are absent because a limit stopped the work, or floating point cannot tell. */
  unfinished?: { layers: string[]; reason: string };
}
