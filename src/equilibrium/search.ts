import type { AnyEconomy, Numeraire } from "../economy/economy.js";
import { consumerLabel, type Market, readMarket } from "../economy/market.js";
import { readNumeraire, readPrices } from "../economy/numeraire.js";
import { newOracleStats } from "../expenditure/oracle/oracle.js";
import { Deadline } from "../input/deadline.js";
import { readObject } from "../input/read.js";
import { REASONS, readSettings, SETTINGS, type Stop } from "../input/settings.js";
import { candidatesOf, GLOBAL, LOCAL, type Plan, positiveShares, uneven } from "./candidates.js";
import { whyNoneExists } from "./circulation.js";
import { cannotSubsist } from "./demand.js";
import { type Candidate, POLISH } from "./effort.js";
import { type Assessment, assess, assessRoughly, type Standard } from "./judge.js";
import { type Family, familyOf } from "./models/families.js";
import type { EquilibriumOptions, EquilibriumResult } from "./types.js";

const MOST_ITERATIONS = 500_000;
/** Up to this many other paths are tried, and fewer where they would pass this many pairs in all. */
const MOST_VARIANTS = 24;
const VARIANT_PAIRS = 20_000;
/** A plan is given up after this many candidates in a row that are no better. */
const PATIENCE = 8;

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
  private readonly settings: ReturnType<typeof readSettings<{ iterations: number; error: number }>>;
  private best: Assessment | undefined;
  /** The latest point of the search, for when it stops before any is worth judging. */
  private latest: () => Candidate;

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
    const { consumers, goods, supply } = this.market;
    const even = supply.map(() => 1 / goods);
    const variants = this.impossible
      ? 0
      : Math.max(2, Math.min(MOST_VARIANTS, VARIANT_PAIRS / consumers.length / goods));
    const plans = this.start ? this.plansFrom(this.start, LOCAL) : [];
    plans.push(...this.plansFrom(even, GLOBAL));
    for (let variant = 1; variant <= variants; variant++) {
      const start = positiveShares(even.map((_, j) => 4 ** uneven(j, variant + 0.5)));
      plans.push({
        start,
        barrier: GLOBAL,
        variant,
        usesPlanes: ({ cheapest }) => !cheapest || variant % 2 === 0,
      });
    }
    return this.first(plans);
  }

  /** Looks for the equilibrium nearest to some shares of all value. */
  near(start: number[]): Found | undefined {
    return this.first(this.plansFrom(start, LOCAL));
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

  /** The ways to go from a start, the quickest first. */
  private plansFrom(start: number[], barrier: number): Plan[] {
    const { families, market } = this;
    const plan = { start, barrier, variant: 0 };
    const others = market.consumers.filter((_, i) => !families[i]);
    const smooth = families.every((family) => !family || family.closedForm);
    const newton: Plan[] = smooth ? [{ ...plan, barrier: 0, usesPlanes: () => false }] : [];
    const path: Plan = { ...plan, usesPlanes: ({ cheapest }) => !cheapest };
    const planes: Plan[] = others.some(({ utility }) => utility.cheapest)
      ? [{ ...plan, usesPlanes: () => true }]
      : [];
    // An oracle's contours cost a search each, so there they are the last resort and not the first.
    if (!market.hasOracles) return [...newton, path, ...planes];
    return [path, ...planes, ...newton, { ...plan, usesPlanes: () => false }];
  }

  private first(plans: Plan[]): Found | undefined {
    for (const plan of plans) {
      const found = this.limit ? undefined : this.pursue(plan);
      if (found) return found;
    }
    return undefined;
  }

  private pursue(plan: Plan): Found | undefined {
    const { tolerance, families } = this;
    let found: Found | undefined;
    let [least, idle] = [Infinity, 0];
    const onPoint = (point: () => Candidate) => {
      this.latest = point;
    };
    this.attempt(() => {
      for (const candidate of candidatesOf(plan, families, this, onPoint)) {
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
        if (idle > PATIENCE && !found) break;
      }
      return true;
    });
    return found;
  }
}
