import { toFloat } from "../exact/rational.js";
import { dot, sum } from "../numeric/vector.js";
import { cheapestWithin, dotOf, parseFraction, sharesOf } from "./exactly.js";
import { halfSpaceOf } from "./kernel/check-prices.js";
import type { Economy } from "./kernel/economy.js";
import { FLOATS, FloatInterval } from "./kernel/floats.js";
import type { Plane } from "./kernel/format.js";
import { FRACTIONS } from "./kernel/fractions.js";
import { type Arithmetic, attempt, magnitude, type Real, sumOf } from "./kernel/real.js";

/** A good that is not bought gets this share of the spending, where its slope must be finite. */
const TRACE = 1e-18;
/** The least relative step from the cheapest bundle. It is well clear of rounding. */
const FIRST_STEP = 1e-10;
const STEP_FACTOR = 30;
/** A plane is taken if it cuts a bundle off by this share of what is still to be proved. */
const DEEP_CUT = 0.25;
/** Floating-point intervals that are wider than this, relative to a bound, have lost it. */
const BLURRED = 1e-11;
/** A cut that is shallower than this is rounding. */
const SHALLOWEST = 1e-13;

/** A half-space in floating point, erring on the safe side. */
interface Cut {
  slopes: number[];
  bound: number;
}

/**
 * Planes which show that doing better costs at least `goal`, or the best that could be found. The
 * tangent at the cheapest bundle does it where the utility is smooth. At a kink, this is Kelley's
 * method: it adds the tangent a small step towards the cheapest bundle that the planes still allow.
 */
export function tangentPlanes(
  economy: Economy,
  consumer: number,
  prices: number[],
  cheapest: number[],
  goal: number,
): Plane[] {
  const cutAt = (point: number[]) => cutOf(economy, consumer, [{ point }], prices, goal);
  const spending = Math.max(dot(prices, cheapest), goal);
  const scales = cheapest.map((amount, j) => amount || (TRACE * spending) / prices[j]);
  const found: (Cut & { point: number[] })[] = [];
  for (const point of cheapest.includes(0) ? [cheapest, scales] : [cheapest]) {
    const cut = cutAt(point);
    if (cut && costOf(cut, prices) >= goal) return [{ point }];
    if (cut) found.push({ ...cut, point });
  }

  const exactPrices = prices.map(parseFraction);
  const rows = found.map((cut) => rowOf(cut, cheapest));
  for (let round = 0; ; round++) {
    const program = cheapestWithin(rows, exactPrices);
    const missing = 1 - toFloat(program.cost) / goal;
    const isLast = missing <= 0 || round > 20 + 10 * prices.length;
    const next = isLast ? undefined : separate(program.bundle.map(toFloat), missing);
    if (next) {
      found.push(next);
      rows.push(rowOf(next, cheapest));
      continue;
    }
    const used = found.flatMap(({ point, slopes }, k) =>
      program.multipliers[k].n > 0n
        ? [{ point, weight: program.multipliers[k].mul(parseFraction(steepnessOf(slopes))) }]
        : [],
    );
    const shares = sharesOf(used.map(({ weight }) => weight));
    return used.map(({ point }, k) => ({ weight: Math.min(1, toFloat(shares[k])), point }));
  }

  /** The nearest tangent that cuts a bundle off deeply, or failing that the deepest. */
  function separate(bundle: number[], missing: number) {
    const moves = bundle.map((amount, j) =>
      cheapest[j] > 0 ? Math.abs(amount / cheapest[j] - 1) : 1,
    );
    let [best, deepest] = [undefined as (typeof found)[number] | undefined, SHALLOWEST];
    for (let step = FIRST_STEP / Math.max(1, ...moves); step > 0; step *= STEP_FACTOR) {
      const share = Math.min(step, 1 - FIRST_STEP);
      const point = scales.map((amount, j) => (1 - share) * amount + share * bundle[j]);
      const cut = cutAt(point);
      const depth = cut ? depthOf(cut, bundle) : 0;
      if (cut && depth > deepest) [best, deepest] = [{ ...cut, point }, depth];
      if (step >= 1 || deepest >= DEEP_CUT * missing) break;
    }
    return best;
  }
}

/** The least cost that a consumer's planes prove, to within rounding. */
export function provenCost(economy: Economy, consumer: number, planes: Plane[], prices: number[]) {
  const cut = cutOf(economy, consumer, planes, prices, Infinity);
  return cut ? costOf(cut, prices) : 0;
}

function cutOf(
  economy: Economy,
  consumer: number,
  planes: Plane[],
  prices: number[],
  goal: number,
): Cut | undefined {
  function cutIn(numbers: Arithmetic) {
    const half = halfSpaceOf(economy, consumer, planes, numbers);
    if (!half) return undefined;
    // The slopes of fractions may be beyond floating point, and only their proportions count.
    const scale =
      numbers === FLOATS ? 0 : -sumOf(half.slopes.map((s) => magnitude(s, numbers))).binade();
    const ends = (real: Real) => endsOf(real.shifted(scale));
    const [bound, highest] = ends(half.bound);
    const [flattest, slopes] = [0, 1].map((end) => half.slopes.map((slope) => ends(slope)[end]));
    // Beside a tiny price, the rounding of a slope may be all that bounds the cost.
    const [least, most] = [
      costOf({ slopes, bound }, prices),
      costOf({ slopes: flattest, bound }, prices),
    ];
    const isBlurred = highest - bound > BLURRED * Math.abs(bound) || most > least * (1 + BLURRED);
    return { slopes, bound, isBlurred };
  }
  const rough = attempt(() => cutIn(FLOATS));
  const suffices = rough && (!rough.isBlurred || costOf(rough, prices) >= goal);
  const cut = suffices ? rough : (attempt(() => cutIn(FRACTIONS)) ?? rough);
  return cut && Number.isFinite(cut.bound) && steepnessOf(cut.slopes) > 0 ? cut : undefined;
}

const steepnessOf = (slopes: number[]) => sum(slopes.map(Math.abs));

function endsOf(real: Real): number[] {
  if (real instanceof FloatInterval) return [real.lower, real.upper];
  const nearest = real.estimate();
  return [nearest, nearest];
}

function costOf({ slopes, bound }: Cut, prices: number[]): number {
  const rates = slopes.map((slope, j) => (slope > 0 ? prices[j] / slope : Infinity));
  return bound > 0 ? bound * Math.min(...rates) : 0;
}

/** The share of its bound by which a bundle misses a cut. What a negative slope takes adds to both. */
function depthOf({ slopes, bound }: Cut, bundle: number[]): number {
  const taken = slopes.reduce((all, slope, j) => all - Math.min(slope, 0) * bundle[j], 0);
  return bound + taken > 0 ? (bound - dot(slopes, bundle)) / (bound + taken) : 0;
}

/** Where slopes cancel against a tiny price, this leaves room for the rounding of their weights. */
const steeper = (slope: number) => slope + 4 * Number.EPSILON * Math.abs(slope);

/** Rounding must not cut off the cheapest bundle, or near a summit no bundle might be left. */
function rowOf(cut: Cut, cheapest: number[]) {
  const [slopes, bound] = [cut.slopes.map(steeper).map(parseFraction), parseFraction(cut.bound)];
  const reached = dotOf(slopes, cheapest.map(parseFraction));
  return {
    slopes,
    bound: cut.slopes.some((slope) => slope < 0) && reached.lt(bound) ? reached : bound,
  };
}
