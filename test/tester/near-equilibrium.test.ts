import { expect, test } from "vitest";
import { Instance } from "../../src/expenditure/instance.js";
import { rebalance, smallestEpsilon } from "../../src/index.js";
import { balancingPrices } from "../../src/tester/balancing-prices.js";
import { economyOf } from "../economies.js";
import { expectCertified, expectNear } from "../expect.js";
import { seeded, times } from "../random.js";

const total = (amounts) => amounts.reduce((a, b) => a + b);

/**
 * Cobb-Douglas consumers in pairs that swap bundles of equal cost. Each one's weights are the
 * budget shares of the bundle that they get, so the prices are an equilibrium.
 */
function swaps(seed, pairs, prices, noise) {
  const random = seeded(seed);
  const shares = times(2 * pairs, () => {
    const weights = prices.map(() => random.between(0.1, 2));
    return weights.map((weight) => weight / total(weights));
  });
  const bundles = shares.map((row) => row.map((share, j) => share / prices[j]));
  const economy = economyOf({
    consumers: shares.map((weights, i) => ({
      utility: { family: "cobbDouglas", weights },
      endowment: bundles[(i + pairs) % (2 * pairs)],
    })),
  });
  const blurred = bundles.map((row) => row.map((x) => x * (1 + random.between(-noise, noise))));
  return { economy, allocation: rebalance(economy, blurred) };
}

test("an equilibrium's trades give its prices, in any units", () => {
  const prices = [1e-9, 0.3, 1, 5, 1e9];
  const { economy, allocation } = swaps(1, 30, prices, 0);
  const found = balancingPrices(new Instance(economy, allocation));
  expectNear(
    found.map((price, j) => price / found[2] / prices[j]),
    [1, 1, 1, 1, 1],
    1e-6,
  );
});

test("no trade, and trades too small to square, suggest no prices", () => {
  for (const crumb of [0, 1e-150, 1e-170]) {
    const consumers = times(8, (i) => ({
      utility: { family: "linear", weights: [1, 1] },
      endowment: [1, i % 2],
    }));
    const economy = economyOf({ consumers });
    const allocation = times(8, (i) => [1, i % 2 || crumb]);
    expect(balancingPrices(new Instance(economy, allocation))).toBeUndefined();
    expectNear(smallestEpsilon(economy, allocation).upper, 0, 1e-8);
  }
});

test("near an equilibrium the search converges in few steps", () => {
  const steps = times(30, (seed) => {
    const prices = times(10, (j) => 1 + j);
    const { economy, allocation } = swaps(seed, 50, prices, 10 ** -(2 + (seed % 6)));
    const result = smallestEpsilon(economy, allocation);
    expectCertified(economy, allocation, result, 1e-9);
    return result.stats.iterations;
  });
  expect(total(steps) / steps.length).toBeLessThan(13);
});
