import { expect, test } from "vitest";
import { findEquilibrium } from "../../src/equilibrium/index.js";
import { formulaUtility } from "../../src/formula/index.js";
import { ces, linear, oracleUtility } from "../../src/index.js";
import { asOracle, economyOf, randomDocument, readCases } from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";
import { flatPair } from "./economies.js";
import { expectEquilibrium } from "./expect.js";
import { dot, faultOf } from "./reference.js";

const formulaEconomy = ({ goods, consumers }, wrap = (utility) => utility) => ({
  consumers: consumers.map(({ utility: { formula, parameters }, endowment }) => ({
    utility: wrap(formulaUtility({ formula, parameters, goods })),
    endowment,
  })),
});
const ratiosTo = (reference, prices) => prices.map((price, j) => price / prices[0] / reference[j]);

/** A user's own closed form: the same functions, with nothing that gives the family away. */
const asClosedForm = (utility) => ({
  goods: utility.goods,
  cap: utility.cap,
  value: (bundle) => utility.value(bundle),
  gradient: (bundle) => utility.gradient(bundle),
  level: (bundle) => utility.level?.(bundle) ?? utility.value(bundle),
  cheapest: (prices, level, bundle) => utility.cheapest(prices, level, bundle),
});

/** The same preferences, under which a tangent plane holds only at its own level. */
const cubed = (utility) =>
  oracleUtility({
    goods: utility.goods,
    shape: "quasi-concave",
    value: (bundle) => utility.value(bundle) ** 3,
    gradient: (bundle) =>
      utility.gradient(bundle).map((slope) => slope && 3 * slope * utility.value(bundle) ** 2),
  });

test.each(readCases("formulas"))("$name", ({ document, prices }) => {
  const economy = formulaEconomy(document);
  const result = findEquilibrium(economy);
  const assumed = economy.consumers.some(({ utility }) => !utility.cheapest);
  expectEquilibrium(economy, result, assumed ? 1e-7 : 1e-9);
  // The reference has six digits.
  expectNear(
    ratiosTo(prices, result.prices),
    prices.map(() => 1),
    1e-5,
  );
  expect(result.stats.iterations).toBeLessThan(200);
  // No other bundle on the budget line is better, of many that are tried near and far.
  const random = seeded(1);
  for (const [i, { utility, endowment }] of economy.consumers.entries()) {
    const levelOf = (bundle) => utility.level?.(bundle) ?? utility.value(bundle);
    const [own, income] = [result.allocation[i], dot(result.prices, endowment)];
    const rivals = times(300, (k) => {
      const other = own.map((x, j) =>
        Math.max(0, x + (0.1 ** (k % 5) * random.between(-1, 1) * income) / result.prices[j]),
      );
      const cost = dot(result.prices, other);
      return cost > 0 ? levelOf(other.map((x) => (x * income * (1 - 1e-7)) / cost)) : -Infinity;
    });
    expect(Math.max(...rivals)).toBeLessThanOrEqual(levelOf(own));
  }
});

test("formulas under which demand jumps", () => {
  // The first two buy the cheaper of x and y, so those have one price. The third then sets z's.
  const goods = ["x", "y", "z"];
  const consumers = [
    { utility: { formula: "sqrt(x + y)*z" }, endowment: [3, 0, 0] },
    { utility: { formula: "min(x + y, z^2)" }, endowment: [0, 2, 1] },
    { utility: { formula: "x + y + 2z" }, endowment: [5, 9, 7] },
  ];
  const economy = formulaEconomy({ goods, consumers });
  const result = findEquilibrium(economy);
  expectEquilibrium(economy, result);
  expectNear(result.prices, [0.25, 0.25, 0.5], 1e-9);
});

