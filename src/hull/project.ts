import { shareTime, type TimeLeft } from "../ellipsoid/clock.js";
import { descend } from "../ellipsoid/minimize.js";
import { acceptedLength, readTolerance, roundingAt } from "../ellipsoid/precision.js";
import { Search, type Unfinished } from "../ellipsoid/search.js";
import { type ConvexSet, type Cut, Unresolved } from "../ellipsoid/set.js";
import { startLimits } from "../input/limits.js";
import { axis, dot, norm, plus, scaled, type Vector } from "../numeric/vector.js";
import { approach } from "./approach.js";
import {
  type Body,
  type HullOptions,
  hasOptimizer,
  readBody,
  readOptions,
  readPoint,
} from "./body.js";
import { type Corner, NearestCombination } from "./nearest.js";
import { asPart, type Part, partsOf } from "./parts.js";

export type ProjectResult =
  | { status: "optimal"; point: number[]; distance: number; lowerBound: number; iterations: number }
  | { status: "empty"; iterations: number }
  | {
      status: Unfinished;
      /** The nearest point so far, with its distance. Absent if no point was found. */
      point?: number[];
      distance?: number;
      lowerBound: number;
      iterations: number;
    };

/** Enough cuts to find a vertex of a polytope. On a curved boundary, more would be wasted. */
const CUTS_PER_DIMENSION = 5;

/** Long enough for a segment from the origin to act as a ray. A power of 2 costs no rounding. */
const RAY = 2 ** 100;

/**
 * The point of a set that is nearest to a given point. No point of the set is nearer than
 * `lowerBound`. The distance is accurate to the tolerance t, and so the point to √(2t·distance);
 * on balls and polytopes both are usually exact up to rounding.
 */
export function project(set: ConvexSet, point: Vector, options: HullOptions = {}): ProjectResult {
  const body = readBody(set, "set");
  const target = readPoint(point, body);
  const timeLeft = shareTime(readOptions(options));
  const parts = partsOf(set, "set");
  if (parts) return byOptimization(parts, body, target, options);

  const quick = byOuterCuts(body, target, options);
  if (quick) return quick;
  const result = bySeparation(body, target, { ...options, ...timeLeft() });
  const flat = result.status === "too-thin" || result.status === "breakdown";
  if (!flat || !hasOptimizer(set)) return result;
  return byOptimization([asPart(body, 0)], body, target, { ...options, ...timeLeft() });
}

function byOptimization(
  parts: Part[],
  body: Body,
  target: number[],
  options: HullOptions,
): ProjectResult {
  const found = approach(parts, body, target, "distance", options);
  const { status, lower, upper: distance, nearest, iterations } = found;
  if (status === "empty") return { status, iterations };
  if (status === "inside" && lower === 0) {
    return { status: "optimal", point: target, distance: 0, lowerBound: 0, iterations };
  }
  const lowerBound = Math.min(lower, distance);
  if (status === "inside" || status === "outside") {
    return { status: "optimal", point: nearest.point(), distance, lowerBound, iterations };
  }
  const best = distance < Infinity && { point: nearest.point(), distance };
  return { status, ...best, lowerBound, iterations };
}

function bySeparation(body: Body, target: number[], options: HullOptions): ProjectResult {
  const distanceFrom = (point: number[]) => {
    const away = plus(point, target, -1);
    const value = norm(away);
    return { value, gradient: scaled(away, 1 / (value || 1)) };
  };
  const result = descend(distanceFrom, new Search(body, options));
  if (result.status === "empty") return result;
  const { status, point, value: distance, iterations } = result;
  const lowerBound = Math.max(0, result.lowerBound ?? 0);
  if (point && distance !== undefined) return { status, point, distance, lowerBound, iterations };
  return { status: status as Unfinished, lowerBound, iterations };
}

/**
 * Projects on the cuts met so far until the set accepts the result, and gives up if it does not.
 * This is Lawson and Hanson's least distance problem: with each cut a·y ≤ b on the move y taken as
 * a ray (a, b), the residual from (0, −1) to the cone of the rays is a multiple of (−y, 1).
 */
function byOuterCuts(
  body: Body,
  target: number[],
  options: HullOptions,
): ProjectResult | undefined {
  const n = target.length;
  const limitReached = startLimits(options, Infinity);
  // Moves are measured in a length that none of them exceeds.
  const unit = norm(plus(target, body.center, -1)) + body.radius;
  const timeLeft = shareTime(options);
  const rays: Corner[] = [{ part: 0, point: axis(n + 1, 0, 0) }];
  const rooms = [0];
  const cone = new NearestCombination(axis(n + 1, n, -1));
  let point = target;

  for (let iterations = 0; iterations <= CUTS_PER_DIMENSION * (n + 1); iterations++) {
    const cut = limitReached(iterations) ? "none" : separateOrGiveUp(body, point, timeLeft);
    if (cut === "none") break;
    const distance = norm(plus(point, target, -1));
    if (!cut) {
      const lowerBound = Math.min(distance, Math.max(0, mixedDepth(cone, rooms)));
      const accuracy = acceptedLength(body, readTolerance(options), distance + norm(point));
      const proven = distance - lowerBound <= accuracy;
      return proven ? { status: "optimal", point, distance, lowerBound, iterations } : undefined;
    }
    const noise = 2 * (roundingAt(point, body) + roundingAt(target, body));
    const length = norm(cut.normal);
    const room = (cut.offset - dot(cut.normal, target)) / length;
    if (!(room > -2 * unit)) break;
    // A cut that is missed only by rounding is aimed past, so that the set accepts the next point.
    const grazed = dot(cut.normal, point) - cut.offset < noise * length;
    const height = (RAY * (grazed ? room - noise : room)) / unit;
    rays.push({ part: rooms.length, point: [...scaled(cut.normal, RAY / length), height] });
    rooms.push(room + noise);
    cone.improve(rays);
    point = plus(target, cone.residual, -unit / cone.residual[n]);
    if (!(norm(plus(point, target, -1)) <= 2 * unit)) break;
  }
  return undefined;
}

/** How far the target is beyond the mix of cuts that the cone's weights give. */
function mixedDepth({ corners, weights }: NearestCombination, rooms: number[]): number {
  if (corners.length < 2) return 0;
  let normal = corners[0].point.slice(0, -1);
  let depth = 0;
  for (const [k, { part, point }] of corners.entries()) {
    normal = plus(normal, point, weights[k] / RAY);
    depth -= weights[k] * rooms[part];
  }
  return depth / norm(normal);
}

function separateOrGiveUp(
  body: Body,
  point: number[],
  timeLeft: TimeLeft,
): Cut | undefined | "none" {
  try {
    return body.separate(point, timeLeft);
  } catch (error) {
    if (error instanceof Unresolved) return "none";
    throw error;
  }
}
