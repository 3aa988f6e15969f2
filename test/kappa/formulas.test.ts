import { expect, it } from "vitest";
import { oracleUtility } from "../../src/index.js";
import { kappaBoundFor } from "../../src/kappa/index.js";
import { utilityOf } from "../formula/formulas.js";

function boundsFor(utility, supply = 1, options = {}) {
  const own = typeof utility === "string" ? utilityOf(utility, {}, 2) : utility;
  const consumers = [
    [supply, 0],
    [0, supply],
  ].map((endowment) => ({ utility: own, endowment }));
  return kappaBoundFor({ consumers }, { epsilon: 0.1, ...options });
}

it.each(["sqrt(x + 1) + sqrt(y + 1)", "(sqrt(x + 1) + sqrt(y + 1))^2"])(
  "derives the worked example's constants from %s",
  (formula) => {
    const { theorem, rounding } = boundsFor(formula);
    expect([theorem.kappa, rounding.kappa]).toEqual([946_564_023, 21]);
    expect(theorem.lambda).toBeCloseTo(0.25, 12);
  },
);

it.each(["log(1 + x) + log(1 + y)", "(1 + x)*(1 + y)"])(
  "derives for %s what one would declare",
  (formula) => {
    const declared = oracleUtility({
      goods: 2,
      value: ([x, y]) => Math.log1p(x) + Math.log1p(y),
      lipschitz: Math.SQRT2,
      strongConcavity: (center, radius) => (1 + Math.max(...center) + radius) ** -2,
    });
    const [ours, theirs] = [formula, declared].map((utility) => boundsFor(utility, 0.1).theorem);
    expect(ours.applies).toBe(true);
    for (const key of ["kappa", "alpha", "lambda"])
      expect(ours[key] / theirs[key]).toBeCloseTo(1, 9);
  },
);

it.each([
  // α·r² stays below 1/(2·log 2), and the theorem needs more than 2.
  ["log(1 + x) + log(1 + y)", "too flat"],
  ["x + log(1 + y)", "flat in some good"],
  ["sqrt(x) + sqrt(y)", "bounded slopes"],
  ["log(1 + x + y) + log(1 + y)", "one-good terms"],
  ["min(x, 2*y)", "piecewise linear"],
  ["9*x - x^2 + 9*y - y^2", "satiated"],
])("says why the theorem does not cover %s", (formula, words) => {
  expect(boundsFor(formula).theorem.reason).toContain(words);
});

it("says when a shape is assumed", () => {
  expect([boundsFor("x*y + x").shapeAssumed, boundsFor("x*y").shapeAssumed]).toEqual([
    true,
    undefined,
  ]);
});

it("has no rounding bound for a numeraire that lacks a good", () => {
  expect(boundsFor("x*y", 1, { numeraire: "x" }).rounding.reason).toContain("some of each good");
});

it("bounds a Fisher market in its money", () => {
  const utility = utilityOf("sqrt(x + 1) + sqrt(y + 1)", {}, 2);
  const market = { supply: [1, 2], consumers: [20, 30].map((budget) => ({ utility, budget })) };
  const { theorem, rounding } = kappaBoundFor(market, { epsilon: 7 });
  // The two largest endowments of either good are its whole supply, which is worth at most 50.
  expect(rounding.kappa).toBe(Math.floor((2 * 50) / 7) + 1);
  expect(theorem.reason).toContain("in money");
  expect(kappaBoundFor(market, { epsilon: 0.1, numeraire: [1, 1] }).theorem.applies).toBe(true);
});
