import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { findEquilibrium } from "../../src/equilibrium/index.js";
import { familyBehind } from "../../src/formula/family.js";
import { General } from "../../src/formula/general/general.js";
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

describe("the manual's forms to copy", () => {
  const page = readFileSync(new URL("../../docs/utilities.md", import.meta.url), "utf8");
  const table = page.slice(page.indexOf("### Forms to copy"), page.indexOf("### Syntax"));
  const forms = Array.from(
    table.matchAll(/^\| ([^|`]+) \| `([^`]+)` \|/gm),
    ([, name, formula]) => [name, formula],
  );

  it("are all proved, on both sides of each exponent", () => {
    expect(forms).toHaveLength(14);
    for (const [name, formula] of forms) {
      for (let sides = 0; sides < 8; sides++) {
        const [s, t, g] = [1, 2, 4].map((bit) => (sides & bit ? 3 : 0.4));
        const utility = utilityOf(formula, {
          a: 0.3,
          b: 0.9,
          c: 1,
          h: 0.5,
          p: 0.4,
          q: 0.7,
          s,
          t,
          g,
        });
        expect(utility.shapeProved, name).toBe(true);
        expect(familyBehind(utility) instanceof General, name).toBe(
          ["Maxmin", "Hours of work"].includes(name),
        );
      }
    }
  });
});
