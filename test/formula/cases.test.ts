import { describe, expect, it } from "vitest";
import { findEquilibrium } from "../../src/equilibrium/index.js";
import { smallestEpsilon } from "../../src/index.js";
import { readCases } from "../economies.js";
import { expectCertified, expectNear, refusal } from "../expect.js";
import { economyOfFormulas, utilityOf } from "./formulas.js";

describe.each(readCases("formulas"))("$name", ({ document, shapeProved, prices, ...known }) => {
  const economy = economyOfFormulas(document);

  it("has the known smallest ε", () => {
    const options = { numeraire: "total" };
    const result = smallestEpsilon(economy, document.allocation, options);
    const tolerance = shapeProved ? 1e-8 : 1e-6;
    expect(result.converged).toBe(true);
    expectNear(
      [result.lower, result.upper],
      [known.smallestEpsilon, known.smallestEpsilon],
      tolerance,
    );
    expect(result.stats.shapeAssumed).toBe(shapeProved ? undefined : true);
    if (shapeProved) expectCertified(economy, document.allocation, result, tolerance, options);
  });

  it("has the known equilibrium prices", () => {
    const result = findEquilibrium(economy);
    expect(result.status).toBe("found");
    const ratios = result.prices.map((price, j) => price / result.prices[0] / prices[j]);
    expectNear(
      ratios,
      prices.map(() => 1),
      1e-5,
    );
  });
});

describe("the reference shapes", () => {
  it.each(readCases("shapes"))("$formula is $outcome", ({ formula, outcome }) => {
    if (outcome === "refused")
      expect(refusal(() => utilityOf(formula)).message).toMatch(/column \d/);
    else expect(utilityOf(formula).shapeProved).toBe(outcome === "proved");
  });
});
