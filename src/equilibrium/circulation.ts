import { consumerLabel, goodLabel, type Market } from "../economy/market.js";
import { strongComponents } from "../numeric/components.js";
import type { Family } from "./models/families.js";

/**
 * Money flows from each consumer to the goods that they buy, and from each good to its owners. In
 * an equilibrium every budget and every market balances, so all of it has to come round again. That
 * needs no tolerance, which makes it the test for flows too small for any other.
 */
export class Circulation {
  private readonly market: Market;
  private readonly labels: Int32Array;

  constructor(
    market: Market,
    priced: (good: number) => boolean,
    buys: (consumer: number, good: number) => boolean,
  ) {
    const { goods, consumers } = market;
    this.market = market;
    this.labels = strongComponents(goods, consumers.length, (from, to) =>
      from < goods
        ? priced(from) && consumers[to - goods].endowment[from] > 0
        : priced(to) && buys(from - goods, to),
    );
  }

  /** Whether money can flow both ways between a consumer and a good. */
  joins(consumer: number, good: number): boolean {
    return this.labels[this.market.goods + consumer] === this.labels[good];
  }

  /** An owner of a good whose spending never leads back to it, or -1. */
  strandedOwner(good: number): number {
    return this.market.consumers.findIndex(
      ({ endowment }, i) => endowment[good] > 0 && !this.joins(i, good),
    );
  }
}

/**
 * Why an economy of linear utilities has no equilibrium, if it has none: Gale's condition. A good
 * that is wanted must have a price, so its owners' spending must be able to lead back to it. If
 * that holds, each component of the graph has an equilibrium, and a scale of prices keeps the
 * others out of it.
 */
export function whyNoneExists(
  market: Market,
  families: (Family | undefined)[],
): string | undefined {
  if (!families.every((family) => family?.linear)) return undefined;
  const weights = families.map((family) => family?.weights ?? []);
  const indifferent = weights.map((row) => !row.some(Boolean));
  const fans = market.supply.map((_, j) => weights.findIndex((row) => row[j] > 0));
  // Only someone who wants nothing would pay for an unwanted good, and it may always be free.
  const priced = fans.map((fan) => fan >= 0 || indifferent.includes(true));
  for (;;) {
    const flows = new Circulation(
      market,
      (j) => priced[j],
      (i, j) => indifferent[i] || weights[i][j] > 0,
    );
    const stranded = [...priced.keys()].filter((j) => priced[j] && flows.strandedOwner(j) >= 0);
    if (stranded.length === 0) return undefined;
    const good = stranded.find((j) => fans[j] >= 0);
    if (good !== undefined) {
      const [name, owner] = [
        goodLabel(market, good),
        consumerLabel(market, flows.strandedOwner(good)),
      ];
      return (
        `This economy has no equilibrium. Since ${consumerLabel(market, fans[good])} wants ${name}, it ` +
        `cannot be free. But ${owner} owns some and would sell it, and no chain of purchases brings ` +
        "that money back to anyone who wants it. The best point is only a quasi-equilibrium."
      );
    }
    for (const j of stranded) priced[j] = false;
  }
}
