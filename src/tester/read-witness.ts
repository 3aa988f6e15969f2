import { readIndex, readList, readObject } from "../input/read.js";

/** A witness in any kind of number. */
export interface WitnessOf<N> {
  trades: { consumer: number; weight: N; bundle: N[] }[];
  budgets: { consumer: number; weight: N }[];
  leftover?: N;
}

/** Validates a witness's shape, for `count` consumers. A list that is left out is empty. */
export function readWitnessWith<Given, N>(
  witness: WitnessOf<Given>,
  count: number,
  read: {
    weight(value: Given, path: string, signed: boolean): N;
    bundle(bundle: Given[], path: string): N[];
  },
): WitnessOf<N> {
  const {
    trades = [],
    budgets = [],
    leftover,
  } = readObject(witness, "witness", ["trades", "budgets", "leftover"]);
  const term = ({ consumer, weight }: (typeof budgets)[number], path: string, signed: boolean) => ({
    consumer: readIndex(consumer, `${path}.consumer`, count),
    weight: read.weight(weight, `${path}.weight`, signed),
  });
  const each = <T, U>(terms: T[], name: string, readTerm: (term: T, path: string) => U) => {
    if (!Array.isArray(terms)) readList(terms, `witness.${name}`);
    return Array.from(terms, (entry, k) => {
      const path = `witness.${name}[${k}]`;
      return readTerm(readObject(entry, path), path);
    });
  };
  return {
    trades: each(trades, "trades", (trade, path) => ({
      ...term(trade, path, false),
      bundle: read.bundle(trade.bundle, `${path}.bundle`),
    })),
    budgets: each(budgets, "budgets", (budget, path) => term(budget, path, true)),
    ...(leftover !== undefined && { leftover: read.weight(leftover, "witness.leftover", false) }),
  };
}
