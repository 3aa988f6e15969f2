import { contours } from "d3-contour";
import { dot } from "../../numeric/vector.js";
import { distance, type Point } from "../drawing/geometry.js";
import type { Side } from "./side.js";

/** Cells along each side of the finest grid: about one for each pixel. */
const CELLS = 512;
/** A thin region is sought down to this share of a cell. */
const FINEST = 1 / 16;
const QUARTERS = [
  [0, 0],
  [1, 0],
  [0, 1],
  [1, 1],
];
/** The steps within which a full cell shows that the region is not thin. */
const NEARBY = [0, -1, 1, -2, 2];
/** A speck's outline has at most this many points, and is at most this many cells off. */
const SPECK = { points: 9, distance: 4 };
/** Prices to try. An oracle's are dearer to compute. */
const PRICES = 2048;
const ORACLE_PRICES = 512;
/** Keeps the flat top of a satiated consumer's utility inside the region. */
const SLACK = 1e-9;

/** What one price vector asks of an allocation. All are on the scale of shares of the box. */
interface Test {
  /** The first good's share of all value. */
  weight: number;
  /** The least share of both goods that each consumer must be as well off as. */
  needs: number[];
  /** The first consumer's income, and how far spending may be from it. */
  income: number;
  gap: number;
}

/**
 * The ε-Walrasian allocations, as polygons: each is an outer ring and then its holes.
 *
 * At given prices, a saving is at most ε/2 exactly when the consumer does as well as their income
 * less ε/2 could make them. The region is the union, over prices, of the lenses that this leaves.
 * Both utilities are monotone, so a cell's corners bound it, and only cells on the edge are split.
 * A small region lies around `equilibria`, which are given as the first good's share of all value.
 */
export function walrasianRegion(
  sides: Side[],
  numeraire: number[],
  epsilon: number,
  equilibria: number[],
): Point[][][] {
  const width = CELLS + 1;
  const pointAt = (i: number, j: number): Point => [i / CELLS, j / CELLS];
  const known = sides.map(() => new Float64Array(width * width).fill(-1));
  const share = (k: number, i: number, j: number) => {
    if (known[k][j * width + i] < 0) known[k][j * width + i] = sides[k].shareAt(pointAt(i, j));
    return known[k][j * width + i];
  };
  const margin = (test: Test, first: number, second: number, [x, y]: Point, leeway: number) =>
    Math.min(
      first - test.needs[0],
      second - test.needs[1],
      test.gap + leeway - Math.abs(test.weight * x + (1 - test.weight) * y - test.income),
    );

  const field = new Float64Array(width * width).fill(Number.NaN);
  const doubtful: { i: number; j: number; possible: Test[] }[] = [];
  const visit = (i: number, j: number, size: number, tests: Test[]) => {
    const center = pointAt(i + size / 2, j + size / 2);
    const leeway = size / 2 / CELLS;
    const [low, high] = [0, size].map((d) => [
      share(0, i + d, j + d),
      share(1, i + size - d, j + size - d),
    ]);
    const possible = tests.filter((test) => margin(test, high[0], high[1], center, leeway) >= 0);
    const whole = possible.some((test) => margin(test, low[0], low[1], center, -leeway) > 0);
    if (size === 1 && possible.length > 0 && !whole) doubtful.push({ i, j, possible });
    if (size > 1 && possible.length > 0 && !whole) {
      const half = size / 2;
      for (const [di, dj] of QUARTERS) visit(i + di * half, j + dj * half, half, possible);
      return;
    }
    for (let b = j; b <= j + size; b++) {
      for (let a = i; a <= i + size; a++) {
        const at = b * width + a;
        if (size > 1 || possible.length === 0) {
          if (Number.isNaN(field[at])) field[at] = whole ? 1 : -1;
          continue;
        }
        const [first, second] = [share(0, a, b), share(1, a, b)];
        const best = Math.max(
          ...possible.map((test) => margin(test, first, second, pointAt(a, b), 0)),
        );
        field[at] = Math.abs(field[at]) < 1 ? Math.max(field[at], best) : best;
      }
    }
  };
  visit(0, 0, CELLS, priceTests(sides, numeraire, epsilon, equilibria));

  // A region thinner than a cell slips between the nodes, so it is sought inside such cells.
  const holdsPoint = (i: number, j: number, size: number, tests: Test[]): boolean => {
    const center = pointAt(i + size / 2, j + size / 2);
    const best = [sides[0].shareAt(pointAt(i + size, j + size)), sides[1].shareAt(pointAt(i, j))];
    const possible = tests.filter(
      (test) => margin(test, best[0], best[1], center, size / 2 / CELLS) >= 0,
    );
    if (possible.length === 0 || size <= FINEST) return possible.length > 0;
    return QUARTERS.some(([di, dj]) =>
      holdsPoint(i + (di * size) / 2, j + (dj * size) / 2, size / 2, possible),
    );
  };
  const cornersOf = (i: number, j: number) => QUARTERS.map(([di, dj]) => (j + dj) * width + i + di);
  const isSolid = (i: number, j: number) => cornersOf(i, j).every((at) => field[at] >= 0);
  const nearSolid = (i: number, j: number) =>
    NEARBY.some((di) => NEARBY.some((dj) => isSolid(i + di, j + dj)));
  const thin = doubtful.filter(
    ({ i, j, possible }) => !nearSolid(i, j) && holdsPoint(i, j, 1, possible),
  );
  for (const at of thin.flatMap(({ i, j }) => cornersOf(i, j)))
    field[at] = Math.max(field[at], SLACK);

  // d3 puts each value at the middle of a unit square.
  const toBox = (coordinate: number) => Math.min(1, Math.max(0, (coordinate - 0.5) / CELLS));
  const { coordinates } = contours()
    .size([width, width])
    .contour(field as unknown as number[], 0);
  return withoutSpecks(coordinates as Point[][][]).map((rings) =>
    rings.map((ring) => ring.map(([x, y]): Point => [toBox(x), toBox(y)])),
  );
}

