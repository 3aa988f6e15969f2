// Tests two allocations of Scarf's ten-good economy. Run it with `npm start`.
import { readFileSync } from "node:fs";
import { type Allocation, smallestEpsilon, testAllocation } from "edgeworth";
import { parseEconomy } from "edgeworth/json";

const { economy, allocation = [] } = parseEconomy(
  readFileSync(new URL("scarf.json", import.meta.url)),
);
const { consumers } = economy;
const average = allocation[0].map(
  (_, j) => consumers.reduce((total, { endowment }) => total + endowment[j], 0) / consumers.length,
);
const epsilon = 1e-4;

function report(name: string, bundles: Allocation) {
  const result = testAllocation(economy, bundles, { epsilon });
  console.log(`${name}: ${result.verdict} at ε = ${epsilon}`);
  if (result.verdict === "walrasian") {
    console.log(`  prices: ${result.prices.map((price) => price.toFixed(3)).join(", ")}`);
  } else if (result.verdict === "not-walrasian") {
    const traders = result.witness.trades.map(({ consumer }) => consumer);
    console.log(`  witness: trades by consumers ${traders.join(", ")}`);
    console.log(`  smallest ε: ${smallestEpsilon(economy, bundles).upper.toFixed(6)}`);
  }
}

report("The equilibrium", allocation);
report(
  "The equal split",
  consumers.map(() => average),
);