test.each([
  ["closed forms", asClosedForm, 60],
  ["oracles", asOracle, 60],
  ["quasi-concave oracles", cubed, 60],
  ["oracles without a gradient", (utility) => asOracle(utility, false), 25],
])(
  "every family is solved from %s, kinks and all",
  (_, wrap, count) => {
    for (let seed = 0; seed < count; seed++) {
      const document = randomDocument(seed, { consumers: 5, goods: 4 });
      for (const consumer of document.consumers)
        consumer.endowment = consumer.endowment.map((x) => x || 0.1);
      const result = findEquilibrium(economyOf(document, wrap));
      expect([seed, result.status, faultOf(document, result)]).toEqual([seed, "found", undefined]);
    }
  },
  60_000,
);

test.each([true, false])(
  "a start near an equilibrium reaches it, with gradients %s",
  (withGradient) => {
    const starts = [0.45, 0.51, 0.95, 1.1, 1.9];
    const ends = starts.map(
      (ratio) =>
        findEquilibrium(flatPair(withGradient), { start: [ratio, 1], numeraire: [0, 1] }).prices[0],
    );
    expectNear(ends, [0.5, 0.5, 1, 1, 2], 1e-6);
  },
);

test("Leontief pairs without a gradient", () => {
  const { document, prices } = readCases("formulas").find(({ name }) =>
    name.includes("Leontief pairs"),
  );
  const economy = formulaEconomy(document, (utility) => asOracle(utility, false));
  economy.consumers[1].utility.shape = "quasi-concave";
  const result = findEquilibrium(economy);
  expectEquilibrium(economy, result, 1e-7);
  expectNear(
    ratiosTo(prices, result.prices),
    prices.map(() => 1),
    1e-4,
  );
});

test("ten quasilinear traders without a gradient", () => {
  const random = seeded(1);
  const tastes = times(10, () => {
    const weights = times(10, () => random.between(0.1, 2));
    return weights.map((weight) => (100 * weight) / weights.reduce((a, b) => a + b));
  });
  const consumers = tastes.map((a) => ({
    utility: oracleUtility({
      goods: 11,
      value: ([money, ...goods]) =>
        money +
        dot(
          a,
          goods.map((x) => Math.log(1 + x)),
        ),
    }),
    endowment: [200, ...times(10, () => random.between(2, 4))],
  }));
  const result = findEquilibrium({ consumers });
  expectEquilibrium({ consumers }, result, 1e-7);
  // Nobody runs out of money, so each buys until the marginal utility is the price.
  const prices = result.prices.slice(1).map((price) => price / result.prices[0]);
  const wanted = tastes.map((a) => a.map((weight, j) => Math.max(0, weight / prices[j] - 1)));
  expectNear(
    result.allocation.map((bundle) => bundle.slice(1)),
    wanted,
    1e-6,
  );
});

const pairOf = (...consumers) => ({
  consumers: consumers.map(([utility, endowment]) => ({ utility, endowment })),
});
const inXY = (formula) => formulaUtility({ formula, goods: ["x", "y"] });

test.each([30, 100])("a good that is always wanted is never free, with %d of it", (much) => {
  // Marginal rates are e^(y − x) and twice that, so their product is known.
  const economy = pairOf(
    [inXY("-exp(-x) - exp(-y)"), [much, 1]],
    [inXY("-2exp(-x) - exp(-y)"), [much, 10]],
  );
  const { prices } = findEquilibrium(economy);
  expectNear(prices[0] / prices[1] / (Math.SQRT2 * Math.exp(5.5 - much)), 1, 1e-6);
});

test("a formula's range of tiny prices is found", () => {
  const { status, prices } = findEquilibrium(
    pairOf([inXY("x - exp(-y)"), [0, 20]], [inXY("x"), [1, 0]]),
  );
  expect([status, prices[1] > 0, prices[1] / prices[0] <= Math.exp(-20) * (1 + 1e-5)]).toEqual([
    "found",
    true,
    true,
  ]);
});

