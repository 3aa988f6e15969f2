import { afterEach, describe, expect, test, vi } from "vitest";
import { testEfficiency } from "../../src/equilibrium/index.js";
import {
  checkPrices,
  checkWitness,
  oracleUtility,
  smallestEpsilon,
  testAllocation,
  testCore,
} from "../../src/index.js";
import { onDiagonal, symmetricBox } from "../economies.js";
import { expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";

/** Thirty oracles of thirty goods, who keep their endowments. `onCall` sees every value asked. */
function manyOracles(onCall) {
  const random = seeded(1);
  const vector = () => times(30, () => random.between(0.5, 2));
  const consumers = times(30, () => {
    const weights = vector();
    const value = (bundle) => {
      onCall();
      return bundle.reduce((total, x, j) => total + weights[j] * Math.log(1 + x), 0);
    };
    return { utility: oracleUtility({ goods: 30, value }), endowment: vector() };
  });
  return [{ consumers }, consumers.map(({ endowment }) => endowment)];
}

afterEach(() => vi.restoreAllMocks());

describe.each([
  ["smallestEpsilon", smallestEpsilon],
  ["testAllocation", (e, a, options) => testAllocation(e, a, { ...options, epsilon: 0.1 })],
  ["testCore", testCore],
  ["testEfficiency", testEfficiency],
])("%s", (_, search) => {
  test("stops within a few calls of its time limit, on a clock that ticks once a call", () => {
    let calls = 0;
    vi.spyOn(performance, "now").mockImplementation(() => calls);
    const { reason } = search(...manyOracles(() => calls++), { timeLimitMs: 5000 });
    expect(reason).toContain("time limit");
    expect(calls).toBeLessThan(5200);
  });

  test("stops within a few calls of its signal", () => {
    const controller = new AbortController();
    let calls = 0;
    const economy = manyOracles(() => ++calls === 5000 && controller.abort());
    expect(search(...economy, { signal: controller.signal }).reason).toContain("aborted");
    expect(calls).toBeLessThan(5200);
  });
});

test("wherever a search is aborted, its certificates prove its bounds", () => {
  for (let last = 1; last < 600; last += 7) {
    const controller = new AbortController();
    let calls = 0;
    const value = ([x, y]) => {
      if (++calls === last) controller.abort();
      return Math.log(x) + Math.log(y);
    };
    const utility = oracleUtility({ goods: 2, value, gradient: ([x, y]) => [1 / x, 1 / y] });
    const [box, allocation] = [symmetricBox(), onDiagonal(0.4)];
    const consumers = box.consumers.map((consumer) => ({ ...consumer, utility }));
    const result = smallestEpsilon({ consumers }, allocation, { signal: controller.signal });
    expect(checkPrices(box, allocation, result.prices).epsilon).toBeLessThan(result.upper + 1e-12);
    expect(checkWitness(box, allocation, result.witness).epsilon).toBeGreaterThan(
      result.lower - 1e-12,
    );
  }
});

test("a controller in place of its signal is refused", () => {
  const call = () =>
    smallestEpsilon(symmetricBox(), onDiagonal(0.4), { signal: new AbortController() });
  expectRefusal(call, "wrong-type", "options.signal", "AbortSignal");
});
