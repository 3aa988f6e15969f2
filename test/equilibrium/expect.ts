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
  const unsold = supplyOf(economy).map((supply, j) =>
    prices[j] > 0 ? excessDemand[j] / supply : 0,
  );
  expectNear(
    unsold,
    prices.map(() => 0),
    tolerance,
  );
}
