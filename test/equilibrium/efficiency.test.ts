import { expect, test } from "vitest";
import { findEquilibrium, testEfficiency } from "../../src/equilibrium/index.js";
import { cobbDouglas, leontief, linear, plc } from "../../src/index.js";
import {
  economyOf,
  onDiagonal,
  randomDocument,
  supplyOf,
  symmetricBox,
  valueByFormula,
} from "../economies.js";
import { expectNear } from "../expect.js";

test("a point of the contract curve is supported by its prices and transfers", () => {
  const { verdict, prices, transfers } = testEfficiency(symmetricBox(), onDiagonal(0.2));
  expect(verdict).toBe("efficient");
  expectNear(
    [prices, transfers],
    [
      [0.5, 0.5],
      [-0.3, 0.3],
    ],
    1e-6,
  );
});

test("an improvement adds up, hurts nobody and helps its gainers", () => {
  const seen = new Set();
  for (let seed = 0; seed < 400; seed++) {
    const document = randomDocument(seed);
    const economy = economyOf(document);
    const { verdict, improvement, gainers } = testEfficiency(economy, document.allocation);
    seen.add(verdict);
    if (verdict !== "inefficient") continue;
    expectNear(
      supplyOf({ consumers: improvement.map((endowment) => ({ endowment })) }),
      supplyOf(economy),
      1e-12,
    );
    const ratios = document.consumers.map(({ utility }, i) => {
      const [before, after] = [document.allocation[i], improvement[i]].map((x) =>
        valueByFormula(utility, x),
      );
      return after === before ? 1 : after / before;
    });
    expect(Math.min(...ratios)).toBeGreaterThan(1 - 1e-12);
    expect(gainers.length > 0 && gainers.every((i) => ratios[i] > 1)).toBe(true);
  }
  expect([...seen].sort()).toEqual(["efficient", "inefficient"]);
});

test("an equilibrium of consumers who are never satiated is efficient", () => {
  let found = 0;
  for (let seed = 0; seed < 100; seed++) {
    const economy = economyOf(randomDocument(seed, { satiable: false }));
    const { status, allocation } = findEquilibrium(economy, { tolerance: 1e-11 });
    if (status !== "found") continue;
    found++;
    expect(testEfficiency(economy, allocation).verdict, `seed ${seed}`).toBe("efficient");
  }
  // Where incomes can be 0, a few of these economies have no equilibrium.
  expect(found).toBeGreaterThan(90);
});

test("a free good in the wrong hands is a waste, though prices support it", () => {
  const consumers = [
    [1, 0],
    [0, 1],
  ].map((weights) => ({ utility: linear({ weights }), endowment: weights }));
  expect(
    testEfficiency({ consumers }, [
      [1, 0.5],
      [0, 0.5],
    ]),
  ).toMatchObject({ verdict: "inefficient", gainers: [1] });
  expect(
    testEfficiency({ consumers }, [
      [1, 0],
      [0, 1],
    ]).verdict,
  ).toBe("efficient");
});

test("what a satiated consumer does not need is a waste, unless all are satiated", () => {
  const capped = {
    utility: plc({ pieces: [{ slopes: [1] }, { slopes: [0], intercept: 1 }] }),
    endowment: [2],
  };
  const consumers = [capped, { utility: linear({ weights: [1] }), endowment: [2] }];
  expect(testEfficiency({ consumers }, [[2], [2]])).toMatchObject({
    verdict: "inefficient",
    gainers: [1],
  });
  expect(testEfficiency({ consumers }, [[1], [3]]).verdict).toBe("efficient");
  expect(testEfficiency({ consumers: [capped, capped] }, [[3], [1]]).verdict).toBe("efficient");
});

test("a good that its holder has no use for goes to someone who has", () => {
  const consumers = [
    { utility: linear({ weights: [1, 1, 1] }), endowment: [0, 1, 1] },
    { utility: leontief({ requirements: [1, 1, 0] }), endowment: [1, 1, 1] },
  ];
  expect(
    testEfficiency({ consumers }, [
      [0, 1, 1],
      [1, 1, 1],
    ]),
  ).toMatchObject({ verdict: "inefficient", gainers: [0] });
});

test("a speck of a good is no waste", () => {
  const consumers = [
    { utility: leontief({ requirements: [1, 1] }), endowment: [1, 1] },
    { utility: cobbDouglas({ weights: [1, 1] }), endowment: [1, 0] },
  ];
  expect(
    testEfficiency({ consumers }, [
      [1.1, 1 - 1e-13],
      [0.9, 1e-13],
    ]).verdict,
  ).toBe("efficient");
});