test("a cheap good's market clears too, without a gradient", () => {
  const quasilinear = (a) => [
    oracleUtility({ goods: 2, value: ([x, y]) => x + a * Math.log(y) }),
    [1e6, 1],
  ];
  expectNear(findEquilibrium(pairOf(quasilinear(1), quasilinear(2))).prices, [0.4, 0.6], 1e-6);
});

test("formulas with flats, caps and kinks between curved pieces", () => {
  const goods = ["a", "b", "c", "d"];
  const formulas = [
    "min(a*d, 2b*c)",
    "sqrt(d + 2c)*b",
    "min(b, c)*(d + 3a)",
    "min(sqrt(c*b), 2)",
    "log(b - 0.1) + 2log(d + c)",
  ];
  for (let seed = 0; seed < 12; seed++) {
    const random = seeded(seed);
    const consumers = times(3, (i) => ({
      utility: { formula: formulas[(seed + i) % 5] },
      endowment: times(4, () => random.between(1, 4)),
    }));
    const economy = formulaEconomy({ goods, consumers });
    expectEquilibrium(economy, findEquilibrium(economy));
  }
}, 60_000);

test("two goods are found by a scan, where the stand-ins leap between two prices", () => {
  const oracle = (formula) => asOracle(inXY(formula));
  const economy = pairOf(
    [oracle("min(6y, y + 10)"), [0, 2]],
    [oracle("x + 10y - y^2"), [1, 0]],
    [oracle("5sqrt(min(2x, 5y))"), [0, 4]],
  );
  // The second buys 1/p of y with their one x, and the third keeps 8p/(5 + 2p). These add up to 4.
  const { status, prices } = findEquilibrium(economy);
  expect(status).toBe("found");
  expectNear(prices[1] / prices[0], 5 / 18, 1e-7);
}, 60_000);

test("a maxmin oracle on its kink", () => {
  const goods = ["x", "y", "z"];
  const consumers = [
    {
      utility: { formula: "min(0.2log(x) + 0.8log(y), 0.7log(x) + 0.3log(y))" },
      endowment: [0, 1, 3],
    },
    { utility: { formula: "5log(x) + 4log(y) + 5log(z)" }, endowment: [1, 0, 1] },
  ];
  // The first buys equal amounts, so the second does too, and spends in the ratios 5 to 4 to 5.
  const { status, prices, allocation } = findEquilibrium(
    formulaEconomy({ goods, consumers }, asOracle),
  );
  expect(status).toBe("found");
  expectNear([prices[0] / prices[1], allocation[0][0] - allocation[0][1]], [1.25, 0], 1e-7);
});

test("a scarce good under log(1 + x)", () => {
  const consumer = (a, b, endowment) => ({
    utility: oracleUtility({
      goods: 2,
      value: ([x, y]) => a * Math.log(1 + x) + b * Math.log(1 + y),
      gradient: ([x, y]) => [a / (1 + x), b / (1 + y)],
    }),
    endowment,
  });
  const result = findEquilibrium({
    consumers: [consumer(2, 3, [0.001, 100]), consumer(3, 1, [0.001, 0])],
  });
  expect(result.status).toBe("found");
  expectNear(result.prices[0], 0.985327, 1e-6);
});

test("a utility that is flat below subsistence is not taken for satiated", () => {
  const value = ([x, y]) => Math.sqrt(Math.max(0, x - 1) * Math.max(0, y - 1));
  const gradient = (bundle) => bundle.map((x) => (x > 1 ? value(bundle) / 2 / (x - 1) : 0));
  const utility = oracleUtility({ goods: 2, shape: "quasi-concave", value, gradient });
  const consumers = [
    [20, 1.1],
    [1.1, 1.1],
  ].map((endowment) => ({ utility, endowment }));
  const { status, prices } = findEquilibrium({ consumers });
  // Above subsistence both spend equally on the two goods, of which 19.1 and 0.2 are left.
  expect(status).toBe("found");
  expectNear(prices[0] / prices[1], 0.2 / 19.1, 1e-7);
});

