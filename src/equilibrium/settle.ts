import type { AnyEconomy } from "../economy/economy.js";
import { consumerLabel, goodLabel } from "../economy/market.js";
import { readPrices } from "../economy/numeraire.js";
import { Instance } from "../expenditure/instance.js";
import { NEXT_TO_NOTHING } from "../expenditure/oracle/oracle.js";
import { InputError } from "../input/error.js";
import { dot, plus } from "../numeric/vector.js";
import { type Account, epsilonAt } from "../tester/check-prices.js";
import type { Candidate, Demands } from "./demands.js";

/** A good with less than this share of all value may really be free. */
const CHEAP = 1e-4;
/** Cheap goods within this factor of each other may owe their prices to each other. */
const ALIKE = 100;
/** Each consumer's own errors may be this many tolerances of their own income. */
const OWN_ERROR = 1000;
/** A tiny price is needed if this fraction of it makes demand outrun supply. */
const PRICE_CUT = 1e-3;
/**
 * A price raised to this share of all value is kept if it leaves next to no error. A lower one
 * would hide the error of Arrow's economy, which shrinks with the price.
 */
const RAISED = 1e-3;
const RAISED_ERROR = 1e-9;

/** A candidate made into a true allocation, and how far it is from an equilibrium. */
export interface Settlement {
  prices: number[];
  allocation: number[][];
  epsilon: number;
  /** Demand less supply, before the bundles were made to add up. */
  excessDemand: number[];
  /** The largest of ε and the excess demands, as shares of all value and of the supplies. */
  error: number;
  /** What keeps a candidate with a small error from being an equilibrium. */
  obstacle?: string;
}

/** Judges candidates by the definition, whichever search they came from. */
export class Auctioneer {
  private readonly economy: AnyEconomy;
  private readonly demands: Demands;
  private readonly numeraire: number[];
  private readonly tolerance: number;

  constructor(economy: AnyEconomy, demands: Demands, numeraire: number[], tolerance: number) {
    this.economy = economy;
    this.demands = demands;
    this.numeraire = numeraire;
    this.tolerance = tolerance;
  }

  accepts({ error, obstacle }: Settlement): boolean {
    return error <= this.tolerance && !obstacle;
  }

  /**
   * An economy with no equilibrium has prices that come ever closer, as some of them go to zero. So
   * a low price is kept only if a far lower one would not do. Otherwise the good is judged as free.
   */
  settle(candidate: Candidate): Settlement {
    const { tolerance, demands } = this;
    const { supply } = demands.market;
    const { prices, bundles } = candidate;
    const total = bundles.reduce((all, bundle) => plus(all, bundle));
    const shares = prices.map((price, j) => (price * supply[j]) / dot(prices, supply));
    const spare = shares.map((share, j) => share < CHEAP && total[j] < supply[j] * (1 - tolerance));
    let free = spare;
    for (;;) {
      const least = Math.min(...shares.filter((_, j) => !free[j]));
      if (least >= CHEAP) break;
      const doubtful = shares.map((share, j) => free[j] || share < Math.min(CHEAP, ALIKE * least));
      const demand = demands.total(
        prices.map((price, j) => (doubtful[j] ? PRICE_CUT * price : price)),
      );
      // Their excess is taken together, since a slip in their relative prices moves it among them.
      const worthOf = (amounts: number[]) =>
        dot(
          prices,
          amounts.map((x, j) => (doubtful[j] && !free[j] ? x : 0)),
        );
      if (worthOf(demand) > worthOf(supply) * (1 + OWN_ERROR * tolerance)) break;
      free = doubtful;
    }
    const settlement = this.judge(candidate, free);
    const low = free.map((isFree, j) => isFree && !spare[j]);
    if (!settlement.obstacle || !low.includes(true)) return settlement;
    return this.raise(candidate, low, spare, shares) ?? settlement;
  }

