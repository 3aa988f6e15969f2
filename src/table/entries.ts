import { InputError } from "../input/error.js";
import { checkSize } from "../input/size.js";
import type { Body } from "./body.js";
import type { NumberReader } from "./numbers.js";
import type { Amount, TableOptions } from "./options.js";
import type { ParameterReader } from "./parameters.js";
import type { Preferences } from "./preferences.js";

/** Their names and utilities alone then take about a gigabyte. */
export const MOST_CONSUMERS = 2_000_000;

/** What a table says of one consumer. */
export interface Entry {
  /** Their first row. */
  row: number;
  name: string | undefined;
  preferences: Preferences;
  /** One of these two is there. */
  endowment: Amount[] | undefined;
  budget: Amount | undefined;
  weight: Amount[] | undefined;
  allocation: Amount[] | undefined;
}

/** What a table says, whatever its layout. */
export interface Contents {
  goods: string[];
  entries: Entry[];
  /** From a long table's column. */
  supply?: Amount[] | undefined;
  parameters: ParameterReader;
  /** The names that formulas use for goods. */
  goodsUsed: Set<string>;
}

/** What the readers of the layouts share. */
export interface Context {
  body: Body;
  numbers: NumberReader;
  options: TableOptions;
  /** Things that a reader of the summary should know. */
  notes: string[];
  /** Visits the rows, and reports progress as the part from `from` to `to` of the whole. */
  pass(from: number, to: number, visit: Parameters<Body["each"]>[0]): void;
}

export function checkTableSize(consumers: number, goods: number): void {
  if (consumers > MOST_CONSUMERS) {
    const problem = `The table is past the limit of ${MOST_CONSUMERS} consumers.`;
    throw new InputError("too-large", "", `${problem} Build so large an economy in code.`);
  }
  try {
    checkSize(consumers, goods);
  } catch (error) {
    const { code, problem } = error as InputError;
    throw new InputError(code, "", `The table is too large: at least ${problem}`);
  }
}

export function missingWeights(family: string, example: string): InputError {
  const problem = `The table has no weights, which a ${family} utility needs.`;
  const remedy = `Add ${example}, or give a formula in a column "utility" or in options.utility.`;
  return new InputError("missing", "", `${problem} ${remedy}`);
}
