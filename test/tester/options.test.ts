import { expect, test } from "vitest";
import { checkPrices, checkWitness, smallestEpsilon, testAllocation } from "../../src/index.js";
import {
  asOracle,
  economyOf,
  onDiagonal,
  randomDocument,
  readCases,
  symmetricBox,
} from "../economies.js";
import { expectCertified, expectNear, expectRefusal } from "../expect.js";
import { times } from "../random.js";

const { document, smallestEpsilon: value } = readCases("allocations")[1];
const scarf = economyOf(document);
const boxValue = 1 - 1 / Math.sqrt(1.04);

test.each([
  [{ maxIterations: 1 }, "maxIterations"],
  [{ timeLimitMs: 0 }, "timeLimitMs"],
])("at the limit %o the bounds still hold", (limits, word) => {
  const result = smallestEpsilon(scarf, document.allocation, limits);
  expect(result).toMatchObject({ converged: false, reason: expect.stringContaining(word) });
  expect(result.lower).toBeLessThanOrEqual(value);
  expect(checkPrices(scarf, document.allocation, result.prices).epsilon).toBeLessThanOrEqual(
    result.upper,
  );
  expect(result.upper).toBeLessThan(Infinity);
  expect(checkWitness(scarf, document.allocation, result.witness).valid).toBe(true);
  const verdict = testAllocation(scarf, document.allocation, {
    epsilon: value * 1.0001,
    ...limits,
  });
  expect(verdict).toMatchObject({ verdict: "undecided", reason: result.reason });
});

test("the tolerance sets the gap and the work", () => {
  const [loose, tight] = [1e-3, 1e-12].map((tolerance) => {
    const result = smallestEpsilon(scarf, document.allocation, { tolerance });
    expectCertified(scarf, document.allocation, result, tolerance);
    return result.stats.iterations;
  });
  expect(loose).toBeLessThan(tight);
});

test("progress brackets the answer ever more closely", () => {
  const seen = [];
  smallestEpsilon(scarf, document.allocation, { onProgress: (progress) => seen.push(progress) });
  expect(seen.length).toBeGreaterThan(5);
  expect(seen.every(({ lower, upper }) => lower <= value + 1e-8 && upper >= value - 1e-8)).toBe(
    true,
  );
  expect(seen.at(-1).upper - seen.at(-1).lower).toBeLessThan(1e-7);
});

test("a numeraire is the unit of ε and of the prices", () => {
  const result = smallestEpsilon(symmetricBox(), onDiagonal(0.4), { numeraire: [4, 4] });
  expectNear([result.upper, result.prices[0] + result.prices[1]], [boxValue / 4, 0.25], 1e-9);
});

test("typed arrays and frozen input work, and the result is plain data", () => {
  const economy = symmetricBox();
  for (const consumer of economy.consumers)
    consumer.endowment = Uint8Array.from(consumer.endowment);
  const allocation = Object.freeze(onDiagonal(0.4).map(Object.freeze));
  const result = smallestEpsilon(economy, allocation, { numeraire: Float32Array.of(1, 1) });
  expectNear(result.upper, boxValue, 1e-9);
  expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
});

test("work stays within bounds on counts", () => {
  const large = randomDocument(5, { consumers: 20_000, goods: 8, families: ["ces"] });
  const economy = economyOf(large);
  const full = smallestEpsilon(economy, large.allocation);
  expect(large.consumers.length).toBeGreaterThan(5000);
  expect(full.stats.passes).toBeLessThanOrEqual(12);
  const far = (epsilon) => testAllocation(economy, large.allocation, { epsilon }).stats.passes;
  expect([far(full.upper / 100), far(full.upper * 100)]).toEqual([0, 1]);

  const { stats } = smallestEpsilon(economyOf(document, asOracle), document.allocation);
  expect(stats.valueCalls + stats.gradientCalls).toBeLessThan(2000);
});

test("500 goods are within the limits", () => {
  const utility = { family: "cobbDouglas", weights: times(500, () => 1) };
  const consumers = times(2, () => ({ utility, endowment: times(500, () => 1) }));
  // Their own endowment costs 1 at any prices, and the poorer bundle at most 0.75.
  const allocation = [0.75, 1.25].map((x) => times(500, () => x));
  expectNear(smallestEpsilon(economyOf({ consumers }), allocation).upper, 0.5, 1e-8);
});

test.each([
  [undefined, "missing", "options.epsilon"],
  [0.01, "wrong-type", "options"],
  [{ epsilon: -1 }, "out-of-range", "options.epsilon"],
  [{ epsilon: "0.1" }, "wrong-type", "options.epsilon"],
  [{ epsilom: 1 }, "unknown-key", "options.epsilom"],
  [{ epsilon: 1, tolerance: 0 }, "out-of-range", "options.tolerance"],
  [{ epsilon: 1, maxIterations: 1.5 }, "out-of-range", "options.maxIterations"],
  [{ epsilon: 1, timeLimitMs: -1 }, "out-of-range", "options.timeLimitMs"],
  [{ epsilon: 1, onProgress: true }, "wrong-type", "options.onProgress"],
  [{ epsilon: 1, numeraire: "sum" }, "wrong-type", "options.numeraire"],
  [{ epsilon: 1, numeraire: [0, 0] }, "out-of-range", "options.numeraire"],
])("the options %o are refused", (options, code, path) => {
  expectRefusal(() => testAllocation(symmetricBox(), onDiagonal(0.4), options), code, path);
});

test("a tolerance that cannot be met still ends with everyone looked at", () => {
  for (let seed = 0; seed < 12; seed++) {
    const large = randomDocument(seed, { consumers: 6000, goods: 4, families: ["ces"] });
    const economy = economyOf(large);
    const result = smallestEpsilon(economy, large.allocation, { tolerance: 1e-300 });
    expectCertified(economy, large.allocation, result, 1e-9);
  }
});
