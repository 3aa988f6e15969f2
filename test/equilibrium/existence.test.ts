import { expect, test } from "vitest";
import { findEquilibrium } from "../../src/equilibrium/index.js";
import { additiveCes, cobbDouglas, leontief, linear } from "../../src/index.js";
import { asOracle, economyOf, readCases } from "../economies.js";
import { expectNear } from "../expect.js";
import { times } from "../random.js";
import { sparseDocument } from "./economies.js";
import { expectEquilibrium } from "./expect.js";
import { faultOf, searchFreeGoods } from "./reference.js";

const gale = readCases("exact").find(({ name }) => name.startsWith("Gale")).document;
const arrow = {
  consumers: [
    { utility: linear({ weights: [1, 0] }), endowment: [1, 0] },
    { utility: additiveCes({ weights: [1, 1], rho: 0.5 }), endowment: [0, 1] },
  ],
};

test.each([
  ["Gale's", economyOf(gale)],
  ["Gale's, as oracles,", economyOf(gale, asOracle)],
  ["Arrow's", arrow],
  [
    "Arrow's, as oracles,",
    {
      consumers: arrow.consumers.map((consumer) => ({
        ...consumer,
        utility: asOracle(consumer.utility),
      })),
    },
  ],
])("%s economy is never reported as having an equilibrium", (_, economy) => {
  for (const start of [undefined, [1, 0], [1, 1e-12], [0, 1]]) {
    const result = findEquilibrium(economy, { start });
    expect(result).toMatchObject({
      status: "not-found",
      reason: expect.stringContaining("quasi-equilibrium"),
    });
    expectNear(result.prices, [1, 0], 1e-6);
  }
});

test("nor is Gale's economy with two goods that would be free", () => {
  const consumers = [
    { utility: linear({ weights: [1, 0, 0] }), endowment: [1, 3, 2] },
    { utility: linear({ weights: [0, 2, 1] }), endowment: [0, 1, 2] },
  ];
  expect(findEquilibrium({ consumers }).status).toBe("not-found");
});

test.each([1e7, 1e8, 1e9, 1e20])(
  "nor is Gale's economy where the gift is one unit beside %d",
  (much) => {
    const consumers = [
      { utility: linear({ weights: [1, 0] }), endowment: [much, 0] },
      { utility: linear({ weights: [0, 1] }), endowment: [1, 1] },
    ];
    // Each wants one good, which Cobb-Douglas can say too, out of reach of the linear condition.
    const smooth = consumers.map(({ endowment }, i) => ({
      utility: cobbDouglas({ weights: [1 - i, i] }),
      endowment,
    }));
    const oracles = consumers.map(({ utility, endowment }) => ({
      utility: asOracle(utility),
      endowment,
    }));
    for (const economy of [consumers, smooth, oracles]) {
      expect(findEquilibrium({ consumers: economy }).status).toBe("not-found");
    }
  },
);

test("a good that nobody wants does not hold up a linear market", () => {
  // The first and third swap goods 1 and 4, and the second keeps goods 0 and 3.
  const consumers = [
    { utility: linear({ weights: [0, 0, 0, 0, 2] }), endowment: [0, 2, 3, 0, 0] },
    { utility: linear({ weights: [1, 0, 0, 3, 0] }), endowment: [1, 0, 4, 2, 0] },
    { utility: linear({ weights: [1, 2, 0, 0, 0] }), endowment: [0, 0, 0, 0, 1] },
  ];
  const result = findEquilibrium({ consumers }, { maxIterations: 1000 });
  expectEquilibrium({ consumers }, result);
  const { prices } = result;
  expectNear([prices[2], prices[3] / prices[0], prices[4] / prices[1]], [0, 3, 2], 1e-6);
});

