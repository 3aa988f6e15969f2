import { describe, expect, it } from "vitest";
import { familyBehind } from "../../src/formula/family.js";
import { Falling } from "../../src/formula/general/falling.js";
import { General } from "../../src/formula/general/general.js";
import { instantiate, substitute } from "../../src/formula/level.js";
import { analyse } from "../../src/formula/reading/analysis.js";
import { InputError } from "../../src/index.js";
import { addCurvature } from "../../src/numeric/curvature.js";
import { dot } from "../../src/numeric/vector.js";
import { restrict } from "../../src/utilities/restriction.js";
import { CURVATURE, REBASED } from "../../src/utilities/utility.js";
import { expectNear } from "../expect.js";
import { seeded, times } from "../random.js";
import { utilityOf } from "./formulas.js";
import { writers } from "./trees.js";

/** The cheapest bundle that is as good as a given one, asked for as a contour asks. */
function cheapest(given, prices, bundle) {
  const utility = given[REBASED]?.(bundle, given.level(bundle)) ?? given;
  const levelOf = (own) => (utility.level ?? utility.value).call(utility, own);
  const level = levelOf(bundle);
  const lift = 2 ** -46 * Math.abs(level);
  const found = new Float64Array(prices.length);
  const cost = utility.cheapest(prices, level - lift, found);
  utility.cheapest(prices, level < utility.cap ? level + lift : level, found);
  return { cost, bundle: Array.from(found), isAsGood: levelOf(found) >= level };
}

describe("least costs worked by hand", () => {
  const e = Math.exp;
  it.each([
    ["log(x - 2) + 3*log(y - 1)", [1, 3, 1], [4, 3, 0], 13, [4, 3, 0]],
    ["(x - 2)*(y - 1)", [1, 3, 1], [2, 9, 0], 5, [2, 1, 0]],
    ["x + 4*log(y)", [1, 2, 1], [9, 2, 0], 13, [9, 2, 0]],
    ["x + 4*log(y)", [1, 2, 1], [0, 1, 0], 2, [0, 1, 0]],
    ["-exp(-x) - exp(-y)", [1, 1, 1], [2000, 2000, 0], 4000, [2000, 2000, 0]],
    ["-exp(-x) - exp(-y)", [e(-1), 1, 1], [61, 60, 0], 61 * e(-1) + 60, [61, 60, 0]],
    ["10*x - x^2 + 1 - exp(-y)", [0, 1, 1], [9, 60, 0], 60],
    ["-(x + 1)^-200 - (y + 1)^-200", [1, 1, 1], [1e5, 1e5, 0], 2e5, [1e5, 1e5, 0]],
    ["10*x - x^2 + 4*y - y^2", [1, 2, 1], [7, 7, 7], 9, [5, 2, 0]],
    ["-(x + y - 4)^2 - (y + z - 2)^2", [1, 3, 3], [7, 7, 7], 8, [2, 2, 0]],
    ["log(x + y) + log(y + z)", [1, 3, 4], [0, 2, 0], 4 * Math.SQRT2, [Math.SQRT2, Math.SQRT2, 0]],
    ["min(log(x) + 2*log(y), 2*log(x) + log(y))", [1, 1.5, 1], [2, 2, 0], 5, [2, 2, 0]],
    ["0*log(x - 2) + sqrt(y)", [3, 1, 1], [5, 4, 0], 10, [2, 4, 0]],
    ["log(x - 1) + log(x + y)", [2, 0, 1], [5, 4, 0], 2],
    ["-1/x - 1/(x + y)", [1, 0, 1], [2, 2, 0], 4 / 3],
    ["log(1 + x) + 2*log(1 + y)", [1, 1, 1], [2e-20, 0, 0], 1e-20, [0, 1e-20, 0]],
  ])("%s at prices %j", (formula, prices, bundle, cost, best) => {
    const found = cheapest(utilityOf(formula), prices, bundle);
    expectNear(found.cost / cost, 1, 1e-6);
    expect(found.cost).toBeLessThanOrEqual(cost * (1 + 1e-15));
    if (!best) return;
    expectNear(found.bundle, best, 1e-11 * Math.max(...best));
    expect(found.isAsGood).toBe(true);
  });
});

