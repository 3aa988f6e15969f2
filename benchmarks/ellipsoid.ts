// npm run bench -- ellipsoid
import assert from "node:assert";
import { readFileSync } from "node:fs";
import { minimize } from "../dist/ellipsoid/index.js";
import { ball, convexHull, decompose, project } from "../dist/hull/index.js";
import { smallestEpsilon, testAllocation, testAllocationByEllipsoid } from "../dist/index.js";
import { NONSMOOTH } from "../test/ellipsoid/nonsmooth.js";
import { seeded, times } from "../test/random.js";
import { cesOracle, economyOf, generate } from "./economies.js";
import { figure, hardware, median, table, timesOf } from "./measure.js";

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
  const samples = [];
  let calls = 0;
  for (const end = performance.now() + 300; samples.length === 0 || performance.now() < end; ) {
    const start = performance.now();
    calls = 0;
    for (const [epsilon, expected] of questions) {
      const { verdict, stats } = tester(economy, allocation, { epsilon, tolerance: TOLERANCE });
      assert.equal(verdict, expected);
      calls += stats.valueCalls + stats.gradientCalls;
    }
    samples.push(performance.now() - start);
  }
  return { calls, time: median(samples) };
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

/** Builds a hull inside a cube, and asks it two questions whose answers are known. */
function hullOfPoints() {
  const row = table(
    "The hull of 10,000 points: building it, one projection and one decomposition",
    ...["Dimension", "Plain points, ms", "Balls of radius 0, ms", "Ratio"],
  );
  for (const n of [2, 3, 10]) {
    const random = seeded(n);
    const onAxis = (length) => times(n, (j) => (j === 0 ? length : 0));
    const points = [onAxis(1), ...times(9999, () => times(n, () => random.between(-1, 1)))];
    const ask = (parts) => {
      const hull = convexHull(parts);
      assert(Math.abs(project(hull, onAxis(3)).distance - 2) <= 1e-9);
      assert.equal(decompose(hull, onAxis(0.5)).status, "inside");
    };
    const balls = points.map((center) => ball({ center, radius: 0 }));
    const [plain, wrapped] = timesOf(
      () => ask(points),
      () => ask(balls),
    );
    row(n, ...[plain, wrapped, wrapped / plain].map(figure));
  }
}

function flatDirections() {
  const row = table(
    "Nonsmooth problems with flat directions, 50 variables, radius 200",
    ...["Problem", "Steps", "ms", "Error", "Proven gap"],
  );
  for (const { name, objective, start, minimum } of NONSMOOTH) {
    if (start.length < 50) continue;
    const began = performance.now();
    const result = minimize(objective, { center: start, radius: 200, separate: () => undefined });
    const time = performance.now() - began;
    assert.equal(result.status, "optimal");
    const gaps = [minimum, result.lowerBound].map((least) =>
      (result.value - least).toExponential(0),
    );
    row(name, figure(result.iterations), figure(time), ...gaps);
  }
}

const cases = JSON.parse(
  readFileSync(new URL("../test/cases/allocations.json", import.meta.url), "utf8"),
);
const scarf = cases.find(({ name }) => name === "Scarf's ten goods: no trade").document;
const random = (consumers, goods) => generate({ families: ["ces"], consumers, goods });

console.log(hardware);
hullOfPoints();
flatDirections();
// In theory there are O(ℓ²·digits) directions, each with h searches of O(ℓ²·digits) steps.
growth("Scarf's ten goods, without trade", "Digits", [2, 4, 6, 8], 2.5, (digits) => [
  scarf,
  digits,
]);
growth("CES, 3 goods, 2 digits", "Consumers", [4, 16, 64, 256, 1024], 1.3, (h) => [
  random(h, 3),
  2,
]);
growth("CES, 5 consumers, 2 digits", "Goods", [2, 4, 8, 16], 4.5, (goods) => [random(5, goods), 2]);