/** The tip of one price's lens can leave a node or two by themselves, just off the region's edge. */
function withoutSpecks(polygons: Point[][][]): Point[][][] {
  const isBeside = (speck: Point[], ring: Point[]) =>
    ring.length > speck.length && ring.some((point) => distance(point, speck[0]) <= SPECK.distance);
  return polygons.filter(
    ([outer]) => outer.length > SPECK.points || !polygons.some(([ring]) => isBeside(outer, ring)),
  );
}

function priceTests(
  sides: Side[],
  numeraire: number[],
  epsilon: number,
  equilibria: number[],
): Test[] {
  const { consumers, supply, hasOracles } = sides[0].market;
  const count = hasOracles ? ORACLE_PRICES : PRICES;
  // A numeraire of unequal worths makes ε change fastest where one good is nearly free.
  const extremes = Array.from({ length: 40 }, (_, k) => 2 ** (-10 - k)).flatMap((w) => [w, 1 - w]);
  const weights = Array.from({ length: count }, (_, k) => (k + 0.5) / count);
  return [...weights, ...extremes, ...equilibria.filter((weight) => weight > 0 && weight < 1)].map(
    (weight) => {
      const prices = [weight / supply[0], (1 - weight) / supply[1]];
      const gap = epsilon * dot(prices, numeraire);
      const incomes = consumers.map(({ endowment }) => dot(prices, endowment));
      const needs = sides.map((side, i) => {
        const money = incomes[i] - gap / 2;
        if (money <= 0) return -1;
        const { multiple } = side.reach(prices, money);
        const affordable = side.withShare(multiple);
        const capped = side.shareAt(affordable);
        return (capped < 1 ? capped : multiple) - SLACK;
      });
      return { weight, needs, income: incomes[0], gap };
    },
  );
}
