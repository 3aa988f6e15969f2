import type { AnyEconomy, Numeraire } from "../economy/economy.js";
import { readMarket } from "../economy/market.js";
import { readNumeraire, readPrices } from "../economy/numeraire.js";
import type { OracleStats } from "../expenditure/oracle/oracle.js";
import { Deadline } from "../input/deadline.js";
import type { Limits } from "../input/limits.js";
import { readObject } from "../input/read.js";
import { REASONS, readSettings, SETTINGS, type Stop } from "../input/settings.js";
import { dot, type Vector } from "../numeric/vector.js";
import { type Candidate, Demands } from "./demands.js";
import { Homotopy } from "./homotopy.js";
import { clearByNewton } from "./newton.js";
import { Auctioneer, type Settlement } from "./settle.js";
import { softenedCandidates } from "./soften.js";

/** The search goes on to this share of the tolerance, so that other tests see a tie as a tie. */
const POLISH = 1e-3;
const FIRST_MESH = 0.3;
const MESH_FACTOR = 4;
/** On a finer grid, neighbouring demands differ by little more than their rounding. */
const FINEST_MESH = 1e-13;
/** By default, the most consumer-good pairs to compute demand for: a few minutes' work. */
const WORK = 3e9;
/** A starting price of zero is raised to this share of all value. */
const LEAST_START = 1e-9;

export interface EquilibriumOptions extends Limits {
  /** Prices to start from, at any scale. Where there are several equilibria, this selects one. */
  start?: Vector;
  /** The bundle worth 1 at the returned prices, as for `testAllocation`. */
  numeraire?: Numeraire;
  /**
   * The largest excess demand, as a share of a good's supply, and the largest ε, as a share of the
   * value of all goods. The default is 1e-9, or 1e-7 where a utility is an oracle.
   */
  tolerance?: number;
  /** The most times to compute total demand: by default 500,000, and fewer in a large economy. */
  maxIterations?: number;
  /** `error` is what `tolerance` limits, at the best point so far. */
  onProgress?(progress: { iterations: number; error: number }): void;
}

export type EquilibriumResult = {
  prices: number[];
  /** It adds up to the endowments. What is left of a free good stays with its owners. */
  allocation: number[][];
  /** What `checkPrices` gives for these prices and this allocation. */
  epsilon: number;
  /** Demand less supply, before the bundles were made to add up. */
  excessDemand: number[];
  stats: OracleStats & { iterations: number };
} & ({ status: "found" } | { status: "not-found"; reason: string });

/**
 * Looks for a Walrasian equilibrium. `found` means that markets clear, budgets balance and
 * `checkPrices` agrees, all within the tolerance. Otherwise it returns the best point that it saw.
 *
 * Newton's method does it if demand is smooth, or once linear consumers are softened. Where that
 * fails, a simplicial homotopy narrows in on an equilibrium through kinks and free goods, and hands
 * back to Newton's method at each finer grid.
 */
export function findEquilibrium(
  economy: AnyEconomy,
  options: EquilibriumOptions = {},
): EquilibriumResult {
  readObject(options, "options", ["start", "numeraire", ...SETTINGS]);
  const market = readMarket(economy);
  const { consumers, supply, goods } = market;
  const numeraire = readNumeraire(market, options.numeraire);
  const affordable = Math.min(
    500_000,
    Math.max(1000, Math.round(WORK / (consumers.length * goods))),
  );
  const { limitAt, tolerance, onProgress } = readSettings(
    market,
    options,
    new Deadline(options),
    affordable,
  );
  const given =
    options.start === undefined
      ? supply.map((total) => 1 / total)
      : readPrices(options.start, numeraire, "options.start");
  const start = given.map((price, j) => price / dot(given, supply) || LEAST_START / supply[j]);

  const demands = new Demands(market);
  const { stats } = demands;
  const auctioneer = new Auctioneer(economy, demands, numeraire, tolerance);
  let best: Settlement | undefined;
  let limit: Stop | undefined;
  const stop = () => {
    onProgress?.({ iterations: stats.iterations, error: best?.error ?? Infinity });
    limit = limitAt(stats.iterations);
    return limit !== undefined;
  };
  let found = false;
  /** Keeps a candidate if it is the best yet, and says whether it was. */
  const consider = (candidate: Candidate) => {
    const settlement = auctioneer.settle(candidate);
    const accepted = auctioneer.accepts(settlement);
    const better = accepted === found ? !best || settlement.error < best.error : accepted;
    if (better) [best, found] = [settlement, accepted];
    return better;
  };
  const finishByNewton = (from: number[]) => {
    const prices = clearByNewton(demands, from, POLISH * tolerance, tolerance, stop);
    return prices !== undefined && consider(demands.at(prices)) && found;
  };

  const polished = () => found && (best?.error ?? 0) <= POLISH * tolerance;

  let done = finishByNewton(start);
  // That path forgets where it began, so it would not respect a caller's start.
  if (!done && options.start === undefined) {
    for (const candidate of softenedCandidates(demands, start, POLISH * tolerance, stop)) {
      const better = consider(candidate);
      if (polished() || (found && !better)) break;
    }
    done = found;
  }
  const homotopy = new Homotopy(demands, start);
  for (let mesh = FIRST_MESH / Math.sqrt(goods); !done && mesh > FINEST_MESH; mesh /= MESH_FACTOR) {
    // Polishing an equilibrium is worth no more work than finding it was.
    const most = found ? 2 * stats.iterations : Infinity;
    const candidate = homotopy.refine(mesh, () => stop() || stats.iterations > most);
    if (!candidate) done = found || limit !== undefined;
    else if (finishByNewton(candidate.prices)) done = true;
    else done = consider(candidate) && polished();
  }

  const { error, obstacle, ...point } = best ?? auctioneer.settle(demands.at(start));
  if (found) return { status: "found", ...point, stats };
  const stalled = `The search stalled with an error of ${error.toPrecision(2)}. Try another start, or a larger tolerance.`;
  const reason = limit ? REASONS[limit] : (error <= tolerance && obstacle) || stalled;
  return { status: "not-found", reason, ...point, stats };
}
