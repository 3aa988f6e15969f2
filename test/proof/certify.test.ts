import { describe, expect, it } from "vitest";
import { parseEconomyExact, rebalanceExact, testAllocationExact } from "../../src/exact/index.js";
import { cobbDouglas, oracleUtility, smallestEpsilon } from "../../src/index.js";
import { parseEconomy } from "../../src/json/index.js";
import { certify, certifyCoalition, certifyPrices, verify } from "../../src/proof/index.js";
import { PIECEWISE } from "../economies.js";
import { expectRefusal, refusal } from "../expect.js";
import { times } from "../random.js";
import { box, generated, kinkedFormula } from "./documents.js";
import { survey } from "./survey.js";

const provenBy = (certificate) => verify(certificate).claim?.verdict ?? verify(certificate).reason;

describe("certify", () => {
  it("proves every verdict 1% from the threshold, over families, formulas and options", () => {
    const { verdicts, faults } = survey({ parseEconomy, smallestEpsilon, certify, verify }, 0, 80);
    expect(faults).toEqual([]);
    expect(verdicts).toBeGreaterThan(120);
  }, 60_000);

  it("proves the exact verdict at the very threshold of a piecewise-linear economy", () => {
    const kinds = { families: PIECEWISE, formula: kinkedFormula, consumers: 4, goods: 4 };
    const verdicts = times(70, (seed) => {
      const { document, options } = generated(seed, kinds);
      const { economy, allocation: rounded } = parseEconomyExact(document);
      const allocation = rebalanceExact(economy, rounded, { freeDisposal: options.freeDisposal });
      const test = (epsilon) => testAllocationExact(economy, allocation, { ...options, epsilon });
      const epsilon = test(0).smallestEpsilon;
      const { verdict } = test(epsilon);
      const certificate = certify({ ...economy, allocation }, { ...options, epsilon });
      expect(provenBy(certificate), `seed ${seed}`).toBe(verdict);
      return verdict;
    });
    expect(new Set(verdicts)).toEqual(new Set(["walrasian", "not-walrasian"]));
  }, 60_000);

  it("keeps every number as it was written, and is plain JSON", () => {
    const text = JSON.stringify(box("1/3", 0.6)).replaceAll("0.6", "0.66666666666666666666667");
    const certificate = certify(text, { epsilon: "1/4", numeraire: ["1/3", 0] });
    expect(certificate.document).toEqual(box("1/3", "0.66666666666666666666667"));
    expect(certificate.claim).toEqual({
      verdict: "not-walrasian",
      epsilon: "1/4",
      numeraire: ["1/3", 0],
    });
    expect(JSON.parse(JSON.stringify(certificate))).toStrictEqual(certificate);
    expect(verify(certificate)).toMatchObject({ status: "proved", imbalance: 3.4e-24 });
  });

  it("holds the rebalanced allocation, and says so", () => {
    const rounded = box(0.33, 0.66);
    expect(refusal(() => certify(rounded, { epsilon: 1 })).code).toBe("unbalanced");
    const certificate = certify(rounded, { epsilon: 1, rebalance: true });
    expect(certificate).toMatchObject({ rebalanced: true, rebalancedBy: 0.011 });
    expect(certificate.document.allocation[0][0]).toBeCloseTo(1 / 3, 14);
    expect(rounded).toEqual(box(0.33, 0.66));
    expect(provenBy(certificate)).toBe("walrasian");
  });

  it("returns undecided for a smooth tie and at a limit", () => {
    for (const options of [{ epsilon: 0 }, { epsilon: 1e-3, timeLimitMs: 0 }]) {
      const certificate = certify(box(0.5, 0.5), options);
      expect(certificate.claim.verdict).toBe("undecided");
      expect(verify(certificate).status).toBe("unproved");
    }
  });

  it("goes by the decimals where floating point takes a consumer to be at a cap", () => {
    // Ann is 1e-14 short of her cap, and could get there more cheaply with the second good.
    const pieces = [{ slopes: [1, 10] }, { slopes: [0, 0], intercept: 1.00000000000001 }];
    const consumers = [
      { utility: { family: "plc", pieces }, endowment: [1, 0] },
      { utility: { family: "linear", weights: [1, 1] }, endowment: [1, 1] },
    ];
    const document = { consumers, allocation: consumers.map(({ endowment }) => endowment) };
    expect(provenBy(certify(document, { epsilon: 0.01 }))).toBe("not-walrasian");
  });

  it.each([-1e15, -1e6, -1e-12, 1e-9, 0.999999])("proves both sides of CES with ρ = %d", (rho) => {
    const document = box();
    for (const [i, consumer] of document.consumers.entries()) {
      consumer.utility = { family: "ces", weights: [1, 2 + i], rho };
    }
    const { economy, allocation } = parseEconomy(document);
    const { lower, upper } = smallestEpsilon(economy, allocation);
    expect(provenBy(certify(document, { epsilon: 1.001 * upper + 1e-8 }))).toBe("walrasian");
    if (lower > 1e-8)
      expect(provenBy(certify(document, { epsilon: 0.999 * lower }))).toBe("not-walrasian");
  });

  it("takes an economy built in code, and points from an oracle to formulas", () => {
    const built = (utility) => ({
      ...box(),
      consumers: box().consumers.map((c) => ({ ...c, utility })),
    });
    expect(provenBy(certify(built(cobbDouglas({ weights: [1, 1] })), { epsilon: 1 }))).toBe(
      "walrasian",
    );
    const oracle = oracleUtility({ goods: 2, value: ([x, y]) => Math.sqrt(x * y) });
    const error = refusal(() => certify(built(oracle), { epsilon: 1 }));
    expect(error.message).toMatch(/consumers\[0\]\.utility.*formula/);
    for (const utility of [oracle, ([x, y]) => x * y]) {
      const mixed = box();
      mixed.consumers[1].utility = utility;
      expectRefusal(
        () => certify(mixed, { epsilon: 1 }),
        "unsupported",
        "consumers[1].utility",
        "formula",
      );
    }
  });

  it("refuses bad options", () => {
    expectRefusal(
      () => certify(box(), box().allocation),
      "wrong-type",
      "options",
      "first argument",
    );
    expectRefusal(() => certify(box()), "missing", "options.epsilon");
    expectRefusal(
      () => certify(box(), { epsilon: 1, numerair: "total" }),
      "unknown-key",
      "options.numerair",
    );
    expectRefusal(
      () => certify(box(), { epsilon: 1, numeraire: "cheese" }),
      "out-of-range",
      "options.numeraire",
    );
    expectRefusal(
      () => certify({ ...box(), allocation: null }, { epsilon: 1 }),
      "missing",
      "allocation",
    );
  });
});

it("certifies given prices, with a free good among them", () => {
  expect(certifyPrices(box(), [1, 1]).claim.epsilon).toBe(0.200001);
  // With wine free, Ann could keep nearly all of her income of 1.
  expect(verify(certifyPrices(box(), [1, 0])).claim.epsilon).toBe(2.00001);
});

it("refuses to certify a coalition that does not block", () => {
  const coalition = { size: 1, members: [{ consumer: 0, copies: 1, bundle: [1, 0] }] };
  expectRefusal(
    () => certifyCoalition(box(), coalition),
    "out-of-range",
    "coalition",
    "no better off",
  );
});
