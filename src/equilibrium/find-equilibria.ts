import type { AnyEconomy } from "../economy/economy.js";
import { REASONS } from "../input/settings.js";
import { plus, sum } from "../numeric/vector.js";
import { fixedShares } from "./fisher/linear-market.js";
import { positiveShares, randomNumbers } from "./plans.js";
import { failure, success } from "./results.js";
import { type Found, Search } from "./search.js";
import type { EquilibriaResult, EquilibriumOptions } from "./types.js";

/** Up to this many starts are tried, and fewer where they would pass this many pairs in all. */
const MOST_STARTS = 60;
const LEAST_STARTS = 6;
const START_PAIRS = 30_000;
/** Starts put each good's value up to this factor from the average. */
const SPREAD = 1e4;
/**
 * Prices, or allocations, are the same if they differ by less than this many roots of the
 * tolerance.
 */
const SAME = 3;

/**
 * Looks for every equilibrium. With two goods it scans all prices. With more it tries many starts,
 * and goes on while the index theorem shows that one is missing. The list may still be incomplete.
 */
export function findEquilibria(
  economy: AnyEconomy,
  options: EquilibriumOptions = {},
): EquilibriaResult {
  const search = new Search(economy, options);
  const { market, stats } = search;
  const all: Found[] = [];
  const keep = (found: Found | undefined) => {
    if (found && !all.some((other) => areSame(found, other, search))) all.push(found);
  };
  keep(search.anywhere());
  let missing = false;
  if (!search.impossible && !(all.length > 0 && isConvex(search))) {
    if (market.goods > 2) missing = tryManyStarts(search, all, keep);
    else for (const start of search.crossings()) keep(search.near(start));
  }

  const equilibria = all
    .map((found) => success(search, found))
    .sort((a, b) => compare(a.prices, b.prices));
  if (equilibria.length === 0) return { equilibria, reason: failure(search).reason, stats };
  if (search.limit) return { equilibria, reason: REASONS[search.limit], stats };
  const reason =
    "The indices of these equilibria do not add up to 1, so there is at least one more.";
  return missing ? { equilibria, reason, stats } : { equilibria, stats };
}

/** Whether the equilibrium prices are known to form one convex set, for which one point stands. */
function isConvex({ market, families }: Search): boolean {
  return (
    market.goods === 1 ||
    market.consumers.length === 1 ||
    families.every((family) => family?.substitutes) ||
    (fixedShares(market) !== undefined && families.every((family) => family?.homothetic))
  );
}

/** Returns whether the index theorem shows an equilibrium to be missing. */
function tryManyStarts(
  search: Search,
  all: Found[],
  keep: (found: Found | undefined) => void,
): boolean {
  const { consumers, supply, goods } = search.market;
  const count = Math.max(
    LEAST_STARTS,
    Math.min(MOST_STARTS, START_PAIRS / consumers.length / goods),
  );
  const isMissing = () =>
    all.length > 0 &&
    all.every(({ candidate }) => candidate.index !== 0 && !candidate.prices.includes(0)) &&
    sum(all.map(({ candidate }) => candidate.index)) !== 1;
  const random = randomNumbers(0);
  const anyFound = () => all[Math.floor(random() * all.length)];
  for (let k = 0; k < (isMissing() ? 3 : 1) * count && !search.limit; k++) {
    const spread = SPREAD ** random();
    const factor = () => spread ** (2 * random() - 1);
    // An unstable equilibrium tends to lie between two stable ones.
    const [one, other] = k % 2 === 1 ? [anyFound(), anyFound()] : [];
    const start = positiveShares(
      one && other && one !== other
        ? plus(one.candidate.prices, other.candidate.prices, factor())
        : supply.map(factor),
    );
    keep(search.near(start));
  }
  return isMissing();
}

/** Prices that support one allocation form a convex set, and count as one equilibrium. */
function areSame(one: Found, other: Found, { market, tolerance }: Search): boolean {
  const gap = SAME * Math.sqrt(tolerance);
  const [prices, others] = [one.candidate.prices, other.candidate.prices];
  return (
    prices.every((price, j) => Math.abs(price - others[j]) <= gap * price) ||
    one.assessment.allocation.every((bundle, i) =>
      bundle.every(
        (x, j) =>
          Math.abs(x - other.assessment.allocation[i][j]) <=
          gap * Math.max(x, gap * market.supply[j]),
      ),
    )
  );
}

function compare(prices: number[], others: number[]): number {
  // The numeraire's own price is the same in both, but for rounding.
  const first = prices.findIndex(
    (price, j) => Math.abs(price - others[j]) > 4 * Number.EPSILON * price,
  );
  return first < 0 ? 0 : prices[first] - others[first];
}
