import { dot } from "../../numeric/vector.js";
import { between, type Point } from "../drawing/geometry.js";
import type { Side } from "./side.js";
import { trace } from "./trace.js";

/**
 * Relative prices are followed from the inverse of this to this, evenly in their logarithm. In the
 * unit box, a budget line beyond them cannot be told from a level or an upright one.
 */
const DEAREST = 1e7;
/** Demand is followed this far outside the box, so that the curve leaves it at its true angle. */
const OVERSHOOT = 0.01;
/** A demand this near an edge of the box is on it. */
const ON_EDGE = 1e-6;

/** The ends, in the unit box, of the line through a point with the given non-negative normal. */
export function lineThrough([x, y]: Point, [dy, dx]: number[]): Point[] {
  const until = (roomX: number, roomY: number) =>
    Math.min(dx ? roomX / dx : Infinity, dy ? roomY / dy : Infinity);
  return [-until(x, 1 - y), until(1 - x, y)].map((t): Point => [x + t * dx, y - t * dy]);
}

/**
 * What a consumer demands as prices vary, in the pieces that lie in the unit box. Where demand
 * jumps, every bundle between is demanded too, so the chord that `trace` leaves there is exact.
 */
export function offerCurve(side: Side, endowment: Point): Point[][] {
  const { supply, consumers } = side.market;
  const owned = consumers[side.consumer].endowment;
  if (dot(owned, supply) === 0) return [[endowment]];
  const demandAt = (logPrice: number): Point[] => {
    const weight = 1 / (1 + Math.exp(-logPrice));
    const prices = [weight / supply[0], (1 - weight) / supply[1]];
    const { contour } = side.reach(prices, dot(prices, owned));
    const bundle = contour.cheapest(prices);
    if (!side.subsistsOn(bundle)) return [[Number.NaN, Number.NaN]];
    const point = side.pointOf(bundle, Infinity);
    return [between(endowment, point, partWithin(endowment, point, OVERSHOOT)[1])];
  };
  return clipped(trace(demandAt, -Math.log(DEAREST), Math.log(DEAREST))[0]);
}

/** The pieces of a line that lie in the unit box. A point that is not a number breaks it. */
function clipped(line: Point[]): Point[][] {
  const pieces: Point[][] = [];
  let isOpen = false;
  const inBox = (point: Point) => point.map((share) => Math.min(1, Math.max(0, share))) as Point;
  for (let k = 1; k < line.length; k++) {
    const [from, to] = partWithin(line[k - 1], line[k], ON_EDGE);
    if (from <= to) {
      if (!isOpen) pieces.push([inBox(between(line[k - 1], line[k], from))]);
      pieces[pieces.length - 1].push(inBox(between(line[k - 1], line[k], to)));
    }
    isOpen = from <= to && to === 1;
  }
  return pieces;
}

/** From where to where, as shares of its length, a segment is within a margin of the unit box. */
function partWithin(start: Point, end: Point, margin: number): [number, number] {
  let [from, to] = [0, 1];
  for (const j of [0, 1]) {
    const crossings = [-margin, 1 + margin].map((edge) => (edge - start[j]) / (end[j] - start[j]));
    from = Math.max(from, Math.min(...crossings));
    to = Math.min(to, Math.max(...crossings));
  }
  return [from, to];
}
