import type { Allocation, AnyEconomy } from "../economy/economy.js";
import { consumerLabel, goodLabel } from "../economy/market.js";
import { type ThrownAway, thrownAwayIn } from "../economy/thrown-away.js";
import type { Contour } from "../expenditure/contour.js";
import { Instance } from "../expenditure/instance.js";
import { assumptionsOf } from "../expenditure/oracle/oracle.js";
import { Deadline, type Interruption } from "../input/deadline.js";
import { InputError } from "../input/error.js";
import { readObject } from "../input/read.js";
import { REASONS, readSettings, SETTINGS } from "../input/settings.js";
import { dot, plus, scaled, toArray, type Vector } from "../numeric/vector.js";
import { search } from "../tester/search.js";
import type { SearchOptions, Witness } from "../tester/types.js";
import { narrow, restrict, widen } from "../utilities/restriction.js";
import { FREE_NUMERAIRE } from "./judge.js";

/** A good with less than this many tolerances of all value may really be free. */
const NEARLY_FREE = 100;
/** However loose the tolerance, a good with this share of all value is not. */
const MOST_FREE = 1e-5;

const TOO_SMALL = "There is some waste, but too little to share out in floating point.";

export type EfficiencyResult = ThrownAway & {
  /** Present if the shape of some formula could not be proved, so that the answer assumes it. */
  shapeAssumed?: true;
} & (
    | {
        verdict: "efficient";
        /** At these prices, everyone's bundle is a cheapest way to be so well off. */
        prices: number[];
        /** The money that each consumer must be given to afford their bundle. It adds up to zero. */
        transfers: number[];
        /** h times the most that anyone could still save, which is within the tolerance. */
        epsilon: number;
      }
    | {
        verdict: "inefficient";
        /** An allocation that is worse for nobody. */
        improvement: number[][];
        /** Those for whom it is strictly better. */
        gainers: number[];
      }
    | {
        verdict: "undecided";
        reason: string;
        /** Where the numeraire is free: supporting prices, at which all goods together are worth 1. */
        prices?: number[];
      }
  );

/**
 * The second welfare theorem. Is the allocation Pareto efficient? If so, it returns prices and the
 * transfers under which it is an equilibrium; if not, an allocation that improves on it.
 *
 * Waste within the tolerance counts as none. It is of second order in the distance from the
 * contract curve, so at the default an allocation within about 1e-5 of the curve passes.
 */
export function testEfficiency(
  economy: AnyEconomy,
  allocation: Allocation,
  options: SearchOptions = {},
): EfficiencyResult {
  readObject(options, "options", ["numeraire", "freeDisposal", ...SETTINGS]);
  const deadline = new Deadline(options);
  const instance = new Instance(economy, allocation, options, deadline);
  const result = deadline.attempt(() =>
    instance.leftover
      ? testWithLeftover(economy, instance, instance.leftover, options, deadline)
      : testBalanced(instance, options, deadline),
  ) ?? { verdict: "undecided", reason: REASONS[deadline.reached() as Interruption] };
  return {
    ...result,
    ...assumptionsOf(instance.market),
    ...thrownAwayIn(instance.market, allocation, deadline),
  };
}

/** If handing out what is left over helps nobody, the allocation is as efficient as that one. */
function testWithLeftover(
  economy: AnyEconomy,
  instance: Instance,
  leftover: number[],
  options: SearchOptions,
  deadline: Deadline,
): EfficiencyResult {
  const { allocation, market, numeraire } = instance;
  const shared = allocation.map((bundle) => plus(bundle, leftover, 1 / allocation.length));
  const { tolerance } = readSettings(market, options, deadline);
  const real = leftover.some((amount, j) => amount > tolerance * market.supply[j]);
  const everyone = allocation.map((_, i) => i);
  const gain = real ? verified(instance, shared, everyone) : undefined;
  return (
    gain ?? testBalanced(new Instance(economy, shared, { numeraire }, deadline), options, deadline)
  );
}

function testBalanced(
  instance: Instance,
  options: SearchOptions,
  deadline: Deadline,
): EfficiencyResult {
  const { market, allocation } = instance;
  const { consumers, supply } = market;
  const { tolerance } = readSettings(market, options, deadline);

  // With the allocation as the endowment, a witness is a set of trades that leaves something over.
  const owners = {
    goods: market.goodNames,
    consumers: consumers.map((c, i) => ({ ...c, endowment: allocation[i] })),
  };
  const wanting = consumers.flatMap((_, i) => (instance.contour(i).satiated ? [] : [i]));
  const Test = wanting.length > 0 ? Unsparing : Instance;
  // Shares of all value make the answer free of units; the prices are rescaled at the end.
  const found = search(new Test(owners, allocation, { numeraire: "total" }, deadline), options);
  const improvement = found.upper > tolerance && improve(instance, found.witness, wanting);
  if (improvement) return improvement;
  if (!found.converged || found.upper > 2 * tolerance) {
    return { verdict: "undecided", reason: found.reason ?? TOO_SMALL };
  }

  const unit = dot(found.prices, instance.numeraire);
  const prices = scaled(found.prices, 1 / unit);
  const transfers = consumers.map(({ endowment }, i) =>
    dot(prices, plus(allocation[i], endowment, -1)),
  );
  const least = Math.min(NEARLY_FREE * tolerance, MOST_FREE);
  const free = supply.flatMap((total, j) => (found.prices[j] * total < least ? [j] : []));
  const waste =
    free.length > 0
      ? wasteOfFreeGoods(instance, free, wanting, least, options, deadline)
      : undefined;
  if (!waste && instance.numeraire.every((amount, j) => amount === 0 || free.includes(j)))
    return { verdict: "undecided", reason: FREE_NUMERAIRE, prices: found.prices };
  return waste ?? { verdict: "efficient", prices, transfers, epsilon: found.upper / unit };
}

