import { type Allocation, checkPrices, type Numeraire } from "../tester/index.js";
import type { WitnessOf } from "../tester/read-witness.js";
import { withoutTraces } from "../tester/traces.js";
import { figure, type Names, paragraphs, priceTable, table } from "./format.js";
import type { load } from "./load.js";

/** A number or a fraction. */
type Amount = { valueOf(): number };

export function verdictLine(verdict: "walrasian" | "not-walrasian", epsilon: string): string {
  return verdict === "walrasian"
    ? `Yes: the allocation is ε-Walrasian at ε = ${epsilon}.`
    : `No: the allocation is not ε-Walrasian at ε = ${epsilon}.`;
}

export function pricesInWords(
  { economy, names, supply }: ReturnType<typeof load>,
  allocation: Allocation,
  prices: number[],
  numeraire?: Numeraire,
): string {
  const { consumers } = checkPrices(economy, allocation, prices, { numeraire });
  const shown = withoutTraces(prices, supply).map((price) => figure(price));
  return paragraphs(
    priceTable(names, shown),
    accountTable(names, consumers, (amount) => figure(amount, 3)),
  );
}

/** Who could save what, the largest savings first. */
export function accountTable<N extends Amount>(
  names: Names,
  accounts: { saving: N; budgetGap: N; satiated: boolean }[],
  written: (amount: N) => string,
): string {
  const rows = accounts
    .map((account, i) => ({ ...account, name: names.consumer(i) }))
    .sort((a, b) => Number(a.satiated) - Number(b.satiated) || Number(b.saving) - Number(a.saving))
    .map(({ name, saving, budgetGap, satiated }) => [
      name,
      satiated
        ? "is satiated"
        : Number(saving) > 0
          ? `could save ${written(saving)}`
          : "could save nothing",
      `budget gap ${written(budgetGap)}`,
    ]);
  return `At these prices, while doing as well, the largest saving first\n${table(rows)}`;
}

export function witnessInWords<N extends Amount>(
  names: Names,
  { trades, budgets }: WitnessOf<N>,
  written: (weight: N) => string,
  trade: (consumer: number, bundle: N[]) => string,
): string {
  const rows = [
    ...trades.map(({ consumer, weight, bundle }) => [
      written(weight),
      names.consumer(consumer),
      trade(consumer, bundle),
    ]),
    ...budgets.map(({ consumer, weight }) => [
      written(weight).replace(/^-/, ""),
      names.consumer(consumer),
      `has a bundle worth ${Number(weight) > 0 ? "more" : "less"} than the endowment`,
    ]),
  ];
  const lead =
    budgets.length === 0
      ? "Each of these trades from the endowment is as good as the allocated bundle.\nMixed with these weights they leave enough over that no prices will do."
      : "Mixed with these weights, these trades and budget gaps leave enough over\nthat no prices will do. Each trade is as good as the allocated bundle.";
  return `${lead}\n${table(rows)}`;
}
