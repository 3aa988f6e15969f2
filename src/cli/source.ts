import type { AnyEconomy } from "../economy/economy.js";
import { InputError } from "../input/error.js";
import { show } from "../input/text.js";
import { parseEconomy } from "../json/index.js";
import { parseTable, type TableOptions, type TableReading } from "../table/index.js";
import { tableDocument } from "../table/table-document.js";
import type { Context } from "./command.js";
import type { FlagName } from "./flags.js";
import { percent, plural, withFlagNames } from "./format.js";

/** The economy and the allocation in a file of any kind. */
export function readEconomy(context: Context) {
  if (!context.table) return parseEconomy<AnyEconomy>(context.bytes);
  const parsed = parseTable(...tableArguments(context));
  noteReading(context, parsed.reading);
  return parsed;
}

/** The file as a document, with its numbers as they were written, for exact arithmetic. */
export function readAsWritten(context: Context): unknown {
  if (!context.table) return context.bytes;
  const { document, reading } = tableDocument(...tableArguments(context));
  noteReading(context, reading);
  return document;
}

export function needed<T>(allocation: T | undefined, { table }: Context): T {
  if (allocation) return allocation;
  const remedy = table
    ? 'Add a column for each good, headed as in "allocation bread", or in a long table one headed "allocation".'
    : 'Add "allocation", with one bundle for each consumer.';
  throw new InputError("missing", "allocation", `is missing. ${remedy}`);
}

function noteReading({ table, note }: Context, { summary }: TableReading): void {
  const sheet = typeof table === "object" ? `Sheet ${show(table.name)}: ` : "";
  note(sheet + withFlagNames(summary));
}

function tableArguments({ bytes, table, flags, progress }: Context) {
  const byName = (name: FlagName) => Object.fromEntries(flags.pairs(name) ?? []);
  const supply = flags.list("supply");
  const options = {
    utility: flags.text("utility"),
    parameters: flags.has("parameters") ? byName("parameters") : undefined,
    supply: supply?.[0].includes("=")
      ? byName("supply")
      : supply?.length === 1
        ? supply[0]
        : supply,
    dropUnowned: flags.has("drop-unowned"),
    names: flags.text("names"),
    ignore: flags.list("ignore"),
    layout: flags.text("layout"),
    headerRow: flags.number("header-row"),
    delimiter: flags.text("delimiter"),
    decimal: flags.text("decimal"),
    encoding: flags.text("encoding"),
    onProgress: ({ rows, share }) =>
      progress(() => `read ${plural(rows, "row")}, ${percent(share)} of the table`),
  } as TableOptions;
  return [typeof table === "object" ? table.rows : bytes, options] as const;
}