/**
 * Prices say nothing of how free goods are shared, so those are tested as an economy of their own.
 * `speck` is the share of a good that is too little to count.
 */
function wasteOfFreeGoods(
  instance: Instance,
  free: number[],
  wanting: number[],
  speck: number,
  options: SearchOptions,
  deadline: Deadline,
): EfficiencyResult | undefined {
  const { market, allocation } = instance;
  const { consumers, supply } = market;
  const isFree = (j: number) => free.includes(j);
  const heldAt = (bundle: Vector) => supply.map((_, j) => (isFree(j) ? undefined : bundle[j]));
  const withFree = (bundle: Vector, amounts: Vector) => widen(amounts, heldAt(bundle));
  // Only a real gain counts: one that outweighs giving up a speck of every dear good.
  const feast = (i: number) =>
    withFree(
      supply.map((total, j) => Math.max(0, allocation[i][j] - speck * total)),
      free.map((j) => 2 * supply[j]),
    );
  const hungry = wanting.filter((i) => instance.contour(i).isBeatenBy(feast(i)));
  if (hungry.length === 0) return undefined;

  const holdings = allocation.map((bundle) => narrow(bundle, heldAt(bundle)));
  const narrowed = consumers.map(({ name, utility }, i) => ({
    name,
    endowment: holdings[i],
    utility: restrict(utility, heldAt(allocation[i])),
  }));
  let inner: EfficiencyResult;
  try {
    inner = testBalanced(
      new Instance({ consumers: narrowed }, holdings, {}, deadline),
      options,
      deadline,
    );
  } catch (error) {
    // A sound utility can be flat to rounding in a few goods alone, which is no fault of the
    // user's.
    if (!(error instanceof InputError && error.code === "bad-oracle")) throw error;
    return { verdict: "undecided", reason: REASONS.stalled };
  }
  if (inner.verdict === "undecided") return inner;
  if (inner.verdict === "inefficient") {
    const improvement = inner.improvement.map((amounts, i) => withFree(allocation[i], amounts));
    return verified(instance, improvement, wanting) ?? { verdict: "undecided", reason: TOO_SMALL };
  }
  // Whoever holds free goods beside dear ones might do as well with other dear ones instead.
  const holder = holdings.findIndex(
    (amounts, i) =>
      !hungry.includes(i) &&
      amounts.some((x) => x > 0) &&
      supply.some((_, j) => !isFree(j) && allocation[i][j] > 0),
  );
  if (holder < 0 || supply.length - free.length === 1) return undefined;
  const reason = `Only prices at which ${goodLabel(market, free[0])} is free support it, and ${consumerLabel(market, hungry[0])} wants more of the free goods.`;
  return { verdict: "undecided", reason };
}

/** Counts the savings of satiated consumers too: what they can spare would help someone else. */
class Unsparing extends Instance {
  override contour(consumer: number): Contour {
    const contour = super.contour(consumer);
    if (!contour.satiated) return contour;
    return {
      satiated: false,
      contains: (bundle) => contour.contains(bundle),
      isBeatenBy: (bundle) => contour.isBeatenBy(bundle),
      expenditure: (prices) => contour.expenditure(prices),
      cheapest: (prices) => contour.cheapest(prices),
      substitution: (prices, bundle) => contour.substitution(prices, bundle),
      restrictedTo: (held, inside) => contour.restrictedTo(held, inside),
    };
  }
}

/**
 * Makes each trade in proportion to its weight, and shares what that leaves among those who want
 * it.
 */
function improve(
  instance: Instance,
  { trades }: Witness,
  wanting: number[],
): EfficiencyResult | undefined {
  const { allocation } = instance;
  const heaviest = Math.max(...trades.map(({ weight }) => weight));
  const improvement = allocation.map(toArray);
  let leftover = scaled(allocation[0], 0);
  for (const { consumer, weight, bundle } of trades) {
    const part = weight / heaviest;
    improvement[consumer] = plus(scaled(allocation[consumer], 1 - part), bundle, part);
    leftover = plus(leftover, plus(allocation[consumer], improvement[consumer], -1));
  }
  if (!leftover.every((amount) => amount > 0)) return undefined;
  // Everyone gets a share, since a satiated trader may need one to make up for rounding.
  for (const [i, bundle] of improvement.entries())
    improvement[i] = plus(bundle, leftover, 1 / allocation.length);
  return verified(instance, improvement, wanting);
}

function verified(
  instance: Instance,
  improvement: number[][],
  wanting: number[],
): EfficiencyResult | undefined {
  const gainers = wanting.filter((i) => instance.contour(i).isBeatenBy(improvement[i]));
  const harmless = improvement.every((bundle, i) => instance.contour(i).contains(bundle));
  return harmless && gainers.length > 0
    ? { verdict: "inefficient", improvement, gainers }
    : undefined;
}
