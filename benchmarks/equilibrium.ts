// npm run build && npm ci --prefix benchmarks/peers
// npx tsx benchmarks/equilibrium.ts [TABLE.csv …]
// Each table of values is solved as a linear Fisher market, with budgets and supplies of 1.
import assert from "node:assert";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { findEquilibria, findEquilibrium } from "../dist/equilibrium/index.js";
import { checkPrices, linear } from "../dist/index.js";
import { toDocument } from "../dist/json/index.js";
import { parseTable } from "../dist/table/index.js";
import { seeded, times } from "../test/random.js";
import { cesOracle, economyOf, generate, MIXED } from "./economies.js";
import { figure, hardware, table, timeOf, timesOf } from "./measure.js";
import { eisenbergGale } from "./peers/eisenberg-gale.js";

/** Clarabel stops at a gap of 1e-8, which leaves its prices with about half as many digits. */
const AGREEMENT = 1e-3;

const random = seeded(1);
const vector = (length) => times(length, () => random.between(0.1, 2));

function solved(economy) {
  const result = findEquilibrium(economy);
  assert.equal(result.status, "found");
  return result;
}

async function fisherMarkets(paths) {
  const headings = ["Iterations", "ms", "Clarabel, ms", "Times faster", "Largest price difference"];
  const row = table("Linear Fisher markets", "Market", ...headings);
  const markets = [
    ...[
      [100, 100],
      [1000, 30],
      [400, 400],
    ].map(([buyers, goods]) => ["Random", times(buyers, () => vector(goods))]),
    ...paths.map((path) => {
      const { consumers } = toDocument(parseTable(readFileSync(path)).economy);
      return [basename(path), consumers.map(({ utility }) => utility.weights)];
    }),
  ];
  // The first call compiles Clarabel.
  await eisenbergGale(
    markets[0][1],
    markets[0][1].map(() => 1),
  );
  for (const [name, rows] of markets) {
    const consumers = rows.map((weights) => ({ utility: linear({ weights }), budget: 1 }));
    const market = { supply: rows[0].map(() => 1), consumers };
    const { prices, stats } = solved(market);
    const time = timeOf(() => findEquilibrium(market));
    const peer = await eisenbergGale(
      rows,
      rows.map(() => 1),
    );
    const average = rows.length / prices.length;
    const gaps = peer.prices?.map(
      (price, j) => Math.abs(price - prices[j]) / (prices[j] || average),
    );
    assert(!gaps || Math.max(...gaps) < AGREEMENT);
    row(
      `${name}, ${rows.length.toLocaleString("en-US")} × ${prices.length}`,
      ...[stats.iterations, time, peer.time].map(figure),
      ...(gaps
        ? [figure(peer.time / time), Math.max(...gaps).toExponential(0)]
        : [`failed (${peer.failure})`, ""]),
    );
  }
}

function exchangeEconomies() {
  const row = table(
    "Exchange economies",
    "Economy",
    "Iterations",
    "ms",
    "÷ one checkPrices",
    "Aim",
  );
  const segments = () =>
    vector(5)
      .sort((a, b) => b - a)
      .map((slope, k) => (k < 4 ? { slope, length: random.between(0.1, 1) } : { slope }));
  const written = (utility) => ({
    consumers: times(100, () => ({ utility: utility(), endowment: vector(20) })),
  });
  const drawn = (families, consumers, goods) => generate({ families, consumers, goods });
  const economies = [
    ["PLC with 5 pieces", drawn(["plc"], 100, 20), 500],
    [
      "Separable PLC with 5 segments",
      written(() => ({ family: "separablePlc", segments: times(20, segments) })),
      500,
    ],
    ["Five families", drawn(MIXED, 100, 10), 500],
    ["Leontief", written(() => ({ family: "leontief", requirements: vector(20) })), 1000],
    ["Linear", drawn(["linear"], 100, 100), 1000],
    ["CES", drawn(["ces"], 1000, 500), 15],
    ["Cobb-Douglas", drawn(["cobbDouglas"], 50_000, 10)],
    ["CES as oracles", drawn(["ces"], 20, 10), undefined, cesOracle],
  ];
  for (const [name, document, aim = "", build] of economies) {
    const economy = economyOf(document, build);
    const { prices, allocation, stats } = solved(economy);
    const time = timeOf(() => findEquilibrium(economy));
    const check = timeOf(() => checkPrices(economy, allocation, prices));
    const size = `${figure(allocation.length)} × ${prices.length}`;
    row(`${name}, ${size}`, ...[stats.iterations, time, time / check].map(figure), aim);
  }
}

function allEquilibria() {
  const row = table(
    "Looking for all equilibria",
    "Economy",
    "Iterations",
    "ms",
    "÷ findEquilibrium",
  );
  for (const [consumers, goods] of [
    [5, 2],
    [20, 5],
  ]) {
    const economy = economyOf(generate({ families: MIXED, consumers, goods }));
    const { equilibria, stats } = findEquilibria(economy);
    assert(equilibria.length > 0);
    const [all, one] = timesOf(
      () => findEquilibria(economy),
      () => findEquilibrium(economy),
    );
    row(
      `Five families, ${consumers} × ${goods}`,
      ...[stats.iterations, all, all / one].map(figure),
    );
  }
}

console.log(hardware);
await fisherMarkets(process.argv.slice(2));
exchangeEconomies();
allEquilibria();
