import fc from "fast-check";
import { expect, test } from "vitest";
import { rebalance, smallestEpsilon, testAllocation } from "../../src/index.js";
import { asOracle, economyOf, randomDocument, valueByFormula } from "../economies.js";
import { expectCertified, expectNear } from "../expect.js";
import { seeded, times } from "../random.js";

function forSeeds(numRuns, check) {
  fc.assert(fc.property(fc.noBias(fc.nat()), check), { numRuns, seed: 2020, endOnFailure: true });
}

function solve(document, options = {}, wrap = undefined, tolerance = 1e-9) {
  const economy = economyOf(document, wrap);
  const result = smallestEpsilon(economy, document.allocation, options);
  const worth = expectCertified(economy, document.allocation, result, tolerance, options);
  return { ...result, worth };
}

/** Both brackets hold the same number, so they overlap. */
function expectSame(first, second) {
  const rounding = 1e-12 * Math.max(first.worth, second.worth);
  expect(first.lower).toBeLessThanOrEqual(second.upper + rounding);
  expect(second.lower).toBeLessThanOrEqual(first.upper + rounding);
}

/** The same document with each list over goods put through `change(list, power of the unit)`. */
function withGoods({ consumers, allocation }, change) {
  const utilityOf = ({ weights, requirements, pieces, segments, ...rest }) => ({
    ...rest,
    ...(weights && { weights: change(weights, -(rest.family === "linear" ? 1 : (rest.rho ?? 0))) }),
    ...(requirements && { requirements: change(requirements, 1) }),
    ...(pieces && {
      pieces: pieces.map((piece) => ({ ...piece, slopes: change(piece.slopes, -1) })),
    }),
    ...(segments && { segments: change(segments) }),
  });
  return {
    consumers: consumers.map((c) => ({
      utility: utilityOf(c.utility),
      endowment: change(c.endowment, 1),
    })),
    allocation: allocation.map((bundle) => change(bundle, 1)),
  };
}

function inUnits(document, units) {
  const segment = (unit) => (s) => ({ slope: s.slope / unit, length: s.length && s.length * unit });
  return withGoods(document, (list, power) =>
    list.map((entry, j) =>
      power === undefined ? entry.map(segment(units[j])) : entry * units[j] ** power,
    ),
  );
}

function shuffled(count, random) {
  return times(count, (k) => [random.next(), k])
    .sort(([a], [b]) => a - b)
    .map(([, k]) => k);
}

test("none of 2,000 generated economies fails to converge, and every witness is short and true", () => {
  for (let seed = 0; seed < 2000; seed++) {
    const document = randomDocument(seed);
    const { converged, witness } = solve(document);
    expect(converged).toBe(true);
    const goods = document.allocation[0].length;
    expect(witness.trades.length + witness.budgets.length).toBeLessThanOrEqual(Math.max(goods, 2));
    for (const { consumer, bundle } of witness.trades) {
      const utilityOf = (x) => valueByFormula(document.consumers[consumer].utility, x);
      expect(utilityOf(bundle)).toBeGreaterThanOrEqual(
        utilityOf(document.allocation[consumer]) * (1 - 1e-12),
      );
    }
  }
});

test("larger economies converge too", () => {
  forSeeds(25, (seed) => void solve(randomDocument(seed, { consumers: 1500, goods: 12 })));
});

test("reordering consumers and goods changes nothing", () => {
  forSeeds(300, (seed) => {
    const document = randomDocument(seed);
    const random = seeded(seed);
    const people = shuffled(document.consumers.length, random);
    const goods = shuffled(document.allocation[0].length, random);
    const { consumers, allocation } = withGoods(document, (list) => goods.map((j) => list[j]));
    const reordered = {
      consumers: people.map((i) => consumers[i]),
      allocation: people.map((i) => allocation[i]),
    };
    expectSame(solve(document), solve(reordered));
  });
});

