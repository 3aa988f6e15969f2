import { contours } from "d3-contour";
import { between, type Point } from "../drawing/geometry.js";
import { bestMargin, type PriceRange, SLACK } from "./price-tests.js";
import type { Side } from "./side.js";
import { peakOf } from "./trace.js";

/** Cells along each side of the finest grid: about one for each pixel. */
const CELLS = 512;
const NODES = CELLS + 1;
const QUARTERS = [
  [0, 0],
  [1, 0],
  [0, 1],
  [1, 1],
];
/** The narrowings of a search between nodes, which finds a region a millionth of a cell thick. */
const NARROWINGS = 30;

/**
 * The ε-Walrasian allocations, as polygons: each is an outer ring and then its holes. They are the
 * points that pass the test of some prices. `members` are known to be among them.
 */
export function walrasianRegion(
  sides: Side[],
  ranges: PriceRange[],
  members: Point[],
): Point[][][] {
  const grid = new MarginGrid(sides);
  grid.fill(0, 0, CELLS, ranges);
  const { margins } = grid;
  // Whatever is thinner than a cell is drawn one cell thick.
  const cells = members
    .map(cornersAround)
    .filter((corners) => corners.every((node) => margins[node] < 0));
  for (const node of [...grid.thinCrossings(), ...cells.flat()]) margins[node] = SLACK;
  grid.joinCorners();

  // d3 puts each value at the middle of a unit square.
  const toBox = (coordinate: number) => Math.min(1, Math.max(0, (coordinate - 0.5) / CELLS));
  const { coordinates } = contours()
    .size([NODES, NODES])
    .contour(margins as unknown as number[], 0);
  return coordinates.map((rings) =>
    rings.map((ring) => ring.map(([x, y]): Point => [toBox(x), toBox(y)])),
  );
}

/** How far inside the region each node of a grid is. Away from the region's edge, that is just ±1. */
class MarginGrid {
  readonly margins = new Float64Array(NODES * NODES);
  private readonly sides: Side[];
  /** Each consumer's `shareAt` each node, or −1 until it is needed. */
  private readonly shares = [0, 1].map(() => new Float64Array(NODES * NODES).fill(-1));
  /** The nodes near the edge, with the ranges of prices that might pass a point beside each. */
  private readonly near = new Map<number, PriceRange[]>();

  constructor(sides: Side[]) {
    this.sides = sides;
  }

  /** Both utilities are monotone, so a square's corners bound it, and only those in doubt are split. */
  fill(i: number, j: number, size: number, ranges: PriceRange[]): void {
    const [low, high] = [j * NODES + i, (j + size) * NODES + i + size];
    const center = between(pointAt(low), pointAt(high), 0.5);
    const leeway = size / 2 / CELLS;
    const worst = [this.share(0, low), this.share(1, high)];
    const best = [this.share(0, high), this.share(1, low)];
    const possible = ranges.filter((range) => bestMargin(range, best, center, leeway) >= 0);
    const isWhole = possible.some((range) => bestMargin(range, worst, center, -leeway) > 0);

    if (isWhole || possible.length === 0) {
      for (let row = low; row <= high; row += NODES) {
        for (let node = row; node <= row + size; node++) this.margins[node] ||= isWhole ? 1 : -1;
      }
    } else if (size > 1) {
      const half = size / 2;
      for (const [di, dj] of QUARTERS) this.fill(i + di * half, j + dj * half, half, possible);
    } else for (const [di, dj] of QUARTERS) this.measure(low + dj * NODES + di, possible);
  }

  /**
   * The pairs of neighbouring nodes, both outside the region, between which it passes. The margin
   * peaks there, so a search is needed only beside a node that beats its neighbours in a line.
   */
  thinCrossings(): number[] {
    const { margins } = this;
    const found: number[] = [];
    for (const [node, ranges] of this.near) {
      if (margins[node] >= 0) continue;
      const [column, row] = [node % NODES, Math.floor(node / NODES)];
      for (const [step, place] of [
        [1, column],
        [NODES, row],
      ]) {
        const neighbours = [place > 0 && node - step, place < CELLS && node + step].filter(
          (each) => each !== false,
        );
        if (neighbours.some((other) => margins[other] > margins[node])) continue;
        for (const other of neighbours) {
          const marginAt = (share: number) => {
            const point = between(pointAt(node), pointAt(other), share);
            return marginOver(
              ranges,
              this.sides.map((side) => side.shareAt(point)),
              point,
            );
          };
          if (peakOf(marginAt, 0, 1, 0.5, NARROWINGS).value >= 0) found.push(node, other);
        }
      }
    }
    return found;
  }

  /** Joins nodes that touch only across a cell's diagonal, which would be drawn as separate specks. */
  joinCorners(): void {
    const { margins } = this;
    for (const node of this.near.keys()) {
      if (node % NODES === CELLS || margins[node] < 0) continue;
      for (const other of [node + NODES, node - NODES]) {
        if (margins[other + 1] >= 0 && margins[other] < 0 && margins[node + 1] < 0)
          margins[other] = SLACK;
      }
    }
  }

  private measure(node: number, ranges: PriceRange[]): void {
    const margin = marginOver(ranges, [this.share(0, node), this.share(1, node)], pointAt(node));
    const earlier = this.near.get(node);
    // A margin of exactly 0 would pass for a node that has not been filled.
    this.margins[node] = Math.max(margin, earlier ? this.margins[node] : -Infinity) || SLACK;
    this.near.set(node, earlier ? [...new Set([...earlier, ...ranges])] : ranges);
  }

  private share(consumer: number, node: number): number {
    const known = this.shares[consumer];
    if (known[node] < 0) known[node] = this.sides[consumer].shareAt(pointAt(node));
    return known[node];
  }
}

function marginOver(ranges: PriceRange[], shares: number[], point: Point): number {
  return ranges.reduce(
    (best, range) => Math.max(best, bestMargin(range, shares, point)),
    -Infinity,
  );
}

function pointAt(node: number): Point {
  return [(node % NODES) / CELLS, Math.floor(node / NODES) / CELLS];
}

function cornersAround(point: Point): number[] {
  const [i, j] = point.map((share) => Math.min(CELLS - 1, Math.floor(share * CELLS)));
  return QUARTERS.map(([di, dj]) => (j + dj) * NODES + i + di);
}
