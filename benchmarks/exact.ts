// npm run bench -- exact
import assert from "node:assert";
import { checkPricesExact, checkWitnessExact, testAllocationExact } from "../dist/exact/index.js";
import { seeded, times } from "../test/random.js";
import { economyOf } from "./economies.js";
import { figure, hardware, solve, table, timesOf } from "./measure.js";

const BATCH = 20;

/** Numbers with so many decimals, five pieces each, and everyone given their neighbour's endowment. */
function generate(count, decimals) {
  const random = seeded(1);
  const number = () => Number(random.between(0.1, 2).toFixed(decimals));
  const piece = () => ({ slopes: times(10, number), intercept: number() });
  const consumers = times(count, () => ({
    utility: { family: "plc", pieces: times(5, piece) },
    endowment: times(10, number),
  }));
  return { consumers, allocation: consumers.map((_, i) => consumers[(i + 1) % count].endowment) };
}

console.log(hardware);
const row = table(
  "PLC with 10 goods and 5 pieces",
  ...[
    "Consumers",
    "Decimals",
    "Floating point, ms",
    "Exact, ms",
    "Ratio",
    "Digits of ε's denominator",
  ],
);
for (const count of [100, 1000]) {
  for (const decimals of [2, 15]) {
    const document = generate(count, decimals);
    const { allocation } = document;
    const rounded = solve(economyOf(document), allocation);
    const exactly = (epsilon) => testAllocationExact(document, allocation, { epsilon });
    const { smallestEpsilon, witness } = exactly(0);
    assert(Math.abs(smallestEpsilon - rounded.upper) <= 1e-9 * rounded.worth);
    assert(checkWitnessExact(document, allocation, witness).epsilon.equals(smallestEpsilon));
    assert(
      checkPricesExact(document, allocation, exactly(smallestEpsilon).prices).epsilon.equals(
        smallestEpsilon,
      ),
    );
    // A lone short solve between exact ones would run cold, and flatter the ratio.
    const calls = [() => times(BATCH, rounded.call), () => exactly(0)];
    timesOf(...calls);
    const [batch, time] = timesOf(...calls);
    const float = batch / BATCH;
    row(
      ...[count, decimals, float, time, time / float, String(smallestEpsilon.d).length].map(figure),
    );
  }
}
