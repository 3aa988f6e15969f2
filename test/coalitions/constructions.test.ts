import { expect, test } from "vitest";
import {
  approximateCaratheodory,
  checkCoalition,
  coalitionFromWitness,
  linear,
  replicate,
  smallestEpsilon,
  testEqualTreatment,
} from "../../src/index.js";
import { economyOf, onDiagonal, readCases, symmetricBox } from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";

const box = symmetricBox();
const split = onDiagonal(0.4);
// Two of the first type and one of the second own (2, 1).
const coalitionOf = (first, second, size = 3) => ({
  size,
  members: [
    { consumer: 0, copies: 2, bundle: first },
    { consumer: 1, copies: 1, bundle: second },
  ],
});

test("a coalition that uses all that it owns and gains is valid", () => {
  expect(checkCoalition(box, split, coalitionOf([0.57, 0.285], [0.86, 0.43]))).toEqual({
    valid: true,
    replicas: 2,
  });
});

test.each([
  [coalitionOf([0.57, 0.285], [0.86, 0.431]), '"wine"'],
  [coalitionOf([0.64, 0.25], [0.72, 0.5]), "no better off"],
  [coalitionOf([0.57, 0.285], [0.86, 0.43], 2), "copies add up to 3"],
  [coalitionOf([1.1, 0.3], [-0.2, 0.4]), "bundle[0]"],
  [{ size: 0, members: [] }, "members"],
])("a coalition that does not block is not valid (%#)", (coalition, reason) => {
  expect(checkCoalition(box, split, coalition)).toEqual({
    valid: false,
    reason: expect.stringContaining(reason),
  });
});

test("a witness that cannot become a coalition is refused", () => {
  const { witness } = smallestEpsilon(box, onDiagonal(0.5));
  expectRefusal(
    () => coalitionFromWitness(box, onDiagonal(0.5), witness),
    "unsupported",
    "witness",
    "no positive",
  );
  expectRefusal(
    () => coalitionFromWitness(box, split, { trades: [] }),
    "out-of-range",
    "witness",
    "not valid",
  );
  const { document } = readCases("allocations").find(({ name }) => name.includes("satiated"));
  const economy = economyOf(document);
  const budget = smallestEpsilon(economy, document.allocation).witness;
  expectRefusal(
    () => coalitionFromWitness(economy, document.allocation, budget),
    "unsupported",
    "witness",
    "satiated",
  );
});

test("a budget term becomes trades when nobody is satiated", () => {
  const consumers = [1, 3].map((amount) => ({
    utility: linear({ weights: [1] }),
    endowment: [amount],
  }));
  const witness = { trades: [], budgets: [{ consumer: 0, weight: 1 }] };
  expect(coalitionFromWitness({ consumers }, [[2], [2]], witness)).toMatchObject({
    size: 1,
    members: [{ consumer: 1 }],
  });
});

test("the approximate Carathéodory step meets R/√k", () => {
  for (let seed = 0; seed < 200; seed++) {
    const random = seeded(seed);
    const [count, dimension] = [random.integer(1, 60), random.integer(1, 40)];
    const size = random.pick([1, 2, 7, 50, 1e9]);
    const points = times(count, (k) =>
      times(dimension, (j) => (seed % 2 ? +(j === k) : random.between(-1, 1))),
    );
    const raw = times(count, random.next);
    const weights = raw.map((weight) => weight / raw.reduce((a, b) => a + b));
    const mean = (shares) =>
      times(dimension, (j) => points.reduce((all, p, k) => all + shares[k] * p[j], 0));
    const distance = (point) => Math.hypot(...mean(weights).map((x, j) => x - point[j]));

    const { counts, error } = approximateCaratheodory({ points, weights, size });
    expect(
      counts.every((n) => Number.isInteger(n) && n >= 0) && counts.reduce((a, b) => a + b),
    ).toBe(size);
    expectNear(error, distance(mean(counts.map((n) => n / size))), 1e-12);
    expect(error).toBeLessThanOrEqual(Math.max(...points.map(distance)) / Math.sqrt(size) + 1e-14);
  }
  expectRefusal(
    () => approximateCaratheodory({ points: [[1]], weights: [1], size: 0 }),
    "out-of-range",
    "size",
  );
});

test("a replica lists the copies in rounds", () => {
  expect(replicate(box, 2).consumers.map(({ name }) => name)).toEqual([
    "Ann 1",
    "Bob 1",
    "Ann 2",
    "Bob 2",
  ]);
  expectRefusal(() => replicate(box, 1.5), "out-of-range", "replicas");
  expectRefusal(() => replicate(box, 1e9), "too-large", "consumers");
});

test.each([
  [
    "unequal utilities",
    [
      [0.6, 0.6],
      [0.5, 0.5],
      [0.4, 0.4],
      [0.5, 0.5],
    ],
    [2, 3],
  ],
  [
    "equal utilities from unequal bundles",
    [
      [0.6, 0.4],
      [0.5, 0.5],
      [0.4, 0.6],
      [0.5, 0.5],
    ],
    [0, 1],
  ],
])("with %s, the worst-off copies block", (_, allocation, [first]) => {
  const { verdict, coalition } = testEqualTreatment(box, allocation);
  expect(verdict).toBe("blocked");
  expect(coalition.members.map(({ consumer }) => consumer)).toEqual([first, 1]);
  expect(checkCoalition(replicate(box, 2), allocation, coalition)).toEqual({
    valid: true,
    replicas: 1,
  });
});

test("the lemma says when it does not apply", () => {
  expect(testEqualTreatment(box, [...split, ...split])).toEqual({ verdict: "equal" });
  const linearBox = (...weights) => ({
    consumers: box.consumers.map((c, i) => ({ ...c, utility: linear({ weights: weights[i] }) })),
  });
  const flat = testEqualTreatment(linearBox([1, 1], [1, 1]), [
    [1, 0],
    [0, 1],
    [0, 1],
    [1, 0],
  ]);
  expect(flat).toEqual({
    verdict: "not-applicable",
    reason: expect.stringContaining("strictly convex"),
  });
  const apart = testEqualTreatment(linearBox([1, 0], [0, 1]), [
    [1.5, 0],
    [0, 1],
    [0.5, 0],
    [0, 1],
  ]);
  expect(apart).toEqual({
    verdict: "not-applicable",
    reason: expect.stringMatching(/monotone.*Bob/),
  });
  expectRefusal(
    () => testEqualTreatment(box, [...split, [0, 0]]),
    "wrong-length",
    "allocation",
    "multiple",
  );
});
