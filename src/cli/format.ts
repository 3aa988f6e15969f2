import { printable } from "../input/text.js";
import { widthOf } from "./width.js";

/** A list of more rows than this is cut short. `--csv` and `--json` give them all. */
export const MOST_ROWS = 20;
/** A change below this share of the amounts involved is the search's residue, not a trade. */
export const RESIDUE = 1e-7;
/** Side-by-side lists keep within this many columns of a terminal. */
const PAGE_WIDTH = 100;
/** The whole part of a cell that is a number, a fraction or a percentage. */
const WHOLE_PART = /^-?\d+(?=([./e][\de+-]+)?%?$)/;

export interface Named {
  consumers: readonly { name?: string | undefined }[];
  goods?: readonly string[] | undefined;
}

/** The names in the file, safe for a terminal. Unnamed goods are called as a formula calls them. */
export function namesOf({ consumers, goods }: Named) {
  return {
    consumer: (i: number) => printable(consumers[i].name || `consumer ${i}`),
    good: (j: number) => printable(goods?.[j] || `x${j + 1}`),
  };
}

/** The names for `--csv` and `--json`. Programs look columns up by them, so they never change. */
export function keysOf({ consumers, goods }: Named): Names {
  return {
    consumer: (i) => consumers[i].name || `consumer ${i}`,
    good: (j) => goods?.[j] || `good ${j}`,
  };
}

/** A bare number, such as a household's code, would not read as a name. */
export function inSentence(name: string): string {
  return /^\d+$/.test(name) ? `consumer ${name}` : name;
}

export type Names = ReturnType<typeof namesOf>;

/** A number to so many significant digits, or to the nearest whole number if that is closer. */
export function figure(value: number, digits = 6): string {
  const size = Math.abs(value);
  const rounded =
    size >= 10 ** digits && size < 1e15 ? Math.round(value) : Number(value.toPrecision(digits));
  return size > 0 && (size < 1e-6 || size >= 1e15) ? rounded.toExponential() : String(rounded);
}

export function percent(share: number): string {
  // Two digits would round 99.7% up to everything.
  return `${figure(100 * share, share > 0.99 ? 3 : 2)}%`;
}

export function boundsInWords({ lower, upper }: { lower: number; upper: number }): string {
  if (upper === Infinity) return `at least ${bound(lower, "down")}`;
  const [least, most] = [bound(lower, "down"), bound(upper, "up")];
  return least === most ? least : `between ${least} and ${most}`;
}

/** A bound, rounded so that it is still one. */
export function bound(value: number, direction: "up" | "down"): string {
  const nearest = Number(value.toPrecision(6));
  const sign = direction === "up" ? 1 : -1;
  if (sign * (nearest - value) >= 0) return figure(nearest);
  const step = 10 ** (Math.floor(Math.log10(Math.abs(value))) - 5);
  return figure(Number((nearest + sign * step).toPrecision(6)));
}

/** The library's messages name its options and functions, and the command's user needs its flags. */
export function withFlagNames(message: string): string {
  // What stands in quotes is the user's own text.
  return message.replace(/"[^"]*"|[^"]+/g, (part) =>
    part.startsWith('"')
      ? part
      : part
          .replace(/(rebalance(Exact)?\(economy, allocation\) or|set freeDisposal: true or) /, "")
          .replace(/(options\.)?timeLimitMs/g, "--time-limit")
          .replace(/(options\.)?maxIterations/g, "--max-iterations")
          .replace(/\boptions\.([a-z]\w*)/g, (_, key: string) => `--${kebabCase(key)}`)
          .replace("edgeworth/exact", "--exact"),
  );
}

function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, "-$&").toLowerCase();
}

export function whole(count: number): string {
  return count < 1e21 ? count.toLocaleString("en-US") : figure(count);
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${whole(count)} ${count === 1 ? one : many}`;
}

/** Indented rows with their columns lined up, and numbers on their decimal points. */
export function table(rows: string[][], headings?: string[]): string {
  const columns = (headings ?? rows[0] ?? []).map((_, c) =>
    aligned(
      rows.map((row) => row[c]),
      headings?.[c],
    ),
  );
  return (columns[0] ?? [])
    .map((_, r) => `  ${columns.map((column) => column[r]).join("  ")}`.trimEnd())
    .join("\n");
}

/**
 * A table of the first few of `count` rows, which are made only if they are shown. One with headings
 * is a table of consumers, which `--csv` gives whole.
 */
export function shortTable(count: number, rowAt: (k: number) => string[], headings?: string[]) {
  const rows = Array.from({ length: Math.min(count, MOST_ROWS) }, (_, k) => rowAt(k));
  return lines(
    table(rows, headings),
    count > MOST_ROWS &&
      `  … and ${whole(count - MOST_ROWS)} more, which ${headings ? "--csv" : "--json"} lists`,
  );
}

/** A whole table of narrow rows, with a long one folded into blocks that stand side by side. */
export function foldedTable(rows: string[][]): string {
  const width = Math.max(...table(rows).split("\n").map(widthOf)) + 2;
  const blocks = rows.length > MOST_ROWS ? Math.max(1, Math.floor(PAGE_WIDTH / width)) : 1;
  const height = Math.ceil(rows.length / blocks);
  const blank = rows[0].map(() => "");
  return table(
    Array.from({ length: height }, (_, r) =>
      Array.from({ length: blocks }, (_, b) => {
        const cells = rows[b * height + r] ?? blank;
        return b > 0 ? ["", ...cells] : cells;
      }).flat(),
    ),
  );
}

function aligned(cells: string[], heading?: string): string[] {
  const wholeParts = cells.map((cell) => WHOLE_PART.exec(cell)?.[0].length ?? 0);
  const point = Math.max(0, ...wholeParts);
  const body = cells.map((cell, r) => " ".repeat(wholeParts[r] && point - wholeParts[r]) + cell);
  const column = heading === undefined ? body : [heading, ...body];
  const width = Math.max(0, ...column.map(widthOf));
  return column.map((cell) => cell + " ".repeat(width - widthOf(cell)));
}

type Part = string | false | undefined;

export function lines(...parts: Part[]): string {
  return parts.filter(Boolean).join("\n");
}

export function paragraphs(...parts: Part[]): string {
  return parts.filter(Boolean).join("\n\n");
}
