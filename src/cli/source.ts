import { InputError } from "../input/error.js";
import { parseEconomy } from "../json/index.js";
import type { Context } from "./command.js";

export function readEconomy(context: Context) {
  return parseEconomy(context.bytes);
}

export function readAsWritten(context: Context): unknown {
  return context.bytes;
}

export function needed<T>(allocation: T | undefined, { table }: Context): T {
  if (allocation) return allocation;
  const remedy = table
    ? 'Add a column for each good, headed as in "allocation bread", or in a long table one headed "allocation".'
    : 'Add "allocation", with one bundle for each consumer.';
  throw new InputError("missing", "allocation", `is missing. ${remedy}`);
}
