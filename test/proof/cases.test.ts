import { describe, expect, it } from "vitest";
import { testCore } from "../../src/coalitions/index.js";
import { Fraction } from "../../src/exact/fraction.js";
import { parseEconomy } from "../../src/json/index.js";
import {
  certify,
  certifyCoalition,
  certifySmallestEpsilon,
  verify,
} from "../../src/proof/index.js";
import { readCases } from "../economies.js";

/** The verdict that a certificate proves once it has been through a file, or else its status. */
function outcomeOf(certificate) {
  const result = verify(JSON.stringify(certificate));
  return result.status === "proved" ? result.claim.verdict : `${result.status}: ${result.reason}`;
}

describe.each([
  ["allocations", undefined],
  ["formulas", "total"],
  ["scales", "total"],
])("%s.json", (file, numeraire) => {
  const cases = readCases(file).filter((c) => c.smallestEpsilon > 1e-7 && c.shapeProved !== false);

  it.each(cases)("$name is proved on both sides", ({ document, smallestEpsilon }) => {
    const at = (factor) =>
      outcomeOf(certify(document, { epsilon: factor * smallestEpsilon, numeraire }));
    expect([at(0.999), at(1.001)]).toEqual(["not-walrasian", "walrasian"]);
  });

  it.each(cases)("$name is measured", ({ document, smallestEpsilon }) => {
    const certificate = certifySmallestEpsilon(document, { numeraire });
    expect(outcomeOf(certificate)).toBe("walrasian");
    const { lower, epsilon } = certificate.claim;
    // The references have nine places, or eleven digits.
    const doubt = 1e-9 + 1e-10 * smallestEpsilon;
    expect(lower).toBeLessThanOrEqual(smallestEpsilon + doubt);
    expect(epsilon).toBeGreaterThanOrEqual(smallestEpsilon - doubt);
    expect(epsilon - lower).toBeLessThan(1e-7 * Math.max(1, smallestEpsilon));
  });
});

it("never proves a yes for a shape that is only assumed, but can prove a no", () => {
  const { document, smallestEpsilon } = readCases("formulas").find((c) => !c.shapeProved);
  const at = (factor) =>
    certify(document, { epsilon: factor * smallestEpsilon, numeraire: "total" });
  for (const factor of [1.1, 1e6]) {
    expect(at(factor).claim.verdict).toBe("walrasian");
    expect(outcomeOf(at(factor))).toMatch(/^unproved: .*consumer \d.*only assumed/);
  }
  expect(outcomeOf(at(0.999))).toBe("not-walrasian");
});

describe("exact.json", () => {
  it.each(readCases("exact"))("$name is proved at its tie", (reference) => {
    const { document, smallestEpsilon, walrasianAtZero } = reference;
    const at = (epsilon) => outcomeOf(certify(document, { epsilon }));
    expect(at(0)).toBe(walrasianAtZero ? "walrasian" : "not-walrasian");
    const hair = new Fraction(1n, 10n ** 40n);
    const tie = new Fraction(smallestEpsilon);
    expect(at(tie.add(hair).toFraction())).toBe("walrasian");
    if (smallestEpsilon === "0") return;
    expect(at(tie.sub(hair).toFraction())).toBe("not-walrasian");
    expect(at(smallestEpsilon)).toMatch(/^(not-)?walrasian$/);
  });
});

describe("coalitions.json", () => {
  const cases = readCases("coalitions").filter((c) => c.smallestCoalition !== null);

  it.each(cases)("$name is proved blocked", ({ document, smallestCoalition }) => {
    const { economy, allocation } = parseEconomy(document);
    const { coalition } = testCore(economy, allocation, { replicas: Infinity });
    expect(verify(JSON.stringify(certifyCoalition(document, coalition)))).toMatchObject({
      status: "proved",
      claim: { verdict: "blocked", size: smallestCoalition },
    });
  });
});
