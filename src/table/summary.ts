import { show } from "../input/text.js";
import { type Grid, isBlank, labelOf } from "./cells.js";
import type { Contents, Context } from "./entries.js";
import type { Plan } from "./layout.js";
import type { TableLayout } from "./options.js";

/** The summary names this many columns, goods or rows, and counts the rest. */
const LONGEST_LIST = 6;

const DELIMITERS: Record<string, string> = { ";": "semicolons", "\t": "tabs", " ": "spaces" };

/** How a table was read. */
export interface TableReading {
  /** All of it in one line, for a person to check. */
  summary: string;
  layout: TableLayout;
  /** The headings of the columns that were not used. One with no heading is "column 1" or the like. */
  ignored: string[];
  /** The goods that `dropUnowned` left out. */
  dropped: string[];
}

interface Findings {
  grid: Grid;
  plan: Plan;
  contents: Contents;
  context: Context;
  /** Where a Fisher market's supply came from. */
  supply: string | undefined;
  dropped: string[];
}

export function describe(findings: Findings): TableReading {
  const { plan, context, dropped } = findings;
  const { columns, sample, skipped, headerRow, titleRows } = context.body;
  const ignored = columns.filter(
    ({ used, heading, index }) =>
      !used && (heading || sample.some(({ cells }) => !isBlank(cells[index]))),
  );
  const sentences = [
    `Read a ${plan.layout} table${format(findings)} as ${economy(findings)}.`,
    plan.layout === "long" && longColumns(plan),
    titleRows > 0 && `The headings are in row ${headerRow}.`,
    ...context.notes,
    skipped.size > 0 &&
      `Skipped the totals or notes in ${listed("row", [...skipped].map(String))}.`,
    ignored.length > 0 && `Ignored ${listed("column", ignored.map(labelOf))}.`,
    dropped.length > 0 && `Dropped the unowned ${listed("good", dropped.map(show))}.`,
  ];
  return {
    summary: sentences.filter(Boolean).join(" "),
    layout: plan.layout,
    ignored: ignored.map(({ heading, index }) => heading || `column ${index + 1}`),
    dropped,
  };
}

/** Whatever is not as in a plain CSV file. */
function format({ grid: { delimiter = ",", encoding }, context: { numbers } }: Findings): string {
  const features = [
    encoding?.replace("windows", "Windows"),
    delimiter !== "," && (DELIMITERS[delimiter] ?? `${show(delimiter)} between cells`),
    numbers.mark === "," && "decimal commas",
    numbers.grouped && `${numbers.mark === "," ? "points" : "commas"} between thousands`,
  ].filter(Boolean);
  return features.length > 0 ? ` (${features.join(", ")})` : "";
}

function economy({ contents: { entries, goods, traits }, supply }: Findings): string {
  const families = new Set<string>();
  for (const { preferences } of entries) families.add(preferences.family);
  const features = [
    `${joined([...families])} utilities`,
    supply && (traits.hasBudgets ? "the budgets given" : "a budget of 1 each"),
    supply,
    entries[0].allocation && "an allocation",
  ];
  const size = `${counted(entries.length, "consumer")} and ${counted(goods.length, "good")}`;
  const kind = supply ? "a Fisher market" : "an exchange economy";
  return `${kind} of ${size}, with ${joined(features.filter((feature) => feature !== undefined))}`;
}

/** Said only where the headings do not say it themselves. */
function longColumns({ names, good, roles: { weight } }: Plan & { layout: "long" }): string {
  const meanings = Object.entries({ consumer: names, good, weight }).flatMap(([word, column]) =>
    column && column.heading.toLowerCase() !== word
      ? `the ${word} is in column ${labelOf(column)}`
      : [],
  );
  return meanings.length > 0 ? `T${joined(meanings).slice(1)}.` : "";
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

function listed(noun: string, items: string[]): string {
  const rest = items.length > LONGEST_LIST ? [`${items.length - LONGEST_LIST} more`] : [];
  return `${noun}${items.length === 1 ? "" : "s"} ${joined([...items.slice(0, LONGEST_LIST), ...rest])}`;
}

function joined(items: string[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}