it.each([
  "(2*(x^0.5 + y^0.5)^-2 + z^-1)^-1",
  "min(x, y)^0.3*(z - 1)^0.7",
  "x + 2*log(1 + y) + sqrt(z)",
  "x + log(y*z)",
  "0.4*(1 - exp(-2*x)) + 0.6*(1 - exp(-2*y))",
  "(x + 1)*(y + 2)*(z - 1)",
  "x - x^2/9 + log(y^0.5 + z^0.5)",
])("%s has a closed form", (formula) => {
  expect(familyBehind(utilityOf(formula))).not.toBeInstanceOf(General);
});

it("asks next to nothing for a bundle that is no better than the empty one", () => {
  const found = cheapest(
    utilityOf("min(log(2 + y) - exp(-y), log(3 + y) - exp(-x)/9)"),
    [1, 1, 1],
    [5, 0, 0],
  );
  expect(found.isAsGood).toBe(true);
  expectNear([found.cost, ...found.bundle], [0, 0, 0, 0], 1e-12);
});

it("a mean of portfolios costs what the general method says, and substitutes alike", () => {
  for (let seed = 0; seed < 200; seed++) {
    const random = seeded(seed);
    const goods = random.integer(2, 8);
    const rho = random.pick([0, 0, 0.5, -1, -9]);
    const pay = () =>
      times(
        goods,
        (j) => `${j > 0 && random.chance(0.4) ? 0 : random.integer(1, 9)}*x${j + 1}`,
      ).join(" + ");
    const state = () =>
      `${random.integer(1, 5)}*${rho ? `(${pay()})^${rho}/${rho}` : `log(${pay()})`}`;
    const formula = times(random.integer(2, 9), state).join(" + ");
    const all = times(goods, (j) => `x${j + 1}`).join(" + ");
    const pair = [formula, `${formula} + 0*log(${all} - 1e-200)`].map((own) =>
      utilityOf(own, {}, goods),
    );
    const bundle = times(goods, () => (random.chance(0.2) ? 0 : random.between(0.1, 2)));
    if (pair[1].level(bundle) <= 0) continue;
    const orders = random.pick([0, 0, 0, 12, 100]);
    const prices = times(goods, () => random.between(0.5, 1) * 10 ** -random.between(0, orders));
    const [ours, general] = pair.map((utility) => cheapest(utility, prices, bundle));
    expectNear(
      [ours.cost, dot(prices, ours.bundle)],
      [general.cost, general.cost],
      1e-11 * general.cost,
    );
    const free = prices.with(goods - 1, 0);
    expectNear(
      cheapest(pair[0], free, bundle).cost,
      cheapest(pair[1], free, bundle).cost,
      1e-11 * general.cost,
    );
    const [a, b] = pair.map((utility) =>
      Array.from(utility[CURVATURE](prices, ours.bundle)?.matrix ?? times(goods * goods, () => 0)),
    );
    if (orders === 0) expectNear(a, b, 1e-4 * Math.max(general.cost, ...b));
  }
});

/** Proved random formulas with a bundle each. In every third, no good is mentioned twice. */
function draws(from, count) {
  return times(count, (k) => {
    const random = seeded(from + k);
    const goods = k % 3 === 0 ? 27 : random.integer(2, 5);
    let next = 0;
    const leaf = k % 3 === 0 ? () => `x${(next++ % goods) + 1}` : undefined;
    const { concave, amount } = writers(random, goods);
    const depth = random.integer(0, 1);
    const formula = random.pick([
      () => concave(depth, leaf),
      () => amount(depth + 1, leaf),
      () => `min(${concave(depth, leaf)}, ${concave(0, leaf)})`,
    ])();
    const bundle = times(goods, () => random.between(0.3, 3));
    try {
      const utility = utilityOf(formula, {}, goods);
      return utility.level?.(bundle) > -Infinity
        ? [{ formula, utility, bundle, random, goods }]
        : [];
    } catch (error) {
      // Some random quadratics are past their peak from the start.
      if (error instanceof InputError) return [];
      throw error;
    }
  }).flat();
}

