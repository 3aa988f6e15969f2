import type { AnyEconomy, Consumer, Numeraire } from "../economy/economy.js";
import { type Market, readMarket } from "../economy/market.js";
import { readNumeraire, readPrices } from "../economy/numeraire.js";
import { contourThrough } from "../expenditure/contour-through.js";
import { newOracleStats } from "../expenditure/oracle/oracle.js";
import { Deadline } from "../input/deadline.js";
import { readObject } from "../input/read.js";
import { readSettings, SETTINGS, type Stop } from "../input/settings.js";
import { candidatesOf } from "./candidates.js";
import { whyNoneExists } from "./circulation.js";
import { whoLacksDigits, whoMustStarve } from "./diagnoses.js";
import { type Candidate, isFinitePoint, POLISH } from "./effort.js";
import { solveLinearMarket } from "./fisher/linear-market.js";
import { type Assessment, assess, type Standard } from "./judge.js";
import { type Family, familyOf } from "./models/families.js";
import { detours, GLOBAL, LOCAL, type Plan, plansFrom, positiveShares } from "./plans.js";
import { scanPriceLine } from "./price-line.js";
import type { EquilibriumOptions } from "./types.js";

const MOST_ITERATIONS = 500_000;
/** A plan is given up after this many candidates in a row that are not much better. */
const PATIENCE = 8;
const DETOUR_PATIENCE = 1;

export interface Found {
  assessment: Assessment;
  candidate: Candidate;
}

/** The state of one call: its economy, its limits, and the best point so far. */
export class Search implements Standard {
  readonly economy: AnyEconomy;
  readonly market: Market;
  readonly numeraire: Numeraire | undefined;
  readonly families: (Family | undefined)[];
  readonly stats: Standard["stats"];
  readonly deadline: Deadline;
  readonly tolerance: number;
  /** Why there is no equilibrium, where that is proved. */
  impossible: string | undefined;
  limit: Stop | undefined;
  best: Assessment | undefined;
  latest: () => Candidate;
  /** The caller's start, as shares of all value. */
  private readonly start: number[] | undefined;
  private scanned: number[][] | undefined;
  private readonly limitAt: (iterations: number) => Stop | undefined;
  private readonly onProgress: EquilibriumOptions["onProgress"];

  constructor(economy: AnyEconomy, options: EquilibriumOptions) {
    const { start, numeraire } = readObject(options, "options", [
      "start",
      "numeraire",
      ...SETTINGS,
    ]);
    this.deadline = new Deadline(options);
    const market = readMarket(economy);
    const { consumers, supply } = market;
    readNumeraire(market, numeraire);
    const settings = readSettings(market, options, this.deadline, MOST_ITERATIONS);
    const given = start === undefined ? undefined : readPrices(start, supply, "options.start");
    this.economy = economy;
    this.market = market;
    this.numeraire = numeraire;
    this.tolerance = settings.tolerance;
    this.limitAt = settings.limitAt;
    this.onProgress = settings.onProgress;
    this.stats = { iterations: 0, ...newOracleStats(market) };
    this.start = given && positiveShares(given.map((price, j) => price * supply[j]));
    this.families = consumers.map(({ utility }) => familyOf(utility));
    this.impossible = whyNoneExists(market, this.families);
    this.latest = () => this.atEndowments();
  }

  /** The point at which everyone keeps what they own. */
  atEndowments(): Candidate {
    const { consumers, supply } = this.market;
    return {
      prices: this.start ?? supply.map(() => 1),
      bundles: consumers.map(({ endowment }) => supply.map((unit, j) => endowment[j] / unit)),
      index: 0,
    };
  }

  /** If everyone is satiated by what they own, any prices will do, and no path has a slope to follow. */
  private *noTrade(): Generator<Candidate> {
    const { market, families } = this;
    const isSatiated = ({ utility, endowment }: Consumer, i: number) =>
      utility.shapeProved &&
      !families[i] &&
      contourThrough(market, i, endowment, this, true).satiated;
    if (market.consumers.every(isSatiated)) yield this.atEndowments();
  }

