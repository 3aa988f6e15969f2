import { expect, test } from "vitest";
import { Instance } from "../../src/expenditure/instance.js";
import {
  additiveCes,
  ces,
  checkPrices,
  cobbDouglas,
  linear,
  oracleUtility,
  smallestEpsilon,
} from "../../src/index.js";
import { asOracle, economyOf, onDiagonal, randomDocument, symmetricBox } from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";

test("a closed form may itself call the library", () => {
  const family = cobbDouglas({ weights: [1, 1] });
  const utility = {
    goods: 2,
    cap: Infinity,
    value: (bundle) => family.value(bundle),
    cheapest(prices, level, bundle) {
      const cost = family.cheapest(prices, level, bundle);
      checkPrices(symmetricBox(), onDiagonal(0), [1, 3]);
      return cost;
    },
  };
  const consumers = symmetricBox().consumers.map((consumer) => ({ ...consumer, utility }));
  // Ann's saving p − 0.8√(p(1 − p)) meets Bob's where (2p − 1)² = 0.16·p(1 − p).
  const p = (1 - Math.sqrt(0.16 / 4.16)) / 2;
  const right = 2 * (p - 0.8 * Math.sqrt(p * (1 - p)));
  expectNear(smallestEpsilon({ consumers }, onDiagonal(0.4)).upper, right, 1e-8);
});

test("a family with some goods held costs what the same utility does as an oracle", () => {
  let compared = 0;
  for (let seed = 0; seed < 250; seed++) {
    const document = randomDocument(seed, { consumers: 1, goods: 4, satiable: false });
    const [bundle] = document.allocation;
    // With a very negative ρ the held good fixes the utility, and an oracle has no digits left.
    if (bundle.length < 3 || document.consumers[0].utility.rho < -4) continue;
    const held = bundle.map((x, j) => (j === 0 ? (seed % 3) * x : undefined));
    const inside = bundle.slice(1).map((x) => 10 * (x + 1));
    const contours = [undefined, asOracle].map((wrap) =>
      new Instance(economyOf(document, wrap), [bundle]).contour(0),
    );
    if (!contours[0].isBeatenBy([held[0], ...inside])) continue;
    const prices = inside.map((_, j) => 1 + j / 3);
    const costs = contours.map((contour) => contour.restrictedTo(held, inside).expenditure(prices));
    expectNear(costs[0], costs[1], 1e-6);
    compared++;
  }
  expect(compared).toBeGreaterThan(50);
});

test("a good that is held at zero is not bought, however little it would cost to", () => {
  const utility = ces({ weights: [1, 1], rho: 0.01 });
  const economy = { consumers: [{ utility, endowment: [1, 1] }] };
  const contour = new Instance(economy, [[1, 1]]).contour(0).restrictedTo([undefined, 0], [1e31]);
  expectNear(contour.expenditure([1]) / 2 ** 100, 1, 1e-11);
});

test("the stairs of log(1 + x) near zero are not taken for a fault of its shape", () => {
  const weights = [
    [2, 3],
    [3, 1],
  ];
  const endowments = [
    [0.001, 100],
    [0.001, 0],
  ];
  const economyWith = (make) => ({
    consumers: endowments.map((endowment, i) => ({ utility: make(weights[i]), endowment })),
  });
  const oracles = economyWith(([a, b]) =>
    oracleUtility({
      goods: 2,
      value: ([x, y]) => a * Math.log(1 + x) + b * Math.log(1 + y),
      gradient: ([x, y]) => [a / (1 + x), b / (1 + y)],
    }),
  );
  // As ρ falls to 0, (1 + x)^ρ has the preferences of the logarithm.
  const family = economyWith((own) => additiveCes({ weights: own, rho: 1e-12, shift: 1 }));
  for (const tiny of [0, 1e-19, 1e-16, 1e-13, 1e-10, 1e-3]) {
    for (const y of [tiny, 0.067]) {
      const allocation = [
        [0.002 - tiny, 100 - y],
        [tiny, y],
      ];
      for (const prices of [
        [0.985327, 0.014673],
        [0.5, 0.5],
        [1e-6, 1],
      ]) {
        const [got, right] = [oracles, family].map(
          (e) => checkPrices(e, allocation, prices).epsilon,
        );
        expectNear(got, right, 1e-7);
      }
    }
  }
});

test.each([
  ["−∞", ([x, y]) => (x > 1 ? Math.log(x - 1) + Math.log(y) : -Infinity)],
  ["0", ([x, y]) => Math.sqrt(Math.max(0, x - 1) * y)],
])("an oracle that is %s below subsistence is told about subsistence", (_, value) => {
  const consumers = [oracleUtility({ goods: 2, value }), linear({ weights: [1, 1] })].map(
    (utility) => ({ utility, endowment: [2, 2] }),
  );
  const allocation = [
    [0.5, 2],
    [3.5, 2],
  ];
  const call = () => smallestEpsilon({ consumers }, allocation);
  expectRefusal(call, "bad-oracle", "consumers[0].utility", "subsistence");
});

test("a difference that slips onto a flat floor is not taken for a fault of the shape", () => {
  const value = ([x, y]) => Math.max(0, x - 1) * Math.max(0, y - 1);
  const utility = oracleUtility({ goods: 2, value, shape: "quasi-concave" });
  for (const room of [1e-2, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 1e-6]) {
    for (const price of [1, 30, 1000]) {
      const endowment = [1 + room, 1 + room];
      const check = checkPrices({ consumers: [{ utility, endowment }] }, [endowment], [price, 1]);
      const saving = room * (1 - (2 * Math.sqrt(price)) / (price + 1));
      expect(check.epsilon).toBeGreaterThan(saving - 1e-12);
    }
  }
});
