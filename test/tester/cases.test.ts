import { describe, expect, test } from "vitest";
import { checkPrices, checkWitness, smallestEpsilon, testAllocation } from "../../src/index.js";
import { asOracle, economyOf, oracleEconomyOf, readCases } from "../economies.js";
import { expectCertified, expectNear } from "../expect.js";

function expectValue(economy, allocation, value, tolerance) {
  const result = smallestEpsilon(economy, allocation);
  expect(result.converged).toBe(true);
  const worth = expectCertified(economy, allocation, result, tolerance / 10);
  expectNear([result.lower, result.upper], [value, value], tolerance * worth);
  return result;
}

describe.each(readCases("allocations"))("$name", ({ document, smallestEpsilon: value }) => {
  const economy = economyOf(document);
  const { allocation } = document;

  test("converges to its value", () => {
    expectValue(economy, allocation, value, 1e-8);
  });

  test.each([true, false])("does so as oracles, with gradients %s", (withGradient) => {
    const oracles = economyOf(document, (utility) => asOracle(utility, withGradient));
    expect(expectValue(oracles, allocation, value, 1e-6).stats.finiteDifferences).toBe(
      !withGradient,
    );
  });

  test("gets a certified verdict on each side of it", () => {
    const epsilon = value * (1 + 1e-5) || 1e-8;
    const yes = testAllocation(economy, allocation, { epsilon });
    expect(yes.verdict).toBe("walrasian");
    expect(checkPrices(economy, allocation, yes.prices).epsilon).toBeLessThan(epsilon);

    const no = testAllocation(economy, allocation, { epsilon: value * (1 - 1e-5) });
    expect(no.verdict).toBe(value > 0 ? "not-walrasian" : "undecided");
    if (value === 0) return;
    expect(checkWitness(economy, allocation, no.witness).epsilon).toBeGreaterThan(
      value * (1 - 1e-5),
    );
  });
});

describe.each(readCases("oracles"))("$name", (data) => {
  test.each([true, false])("converges to its value, with gradients %s", (withGradient) => {
    const economy = oracleEconomyOf(data, withGradient);
    const { stats } = expectValue(economy, data.allocation, data.smallestEpsilon, 1e-6);
    expect(stats.finiteDifferences).toBe(!withGradient);
  });
});

// These reference values are short fractions, so they are exact, and so is the tie.
const ties = readCases("allocations").filter((data) =>
  [0.4, 0.5, 0.8, 1, 1.5, 3].includes(data.smallestEpsilon),
);

test.each(ties)("the tie in $name is undecided", ({ document, smallestEpsilon: epsilon }) => {
  const result = testAllocation(economyOf(document), document.allocation, { epsilon });
  expect(result).toMatchObject({ verdict: "undecided", reason: expect.stringContaining("exact") });
});
