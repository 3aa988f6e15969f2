import { expect, test } from "vitest";
import { findEquilibria, findEquilibrium } from "../../src/equilibrium/index.js";
import { formulaUtility } from "../../src/formula/index.js";
import { economyOf, oracleEconomyOf, readCases } from "../economies.js";
import { expectNear } from "../expect.js";
import { flatPair } from "./economies.js";
import { expectEquilibrium } from "./expect.js";
import { faultOf } from "./reference.js";

const pricesOf = ({ equilibria }) => equilibria.map(({ prices }) => prices);

test.each(readCases("equilibria"))("$name", ({ document, prices }) => {
  const economy = economyOf(document);
  const result = findEquilibria(economy);
  for (const equilibrium of result.equilibria) expectEquilibrium(economy, equilibrium);
  expectNear(pricesOf(result), prices, 1e-9);
  expect(result.reason).toBeUndefined();
});

test("Shapley and Shubik's economy has three", () => {
  const result = findEquilibria(oracleEconomyOf(readCases("oracles")[0]), { numeraire: [1, 0] });
  expectNear(
    pricesOf(result),
    [
      [1, 0.1971407],
      [1, 1.3297139],
      [1, 3.5965414],
    ],
    1e-6,
  );
});

test("so has an economy whose excess demand is nearly flat", () => {
  const result = findEquilibria(flatPair(true), { numeraire: [0, 1] });
  expectNear(
    pricesOf(result),
    [
      [0.5, 1],
      [1, 1],
      [2, 1],
    ],
    1e-6,
  );
});

test("two equilibria that are closer than the scan's grid are told apart", () => {
  // With prices (p, 1), the first market's excess demand is p^(-1/9) − p^(-8/9) + s/p − r.
  const [low, high] = [1.5, 1.51];
  const curve = (p) => p ** (-1 / 9) - p ** (-8 / 9);
  const s = (curve(high) - curve(low)) / (1 / low - 1 / high);
  const r = curve(low) + s / low;
  const consumers = [
    { formula: "x - y^-8/8", endowment: [2, s] },
    { formula: "y - x^-8/8", endowment: [r, 2] },
  ].map(({ formula, endowment }) => ({
    utility: formulaUtility({ formula, goods: ["x", "y"] }),
    endowment,
  }));
  const ratios = pricesOf(findEquilibria({ consumers }, { numeraire: [0, 1] })).map(([p]) => p);
  expectNear(
    ratios.filter((p) => p > 1.4 && p < 1.6),
    [low, high],
    1e-6,
  );
});

test("with three goods, the unstable equilibrium is found beside the stable ones", () => {
  // Two CES consumers have three equilibria. A third keeps one unit of the first good and of a new
  // one, which therefore have one price.
  const { document, prices } = readCases("equilibria")[2];
  const consumers = [
    ...document.consumers.map(({ utility, endowment }) => ({
      utility: { ...utility, weights: [...utility.weights, 0] },
      endowment: [...endowment, 0],
    })),
    { utility: { family: "cobbDouglas", weights: [1, 0, 1] }, endowment: [1, 0, 1] },
  ];
  const result = findEquilibria(economyOf({ consumers }), { numeraire: [1, 1, 0] });
  expectNear(
    pricesOf(result),
    prices.map(([first, second]) => [first, second, first]),
    1e-8,
  );
  for (const equilibrium of result.equilibria)
    expect(faultOf({ consumers }, equilibrium)).toBeUndefined();
  expect(result.reason).toBeUndefined();
});

test("equilibria with a free good are listed, and reached from a start", () => {
  // Each needs most of the good that they own. With either good free, its owner gets next to
  // nothing.
  const economy = economyOf({
    consumers: [
      { utility: { family: "leontief", requirements: [2, 1] }, endowment: [1, 0.1] },
      { utility: { family: "leontief", requirements: [1, 2] }, endowment: [0.1, 1] },
    ],
  });
  expectNear(
    pricesOf(findEquilibria(economy)),
    [
      [0, 1],
      [0.5, 0.5],
      [1, 0],
    ],
    1e-9,
  );
  for (const start of [
    [1, 0],
    [1, 0.001],
  ])
    expectNear(findEquilibrium(economy, { start }).prices, [1, 0], 1e-12);

  const consumers = [0, 1, 2].map((i) => ({
    utility: { family: "leontief", requirements: [0, 1, 2].map((j) => (i === j ? 3 : 1)) },
    endowment: [0, 1, 2].map((j) => (i === j ? 1 : 0.01)),
  }));
  const counts = pricesOf(findEquilibria(economyOf({ consumers }))).map(
    (prices) => prices.filter(Boolean).length,
  );
  expect(counts.sort()).toEqual([1, 1, 1, 2, 2, 2, 3]);
});

test("an empty or shortened list comes with its reason", () => {
  const gale = readCases("exact").find(({ name }) => name.startsWith("Gale")).document;
  expect(findEquilibria(economyOf(gale))).toMatchObject({
    equilibria: [],
    reason: expect.stringContaining("no equilibrium"),
  });
  const cut = findEquilibria(economyOf(readCases("equilibria")[2].document), { maxIterations: 20 });
  expect([cut.equilibria.length, cut.reason]).toEqual([
    1,
    expect.stringContaining("maxIterations"),
  ]);
});
