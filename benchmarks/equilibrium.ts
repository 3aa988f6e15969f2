// npm run build && npx tsx benchmarks/equilibrium.ts
import assert from "node:assert";
import { findEquilibrium } from "../dist/equilibrium/index.js";
import { checkPrices } from "../dist/index.js";
import { economyOf, generate, MIXED } from "./economies.js";
import { figure, hardware, table, timeOf } from "./measure.js";

/** Cobb-Douglas prices are the fixed point of a linear map, which plain iteration finds. */
function cobbDouglasPrices({ consumers }) {
  const goods = [...consumers[0].endowment.keys()];
  const total = (amount) => consumers.reduce((all, consumer) => all + amount(consumer), 0);
  const share = ({ weights }, j) => weights[j] / weights.reduce((a, b) => a + b);
  const map = goods.map((j) => {
    const supply = total(({ endowment }) => endowment[j]);
    return goods.map(
      (k) => total(({ utility, endowment }) => share(utility, j) * endowment[k]) / supply,
    );
  });
  let prices = goods.map(() => 1);
  for (let step = 0; step < 100; step++)
    prices = map.map((row) => row.reduce((all, x, k) => all + x * prices[k], 0));
  return prices.map((price) => price / prices.reduce((a, b) => a + b));
}

console.log(hardware);
const row = table(
  "Finding an equilibrium",
  ...["Economy", "Iterations", "ms", "÷ one checkPrices"],
);
const economies = [
  ["Cobb-Douglas", ["cobbDouglas"], 5000, 10],
  ["Cobb-Douglas", ["cobbDouglas"], 50_000, 10],
  ["CES", ["ces"], 1000, 50],
  ["Linear", ["linear"], 100, 10],
  ["Linear", ["linear"], 100, 30],
  ["Linear", ["linear"], 1000, 30],
  ["Five families", MIXED, 100, 10],
];
for (const [name, families, consumers, goods] of economies) {
  const document = generate({ families, consumers, goods });
  const economy = economyOf(document);
  const { status, prices, allocation, stats } = findEquilibrium(economy);
  assert.equal(status, "found");
  if (name === "Cobb-Douglas")
    assert(cobbDouglasPrices(document).every((price, j) => Math.abs(price - prices[j]) < 1e-9));
  const time = timeOf(() => findEquilibrium(economy));
  const check = timeOf(() => checkPrices(economy, allocation, prices));
  row(
    `${name}, ${figure(consumers)} × ${goods}`,
    ...[stats.iterations, time, time / check].map(figure),
  );
}