  proceed(distance = Infinity): boolean {
    const { stats } = this;
    if (this.limit) return false;
    const error = Math.min(this.best?.error ?? Infinity, distance >= 0 ? distance : Infinity);
    this.onProgress?.({ iterations: stats.iterations, error });
    this.limit = this.limitAt(stats.iterations);
    if (!this.limit) stats.iterations++;
    return !this.limit;
  }

  /** Looks near the caller's start, if there is one, and then everywhere. */
  anywhere(): Found | undefined {
    const { market, families, start, deadline } = this;
    const even = market.supply.map(() => 1 / market.goods);
    const starving = deadline.attempt(() => whoMustStarve(this));
    this.impossible ??= starving;
    if (starving) return undefined;
    const found =
      this.bestOf(this.noTrade(), PATIENCE) ??
      this.bestOf(solveLinearMarket(this), PATIENCE) ??
      (start && this.near(start)) ??
      this.firstOf(plansFrom(market, families, even, GLOBAL), PATIENCE);
    if (found || this.impossible) return found;
    const { best } = this;
    // No other path would give an oracle more digits.
    if (best && !best.obstacle && deadline.attempt(() => whoLacksDigits(this, best)))
      return undefined;
    for (const crossing of market.goods === 2 ? this.crossings() : []) {
      const near = this.near(crossing);
      if (near) return near;
    }
    const free = even.map((_, j) => best?.prices[j] === 0);
    return this.firstOf(detours(market, families, free), DETOUR_PATIENCE);
  }

  /** Looks for the equilibrium nearest to some shares of all value. */
  near(start: number[]): Found | undefined {
    return this.firstOf(plansFrom(this.market, this.families, start, LOCAL), PATIENCE);
  }

  /** Shares of value at which a two-good economy's markets nearly clear. */
  crossings(): number[][] {
    this.attempt(() => {
      this.scanned ??= [...scanPriceLine(this)];
    });
    return this.scanned ?? [];
  }

  /** Runs some work that the time limit may cut short. */
  attempt(work: () => void): void {
    const finished = this.deadline.attempt(() => {
      work();
      return true;
    });
    if (!finished) this.limit ??= this.deadline.reached();
  }

  private firstOf(plans: Iterable<Plan>, patience: number): Found | undefined {
    for (const plan of plans) {
      if (this.limit) break;
      // Stand-ins are for a demand that is hard to follow. This one was followed to the end.
      if (this.best?.clearsByHunger && plan.standIns === "all") continue;
      const found = this.bestOf(candidatesOf(plan, this), patience);
      if (found) return found;
    }
    return undefined;
  }

  /** Takes candidates until one is an equilibrium, and then for as long as they improve on it. */
  private bestOf(candidates: Iterable<Candidate>, patience: number): Found | undefined {
    const { tolerance, market } = this;
    // An oracle's check has an error of its own, which no better candidate would remove.
    const goal = market.hasOracles ? tolerance : POLISH * tolerance;
    let found: Found | undefined;
    let [least, idle] = [Infinity, 0];
    this.attempt(() => {
      for (const candidate of candidates) {
        if (!isFinitePoint(candidate)) continue;
        const assessment = assess(this, candidate);
        const { error, obstacle, roughlyFree } = assessment;
        if (!(this.best && this.best.error <= error) || assessment.clearsByHunger)
          this.best = assessment;
        const accepted = error <= tolerance && !obstacle && !this.impossible;
        const last = found?.assessment;
        if (last && !last.roughlyFree && !(accepted && !roughlyFree && error < last.error)) return;
        if (accepted) found = { assessment, candidate };
        if (accepted && !roughlyFree && error <= goal) return;
        [least, idle] = error < least / 2 ? [error, 0] : [least, idle + 1];
        if (idle >= patience && !found && !(roughlyFree && error <= tolerance)) return;
      }
    });
    return found;
  }
}
