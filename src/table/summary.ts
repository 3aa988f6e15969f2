import { show } from "../input/text.js";
import { type Grid, isBlank, labelOf } from "./cells.js";
import type { Contents, Context } from "./entries.js";
import type { Supply } from "./goods.js";
import { suggestsBudget } from "./headings.js";
import type { Plan } from "./layout.js";
import { floatOf } from "./numbers.js";
import type { Amount, TableLayout } from "./options.js";

/** The summary names this many columns, goods or rows, and counts the rest. */
const LONGEST_LIST = 6;

const FAMILIES: Record<string, string> = {
  cobbDouglas: "Cobb-Douglas",
  leontief: "Leontief",
  ces: "CES",
  additiveCes: "additive CES",
  sqrtShifted: "shifted square-root",
};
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
  supply: Supply | undefined;
  dropped: string[];
}

export function describe(findings: Findings): TableReading {
  const { plan, context, dropped } = findings;
  const { columns, sample, skipped, headerRow, titleRows } = context.body;
  const ignored = columns.filter(
    ({ used, heading, index }) =>
      !used && (heading || sample.some(({ cells }) => !isBlank(cells[index]))),
  );
  const lacksBudgets = findings.supply && !findings.contents.parameters.has("budget");
  const income = lacksBudgets && columns.find(({ heading }) => suggestsBudget(heading));
  const sentences = [
    `Read a ${plan.layout} table${format(findings)} as ${economy(findings)}.`,
    plan.layout === "long" && longColumns(plan),
    titleRows > 0 && `The headings are in row ${headerRow}.`,
    ...context.notes,
    skipped.length > 0 && `Skipped the totals or notes in ${listed("row", skipped, String)}.`,
    ignored.length > 0 && `Ignored ${listed("column", ignored, labelOf)}.`,
    income && `To use column ${labelOf(income)} as the budgets, head it "budget".`,
    dropped.length > 0 && `Dropped the unowned ${listed("good", dropped, show)}.`,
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

function economy({ contents: { entries, goods }, supply }: Findings): string {
  const families = new Set<string>();
  for (const { preferences } of entries)
    families.add(FAMILIES[preferences.family] ?? preferences.family);
  const budget = sharedValue(entries.map((entry) => entry.budget ?? 0));
  const amount = supply && sharedValue(supply.amounts);
  const features = [
    `${joined([...families])} utilities`,
    supply && (budget === undefined ? "their own budgets" : `a budget of ${budget} each`),
    supply &&
      !supply.allocated &&
      (amount === undefined ? "the supply given" : `${amount} of each good`),
    entries[0].allocation &&
      (supply?.allocated ? "an allocation, whose total is the supply" : "an allocation"),
  ];
  const size = `${counted(entries.length, "consumer")} and ${counted(goods.length, "good")}`;
  const kind = supply ? "a Fisher market" : "an exchange economy";
  return `${kind} of ${size}, with ${joined(features.filter((feature) => typeof feature === "string"))}`;
}

function sharedValue(amounts: Amount[]): number | undefined {
  const first = floatOf(amounts[0]);
  return amounts.every((amount) => floatOf(amount) === first)
    ? Number(first.toPrecision(6))
    : undefined;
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

function listed<T>(noun: string, items: T[], write: (item: T) => string): string {
  const shown = items.slice(0, LONGEST_LIST).map(write);
  if (items.length > LONGEST_LIST) shown.push(`${items.length - LONGEST_LIST} more`);
  return `${noun}${items.length === 1 ? "" : "s"} ${joined(shown)}`;
}

function joined(items: string[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}
