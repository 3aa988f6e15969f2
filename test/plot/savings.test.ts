import { expect, test } from "vitest";
import { cobbDouglas, linear, oracleUtility, plc } from "../../src/index.js";
import { drawSavings, savingsChart, savingsChartData } from "../../src/plot/index.js";
import { economyOf, onDiagonal, readCases, symmetricBox } from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";
import { times } from "../random.js";
import { textsOf } from "./svg.js";

const utility = cobbDouglas({ weights: [1, 1] });
const prices = [0.5, 0.5];
const wordsOf = (svg) => textsOf(svg).join(" ");

/** At equal prices, whoever keeps (1, k²) has an income of (1 + k²)/2 and does as well on k. */
const keepers = (ks) => ({
  consumers: ks.map((k) => ({ name: `K${k}`, utility, endowment: [1, k * k] })),
});

test("consumers are ranked by their saving's share of income", () => {
  const data = savingsChartData(keepers([2, 1, 3]), { prices, epsilon: 3 });
  expect(data.consumers.map(({ consumer }) => consumer)).toEqual([2, 0, 1]);
  const figures = data.consumers.map(({ income, saving, share }) => [income, saving, share]);
  expectNear(
    figures,
    [
      [5, 2, 0.4],
      [2.5, 0.5, 0.2],
      [1, 0, 0],
    ],
    1e-12,
  );
  expect(data).toMatchObject({ threshold: 1, offBudget: 0, pricesAre: "given", beforeTrade: true });

  const words = wordsOf(drawSavings(data));
  expect(words).toContain("K3 could save the most: 40% of their income");
  expect(words).toContain("do not pass at ε = 3, because 1 consumer could save more");
  expect(words).toContain("K3 40.0% K2 20.0% K1 0.0%");
  expect(words).toContain("before any trade");
  expect(wordsOf(savingsChart(keepers([2, 1, 3]), { prices, epsilon: 7 }))).toContain(
    "is ε-Walrasian at ε = 7.",
  );
});

test.each(readCases("allocations").filter((_, k) => k % 4 === 0))(
  "$name: by default the threshold is the smallest ε's, and is printed no lower",
  ({ document, smallestEpsilon }) => {
    const data = savingsChartData(economyOf(document), { allocation: document.allocation });
    expectNear(data.threshold * document.consumers.length, smallestEpsilon, 1e-6);
    const svg = drawSavings(data);
    const [, printed] = /any ε above (\S+), /.exec(wordsOf(svg));
    expect(Number(printed.replace("−", "-"))).toBeGreaterThanOrEqual(data.supportedEpsilon);
    expect(svg).not.toMatch(/NaN|Infinity|undefined|Over the threshold/);
  },
);

test("many consumers get a histogram that counts them all, with the worst few named", () => {
  const svg = savingsChart(keepers(times(500, (k) => 1 + k / 100)), { prices, epsilon: 1001 });
  const counts = [...svg.matchAll(/<title>(\d+) from /g)].map(([, count]) => Number(count));
  expect(counts.reduce((sum, count) => sum + count)).toBe(500);
  expect(svg.match(/class="ew-saving"/g)).toHaveLength(8);
  expect(wordsOf(svg)).toContain("K5.99 67.5%");
  // (k − 1)²/2 is above the threshold of 2.002 from k = 3.01 on.
  expect(wordsOf(svg)).toContain("299 consumers could save more");
});

test("those who are satiated or have no income are counted, and not ranked", () => {
  const capped = plc({
    pieces: [
      { slopes: [1, 1], intercept: 0 },
      { slopes: [0, 0], intercept: 1 },
    ],
  });
  const consumers = [
    { utility: capped, endowment: [4, 4] },
    { utility, endowment: [0, 0] },
    { utility, endowment: [1, 1] },
  ];
  const allocation = [
    [1, 1],
    [0, 0],
    [4, 4],
  ];
  const data = savingsChartData({ consumers }, { allocation, prices, epsilon: 1 });
  expect(data).toMatchObject({ omitted: { satiated: 1, withoutIncome: 1 }, offBudget: 2 });
  expectNear(
    data.consumers.map(({ share }) => share),
    [-3],
    1e-12,
  );
  const words = wordsOf(drawSavings(data));
  expect(words).toContain("2 consumers would be more than ε off budget");
  expect(words).toContain("Not shown: 1 consumer at satiation and 1 consumer with no income.");
});

test("a Fisher market's savings are in money, and goods may be left over", () => {
  const consumers = [10, 30].map((budget) => ({ utility: linear({ weights: [1, 1, 1] }), budget }));
  const allocation = [
    [0.5, 0, 0],
    [0, 1, 2],
  ];
  const data = savingsChartData(
    { supply: [1, 1, 2], consumers },
    { allocation, prices: [10, 10, 10], freeDisposal: true },
  );
  expectNear(
    data.consumers.map(({ income, saving }) => [income, saving]),
    [
      [10, 5],
      [30, 0],
    ],
    1e-9,
  );
});

test("a limit is reported as the limit", () => {
  const signal = { aborted: false };
  let calls = 0;
  const value = ([x, y]) => {
    signal.aborted = ++calls >= 500;
    return Math.sqrt(x) + Math.sqrt(y);
  };
  const consumers = times(100, (k) => ({
    utility: oracleUtility({ goods: 2, value }),
    endowment: [1, k + 1],
  }));
  const data = savingsChartData({ consumers }, { signal });
  expect(calls).toBeLessThan(2000);
  expect(data).toMatchObject({
    consumers: [],
    unfinished: { reason: expect.stringMatching(/aborted/) },
  });
  expect(wordsOf(savingsChart({ consumers }, { timeLimitMs: 0 }))).toContain(
    "Not drawn. The time limit",
  );
});

test("names stay text, and bad options are refused", () => {
  const economy = keepers([1, 2]);
  economy.consumers[1].name = "</text><img>";
  expect(savingsChart(economy, { title: "<b>" })).not.toMatch(/<(img|b)\b/);
  expectRefusal(() => savingsChart(economy, { kappa: 3 }), "unknown-key", "options.kappa");
  expectRefusal(() => savingsChart(economy, { prices: [1] }), "wrong-length", "options.prices");
  expectRefusal(() => savingsChart(economy, { epsilon: -1 }), "out-of-range", "options.epsilon");
});

test("consumers who tie for the largest share are counted, and none is singled out", () => {
  const words = wordsOf(savingsChart(keepers([3, 1, 3]), { prices }));
  expect(words).toContain("2 consumers could each save the most: 40%");
});

test("a verdict is given only where it is proved", () => {
  // The symmetric box's smallest ε at 40% of each good is 1 − 1/√1.04 = 0.0194, and equal prices need 0.2.
  const verdictAt = (options) =>
    savingsChartData(symmetricBox(), { allocation: onDiagonal(0.4), ...options }).verdict;
  expect([0.019, 0.02].map((epsilon) => verdictAt({ epsilon }))).toEqual([
    "not-walrasian",
    "walrasian",
  ]);
  expect([0.019, 0.02, 0.21].map((epsilon) => verdictAt({ epsilon, prices }))).toEqual([
    undefined,
    undefined,
    "walrasian",
  ]);
  expect(verdictAt({})).toBeUndefined();
});
