import assert from "node:assert";
import { cpus } from "node:os";
import { checkPrices, checkWitness, smallestEpsilon } from "../dist/index.js";

export const hardware = `${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`;

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The median time of a call in milliseconds, after half a second of warming up. */
export function timeOf(call) {
  const sample = (least) => {
    const samples = [];
    for (const end = performance.now() + 500; samples.length < least || performance.now() < end; ) {
      const start = performance.now();
      call();
      samples.push(performance.now() - start);
    }
    return samples;
  };
  sample(1);
  return median(sample(5));
}

/** The median times of several calls made in turns, so that a machine's drift falls on all alike. */
export function timesOf(...calls) {
  const samples = calls.map(() => []);
  for (const end = performance.now() + 2000; samples[0].length < 5 || performance.now() < end; ) {
    for (const [k, call] of calls.entries()) {
      const start = performance.now();
      call();
      samples[k].push(performance.now() - start);
    }
  }
  return samples.map(median);
}

/** Runs `smallestEpsilon`, and fails unless both certificates prove its answer. `call` repeats it. */
export function solve(economy, allocation) {
  const result = smallestEpsilon(economy, allocation);
  const { consumers, epsilon } = checkPrices(economy, allocation, result.prices);
  const worth = consumers.reduce((total, { income }) => total + income, 0);
  const proof = checkWitness(economy, allocation, result.witness);
  const tolerance = result.stats.valueCalls > 0 ? 1e-7 : 1e-9;
  assert(result.converged && proof.valid && epsilon - proof.epsilon <= tolerance * worth);
  return { ...result, worth, call: () => smallestEpsilon(economy, allocation) };
}

export function figure(value) {
  return Number(value.toPrecision(value < 10 ? 2 : 3)).toLocaleString("en-US");
}

/** Starts a Markdown table, and returns the function that prints its rows. */
export function table(title, ...headings) {
  const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
  console.log(`\n${title}\n`);
  row(...headings);
  row(...headings.map(() => "---"));
  return row;
}
