import { readBundles } from "../economy/allocation.js";
import type { AnyEconomy } from "../economy/economy.js";
import { readMarket } from "../economy/market.js";
import { InputError } from "../input/error.js";
import { show } from "../input/text.js";
import { buildUtility, type ParsedEconomy } from "../json/parse-economy.js";
import type { UtilityData } from "../json/schema.js";
import type { Utility } from "../utilities/utility.js";
import { type Cell, cellError } from "./cells.js";
import type { Entry } from "./entries.js";
import type { Amount, TableOptions } from "./options.js";
import type { ParameterReader } from "./parameters.js";
import { readTable, utilityOf } from "./read-table.js";
import type { TableReading } from "./summary.js";

/** A file's bytes or text, or a sheet's rows. */
export type TableInput = string | ArrayBufferView | ArrayBuffer | readonly (readonly Cell[])[];

export interface ParsedTable<E extends AnyEconomy = AnyEconomy> extends ParsedEconomy<E> {
  reading: TableReading;
}

/**
 * Reads an economy from a table, as a spreadsheet saves it. The headings decide the layout:
 *
 * - Wide has a row for each consumer: `name`, `utility`, `weight bread`, `endowment bread`, ….
 * - Long has a row for each consumer and good: `consumer`, `good`, `weight`, `endowment`, ….
 * - Plain has a row for each consumer, and a column of weights for each good.
 *
 * With no endowments it is a Fisher market. `reading.summary` says how the table was understood.
 */
export function parseTable<E extends AnyEconomy = AnyEconomy>(
  input: TableInput,
  options: TableOptions = {},
): ParsedTable<E> {
  const table = readTable(input, options, { asWritten: false, sum });
  const { goods, entries, supply, reading } = table;
  const consumers = entries.map((entry) => {
    const { name, endowment, budget } = entry;
    let utility: Utility;
    try {
      utility = buildUtility(utilityOf(entry) as UtilityData<number, Amount>, goods);
    } catch (error) {
      throw placed(error, entry, table.parameters);
    }
    // The utility has its own copy.
    entry.weight = undefined;
    if (name === undefined) return endowment ? { utility, endowment } : { utility, budget };
    return endowment ? { name, utility, endowment } : { name, utility, budget };
  });
  const economy = { ...(supply && { supply }), consumers, goods } as AnyEconomy as E;
  const market = readMarket(economy);
  if (!entries[0].allocation) return { economy, reading };
  const allocation = entries.map((entry) => entry.allocation as number[]);
  readBundles(market, allocation);
  return { economy, allocation, reading };
}

/** A factory's error, with the cell or the option that its argument came from as its place. */
function placed(error: unknown, entry: Entry, parameters: ParameterReader): unknown {
  if (!(error instanceof InputError)) return error;
  const { code, path, problem } = error;
  if (path === "weights" || path === "requirements") {
    const whose = entry.name === undefined ? "" : ` of ${show(entry.name)}`;
    return new InputError(code, `row ${entry.row}`, `the weights${whose} ${problem}`);
  }
  const name = path === "formula" || !path ? "utility" : path.replace("parameters.", "");
  const column = parameters.column(name);
  if (column?.used) return cellError(code, { number: entry.row }, column, problem);
  if (name !== "utility") return new InputError(code, `options.parameters.${name}`, problem);
  return new InputError(code, "options.utility", problem);
}

/** Rounded to the digits that a sum can vouch for, so that 0.1 and 0.2 make 0.3. */
function sum(amounts: Amount[]): number {
  let total = 0;
  for (const amount of amounts) total += amount as number;
  return Number(total.toPrecision(15));
}
