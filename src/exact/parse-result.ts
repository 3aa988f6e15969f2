import { InputError } from "../input/error.js";
import { readCount, readIndex, readList, readObject } from "../input/read.js";
import { show } from "../input/text.js";
import { readExactWitness } from "./check-witness.js";
import { CERTIFICATE_DIGITS, type ExactVector, readExact, readExactVector } from "./numbers.js";
import { published } from "./rational.js";
import type { ExactResult } from "./test-allocation.js";

/** Reads back what `JSON.stringify` made of an exact result, as text or as parsed data. */
export function parseExactResult(input: unknown): ExactResult {
  const saved = readObject(
    typeof input === "string" ? parseText(input) : input,
    "result",
  ) as ExactResult;
  const { verdict } = saved;
  if (verdict !== "walrasian" && verdict !== "not-walrasian") {
    const problem = `is ${show(verdict)}. Give a saved result in which testAllocationExact decided.`;
    throw new InputError("out-of-range", "verdict", problem);
  }
  const index = (value: unknown, path: string) => readIndex(value, path, Number.MAX_SAFE_INTEGER);
  const vector = (list: ExactVector, path: string) =>
    readExactVector(list, path, list?.length, CERTIFICATE_DIGITS).map(published);
  const common = {
    smallestEpsilon: published(
      readExact(saved.smallestEpsilon, "smallestEpsilon", CERTIFICATE_DIGITS),
    ),
    stats: { passes: readCount(saved.stats?.passes, "stats.passes") },
  };
  if (verdict === "walrasian") {
    return { verdict, prices: vector(saved.prices, "prices"), ...common };
  }
  const witness = readExactWitness(saved.witness, Number.MAX_SAFE_INTEGER);
  if (!saved.quasiEquilibrium) return { verdict, witness, ...common };
  const { consumer, freeGoods, prices } = saved.quasiEquilibrium;
  const path = "quasiEquilibrium.freeGoods";
  const quasiEquilibrium = {
    consumer: index(consumer, "quasiEquilibrium.consumer"),
    freeGoods: Array.from(readList(freeGoods, path), (good, k) => index(good, `${path}[${k}]`)),
    prices: vector(prices, "quasiEquilibrium.prices"),
  };
  return { verdict, witness, quasiEquilibrium, ...common };
}

/** Its fractions are strings, so the engine's own parser loses nothing. */
function parseText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError("unreadable", "result", `is not JSON: it starts with ${show(text)}.`);
  }
}
