import { goodName } from "../expression/names.js";
import { isList } from "../input/read.js";
import { MOST_PAIRS } from "../input/size.js";
import { show } from "../input/text.js";
import {
  type Column,
  cellError,
  detached,
  fold,
  labelOf,
  type Row,
  readName,
  textOf,
} from "./cells.js";
import {
  type Contents,
  type Context,
  checkTableSize,
  type Entry,
  MOST_CONSUMERS,
  missingWeights,
} from "./entries.js";
import { isNumber } from "./numerals.js";
import type { Amount, TableOptions } from "./options.js";
import { ParameterReader } from "./parameters.js";
import { PreferenceReader } from "./preferences.js";
import type { WidePlan } from "./wide-plan.js";

/** Reads a table with a row for each consumer. */
export function readWide(plan: WidePlan, context: Context): Contents {
  const { body, numbers, options } = context;
  const { roles } = plan;
  const goods = plan.goods.length > 0 ? plan.goods : goodsOfSupply(options.supply);
  checkTableSize(1, goods.length);
  const most = Math.min(MOST_CONSUMERS, Math.floor(MOST_PAIRS / goods.length));
  if (body.exceeds(most)) checkTableSize(most + 1, goods.length);

  const parameters = new ParameterReader(plan.others, numbers, options);
  const reader = new PreferenceReader(parameters, goods, options);
  const amounts = (row: Row, columns: Column[] | undefined) => {
    if (!columns) return undefined;
    const vector = new Array<Amount>(columns.length);
    for (let j = 0; j < columns.length; j++) vector[j] = numbers.amount(row, columns[j]);
    return vector;
  };
  const entries: Entry[] = [];
  context.pass(0, 1, (row) => {
    const name = plan.names && detached(readName(row, plan.names, "consumer"));
    const rowFor = () => row;
    const preferences = reader.read(rowFor);
    const weighted = preferences.family !== "formula";
    if (weighted && !roles.weight) {
      throw missingWeights(
        preferences.family,
        `a column such as ${show(`weight ${goods[0] ?? "bread"}`)} for each good`,
      );
    }
    for (const column of plan.texts) checkText(row, column);
    entries.push({
      row: row.number,
      name,
      preferences,
      weight: weighted ? amounts(row, roles.weight) : undefined,
      endowment: amounts(row, roles.endowment),
      budget: roles.endowment ? undefined : parameters.readBudget(rowFor),
      allocation: amounts(row, roles.allocation),
    });
  });
  checkTableSize(entries.length, goods.length);
  if (plan.names) checkNames(plan, plan.names, entries, context);
  return { goods, entries, parameters, goodsUsed: reader.goodsUsed };
}

/** Where all utilities are formulas and nothing is owned or allocated, no heading names a good. */
function goodsOfSupply(supply: TableOptions["supply"]): string[] {
  if (typeof supply !== "object" || supply === null) return [];
  if (!isList(supply)) return Object.keys(supply);
  return Array.from(supply, (_, j) => goodName(supply.length, j));
}

function checkText(row: Row, column: Column): void {
  const cell = row.cells[column.index];
  if (!isNumber(cell)) return;
  const problem = `is ${show(textOf(cell))}, but the first rows have no number in this column.`;
  const remedy = "If it is a good, give them numbers. If not, name it in options.ignore.";
  throw cellError("wrong-type", row, column, `${problem} ${remedy}`);
}

/** Two consumers may have one name. But a name that repeats may mean that the table is long. */
function checkNames(plan: WidePlan, names: Column, entries: Entry[], context: Context): void {
  if (isNumber(entries[0].name))
    context.notes.push(`The consumers' names are in column ${labelOf(names)}.`);
  const seen = new Set<string>();
  for (const { name = "", row } of entries) {
    const place = { number: row };
    if (fold(name) === "supply") {
      const problem = `is ${show(name)}, but each row is a consumer. Remove the row, and give the amounts in options.supply.`;
      throw cellError("unreadable", place, names, problem);
    }
    if (!seen.has(name)) {
      seen.add(name);
      continue;
    }
    const first = entries.find((entry) => entry.name === name)?.row;
    if (plan.layout === "plain" && !context.options.layout) {
      const problem =
        `is ${show(name)}, as in row ${first}. No heading says weight, endowment or allocation, so each ` +
        "row was taken for a consumer, and each column of numbers for a good. If the columns have " +
        'roles, head them as in "endowment bread". If another column has the names, set options.names. ' +
        'Set options.layout to "long" if a row is for a consumer and a good, or to "plain" if names may repeat.';
      throw cellError("unreadable", place, names, problem);
    }
    context.notes.push(
      `Names repeat in column ${labelOf(names)}, as in rows ${first} and ${row}. Choose another with options.names if there is one.`,
    );
    return;
  }
}
