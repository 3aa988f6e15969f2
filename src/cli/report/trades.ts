import { dot, type Vector } from "../../numeric/vector.js";
import type { WitnessOf } from "../../tester/read-witness.js";
import { figure, lines, type Names, plural, RESIDUE, shortTable } from "../format.js";
import type { Loaded, Setting } from "../load.js";

/** A list of goods in a line stops after this many. */
const MOST_GOODS = 4;

/** Some of one good. */
export interface Lot {
  good: number;
  /** As it is shown, without a sign. */
  amount: string;
  /** How much it matters, so that a list which is cut short keeps the largest. Negative if given. */
  size: number;
}

/** "1 of bread and 2 of wine". */
export function lotsInWords(names: Names, lots: Lot[]): string {
  const long = lots.length > MOST_GOODS;
  const shown = long
    ? [...lots].sort((a, b) => Math.abs(b.size) - Math.abs(a.size)).slice(0, MOST_GOODS - 1)
    : lots;
  const items = shown.map(({ good, amount }) => `${amount} of ${names.good(good)}`);
  if (long) items.push(plural(lots.length - shown.length, "other good"));
  const last = items.pop() ?? "";
  return items.length > 0 ? `${items.join(", ")} and ${last}` : last;
}

/** "gives 1 of bread for 2 of wine". A buyer in a Fisher market has nothing to give but money. */
export function tradeInWords({ names, isFisher }: Setting, lots: Lot[]): string {
  const [given, got] = [true, false].map((giving) =>
    lotsInWords(
      names,
      lots.filter(({ size }) => size < 0 === giving),
    ),
  );
  if (isFisher) return `takes ${got || "nothing"}`;
  if (given) return got ? `gives ${given} for ${got}` : `gives up ${given}`;
  return got ? `receives ${got}` : "keeps the endowment";
}

/** A consumer's move to a bundle. Without prices, each good's supply counts as equally valuable. */
export function tradeOf(document: Loaded, consumer: number, bundle: Vector, prices?: number[]) {
  const { isFisher, market } = document;
  const from = isFisher ? undefined : market.consumers[consumer].endowment;
  return tradeInWords(document, lotsOf(document, bundle, from, prices));
}

/** What a bundle has more or less of than `from`, leaving out the search's residue. */
export function lotsOf(
  { supply, market }: Loaded,
  bundle: Vector,
  from?: Vector,
  prices?: number[],
) {
  const wealth = prices && dot(prices, supply);
  // The residue is judged against an average holding, or against this one if it is smaller.
  const largest = Math.max(
    ...supply.map((total, j) => Math.max(bundle[j], from?.[j] ?? 0) / total),
  );
  const share = Math.min(largest, 1 / market.consumers.length);
  return supply.flatMap((total, good): Lot[] => {
    const owned = from?.[good] ?? 0;
    const change = bundle[good] - owned;
    if (Math.abs(change) <= RESIDUE * Math.max(owned, share * total)) return [];
    const value = wealth ? (prices[good] * total) / wealth : 1;
    const size = (Math.max(value, RESIDUE) * change) / total;
    return [{ good, amount: figure(Math.abs(change), 4), size }];
  });
}

/** The proof of a no. */
export function witnessInWords<N extends { valueOf(): number }>(
  { names, isFisher }: Setting,
  { trades, budgets, leftover }: WitnessOf<N> & { leftover?: N | undefined },
  written: (weight: N) => string,
  trade: (consumer: number, bundle: N[]) => string,
): string {
  const means = isFisher ? "their budget's share of the supply" : "their endowment";
  const rows = [
    ...trades.map(({ consumer, weight, bundle }) => [
      written(weight),
      names.consumer(consumer),
      trade(consumer, bundle),
    ]),
    ...budgets.map(({ consumer, weight }) => [
      written(weight).replace(/^-/, ""),
      names.consumer(consumer),
      `has a bundle worth ${Number(weight) > 0 ? "more" : "less"} than ${means}`,
    ]),
    ...(leftover && Number(leftover)
      ? [[written(leftover), "nobody", "gets what is left over"]]
      : []),
  ];
  const step = isFisher ? "bundle" : "trade";
  const reason =
    rows.length === trades.length
      ? lines(
          `The proof: each ${step} below leaves its consumer as well off as the allocation does.`,
          `Yet a group in the proportions on the left would have goods to spare${isFisher ? " from its share of the supply" : ""}.`,
          "So whatever the prices, one of its members could save more than ε allows.",
        )
      : lines(
          "The proof: whatever the prices, the weighted average of the lines below is more than ε allows.",
          trades.length > 0 &&
            `Each ${step} leaves its consumer as well off as the allocation does.`,
        );
  return `${reason}\n${shortTable(rows.length, (k) => rows[k])}`;
}
