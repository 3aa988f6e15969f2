import type { Instance } from "../../expenditure/instance.js";
import { Oracle } from "../../expenditure/oracle/oracle.js";
import { norm, scaled, toArray } from "../../numeric/vector.js";

/** The search for γ gives up after this many doublings: no ball so large could be searched. */
const MOST_DOUBLINGS = 60;

/** A length that none of a consumer's trades need exceed, and the lemma that says so. */
interface TradeRadius {
  radius: number;
  bound: "strongly-concave" | "piecewise-linear";
}

/** The paper's γ or Λ for one consumer, if their utility declares what it takes. */
export function paperRadius(
  instance: Instance,
  consumer: number,
  epsilon: number,
): TradeRadius | undefined {
  const { market, allocation, numeraire } = instance;
  const { goods, supply, consumers } = market;
  const oracle = new Oracle(market, consumer, instance);
  const { utility } = oracle;
  const endowment = toArray(consumers[consumer].endowment);
  const riseTo = (bundle: number[]) => oracle.value(bundle) - oracle.value(scaled(bundle, 0));

  if (utility.leastSlope !== undefined) {
    // In a bundle with nothing to spare, each good held has a positive slope on some piece that is
    // at the level, which bounds its amount. The paper's own Λ is infinite if any slope is zero.
    const most = riseTo(toArray(allocation[consumer])) / utility.leastSlope;
    const radius = norm(endowment.map((owned) => Math.max(owned, most - owned)));
    return radius < Infinity ? { radius, bound: "piecewise-linear" } : undefined;
  }

  if (!utility.strongConcavity || utility.lipschitz === undefined) return undefined;
  // γ² = 2(λℓδ + 1)/α for a utility scaled into [0, 1]. Here the 1 is scaled instead.
  const shortfall = (Math.sqrt(goods) * norm(numeraire) * epsilon) / consumers.length;
  const needed = 2 * (utility.lipschitz * shortfall + riseTo(supply));
  for (let doublings = 0; doublings < MOST_DOUBLINGS; doublings++) {
    const reach = norm(supply) * 2 ** doublings;
    const radius = Math.sqrt(needed / utility.strongConcavity(toArray(endowment), reach));
    if (radius <= reach) return { radius, bound: "strongly-concave" };
  }
  return undefined;
}
