import { expect, test } from "vitest";
import {
  ces,
  checkWitness,
  linear,
  separablePlc,
  smallestEpsilon,
  testAllocation,
  testCore,
} from "../../src/index.js";
import { economyOf, PIECEWISE, readCases, SMOOTH } from "../economies.js";
import { expectCertified, expectNear } from "../expect.js";
import { stretchedDocument, trueLower, trueUpper } from "./scales.js";

const total = { numeraire: "total" };

test.each(readCases("scales"))(
  "$name has its 60-digit ε",
  ({ document, smallestEpsilon: right }) => {
    const [economy, { allocation }] = [economyOf(document), document];
    const result = smallestEpsilon(economy, allocation, total);
    expectCertified(economy, allocation, result, 1e-9, total);
    expectNear([result.lower, result.upper], [right, right], 1e-9);
    const verdictAt = (epsilon) =>
      testAllocation(economy, allocation, { ...total, epsilon }).verdict;
    expect(verdictAt(1.01 * right + 1e-9)).toBe("walrasian");
    if (right > 0) expect(verdictAt(0.79 * right)).toBe("not-walrasian");
  },
);

test.each([...SMOOTH, ...PIECEWISE])(
  "%s's bounds meet and hold in 70 digits, with goods twelve orders of magnitude apart",
  (family) => {
    for (let seed = 0; seed < 150; seed++) {
      const document = stretchedDocument(seed, [family]);
      const result = smallestEpsilon(economyOf(document), document.allocation, total);
      expect(result.converged, `seed ${seed}`).toBe(true);
      expect(trueUpper(document, result.prices), `seed ${seed}`).toBeLessThan(result.upper + 2e-14);
      expect(trueLower(document, result.witness), `seed ${seed}`).toBeGreaterThan(
        result.lower - 1e-12,
      );
    }
  },
);

// Ann holds only a good of weight 1e-4, so her level is 1e-400. Bob wants what she has.
const underflowing = {
  consumers: [
    { utility: ces({ weights: [1, 1e-4], rho: 0.01 }), endowment: [0, 2] },
    { utility: linear({ weights: [1, 1] }), endowment: [1, 0] },
  ],
};
const halved = [
  [0, 1],
  [1, 1],
];

test("a level that underflows is not taken for that of the empty bundle", () => {
  const nothing = { trades: [{ consumer: 0, weight: 1, bundle: [0, 0] }] };
  expect(checkWitness(underflowing, halved, nothing).valid).toBe(false);
  const [trade] = smallestEpsilon(underflowing, halved).witness.trades;
  expect(Math.max(...trade.bundle)).toBeGreaterThan(0);
});

test("a consumer whose level underflows still blocks with twice as much", () => {
  const { verdict, coalition } = testCore(underflowing, halved);
  expect([verdict, coalition.size, coalition.members[0].consumer]).toEqual(["blocked", 1, 0]);
});

test("a consumer who has all of a large good that they want is not satiated in a tiny one", () => {
  const utility = separablePlc({
    segments: [[{ slope: 1, length: 1e7 }], [{ slope: 1, length: 1e-6 }]],
  });
  const endowment = [2e7, 5e-7];
  const economy = { consumers: [{ utility, endowment }] };
  // Half of the first good is spare, so only a price of 0 for it supports the bundle.
  const { prices } = smallestEpsilon(economy, [endowment], total);
  expect(prices[0] * endowment[0]).toBeLessThan(1e-8);
});

test("an economy whose best prices span twelve orders of magnitude converges", () => {
  const document = readCases("stall");
  const economy = economyOf(document);
  const result = smallestEpsilon(economy, document.allocation);
  expectCertified(economy, document.allocation, result, 1e-9);
  expectNear(result.upper, 0.670208, 5e-7);
});
