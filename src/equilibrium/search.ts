import type { AnyEconomy, Numeraire } from "../economy/economy.js";
import { consumerLabel, type Market, readMarket } from "../economy/market.js";
import { readNumeraire, readPrices } from "../economy/numeraire.js";
import { newOracleStats } from "../expenditure/oracle/oracle.js";
import { Deadline } from "../input/deadline.js";
import { readObject } from "../input/read.js";
import { REASONS, readSettings, SETTINGS, type Stop } from "../input/settings.js";
import { candidatesOf } from "./candidates.js";
import { whyNoneExists } from "./circulation.js";
import { cannotSubsist } from "./demand.js";
import { type Candidate, POLISH } from "./effort.js";
import { type Assessment, assess, assessRoughly, type Standard } from "./judge.js";
import { type Family, familyOf } from "./models/families.js";
import { detours, GLOBAL, LOCAL, type Plan, plansFrom, positiveShares } from "./plans.js";
import type { EquilibriumOptions, EquilibriumResult } from "./types.js";

const MOST_ITERATIONS = 500_000;
/** A plan is given up after this many candidates in a row that are no better. */
const PATIENCE = 8;
const DETOUR_PATIENCE = 1;

/** An equilibrium, with its prices as shares of all value. */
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
  /** The caller's start, as shares of all value. */
  readonly start: number[] | undefined;
  /** Why there is no equilibrium, where that is proved. */
  readonly impossible: string | undefined;
  limit: Stop | undefined;
  latest: () => Candidate;
  private readonly settings: ReturnType<typeof readSettings<{ iterations: number; error: number }>>;
  private best: Assessment | undefined;

  constructor(economy: AnyEconomy, options: EquilibriumOptions) {
    readObject(options, "options", ["start", "numeraire", ...SETTINGS]);
    this.deadline = new Deadline(options);
    const market = readMarket(economy);
    const { consumers, supply } = market;
    readNumeraire(market, options.numeraire);
    this.economy = economy;
    this.market = market;
    this.numeraire = options.numeraire;
    this.settings = readSettings(market, options, this.deadline, MOST_ITERATIONS);
    this.tolerance = this.settings.tolerance;
    this.stats = { iterations: 0, ...newOracleStats(market) };
    const given =
      options.start === undefined ? undefined : readPrices(options.start, supply, "options.start");
    this.start = given && positiveShares(given.map((price, j) => price * supply[j]));
    this.families = consumers.map(({ utility }) => familyOf(utility));
    this.impossible = whyNoneExists(market, this.families);
    this.latest = () => ({
      prices: this.start ?? supply.map(() => 1),
      bundles: consumers.map(({ endowment }) => supply.map((unit, j) => endowment[j] / unit)),
      index: 0,
    });
  }

  proceed(): boolean {
    const { stats, settings } = this;
    if (this.limit) return false;
    settings.onProgress?.({ iterations: stats.iterations, error: this.best?.error ?? Infinity });
    this.limit = settings.limitAt(stats.iterations);
    if (!this.limit) stats.iterations++;
    return !this.limit;
  }

  /** Looks near the caller's start, if there is one, and then everywhere. */
  anywhere(): Found | undefined {
    const { market, families, start } = this;
    const even = market.supply.map(() => 1 / market.goods);
    const found =
      (start && this.near(start)) ?? this.first(plansFrom(market, families, even, GLOBAL));
    if (found || this.impossible) return found;
    return this.first(
      detours(
        market,
        even.map((_, j) => this.best?.prices[j] === 0),
      ),
    );
  }

  /** Looks for the equilibrium nearest to some shares of all value. */
  near(start: number[]): Found | undefined {
    return this.first(plansFrom(this.market, this.families, start, LOCAL));
  }

  /** Runs some work that may be cut short by the time limit. */
  attempt<T>(work: () => T): T | undefined {
    const result = this.deadline.attempt(work);
    if (result === undefined) this.limit ??= this.deadline.reached();
    return result;
  }

  success({ assessment }: Found): EquilibriumResult & { status: "found" } {
    return { status: "found", ...this.report(assessment) };
  }

  /** The best point, and why it is no equilibrium. An oracle's own fault is thrown, never hidden. */
  failure(): EquilibriumResult & { status: "not-found" } {
    const { deadline, market, limit } = this;
    const judged = () => assess(this, this.latest());
    // A closed form is judged in a moment. An oracle can take far longer than the limit.
    const best =
      this.best ??
      (market.hasOracles ? deadline.attempt(judged) : deadline.regardless(judged)) ??
      assessRoughly(this, deadline.regardless(this.latest));
    const starving = limit
      ? undefined
      : this.attempt(() =>
          market.consumers.findIndex(
            (_, i) => !this.families[i] && cannotSubsist(this, i, best.prices),
          ),
        );
    const hunger =
      starving !== undefined && starving >= 0
        ? `At the best prices found, ${consumerLabel(market, starving)} cannot afford subsistence: every bundle within their budget is no better than nothing. Give them more, or lower what they need.`
        : undefined;
    if (best.refusal?.code === "bad-oracle" && !hunger && !limit) throw best.refusal;
    const stalled =
      best.error < Infinity
        ? `The search stalled with an error of ${best.error.toPrecision(2)}. Try another start, or a larger tolerance.`
        : `The search stalled at a point that cannot be checked: ${best.refusal?.problem}`;
    const reason =
      this.impossible ?? (limit ? REASONS[limit] : (hunger ?? best.obstacle ?? stalled));
    return { status: "not-found", reason, ...this.report(best) };
  }

  private report({ prices, allocation, epsilon, excessDemand }: Assessment) {
    return { prices, allocation, epsilon, excessDemand, stats: this.stats };
  }

  private first(plans: Iterable<Plan>): Found | undefined {
    for (const plan of plans) {
      const found = this.limit ? undefined : this.pursue(plan);
      if (found) return found;
    }
    return undefined;
  }

  private pursue(plan: Plan): Found | undefined {
    const { tolerance } = this;
    let found: Found | undefined;
    let [least, idle] = [Infinity, 0];
    this.attempt(() => {
      for (const candidate of candidatesOf(plan, this)) {
        const assessment = assess(this, candidate);
        const { error, obstacle, roughlyFree } = assessment;
        if (!(this.best && this.best.error <= error)) this.best = assessment;
        if (error <= tolerance && !obstacle && !this.impossible) {
          const last = found?.assessment;
          if (last && !last.roughlyFree && (roughlyFree || last.error <= error)) break;
          found = { assessment, candidate };
          if (roughlyFree) continue;
          if (error <= POLISH * tolerance || this.market.hasOracles) break;
        } else if (found && !found.assessment.roughlyFree) break;
        [least, idle] = error < least / 2 ? [error, 0] : [least, idle + 1];
        if (idle >= (plan.detour ? DETOUR_PATIENCE : PATIENCE) && !found) break;
      }
      return true;
    });
    return found;
  }
}
