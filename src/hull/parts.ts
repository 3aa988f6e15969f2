import { rounding } from "../ellipsoid/precision.js";
import type { Ball, ConvexSet } from "../ellipsoid/set.js";
import { isList, readList, readVector } from "../input/read.js";
import { absoluteDot, norm, plus, toArray, type Vector } from "../numeric/vector.js";
import {
  type Body,
  type HullOptions,
  hasOptimizer,
  type OptimizeResult,
  readBody,
} from "./body.js";
import { trustedBall } from "./sets.js";

/** Optimises over one of a hull's sets, or over all its plain points, and says whose point won. */
export type Part = (
  direction: Vector,
  options: HullOptions,
) => { place: number; result: OptimizeResult };

/** A hull's parts by its list of sets, so that a question does not read them all again. */
const partsByList = /* @__PURE__ */ new WeakMap<object, Part[]>();

export function asPart(body: Body, place: number): Part {
  return (direction, options) => ({ place, result: body.optimize(direction, options) });
}

/** Sets and points of one dimension, at least one of them, with a ball around them all. */
export function readParts(sets: ArrayLike<ConvexSet | Vector>, path: string) {
  const parts: Part[] = [];
  const balls: Ball[] = [];
  const points: number[][] = [];
  const places: number[] = [];
  let dimension: number | undefined;

  const members = Array.from(readList(sets, path), (set, place): ConvexSet => {
    if (isList(set)) {
      const center = readVector(set as Vector, `${path}[${place}]`, "finite", dimension);
      dimension = center.length;
      points.push(center);
      places.push(place);
      return trustedBall({ center, radius: 0 });
    }
    const body = readBody(set, `${path}[${place}]`);
    dimension = readList(body.center, `${path}[${place}].center`, dimension).length;
    parts.push(asPart(body, place));
    balls.push(body);
    return set;
  });
  if (points.length > 0) {
    parts.push(bestOfPoints(points, places));
    balls.push(ballAround(points));
  }
  partsByList.set(members, parts);
  const { center, radius } = balls.reduce(enclose);
  return { parts, bounds: { center, radius }, members };
}

/** The parts of a hull, and nothing for any other set. */
export function partsOf(set: ConvexSet, path: string): Part[] | undefined {
  if (!hasOptimizer(set) || !("parts" in set)) return undefined;
  const list = set.parts as ConvexSet[];
  return partsByList.get(list) ?? readParts(list, `${path}.parts`).parts;
}

function bestOfPoints(points: number[][], places: number[]): Part {
  const n = points[0].length;
  const coordinates = new Float64Array(points.length * n);
  const largest = new Float64Array(n);
  for (const [k, point] of points.entries()) {
    coordinates.set(point, k * n);
    for (let j = 0; j < n; j++) largest[j] = Math.max(largest[j], Math.abs(point[j]));
  }
  return (direction) => {
    let [best, value] = [0, -Infinity];
    for (let k = 0; k < places.length; k++) {
      let height = 0;
      for (let j = 0; j < n; j++) height += direction[j] * coordinates[k * n + j];
      if (height > value) [best, value] = [k, height];
    }
    const point = toArray(coordinates.subarray(best * n, (best + 1) * n));
    const upperBound = value + rounding(n) * absoluteDot(direction, largest);
    return {
      place: places[best],
      result: { status: "optimal", point, value, upperBound, iterations: 0 },
    };
  };
}

/** A ball about the middle of the points' box. */
function ballAround(points: number[][]): Ball {
  const [low, high] = [toArray(points[0]), toArray(points[0])];
  for (const point of points) {
    for (let j = 0; j < point.length; j++) {
      low[j] = Math.min(low[j], point[j]);
      high[j] = Math.max(high[j], point[j]);
    }
  }
  const center = plus(low, plus(high, low, -1), 0.5);
  const radius = points.reduce((most, point) => Math.max(most, norm(plus(point, center, -1))), 0);
  return { center, radius: radius * (1 + rounding(center.length)) };
}

/** The least ball around two balls. */
function enclose(a: Ball, b: Ball): Ball {
  const between = plus(b.center, a.center, -1);
  const distance = norm(between);
  if (distance + b.radius <= a.radius) return a;
  if (distance + a.radius <= b.radius) return b;
  const radius = (distance + a.radius + b.radius) / 2;
  const center = plus(a.center, between, (radius - a.radius) / distance);
  return { center, radius: radius + 2 * rounding(center.length) * (radius + norm(center)) };
}