describe("on random formulas", () => {
  const cases = draws(0, 300);

  it.each([0, 12, 120])(
    "cost and bundle meet, with prices %i orders of magnitude apart",
    (orders) => {
      expect(cases.length).toBeGreaterThan(250);
      for (const { formula, utility, bundle, random, goods } of cases) {
        const prices = times(
          goods,
          () =>
            random.between(0.1, 1) * (random.chance(0.3) ? 10 ** -random.between(0, orders) : 1),
        );
        const found = cheapest(utility, prices, bundle);
        const nudged = found.bundle.map((x) => x * (1 + 1e-12));
        const [own, value] = [utility.value(bundle), utility.value(nudged)];
        expect(value, formula).toBeGreaterThanOrEqual(own - 1e-14 * Math.abs(own));
        expect(found.cost, formula).toBeLessThanOrEqual(dot(prices, found.bundle));
        expect(dot(prices, found.bundle) - found.cost, formula).toBeLessThan(
          1e-6 * dot(prices, bundle),
        );
        const free = prices.with(random.integer(0, goods - 1), 0);
        expect(cheapest(utility, free, bundle).cost, formula).toBeLessThanOrEqual(
          dot(free, nudged),
        );
      }
    },
  );

  it("closed forms agree with Newton's method", () => {
    const closed = cases.filter(
      ({ utility }) => ![General, Falling].includes(familyBehind(utility).constructor),
    );
    expect(closed.length).toBeGreaterThan(80);
    for (const { formula, utility, bundle, random, goods } of closed) {
      const { analysis, constants } = analyse(formula, goods, [], []);
      const level = instantiate(analysis.preferences.level, constants);
      const general = new General(
        goods,
        substitute({ level, needs: [] }, (index) => ({ kind: "good", index })),
      );
      const other = Object.assign(general, { level: general.value });
      const prices = times(goods, () => random.between(0.1, 1));
      const [a, b] = [utility, other].map((own) => cheapest(own, prices, bundle).cost);
      expect(Math.abs(a - b), formula).toBeLessThan(
        (utility.cap < Infinity ? 1e-6 : 1e-10) * dot(prices, bundle),
      );
    }
  });

  it("substitution matches differences of the cheapest bundle", () => {
    let compared = 0;
    for (const { formula, utility, bundle, random, goods } of cases) {
      if (utility.level(bundle) >= utility.cap) continue;
      const prices = times(goods, () => random.between(0.1, 1));
      const { cost, bundle: best } = cheapest(utility, prices, bundle);
      const matrix = new Float64Array(goods * goods);
      const curvature = utility[CURVATURE](prices, best);
      if (curvature) addCurvature(matrix, goods, 1, curvature);
      const j = best.indexOf(Math.max(...best));
      const [low, high] = [-1e-5, 1e-5].map(
        (step) => cheapest(utility, prices.with(j, prices[j] * (1 + step)), bundle).bundle,
      );
      for (const [i, price] of prices.entries()) {
        const exact = matrix[Math.max(i, j) * goods + Math.min(i, j)];
        expect(Math.abs(exact - (price * (low[i] - high[i])) / 2e-5), formula).toBeLessThan(
          1e-3 * (cost + Math.abs(exact)),
        );
        if (Math.abs(exact) > 1e-2 * cost) compared++;
      }
    }
    expect(compared).toBeGreaterThan(200);
  });

  it("holding a good fixed keeps the order of bundles", () => {
    for (const { formula, utility, bundle, random, goods } of cases) {
      const amount = random.pick([0, 0, 1.5]);
      const rest = restrict(
        utility,
        bundle.map((_, j) => (j === 0 ? amount : undefined)),
      );
      const [a, b] = times(2, () => times(goods - 1, () => random.between(0.05, 3)));
      const gain = utility.value([amount, ...a]) - utility.value([amount, ...b]);
      const levelOf = (own) => (rest.level ?? rest.value).call(rest, own);
      if (Math.abs(gain) > 1e-9) expect(levelOf(a) > levelOf(b), formula).toBe(gain > 0);
    }
  });
});
