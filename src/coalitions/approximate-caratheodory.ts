import { InputError } from "../input/error.js";
import { readCount, readList, readObject, readVector } from "../input/read.js";
import { norm, plus, scaled, sum, type Vector } from "../numeric/vector.js";

/** How far from 1 the weights may add up. */
const WEIGHT_ROUNDING = 1e-9;

export interface UniformCombination {
  /** How many times each point is taken. They add up to `size`. */
  counts: number[];
  /** The average of the points taken. */
  point: number[];
  /** Its distance from the weighted mean. */
  error: number;
  /** R/√size, where R is the greatest distance from the weighted mean to a point with weight. */
  bound: number;
}

/**
 * The approximate Carathéodory step of the paper's proof: replaces a convex combination of points
 * by the plain average of `size` of them, with repeats, within R/√size in any dimension.
 *
 * The usual proof draws the points at random. This takes the whole part of each share, and picks
 * the few that remain one by one, each time doing at least as well as a random draw would on
 * average.
 */
export function approximateCaratheodory(parameters: {
  points: readonly Vector[];
  /** Non-negative, and adding up to 1. */
  weights: Vector;
  size: number;
}): UniformCombination {
  const list = readList(readObject(parameters, "", ["points", "weights", "size"]).points, "points");
  const points = Array.from(list, (point, k) =>
    readVector(point, `points[${k}]`, "finite", list[0]?.length || undefined),
  );
  const given = readVector(parameters.weights, "weights", "non-negative", points.length);
  const size = readCount(parameters.size, "size");
  if (Math.abs(sum(given) - 1) > WEIGHT_ROUNDING) {
    throw new InputError("out-of-range", "weights", `add up to ${sum(given)}. Scale them to 1.`);
  }
  const weights = scaled(given, 1 / sum(given));
  const mean = (shares: number[]) => {
    const total = sum(shares);
    return points.reduce(
      (all, point, k) => plus(all, point, shares[k] / total),
      scaled(points[0], 0),
    );
  };

  const counts = weights.map((weight) => Math.floor(size * weight));
  const remainders = weights.map((weight, k) => size * weight - counts[k]);
  const center = mean(sum(remainders) > 0 ? remainders : weights);
  const candidates = weights.flatMap((weight, k) => (weight > 0 ? [k] : []));
  let drift = scaled(center, 0);
  for (let left = size - sum(counts); left > 0; left--) {
    const start = plus(drift, center, -1);
    const lengths = candidates.map((k) => norm(plus(start, points[k])));
    const best = candidates[lengths.indexOf(lengths.reduce((a, b) => Math.min(a, b)))];
    counts[best]++;
    drift = plus(start, points[best]);
  }

  const target = mean(weights);
  const distance = (point: number[]) => norm(plus(point, target, -1));
  const radius = candidates.reduce((most, k) => Math.max(most, distance(points[k])), 0);
  const point = mean(counts);
  return { counts, point, error: distance(point), bound: radius / Math.sqrt(size) };
}
