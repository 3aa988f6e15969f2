import { printable } from "../input/text.js";

/** A list of more rows than this is cut short. `--json` gives them all. */
const MOST_ROWS = 20;
/** A change below this share of the amounts involved is the search's residue, not a trade. */
export const RESIDUE = 1e-7;

interface Named {
  consumers: readonly { name?: string }[];
  goods?: readonly string[];
}

/** The names in the file, made safe for a terminal, or numbers where it has none. */
export function namesOf({ consumers, goods }: Named) {
  return {
    consumer: (i: number) => printable(consumers[i].name || `consumer ${i}`),
    good: (j: number) => printable(goods?.[j] || `good ${j}`),
  };
}

export type Names = ReturnType<typeof namesOf>;

export function figure(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

export function boundsInWords({ lower, upper }: { lower: number; upper: number }): string {
  return `between ${bound(lower, "down")} and ${bound(upper, "up")}`;
}

/** The library's reasons name its options, and the command's user needs its flags. */
export function reasonInWords(reason: string): string {
  return reason
    .replace("maxIterations", "--max-iterations")
    .replace("timeLimitMs", "--time-limit")
    .replace("edgeworth/exact", "--exact");
}

/** A bound, rounded so that it is still one. */
function bound(value: number, direction: "up" | "down"): string {
  const nearest = Number(value.toPrecision(6));
  const sign = direction === "up" ? 1 : -1;
  if (sign * (nearest - value) >= 0) return figure(nearest);
  return figure(nearest + sign * 10 ** (Math.floor(Math.log10(Math.abs(value))) - 5));
}

export function whole(count: number): string {
  return count < 1e21 ? count.toLocaleString("en-US") : figure(count);
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${whole(count)} ${count === 1 ? one : many}`;
}

/** Indented rows, with their columns lined up. */
export function table(rows: string[][], most = MOST_ROWS): string {
  const shown = rows.slice(0, most);
  const widths = (shown[0] ?? []).map((_, c) => Math.max(...shown.map((row) => row[c].length)));
  const lines = shown.map((row) =>
    `  ${row.map((cell, c) => cell.padEnd(widths[c])).join("  ")}`.trimEnd(),
  );
  if (rows.length > most) lines.push(`  … and ${whole(rows.length - most)} more`);
  return lines.join("\n");
}

export function priceTable(names: Names, prices: string[]): string {
  return `Prices\n${table(
    prices.map((price, j) => [names.good(j), price]),
    Infinity,
  )}`;
}

/** "gives 1 bread for 2 wine", from each good's signed change in words, or "" for none. */
export function tradeInWords(names: Names, changes: string[]): string {
  const side = (giving: boolean) =>
    changes
      .flatMap((change, j) =>
        change && change.startsWith("-") === giving
          ? [`${change.replace(/^-/, "")} of ${names.good(j)}`]
          : [],
      )
      .join(", ");
  const [given, got] = [side(true), side(false)];
  if (given) return got ? `gives ${given} for ${got}` : `gives up ${given}`;
  return got ? `receives ${got}` : "keeps the endowment";
}

export function tradeOf(
  names: Names,
  endowment: ArrayLike<number>,
  bundle: number[],
  supply: number[],
): string {
  const changes = bundle.map((amount, j) => {
    const change = amount - endowment[j];
    const scale = Math.max(endowment[j], supply[j] / 1000);
    return Math.abs(change) > RESIDUE * scale ? figure(change, 4) : "";
  });
  return tradeInWords(names, changes);
}

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}