test('with the numeraire "total", units from 1e-9 to 1e9 change nothing', () => {
  const options = { numeraire: "total" };
  forSeeds(400, (seed) => {
    const document = randomDocument(seed);
    const random = seeded(seed);
    const utilities = document.consumers.map(({ utility }) => utility);
    // A shift is common to all goods, and 1e9 to the 60th overflows a weight.
    const together = utilities.some(({ shift, rho }) => shift || rho < -20);
    const common = 10 ** random.between(-9, 9);
    const units = document.allocation[0].map(() =>
      together ? common : 10 ** random.between(-9, 9),
    );
    const changed = inUnits(document, units);
    for (const [i, { utility }] of changed.consumers.entries()) {
      if (together && utility.weights) utility.weights = utilities[i].weights;
      if (utility.shift) utility.shift *= common;
    }
    expectSame(solve(document, options), solve(changed, options));
  });
});

test("wildly unequal units and wealth converge on the simplex", () => {
  forSeeds(300, (seed) => {
    const { consumers, allocation } = randomDocument(seed);
    const random = seeded(seed);
    const units = allocation[0].map(() => 10 ** random.between(-5, 5));
    const wealth = consumers.map(() => 10 ** random.between(-3, 3));
    const scale = (bundle, i) => bundle.map((x, j) => x * units[j] * wealth[i]);
    const owners = consumers.map((c, i) => ({ ...c, endowment: scale(c.endowment, i) }));
    solve({
      consumers: owners,
      allocation: rebalance(economyOf({ consumers: owners }), allocation.map(scale)),
    });
  });
});

test.each([
  ["an oracle", 200, (utility) => asOracle(utility), 1e-7],
  ["an oracle with no gradient", 40, (utility) => asOracle(utility, false), 1e-7],
  [
    "a user's own closed form",
    200,
    (utility) => ({
      goods: utility.goods,
      value: (bundle) => (utility.level ?? utility.value).call(utility, bundle),
      cheapest: (prices, level, bundle) => utility.cheapest(prices, level, bundle),
    }),
    1e-9,
  ],
])("a family wrapped as %s gives the family's answer", (_, runs, wrap, tolerance) => {
  forSeeds(runs, (seed) => {
    const document = randomDocument(seed);
    expectSame(solve(document), solve(document, {}, wrap, tolerance));
  });
});

test("a sample's promise is not a verdict: one poor consumer among 5,000 decides", () => {
  const utility = { family: "cobbDouglas", weights: [1, 1] };
  const consumers = times(5000, () => ({ utility, endowment: [1, 1] }));
  const allocation = times(5000, () => [1, 1]);
  [allocation[1234], allocation[1235]] = [
    [0.5, 0.5],
    [1.5, 1.5],
  ];
  const economy = economyOf({ consumers });
  // That consumer saves 1 − √(pq) and the rest 1 − 2√(pq), least at equal prices.
  expectNear(solve({ consumers, allocation }).upper, 2500, 1e-5);
  expect(testAllocation(economy, allocation, { epsilon: 2499 }).verdict).toBe("not-walrasian");
  expect(testAllocation(economy, allocation, { epsilon: 2501 }).verdict).toBe("walrasian");
});

test("copies of a consumer do not crowd out the one who differs", () => {
  const random = seeded(30);
  const utilityOf = (slope) => ({
    family: "separablePlc",
    segments: times(30, slope).map((v) => [
      { slope: 2 * v, length: 0.5 },
      { slope: v, length: 1 },
    ]),
  });
  const [odd, usual] = [utilityOf(() => 0.1 + random.next()), utilityOf(() => 1)];
  // With no trade, ε as a share of all wealth does not depend on the number of copies.
  const [few, many] = [2, 100].map((count) => {
    const consumers = times(count, (i) => ({
      utility: i === 1 ? odd : usual,
      endowment: times(30, () => 1),
    }));
    return solve(
      { consumers, allocation: consumers.map(({ endowment }) => endowment) },
      { numeraire: "total" },
    );
  });
  expectSame(few, many);
});
