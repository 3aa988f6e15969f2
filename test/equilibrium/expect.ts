import { expect } from "vitest";
import { checkPrices } from "../../src/index.js";
import { supplyOf, worthOf } from "../economies.js";
import { expectNear } from "../expect.js";

/** What `found` promises. `checkPrices` itself refuses an allocation that does not add up. */
export function expectEquilibrium(
  economy,
  { status, prices, allocation, excessDemand },
  tolerance = 1e-9,
) {
  expect(status).toBe("found");
  const { epsilon, consumers } = checkPrices(economy, allocation, prices);
  const worth = worthOf(economy, prices);
  expect(Math.max(epsilon, ...consumers.map(({ budgetGap }) => budgetGap))).toBeLessThanOrEqual(
    tolerance * worth,
  );
  // Everyone demands their bundle, as was just checked, so excess demand is what the bundles add up to.
  const supply = supplyOf(economy);
  const handedOut = supply.map(
    (total, j) => allocation.reduce((all, bundle) => all + bundle[j], 0) / total,
  );
  expectNear(
    handedOut,
    supply.map(() => 1),
    tolerance,
  );
  const claimed = excessDemand.map(
    (excess, j) => (prices[j] > 0 ? excess : Math.max(excess, 0)) / supply[j],
  );
  expectNear(
    claimed,
    supply.map(() => 0),
    tolerance,
  );
}