test("an oracle that can afford its bliss point buys it", () => {
  const shortfalls = (bundle) => [1, 0.25].map((peak, j) => Math.max(0, peak - bundle[j]));
  const bliss = oracleUtility({
    goods: 2,
    value: (bundle) => -(Math.hypot(...shortfalls(bundle)) ** 2),
    gradient: (bundle) => shortfalls(bundle).map((gap) => 2 * gap),
  });
  const consumers = [
    { utility: bliss, endowment: [0.5, 1] },
    { utility: linear({ weights: [1, 1] }), endowment: [2, 2] },
  ];
  const result = findEquilibrium({ consumers });
  expectEquilibrium({ consumers }, result, 1e-7);
  expectNear(result.prices, [0.5, 0.5], 1e-6);
  expectNear(shortfalls(result.allocation[0]), [0, 0], 1e-6);
});

test("an oracle that has run out of digits is told so", () => {
  const crra = (c) => (c ** -9 - 1) / -9;
  const utility = oracleUtility({
    goods: 2,
    value: ([x, y]) => crra(x) + crra(y),
    gradient: ([x, y]) => [x ** -10, y ** -10],
  });
  const economyAt = (scale) => ({
    consumers: [
      [12, 8],
      [9, 13],
    ].map((bundle) => ({ utility, endowment: bundle.map((x) => x * scale) })),
  });
  expect(findEquilibrium(economyAt(1)).reason).toContain("run out of digits");
  expectRefusal(
    () => findEquilibrium(economyAt(10)),
    "bad-oracle",
    "consumers[0].utility",
    "digits",
  );
});

test.each([
  ["a formula", formulaUtility({ formula: "log(x - 1) + log(y - 1)", goods: ["x", "y"] })],
  [
    "an oracle",
    oracleUtility({
      goods: 2,
      value: ([x, y]) => (x > 1 && y > 1 ? Math.log(x - 1) + Math.log(y - 1) : -Infinity),
      gradient: ([x, y]) => [1 / (x - 1), 1 / (y - 1)],
    }),
  ],
])(
  "a consumer with %s who cannot afford subsistence is told so",
  (_, utility) => {
    const reasonWith = (endowment) =>
      findEquilibrium({
        consumers: [
          { utility, endowment: [9, 9] },
          { name: "Ann", utility, endowment },
        ],
      }).reason;
    expect(reasonWith([0.5, 0.5])).toMatch(/^Whatever the prices.*Ann.* cannot afford subsistence/);
    expect(reasonWith([1.2, 0.2])).toMatch(/^At the best prices.*Ann.* cannot afford subsistence/);
  },
  60_000,
);

test("someone who owns nothing is not taken to be below subsistence", () => {
  const utility = oracleUtility({ goods: 2, value: ([x, y]) => 1 + Math.min(x, y) });
  expect(findEquilibrium(pairOf([utility, [0, 0]], [utility, [1, 1]])).status).toBe("found");
});

test("among 30 oracles of 30 goods, an abort is heeded within a few calls, and reported", () => {
  for (const patience of [1, 500, 5000]) {
    const [controller, random] = [new AbortController(), seeded(1)];
    let calls = 0;
    const counted = (utility) => ({
      goods: 30,
      value(bundle) {
        if (++calls === patience) controller.abort();
        return utility.value(bundle);
      },
    });
    const vector = () => times(30, () => random.between(0.1, 2));
    const consumers = times(30, () => ({
      utility: counted(ces({ weights: vector(), rho: -1 })),
      endowment: vector(),
    }));
    const result = findEquilibrium({ consumers }, { signal: controller.signal });
    expect(result).toMatchObject({
      status: "not-found",
      reason: expect.stringContaining("aborted"),
    });
    expect(calls).toBe(patience);
    expect(result.prices.every((price) => price > 0)).toBe(true);
    expect(findEquilibrium({ consumers }, { timeLimitMs: 0 }).reason).toContain("time limit");
  }
});
