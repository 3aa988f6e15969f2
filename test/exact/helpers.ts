import { expect } from "vitest";
import {
  checkPricesExact,
  checkWitnessExact,
  parseExactResult,
  testAllocationExact,
} from "../../src/exact/index.js";
import { seeded, times } from "../random.js";

/** Tests at `epsilon`, and checks that the certificate proves the verdict and survives JSON. */
export function certified(document, epsilon, options = {}) {
  const { allocation } = document;
  const result = testAllocationExact(document, allocation, { epsilon, ...options });
  const tie = result.smallestEpsilon.equals(epsilon);
  const saved = JSON.parse(JSON.stringify(result));
  if (result.verdict === "walrasian") {
    const check = checkPricesExact(document, allocation, saved.prices, options);
    expect(check.epsilon.equals(result.smallestEpsilon) && (!tie || check.attained)).toBe(true);
  } else {
    const check = checkWitnessExact(document, allocation, saved.witness, options);
    expect(check.epsilon.equals(result.smallestEpsilon) && (!tie || check.strict)).toBe(true);
  }
  expect(parseExactResult(JSON.stringify(result))).toEqual(result);
  return result;
}

export const linear = (weights, endowment) => ({
  utility: { family: "linear", weights },
  endowment,
});

export function smallIntegers(seed) {
  const random = seeded(seed);
  const [count, goods] = [random.integer(1, 5), random.integer(1, 4)];
  const small = () => (random.chance(0.45) ? 0 : random.integer(1, 3));
  const vector = () => times(goods, small);
  const utilities = [
    () => ({ family: "linear", weights: vector() }),
    () => ({ family: "leontief", requirements: vector().with(random.integer(0, goods - 1), 1) }),
    () => ({
      family: "plc",
      pieces: times(random.integer(1, 3), () => ({ slopes: vector(), intercept: small() })),
    }),
    () => ({
      family: "separablePlc",
      segments: times(goods, () => [
        { slope: 3, length: small() },
        { slope: small(), length: random.pick([1, undefined]) },
      ]),
    }),
  ];
  const consumers = times(count, () => ({
    utility: random.pick(utilities)(),
    endowment: vector(),
  }));
  for (let j = 0; j < goods; j++) random.pick(consumers).endowment[j]++;
  const allocation = consumers.map(({ endowment }) => [...endowment]);
  for (let move = random.integer(0, 8); move > 0; move--) {
    const [from, to, j] = [
      random.pick(allocation),
      random.pick(allocation),
      random.integer(0, goods - 1),
    ];
    if (from[j] > 0) [from[j]--, to[j]++];
  }
  return { consumers, allocation };
}

/** One good, of which the first consumer owns `amount` and gives all away: the smallest ε is twice it. */
export const giving = (amount) => ({
  consumers: [linear([1], [amount]), linear([1], [0])],
  allocation: [[0], [amount]],
});