test("a range of low prices is not mistaken for a quasi-equilibrium", () => {
  // No trade is an equilibrium at (t, 1, 1) for every t above 0, up to 1/4.
  const consumers = [
    { utility: linear({ weights: [0, 3, 3] }), endowment: [0, 3, 1] },
    { utility: linear({ weights: [1, 4, 2] }), endowment: [3, 0, 0] },
  ];
  const result = findEquilibrium({ consumers });
  expectEquilibrium({ consumers }, result);
  expectNear(
    result.allocation,
    [
      [0, 3, 1],
      [3, 0, 0],
    ],
    1e-8,
  );
  expect(result.prices[0]).toBeGreaterThan(0);
});

test("nor is Arrow's economy where the second consumer's purchase is too small to see", () => {
  const utility = additiveCes({ weights: [1, 1], rho: 0.99 });
  const consumers = [arrow.consumers[0], { utility, endowment: [0, 1] }];
  expect(findEquilibrium({ consumers }).status).toBe("not-found");
});

test.each([1e-4, 1e-9])("a range of prices that lies wholly below %d is found", (most) => {
  // No trade is an equilibrium at (t, 1) for every t above 0, up to `most`.
  const consumers = [
    { utility: linear({ weights: [0, 1] }), endowment: [0, 1] },
    { utility: linear({ weights: [most, 1] }), endowment: [1, 0] },
  ];
  const result = findEquilibrium({ consumers });
  expectEquilibrium({ consumers }, result);
  expect(result.prices[0]).toBeGreaterThan(0);
  expect(result.prices[0] / result.prices[1]).toBeLessThanOrEqual(most * (1 + 1e-12));
});

test("nor is an economy in which an oracle would hold a nearly free good to no purpose", () => {
  // At any positive price of the second good, less than 3 is wanted. At 0, no end of it is.
  const consumers = [
    { utility: asOracle(leontief({ requirements: [1, 1] })), endowment: [1, 2] },
    { utility: linear({ weights: [0, 1] }), endowment: [0, 1] },
  ];
  expect(findEquilibrium({ consumers }).reason).toContain("quasi-equilibrium");
});

test("a linear economy with no equilibrium is told so, and why", () => {
  const consumers = [
    { name: "Ann", utility: linear({ weights: [1, 0] }), endowment: [1, 0] },
    { name: "Bob", utility: linear({ weights: [0, 1] }), endowment: [1, 1] },
  ];
  const { reason } = findEquilibrium({ consumers, goods: ["bread", "wine"] });
  expect(reason).toMatch(/^This economy has no equilibrium.*Ann.*wants.*bread.*Bob.*would sell it/);
});

test("a linear economy is either solved or shown to have no equilibrium", () => {
  const counts = { found: 0, impossible: 0 };
  for (let seed = 0; seed < 300; seed++) {
    const document = sparseDocument(seed, ["linear"]);
    // Someone who wants nothing will hold anything, which can close a chain of purchases.
    if (seed % 4 === 0) document.consumers[0].utility.weights.fill(0);
    const result = findEquilibrium(economyOf(document));
    if (result.status === "found") expect(faultOf(document, result, 1e-9)).toBeUndefined();
    else {
      expect(result.reason).toMatch(/^This economy has no equilibrium/);
      expect(searchFreeGoods(document)).toBeUndefined();
    }
    counts[result.status === "found" ? "found" : "impossible"]++;
  }
  expect(Math.min(counts.found, counts.impossible)).toBeGreaterThan(50);
}, 60_000);

test("of tiny sparse economies, none is missed that a search over free goods can solve", () => {
  // The last seeds have a satiated consumer, or a free good, that needs a whole supply.
  const seeds = [...times(250, (seed) => seed), 407, 1008, 1159, 1674, 1854, 1885];
  const outcomes = seeds.map((seed) => {
    const document = sparseDocument(seed);
    const result = findEquilibrium(economyOf(document));
    if (result.status === "found") return faultOf(document, result, 1e-8) ?? "found";
    return searchFreeGoods(document) ? `missed ${seed}` : "none";
  });
  expect(new Set(outcomes)).toEqual(new Set(["found", "none"]));
}, 60_000);

test("the search over free goods itself finds the reference examples' economies solvable", () => {
  for (const { document, example } of readCases("kinked-equilibria")) {
    if (example) expect(searchFreeGoods(document)).toBeDefined();
  }
});
