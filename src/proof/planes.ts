import type { Fraction } from "../exact/fraction.js";
import { toFloat } from "../exact/rational.js";
import type { Instance } from "../expenditure/instance.js";
import { dot } from "../numeric/vector.js";
import { sharesOfBranches } from "./branches.js";
import {
  cheapestWithin,
  dotOf,
  fractionOf,
  parseFraction,
  type Row,
  sharesOf,
  totalOf,
  writeFraction,
} from "./exactly.js";
import { holds } from "./holds.js";
import type { Economy } from "./kernel/economy.js";
import type { Plane } from "./kernel/format.js";
import { FRACTIONS } from "./kernel/fractions.js";
import type { Written } from "./kernel/real.js";
import { provenCost, tangentPlanes } from "./tangents.js";

/**
 * A free good is priced at this share of all value, unless everyone is piecewise linear: a smooth
 * utility may have no tangent that is flat in it.
 */
const NEARLY_FREE = 1e-40;
/** An amount of a free good that is past every kink of any practical formula. */
const PLENTY = "1e100";

/** Prices, and planes which aim to show that nobody can save more than ε/h at them. */
export function evidenceAt(economy: Economy, instance: Instance, given: number[], epsilon: number) {
  const { consumers, supply } = instance.market;
  const value = dot(given, supply);
  const smooth = consumers.some((_, i) => !isStraight(economy, i));
  const prices = given.map((price, j) => price || (smooth ? (NEARLY_FREE * value) / supply[j] : 0));
  const delta = (epsilon * dot(prices, instance.numeraire)) / consumers.length;
  const exactPrices = prices.map(parseFraction);
  const planes = consumers.map(({ endowment }, i): Plane[] => {
    const goal = dot(prices, endowment) - delta;
    if (goal <= 0 || !economy.utilities[i].concave || isSatiated(economy, i)) return [];
    if (isStraight(economy, i)) return straightPlanes(economy, i, exactPrices, toShare);
    return tangentPlanes(economy, i, prices, instance.contour(i).cheapest(prices), goal);
  });
  return { prices, planes };
}

/** About the least ε that evidence proves. The kernel has the last word. */
export function epsilonOf(economy: Economy, instance: Instance, prices: number[], all: Plane[][]) {
  const { market, allocation, numeraire, leftover } = instance;
  const epsilon = all.reduce(
    (most, planes, i) => {
      const income = dot(prices, market.consumers[i].endowment);
      const isBound = economy.utilities[i].concave && !isSatiated(economy, i);
      const saving = isBound ? income - provenCost(economy, i, planes, prices) : 0;
      return Math.max(most, Math.abs(dot(prices, allocation[i]) - income), all.length * saving);
    },
    leftover ? dot(prices, leftover) : 0,
  );
  return epsilon / dot(prices, numeraire);
}

/** Planes that lose nothing, for a piecewise-linear economy. */
export function exactPlanes(economy: Economy, prices: Fraction[]): Plane[][] {
  return economy.utilities.map((_, i) => {
    if (isSatiated(economy, i)) return [];
    if (isStraight(economy, i)) return straightPlanes(economy, i, prices, writeFraction);
    return cuttingPlanes(economy, i, prices);
  });
}

export function isSatiated(economy: Economy, consumer: number): boolean {
  const { utility } = economy.document.consumers[consumer];
  if (!["linear", "plc", "separablePlc", "formula"].includes(utility.family)) return false;
  return holds((numbers) => economy.preferences(consumer, numbers).isSatiated());
}

/** Whether a utility is one of the piecewise-linear families. */
function isStraight(economy: Economy, consumer: number): boolean {
  const { utility } = economy.document.consumers[consumer];
  const isLinear = utility.family === "linear" || (utility.family === "ces" && utility.rho === 1);
  return isLinear || economy.utilities[consumer].minima.length > 0;
}

const toShare = (share: Fraction) => Math.min(1, toFloat(share));

function straightPlanes(
  economy: Economy,
  consumer: number,
  prices: Fraction[],
  write: (share: Fraction) => Written,
): Plane[] {
  const { minima, concave } = economy.utilities[consumer];
  if (minima.length === 0 || !concave) return [{}];
  const bundle = economy.bundle(consumer, FRACTIONS);
  const shares = sharesOfBranches(concave(FRACTIONS).level, bundle, prices);
  return shares ? [{ branches: shares.map((list) => list.map(write)) }] : [];
}

/** Kelley's method in fractions, which ends because a piecewise-linear formula has few planes. */
function cuttingPlanes(economy: Economy, consumer: number, prices: Fraction[]): Plane[] {
  const preferences = economy.preferences(consumer, FRACTIONS);
  const rows: (Row & { point: Written[] })[] = [];
  let program = cheapestWithin(rows, prices);
  for (;;) {
    const { bundle } = program;
    const point = bundle.map(writeFraction);
    const half = preferences.halfSpace(point.map(FRACTIONS.of));
    if (!half) break;
    const row = { slopes: half.slopes.map(fractionOf), bound: fractionOf(half.bound), point };
    if (dotOf(row.slopes, bundle).gte(row.bound)) break;
    rows.push(row);
    program = cheapestWithin(rows, prices);
  }
  // Where doing as well is free, the plane far out among the free goods shows that better is not.
  if (program.cost.n === 0n) return [{ point: prices.map(({ n }) => (n > 0n ? 0 : PLENTY)) }];
  const weights = rows.map(({ slopes }, k) => program.multipliers[k].mul(totalOf(slopes)));
  return sharesOf(weights).flatMap((share, k) =>
    share.n > 0n ? [{ weight: writeFraction(share), point: rows[k].point }] : [],
  );
}