  /** A whole range of low prices may do, and then the search has only drifted to its open end. */
  private raise(
    { prices, bundles }: Candidate,
    low: boolean[],
    spare: boolean[],
    shares: number[],
  ): Settlement | undefined {
    // A budget holds over a range only if none of it is paid for with these goods. Each owner is
    // judged by their own holding, which beside the supply may be too small to see.
    const lowPrices = prices.map((price, j) => (low[j] ? price : 0));
    const kept = 1 - OWN_ERROR * this.tolerance;
    const sells = this.demands.market.consumers.some(
      ({ endowment }, i) => dot(lowPrices, bundles[i]) < kept * dot(lowPrices, endowment),
    );
    if (sells) return undefined;

    const factor = RAISED / Math.max(...shares.filter((_, j) => low[j]));
    const raised = this.judge(
      { prices: prices.map((price, j) => (low[j] ? factor * price : price)), bundles },
      spare,
    );
    return this.accepts(raised) && raised.error < RAISED_ERROR ? raised : undefined;
  }

  private judge(candidate: Candidate, free: boolean[]): Settlement {
    const { market } = this.demands;
    const { consumers, supply } = market;
    const prices = readPrices(
      candidate.prices.map((price, j) => (free[j] ? 0 : price)),
      this.numeraire,
    );
    // Whoever has no income holds priced goods only by the homotopy's subsidy.
    const bundles = candidate.bundles.map((bundle, i) =>
      dot(prices, consumers[i].endowment) > 0 ? bundle : bundle.map((x, j) => (free[j] ? x : 0)),
    );
    const total = bundles.reduce((all, bundle) => plus(all, bundle));
    const excessDemand = plus(total, supply, -1);
    // Excess demand is rationed, and what nobody takes stays with its owners.
    const allocation = bundles.map((bundle, i) =>
      bundle.map((x, j) =>
        excessDemand[j] > 0 || (!free[j] && total[j] > supply[j] / 2)
          ? (x * supply[j]) / total[j]
          : x - (excessDemand[j] * consumers[i].endowment[j]) / supply[j],
      ),
    );

    const instance = new Instance(this.economy, allocation, { numeraire: this.numeraire });
    const accounts: Account[] = [];
    let epsilon = Infinity;
    try {
      epsilon = epsilonAt(instance, prices, accounts);
    } catch (error) {
      // Rationing can leave someone below subsistence, which is no fault of their utility.
      if (!(error instanceof InputError)) throw error;
      return {
        prices,
        allocation,
        epsilon,
        excessDemand,
        error: Infinity,
        obstacle: error.message,
      };
    }
    const worth = dot(prices, supply);
    const excesses = excessDemand.map((excess, j) => (free[j] ? 0 : Math.abs(excess) / supply[j]));
    const settlement = {
      prices,
      allocation,
      epsilon,
      excessDemand,
      error: Math.max(epsilon / worth, ...excesses),
    };

    const feast = supply.map((amount, j) => (free[j] ? amount / NEXT_TO_NOTHING : 0));
    const rider = free.includes(true)
      ? accounts.findIndex(({ satiated }, i) => !satiated && instance.contour(i).isBeatenBy(feast))
      : -1;
    if (rider >= 0) {
      const goods = free
        .flatMap((isFree, j) => (isFree ? [goodLabel(market, j)] : []))
        .join(" and ");
      const obstacle =
        `The search ends where ${goods} would be free, but ${consumerLabel(market, rider)} then ` +
        "wants more for nothing. That is only a quasi-equilibrium, and there may be no equilibrium.";
      return { ...settlement, obstacle };
    }
    // ε is measured against the whole economy, in which a poor consumer's error would be lost.
    const allowed = OWN_ERROR * this.tolerance;
    const wronged = accounts.findIndex(
      ({ income, budgetGap, saving, satiated }) =>
        Math.max(budgetGap, satiated ? 0 : saving) > allowed * income,
    );
    if (wronged < 0) return settlement;
    return {
      ...settlement,
      obstacle: `The best point is too far from the demand of ${consumerLabel(market, wronged)}.`,
    };
  }
}
