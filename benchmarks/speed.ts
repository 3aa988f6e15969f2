// npm run bench -- [peers] [scale] [growth] [household-items.csv]
import assert from "node:assert";
import { smallestEpsilon, testAllocation } from "../dist/index.js";
import { cesOracle, economyOf, generate, household, MIXED } from "./economies.js";
import { figure, hardware, median, solve, table, timeOf, timesOf } from "./measure.js";
import { peersFor } from "./peers/solvers.js";

/** A peer whose answer is further than this share of all goods' value from ours has failed. */
const AGREEMENT = 1e-5;

const PARTS = { peers, scale, growth };
const words = process.argv.slice(2);
const chosen = words.filter((word) => word in PARTS);
const householdPath = words.find((word) => !(word in PARTS));
const label = (near) => (near ? "near equilibrium" : "random");

async function peers() {
  const row = table(
    "Against the faster general solver",
    ...["Economy", "Allocation", "Ours, ms", "Peer", "Peer, ms", "Ratio", "Aim", "Notes"],
  );
  const rows = [
    ["CES", ["ces"], 100, 10, 50],
    ["Cobb-Douglas", ["cobbDouglas"], 100, 10, 50],
    ["Shifted square roots", ["sqrtShifted"], 100, 10, 50],
    ["CES", ["ces"], 1000, 10, 200],
    ["Linear", ["linear"], 1000, 10, 50],
    ["PLC, 5 pieces", ["plc"], 1000, 10, 10],
    ["CES", ["ces"], 300, 50, 20],
    ["Five families", MIXED, 1000, 10, "none"],
    ["CES as oracles", ["ces"], 100, 10, 1, cesOracle],
  ];
  for (const [name, families, consumers, goods, aim, build] of rows) {
    for (const near of [false, true]) {
      const document = generate({ families, consumers, goods, near });
      const cells = await race(document, aim, build);
      row(`${name}, ${figure(consumers)} × ${goods}`, label(near), ...cells);
    }
  }
  if (householdPath) {
    const document = household(householdPath);
    row("Household items, 2,876 × 50", "no trade", ...(await race(document, 20, undefined, true)));
  }
}

async function race(document, aim, build, showEpsilon) {
  const ours = solve(economyOf(document, build), document.allocation);
  const before = timeOf(ours.call);
  const results = [];
  for (const { name, run } of peersFor(document)) {
    // The first run warms up, unless it is so long that warming up cannot matter.
    const first = await run();
    const runs = first.time > 5000 ? [first] : [await run(), await run(), await run()];
    const error = Math.abs(first.epsilon - ours.upper) / ours.worth;
    const failure = first.failure ?? (error > AGREEMENT && `off by ${error.toExponential(0)}`);
    results.push({ name, time: median(runs.map(({ time }) => time)), failure });
  }
  const during = timeOf(ours.call);
  const time = median([before, during, timeOf(ours.call)]);
  // The time of a failed solve says nothing, so it gives no ratio.
  const [fastest] = results.filter(({ failure }) => !failure).toSorted((a, b) => a.time - b.time);
  const { valueCalls, gradientCalls } = ours.stats;
  const notes = [
    ...results.map(
      ({ name, failure, time }) => failure && `${name} failed after ${figure(time)} ms: ${failure}`,
    ),
    valueCalls > 0 && `${figure(valueCalls)} values, ${figure(gradientCalls)} gradients`,
    showEpsilon && `ε = ${ours.upper.toFixed(4)}`,
  ];
  const peer = fastest
    ? [fastest.name, figure(fastest.time), figure(fastest.time / time)]
    : ["none", "", ""];
  return [figure(time), ...peer, aim, notes.filter(Boolean).join("; ")];
}

function scale() {
  const row = table(
    "Many CES consumers, 10 goods",
    ...["Consumers", "Allocation", "Ours, ms", "Plain loop, ms", "Ours ÷ loop", "Passes"],
    ...["Memory ÷ input", "No at ε*/10, ms", "Yes at 10ε*, ms"],
  );
  for (const consumers of [1e4, 1e5, 2e5, 1e6]) {
    for (const near of [false, true]) {
      const document = generate({ families: ["ces"], consumers, goods: 10, near });
      const { allocation } = document;
      const economy = economyOf(document);
      const { call, prices, upper, worth, stats } = solve(economy, allocation);
      assert(Math.abs(consumers * largestSaving(document, prices) - upper) < 1e-9 * worth);

      // The input is the weights, the exponent, the endowment and the bundle.
      const memory = memoryOf(economy, allocation) / (8 * consumers * (3 * 10 + 1));
      const test = (epsilon, verdict) => () =>
        assert.equal(testAllocation(economy, allocation, { epsilon }).verdict, verdict);
      const [time, loop, ...tests] = timesOf(
        call,
        () => largestSaving(document, prices),
        test(upper / 10, "not-walrasian"),
        test(upper * 10, "walrasian"),
      );
      const figures = [time, loop, time / loop, stats.passes, memory, ...tests];
      row(figure(consumers), label(near), ...figures.map(figure));
    }
  }
}

/** The plain loop: every consumer's saving once, by the textbook formulas. */
function largestSaving({ consumers, allocation }, prices) {
  let largest = -Infinity;
  for (let i = 0; i < consumers.length; i++) {
    const { utility, endowment } = consumers[i];
    const { weights, rho } = utility;
    const sigma = 1 / (1 - rho);
    let income = 0;
    let inner = 0;
    let index = 0;
    for (let j = 0; j < prices.length; j++) {
      income += prices[j] * endowment[j];
      inner += weights[j] * allocation[i][j] ** rho;
      index += prices[j] * (weights[j] / prices[j]) ** sigma;
    }
    largest = Math.max(largest, income - inner ** (1 / rho) * index ** (1 / (1 - sigma)));
  }
  return largest;
}

/** The most live memory, in bytes, that a solve holds at any of its iterations. */
function memoryOf(economy, allocation) {
  const live = () => {
    // Buffers are released one collection after they die.
    globalThis.gc();
    globalThis.gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  const before = live();
  let most = 0;
  const onProgress = ({ iterations }) => {
    if (iterations % 10 === 0) most = Math.max(most, live() - before);
  };
  smallestEpsilon(economy, allocation, { onProgress });
  return most;
}

function growth() {
  const row = table(
    "Many goods, 1,000 consumers",
    ...["Goods", "CES, random, ms", "CES, near, ms", "Five families, random, ms"],
    "Five families, near, ms",
  );
  for (const goods of [10, 25, 50, 100, 200]) {
    const times = [["ces"], MIXED].flatMap((families) =>
      [false, true].map((near) => {
        const document = generate({ families, consumers: 1000, goods, near });
        return figure(timeOf(solve(economyOf(document), document.allocation).call));
      }),
    );
    row(goods, ...times);
  }

  const few = table(
    "Many goods, 10 CES consumers",
    "Allocation",
    "100 goods, ms",
    "1,000 goods, ms",
    "Ratio",
    "Aim",
  );
  for (const near of [false, true]) {
    const calls = [100, 1000].map((goods) => {
      const document = generate({ families: ["ces"], consumers: 10, goods, near });
      return solve(economyOf(document), document.allocation).call;
    });
    const [small, large] = timesOf(...calls);
    few(label(near), ...[small, large, large / small].map(figure), "at most 20");
  }
}

console.log(hardware);
for (const part of chosen.length > 0 ? chosen : Object.keys(PARTS)) await PARTS[part]();
