import { describe, expect, test } from "vitest";
import { findEquilibrium } from "../../src/equilibrium/index.js";
import {
  checkCoalition,
  coalitionFromWitness,
  kappaBoundFor,
  rebalance,
  smallestEpsilon,
  testAllocation,
  testCore,
} from "../../src/index.js";
import {
  asOracle,
  economyOf,
  onDiagonal,
  randomDocument,
  readCases,
  symmetricBox,
  valueByFormula,
} from "../economies.js";
import { expectRefusal } from "../expect.js";
import { allCoalitions, bestGain, sizeOf } from "./enumeration.js";

/** By the checker, and again from the definition with the textbook formulas. */
function expectBlocks({ consumers }, allocation, coalition) {
  expect(checkCoalition(economyOf({ consumers }), allocation, coalition).valid).toBe(true);
  const total = (amount) => coalition.members.reduce((all, m) => all + m.copies * amount(m), 0);
  for (const j of allocation[0].keys()) {
    expect(total((m) => m.bundle[j])).toBeLessThanOrEqual(
      total((m) => consumers[m.consumer].endowment[j]),
    );
  }
  for (const { consumer, bundle } of coalition.members) {
    const utilityOf = (x) => valueByFormula(consumers[consumer].utility, x);
    expect(utilityOf(bundle)).toBeGreaterThan(utilityOf(allocation[consumer]));
  }
}

describe.each(readCases("coalitions"))("$name", ({ document, smallestCoalition: size }) => {
  test.each([
    ["families", undefined],
    ["oracles", asOracle],
  ])("gives its size, as %s", (_, wrap) => {
    const ask = (kappa) =>
      testCore(economyOf(document, wrap), document.allocation, { kappa, replicas: Infinity });
    const result = ask(Infinity);
    if (size === null) return expect(result.verdict).toBe("in-core");
    expect(result).toMatchObject({ verdict: "blocked", smallest: true, coalition: { size } });
    expectBlocks(document, document.allocation, result.coalition);
    expect(ask(size).coalition.size).toBe(size);
    if (size > 1) expect(ask(size - 1).verdict).toBe("in-core");
  });
});

test("the replicas limit the copies of each type", () => {
  const ask = (replicas) => testCore(symmetricBox(), onDiagonal(0.49), { replicas }).verdict;
  expect([undefined, 13, 14].map(ask)).toEqual(["in-core", "in-core", "blocked"]);
});

/** Lets blocking coalitions have their way a few times, which leaves only larger ones. */
function nearerTheCore({ consumers, allocation }, rounds) {
  const economy = economyOf({ consumers });
  const { coalition } = testCore(economy, allocation);
  if (!coalition || rounds === 0) return allocation;
  const bundles = consumers.map(
    ({ endowment }, i) => coalition.members.find((m) => m.consumer === i)?.bundle ?? endowment,
  );
  return nearerTheCore({ consumers, allocation: rebalance(economy, bundles) }, rounds - 1);
}

test("testCore agrees with plain enumeration", () => {
  const sizes = new Set();
  for (let seed = 0; seed < 130; seed++) {
    const document = randomDocument(seed, { consumers: 3, goods: 3 });
    const economy = economyOf(document);
    const allocation = nearerTheCore(document, seed % 6);
    const coalitions = allCoalitions(allocation.length, 2);
    const gains = coalitions.map((copies) => bestGain(economy, allocation, copies));
    const firstAbove = (gain) => sizeOf(coalitions.find((_, k) => gains[k] > gain) ?? [Infinity]);

    const { verdict, coalition, smallest } = testCore(economy, allocation, { replicas: 2 });
    expect(verdict === "in-core" || smallest).toBe(true);
    const size = coalition?.size ?? Infinity;
    // Enumeration is itself approximate, so a gain between these two may go either way.
    expect(size).toBeGreaterThanOrEqual(firstAbove(1e-11));
    expect(size).toBeLessThanOrEqual(firstAbove(1e-6));
    if (coalition) expectBlocks(document, allocation, coalition);
    sizes.add(size);
  }
  expect([1, 2, 3, Infinity].every((size) => sizes.has(size))).toBe(true);
});

test("an allocation refuted at ε is blocked within the rounding bound", () => {
  let refuted = 0;
  for (let seed = 0; seed < 300; seed++) {
    const document = randomDocument(seed, { consumers: 5, goods: 4, satiable: false });
    const economy = economyOf(document);
    const allocation = nearerTheCore(document, seed % 5);
    const epsilon = 0.99 * smallestEpsilon(economy, allocation).lower;
    if (epsilon < 1e-4) continue;
    refuted++;
    const { kappa } = kappaBoundFor(economy, { epsilon }).rounding;
    const coalition = coalitionFromWitness(
      economy,
      allocation,
      testAllocation(economy, allocation, { epsilon }).witness,
    );
    expect(coalition.size).toBeLessThanOrEqual(kappa);
    expectBlocks(document, allocation, coalition);
    expect(
      testCore(economy, allocation, { kappa, replicas: kappa }).coalition.size,
    ).toBeLessThanOrEqual(coalition.size);
  }
  expect(refuted).toBeGreaterThan(150);
});

test("an equilibrium is never blocked", () => {
  let found = 0;
  for (let seed = 0; seed < 120; seed++) {
    const economy = economyOf(randomDocument(seed, { consumers: 5, goods: 4 }));
    const { status, allocation } = findEquilibrium(economy, { tolerance: 1e-11 });
    if (status !== "found") continue;
    found++;
    expect(testCore(economy, allocation, { replicas: Infinity }).verdict).toBe("in-core");
  }
  expect(found).toBeGreaterThan(110);
});

test("at a limit it gives the best coalition so far, or the size cleared", () => {
  const seen = [];
  const options = {
    replicas: Infinity,
    maxIterations: 60,
    onProgress: ({ cleared }) => seen.push(cleared),
  };
  const partial = testCore(symmetricBox(), onDiagonal(0.499), options);
  expect(partial).toMatchObject({ verdict: "blocked", smallest: false });
  expect(partial.coalition.size).toBeGreaterThanOrEqual(251);
  expect(partial.cleared).toBeLessThan(250);
  expect(seen.at(-1)).toBe(partial.cleared);
  const open = testCore(symmetricBox(), onDiagonal(0.499), { ...options, kappa: 200 });
  expect(open).toMatchObject({
    verdict: "undecided",
    reason: expect.stringContaining("maxIterations"),
  });
});

test.each([
  ["kappa", 0],
  ["kappa", 2.5],
  ["replicas", -1],
  ["replicas", Number.NaN],
])("%s = %s is refused", (key, value) => {
  expectRefusal(
    () => testCore(symmetricBox(), onDiagonal(0.5), { [key]: value }),
    "out-of-range",
    `options.${key}`,
  );
});
