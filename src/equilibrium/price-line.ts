import type { Effort } from "./effort.js";
import { ContourDemand } from "./models/contour.js";
import { Equations } from "./path/equations.js";

/** The scan covers log ratios of value up to sinh of this, most finely where the two are alike. */
const SPAN = 4.2;
const POINTS = 168;
/** An oracle's demand costs a search at each point, and has fewer digits. */
const ORACLE_POINTS = 84;
/** An excess demand within this many tolerances of zero has no sign that can be trusted. */
const UNSIGNED = 0.1;
/**
 * A change of sign, or a turn of excess demand towards zero, is narrowed to this in the log ratio.
 */
const WIDTH = 1e-4;
const GOLDEN = (3 - Math.sqrt(5)) / 2;

interface Point {
  /** The logarithm of the second good's value over the first's. */
  ratio: number;
  /** The second good's excess demand, in value, over the lesser of the two values. */
  excess: number;
}

/**
 * Scans all prices of a two-good economy, and yields shares of value at which markets nearly clear:
 * where excess demand changes sign, touches zero or stays there, and at an end where a good is
 * over.
 */
export function* scanPriceLine(effort: Effort): Generator<number[]> {
  const { supply } = effort.market;
  const models = effort.families.map(
    (family, i) => family?.closedForm?.(supply) ?? new ContourDemand(effort, i),
  );
  const equations = new Equations(effort, models);
  const pointAt = (ratio: number): Point => {
    if (!effort.proceed()) return { ratio, excess: Number.NaN };
    equations.prices.set(sharesAt(ratio));
    const [first, second] = equations.evaluate();
    // By Walras's law either market will do, and the cheaper good's has more digits.
    const excess = ratio < 0 ? second - 1 : 1 - first;
    return { ratio, excess: Math.abs(excess) <= UNSIGNED * effort.tolerance ? 0 : excess };
  };

  const count = effort.market.hasOracles ? ORACLE_POINTS : POINTS;
  const points = Array.from({ length: count + 1 }, (_, k) =>
    pointAt(Math.sinh(SPAN * ((2 * k) / count - 1))),
  );
  // Two equilibria may lie between neighbours, and then show only as a turn towards zero.
  const turns = points
    .slice(1, -1)
    .flatMap((point, k) => narrowTurn(points[k], point, points[k + 2], pointAt));
  const all = [...points, ...turns].sort((a, b) => a.ratio - b.ratio);
  // A good that is left over at the least price may be free.
  if (points[0].excess < 0) yield sharesAt(points[0].ratio);
  if (points[count].excess > 0) yield sharesAt(points[count].ratio);
  for (let k = 0; k < all.length; k++) {
    if (all[k].excess === 0) {
      const first = k;
      while (all[k + 1]?.excess === 0) k++;
      yield sharesAt(all[(first + k) >> 1].ratio);
    } else if (all[k].excess * all[k + 1]?.excess < 0) {
      yield sharesAt(narrowCrossing(all[k], all[k + 1], pointAt));
    }
  }
}

function sharesAt(ratio: number): number[] {
  return [1 / (1 + Math.exp(ratio)), 1 / (1 + Math.exp(-ratio))];
}

/** Bisection, since demand may jump. */
function narrowCrossing(left: Point, right: Point, pointAt: (ratio: number) => Point): number {
  let [low, high] = [left.ratio, right.ratio];
  while (high - low > WIDTH) {
    const middle = (low + high) / 2;
    if (pointAt(middle).excess * left.excess > 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** Golden-section search for a point where a turn reaches zero, for as long as it still could. */
function narrowTurn(
  first: Point,
  second: Point,
  third: Point,
  pointAt: (ratio: number) => Point,
): Point[] {
  const heightOf = ({ excess }: Point) => excess * Math.sign(second.excess);
  let [left, middle, right] = [first, second, third];
  if (
    !(
      heightOf(middle) > 0 &&
      heightOf(middle) < heightOf(left) &&
      heightOf(middle) <= heightOf(right)
    )
  )
    return [];
  while (right.ratio - left.ratio > WIDTH && heightOf(middle) > 0) {
    // A convex turn falls below its middle by less than twice what it has fallen from its ends.
    if (heightOf(middle) > 2 * (Math.max(heightOf(left), heightOf(right)) - heightOf(middle)))
      break;
    const far = middle.ratio - left.ratio > right.ratio - middle.ratio ? left : right;
    const next = pointAt(middle.ratio + GOLDEN * (far.ratio - middle.ratio));
    const [low, high] = far === left ? [next, middle] : [middle, next];
    [left, middle, right] = heightOf(low) < heightOf(high) ? [left, low, high] : [low, high, right];
  }
  return heightOf(middle) <= 0 ? [middle] : [];
}
