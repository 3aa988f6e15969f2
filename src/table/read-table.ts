import { InputError } from "../input/error.js";
import { show } from "../input/text.js";
import { contentOf } from "../json/decode.js";
import type { UtilityData } from "../json/schema.js";
import { type Body, findBody } from "./body.js";
import { type Column, cellError, fold } from "./cells.js";
import { delimitedGrid } from "./delimited.js";
import type { Context, Entry } from "./entries.js";
import { dropUnowned, findSupply, type Sum, spellAsInFormulas } from "./goods.js";
import { TRAITS } from "./headings.js";
import { type Plan, planFor } from "./layout.js";
import { readLong } from "./long.js";
import { NumberReader } from "./numbers.js";
import { type Amount, checkOptions, type TableOptions } from "./options.js";
import { sheetGrid } from "./sheet.js";
import { describe } from "./summary.js";
import { readWide } from "./wide.js";

/** Progress is reported after this many rows, and whenever another hundredth has been read. */
const ROWS_PER_REPORT = 10_000;

/** How the numbers are kept: as floats, or as the digits that were written. */
export interface Arithmetic {
  asWritten: boolean;
  sum: Sum;
}

/** A table's consumers, goods and supply, with an account of how they were read. */
export function readTable(input: unknown, options: TableOptions, { asWritten, sum }: Arithmetic) {
  checkOptions(options);
  const content = contentOf(input);
  const grid = content === undefined ? sheetGrid(input) : delimitedGrid(content, options);
  const body = findBody(grid, options.headerRow);
  const plan = planFor(body, options);
  const numbers = new NumberReader({
    decimal: options.decimal,
    trustsPoint: (grid.delimiter ?? ",") === ",",
    asWritten,
    search(also, visit) {
      const columns = [also, ...numberColumns(plan)];
      body.each((row) => columns.every((column) => visit(row, column)));
    },
  });
  const context: Context = { body, numbers, options, notes: [], pass: passes(body, options) };

  const contents = plan.layout === "long" ? readLong(plan, context) : readWide(plan, context);
  const { goods, entries, parameters } = contents;
  if (goods.length === 0) {
    const remedy =
      'Add a column such as "endowment bread" for each, or name them in options.supply.';
    throw new InputError("missing", "", `The table names no goods. ${remedy}`);
  }
  for (const name of parameters.unusedOptions()) {
    context.notes.push(
      `The table gives ${show(name)}, so its value in options.parameters is not used.`,
    );
  }
  if (numbers.mark === ",") checkCommas(entries, parameters.column("utility"));
  spellAsInFormulas(contents);
  const supply = findSupply(contents, context, sum);
  const dropped = dropUnowned(contents, supply?.amounts, options.dropUnowned);
  const reading = describe({ grid, plan, contents, context, supply, dropped });
  return { goods, entries, parameters, supply: supply?.amounts, reading };
}

/** A consumer's utility as a document has it. */
export function utilityOf({ preferences, weight }: Entry): UtilityData<Amount> {
  const { family } = preferences;
  if (family === "formula") return preferences;
  const data =
    family === "leontief" ? { family, requirements: weight } : { weights: weight, ...preferences };
  return data as UtilityData<Amount>;
}

/** Whoever writes decimal commas would mean 1.5 by min(x, 1,5*y), which is a valid formula. */
function checkCommas(entries: Entry[], column: Column | undefined): void {
  for (const { row, preferences } of entries) {
    const found = "formula" in preferences && /(?<![\p{L}\d_])\d+,\d+/u.exec(preferences.formula);
    if (!found || !column) continue;
    const problem = `has ${show(found[0])}, in a table with decimal commas.`;
    const remedy = "In a formula, write a decimal with a point, and a space after any other comma.";
    throw cellError("unreadable", { number: row }, column, `${problem} ${remedy}`);
  }
}

function numberColumns(plan: Plan): Column[] {
  const traits = plan.others.filter(({ heading }) => TRAITS.includes(fold(heading)));
  return [...Object.values(plan.roles).flat(), ...traits];
}

function passes(body: Body, { onProgress }: TableOptions): Context["pass"] {
  return (from, to, visit) => {
    let [rows, reportedRows, reportedShare] = [0, 0, 0];
    body.each((row, share) => {
      visit(row, share);
      rows++;
      if (!onProgress || (rows - reportedRows < ROWS_PER_REPORT && share - reportedShare < 0.01))
        return;
      [reportedRows, reportedShare] = [rows, share];
      onProgress({ rows, share: from + (to - from) * share });
    });
  };
}
