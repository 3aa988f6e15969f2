// npm run build && npx tsx benchmarks/ellipsoid.ts
import assert from "node:assert";
import { readFileSync } from "node:fs";
import { smallestEpsilon, testAllocation, testAllocationByEllipsoid } from "../dist/index.js";
import { cesOracle, economyOf, generate } from "./economies.js";
import { figure, hardware, median, table } from "./measure.js";

/** Fine enough for a verdict on the eighth digit of ε. */
const TOLERANCE = 1e-10;

/** The cost of a yes just above the smallest ε and a no just below it, both checked. */
function cost(tester, document, digits) {
  const { allocation } = document;
  const { lower, upper } = smallestEpsilon(economyOf(document), allocation, {
    tolerance: TOLERANCE,
  });
  const economy = economyOf(document, cesOracle);
  const questions = [
    [upper * (1 + 10 ** -digits), "walrasian"],
    [lower * (1 - 10 ** -digits), "not-walrasian"],
  ];
  const times = [];
  let calls = 0;
  for (const end = performance.now() + 300; times.length === 0 || performance.now() < end; ) {
    const start = performance.now();
    calls = 0;
    for (const [epsilon, expected] of questions) {
      const { verdict, stats } = tester(economy, allocation, { epsilon, tolerance: TOLERANCE });
      assert.equal(verdict, expected);
      calls += stats.valueCalls + stats.gradientCalls;
    }
    times.push(performance.now() - start);
  }
  return { calls, time: median(times) };
}

/** Prints a row for each size, and fails if the calls grow faster than the size to that power. */
function growth(title, heading, sizes, power, problemOf) {
  const row = table(title, heading, "Ellipsoid, calls", "ms", "Default, calls", "ms", "Time ratio");
  const calls = sizes.map((size) => {
    const [ellipsoid, usual] = [testAllocationByEllipsoid, testAllocation].map((tester) =>
      cost(tester, ...problemOf(size)),
    );
    const cells = [
      ellipsoid.calls,
      ellipsoid.time,
      usual.calls,
      usual.time,
      ellipsoid.time / usual.time,
    ];
    row(size, ...cells.map(figure));
    return ellipsoid.calls;
  });
  const exponent = Math.log(calls.at(-1) / calls[0]) / Math.log(sizes.at(-1) / sizes[0]);
  console.log(`\nThe calls grow as the power ${exponent.toFixed(1)}.`);
  assert(exponent <= power);
}

const cases = JSON.parse(
  readFileSync(new URL("../test/cases/allocations.json", import.meta.url), "utf8"),
);
const scarf = cases.find(({ name }) => name === "Scarf's ten goods: no trade").document;
const random = (consumers, goods) => generate({ families: ["ces"], consumers, goods });

// In theory there are O(ℓ²·digits) directions, each with h searches of O(ℓ²·digits) steps.
console.log(hardware);
growth("Scarf's ten goods, without trade", "Digits", [2, 4, 6, 8], 2.5, (digits) => [
  scarf,
  digits,
]);
growth("CES, 3 goods, 2 digits", "Consumers", [4, 16, 64, 256, 1024], 1.3, (h) => [
  random(h, 3),
  2,
]);
growth("CES, 5 consumers, 2 digits", "Goods", [2, 4, 8, 16], 4.5, (goods) => [random(5, goods), 2]);
