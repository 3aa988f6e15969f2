import { rounding } from "../ellipsoid/precision.js";
import type { Ball, ConvexSet, Cut } from "../ellipsoid/set.js";
import { type Limits, startLimits } from "../input/limits.js";
import {
  absoluteDot,
  axis,
  dot,
  norm,
  plus,
  scaled,
  toArray,
  type Vector,
} from "../numeric/vector.js";
import { ballBound } from "./body.js";

type Vertex =
  | { status: "optimal"; point: number[]; upperBound: number; iterations: number }
  | { status: "empty"; iterations: number };

/** The least sine of the angle between a cut and an edge for them to count as meeting. */
const LEAST_PIVOT = 1e-11;

/** The simplex method seldom takes more than a few pivots for each dimension. */
const PIVOTS_PER_DIMENSION = 40;

/**
 * Walks from a corner of the ball's box to the best vertex, exchanging one of n tight cuts at a
 * time. Unlike the ellipsoid method it needs no interior. Its multipliers prove its bound. It
 * may give up, as it does when the best point is on the curved surface of the ball.
 */
export function dualSimplex(set: ConvexSet, direction: Vector, limits: Limits): Vertex | undefined {
  const { center, radius } = set;
  const signs = toArray(direction).map((entry) => (entry < 0 ? -1 : 1));
  const n = signs.length;
  // Along edges[k], the level of basis[k] rises at unit rate and the other cuts stay tight.
  const edges = signs.map((sign, j) => axis(n, j, sign));
  const basis: Cut[] = edges.map((normal) => ({ normal, offset: dot(normal, center) + radius }));
  let point = plus(center, signs, radius);

  const limitReached = startLimits(limits, Infinity);
  for (let iterations = 0; iterations < PIVOTS_PER_DIMENSION * (n + 1); iterations++) {
    if (limitReached(iterations)) break;
    const cut = set.separate(point);
    if (!cut) {
      const upperBound = dualBound(set, basis, edges, direction);
      return { status: "optimal", point, upperBound, iterations };
    }
    const rates = edges.map((edge) => dot(cut.normal, edge));
    const leaving = cheapestEdge(edges, rates, direction);
    if (leaving < 0) {
      const least = -dualBound(set, basis, edges, scaled(cut.normal, -1));
      return least > cut.offset ? { status: "empty", iterations } : undefined;
    }
    const pivot = scaled(edges[leaving], 1 / rates[leaving]);
    for (let k = 0; k < n; k++) edges[k] = k === leaving ? pivot : plus(edges[k], pivot, -rates[k]);
    basis[leaving] = cut;
    point = plus(point, pivot, cut.offset - dot(cut.normal, point));
    // Drift off a tight cut would soon break the opposite side of an equation.
    for (const [k, { normal, offset }] of basis.entries()) {
      point = plus(point, edges[k], offset - dot(normal, point));
    }
  }
  return undefined;
}

/** The edge that reaches the cut with the least loss of value, or −1 if none reaches it. */
function cheapestEdge(edges: number[][], rates: number[], direction: Vector): number {
  let cheapest = -1;
  let least = Infinity;
  for (const [k, edge] of edges.entries()) {
    const length = norm(edge);
    if (rates[k] <= LEAST_PIVOT * length) continue;
    // The added rounding breaks ties in favour of the steadiest pivot.
    const noise = Number.EPSILON * length * (norm(direction) || 1);
    const loss = (Math.max(0, dot(direction, edge)) + noise) / rates[k];
    if (loss < least) [cheapest, least] = [k, loss];
  }
  return cheapest;
}

/**
 * Weak duality: a mix of the cuts bounds the value, and the ball bounds what the mix leaves out.
 */
function dualBound(ball: Ball, basis: Cut[], edges: number[][], direction: Vector): number {
  let rest = toArray(direction);
  let bound = 0;
  let size = 0;
  for (const [k, { normal, offset }] of basis.entries()) {
    const multiplier = Math.max(0, dot(direction, edges[k]));
    rest = plus(rest, normal, -multiplier);
    bound += multiplier * offset;
    size += multiplier * (absoluteDot(normal, ball.center) + ball.radius);
  }
  return bound + ballBound(ball, rest) + 2 * rounding(rest.length) * size;
}
