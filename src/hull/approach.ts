import { shareTime } from "../ellipsoid/clock.js";
import { Ellipsoid } from "../ellipsoid/ellipsoid.js";
import { acceptedLength, readTolerance, rounding, targetLength } from "../ellipsoid/precision.js";
import { defaultIterations, type Unfinished } from "../ellipsoid/search.js";
import type { Ball, Cut } from "../ellipsoid/set.js";
import { type LimitCheck, startLimits } from "../input/limits.js";
import { axis, dot, norm, plus, scaled, type Vector } from "../numeric/vector.js";
import type { HullOptions } from "./body.js";
import { type Corner, NearestCombination } from "./nearest.js";
import type { Part } from "./parts.js";

/** What is known of the distance from a target to the hull of some parts. */
interface Approach {
  /** "inside": the target is within the tolerance of the hull. "outside": the goal is met. */
  status: "inside" | "outside" | "empty" | Unfinished;
  /** The distance is at least this, as `cut` shows once it is positive. */
  lower: number;
  cut?: Cut;
  /** The distance is at most this, as `nearest` shows once it is finite. */
  upper: number;
  nearest: NearestCombination;
  /** The directions in which the parts were optimised. */
  iterations: number;
}

/** Each round looks at this many recent points for each dimension. Older ones seldom matter. */
const MEMORY_PER_DIMENSION = 16;

/** A round that leaves more than this share of the gap, and makes no cut, has made no progress. */
const PROGRESS = 0.99;

/**
 * Separation from optimisation. The distance from a target q to a set is the greatest margin
 * a·q − max a·x over directions |a| ≤ 1, and any point x of the set cuts off the directions in
 * which it leaves too small a margin. So the ellipsoid method runs on directions: this is the
 * search of the polar, with q for an origin, so no point inside the set need be known.
 *
 * The points met on the way are also combined into the one nearest to q. That bounds the distance
 * from above, and suggests every other direction, which is often much quicker than the ellipsoid.
 *
 * The goal "cut" is met by any cut half as deep as the best, and "distance" by the best.
 */
export function approach(
  parts: Part[],
  ball: Ball,
  target: Vector,
  goal: "cut" | "distance",
  options: HullOptions,
): Approach {
  const n = target.length;
  const tolerance = readTolerance(options);
  const limitReached = startLimits(options, defaultIterations(n));
  const timeLeft = shareTime(options);

  const nearest = new NearestCombination(target);
  const found: Approach = {
    status: "breakdown",
    lower: 0,
    upper: Infinity,
    nearest,
    iterations: 0,
  };
  const directions = new Ellipsoid({ center: axis(n, 0, 0), radius: 1 });
  const known: Corner[] = [];
  let active = parts;
  let trouble: Unfinished = "breakdown";

  /** Optimises each part, no more finely than the gap deserves. */
  function ask(normal: number[]): void {
    const accuracy = Math.min(found.upper - found.lower, ball.radius) / (8 * n);
    const finest = tolerance / (8 * n);
    const coarse = Math.max(finest, accuracy / Math.min(1, ball.radius) || 0);
    const corners: Corner[] = [];
    let offset = -Infinity;
    active = active.filter((part) => {
      const solve = (tolerance: number) => part(normal, { tolerance, ...timeLeft() });
      let answer = solve(coarse);
      if (answer.result.status === "too-thin" && coarse > finest) answer = solve(finest);
      const { place, result } = answer;
      if (result.status === "empty") return false;
      if (result.status !== "optimal") trouble = result.status;
      if (result.point) corners.push({ part: place, point: result.point });
      offset = Math.max(offset, result.upperBound);
      return true;
    });
    corners.sort((a, b) => dot(normal, a.point) - dot(normal, b.point));
    known.push(...corners.slice(-n - 1));
    const margin = dot(normal, target) - offset;
    if (margin > found.lower) Object.assign(found, { lower: margin, cut: { normal, offset } });
  }

  /** The size of the numbers that the answer is made of, which a loose ball does not change. */
  const size = () => norm(target) + Math.max(0, ...nearest.corners.map(({ point }) => norm(point)));
  const noise = () => 4 * rounding(n) * size();

  function verdict(accuracy: number): "inside" | "outside" | undefined {
    const { lower, upper } = found;
    if (upper <= accuracy) return "inside";
    const met = goal === "cut" ? lower >= upper / 2 : upper - lower <= accuracy;
    return met ? "outside" : undefined;
  }

  let direction = plus(target, ball.center, -1);
  for (let idle = 0; idle <= 2 * n + 8; ) {
    const limit = limitReached(found.iterations);
    if (limit) return { ...found, status: limit };
    const gap = found.upper - found.lower;
    ask(norm(direction) > 0 ? scaled(direction, 1 / norm(direction)) : axis(n, 0));
    found.iterations++;
    if (active.length === 0) return { ...found, status: "empty" };
    if (known.length === 0) break;

    // When the ellipsoid has run out, the points that cut it are sure to hold the answer.
    const candidates = idle > 0 ? known : known.slice(-MEMORY_PER_DIMENSION * (n + 1));
    nearest.improve(candidates);
    found.upper = norm(plus(nearest.point(), target, -1));
    const aim = Math.max(targetLength(ball, tolerance), noise());
    const status = verdict(aim);
    if (status) return { ...found, status };

    const steer = found.iterations % 2 === 0;
    const moved =
      steer && narrow(directions, candidates, target, found.lower + aim / 4, limitReached);
    direction = moved ? directions.center() : scaled(nearest.residual, -1);
    if (moved || found.upper - found.lower < PROGRESS * gap) idle = 0;
    else if (steer || idle > 0) idle++;
  }
  const accepted = acceptedLength(ball, tolerance, norm(target) + Math.min(found.upper, size()));
  const shallow = goal === "cut" && found.cut ? "outside" : (limitReached(0) ?? trouble);
  return { ...found, status: verdict(accepted + noise()) ?? shallow };
}

/** Cuts until no known point denies the central direction the margin. Says whether it moved. */
function narrow(
  directions: Ellipsoid,
  known: Corner[],
  target: Vector,
  margin: number,
  limitReached: LimitCheck,
): boolean {
  const normals = known.map(({ point }) => plus(point, target, -1));
  for (let moved = false; !limitReached(0); moved = true) {
    const center = directions.center();
    const length = norm(center);
    let deepest = center;
    let depth = length * (length - 1);
    if (length <= 1) {
      depth = -Infinity;
      for (const normal of normals) {
        const excess = dot(normal, center) + margin;
        if (excess > depth) [deepest, depth] = [normal, excess];
      }
    }
    // The first cut may be shallow, because the parts were optimised only roughly.
    if (moved && depth < 0) return true;
    if (directions.cut(deepest, depth) !== "shrunk") break;
  }
  return false;
}
