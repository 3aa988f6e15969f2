import { InputError } from "../input/error.js";
import {
  readCount,
  readFlag,
  readFunction,
  readList,
  readObject,
  readText,
} from "../input/read.js";
import { show, suggest } from "../input/text.js";

export type TableLayout = "wide" | "long" | "plain";

export interface TableProgress {
  /** The rows read so far. A long table is read twice: for its names, and for its numbers. */
  rows: number;
  /** The share of the work that is done, from 0 to 1. */
  share: number;
}

/** A number, or its text, such as "1/3". */
export type Amount = number | string;

export interface TableOptions {
  /** A family or a formula, for consumers whom the table gives none. The default is `"linear"`. */
  utility?: string | undefined;
  /**
   * A Fisher market's supply: one amount for all goods, a list in the goods' order, or amounts by
   * name. By default it is what the allocation hands out, or else 1 of each good.
   */
  supply?: Amount | ArrayLike<Amount> | Readonly<Record<string, Amount>> | undefined;
  /** Values of `rho`, `elasticity`, `shift`, `budget` or a formula's parameters that the table lacks. */
  parameters?: Readonly<Record<string, Amount>> | undefined;
  /** Whether to leave out each good that nobody owns or is allocated. By default it is an error. */
  dropUnowned?: boolean | undefined;

  /** By default the headings decide. */
  layout?: TableLayout | undefined;
  /** The row of the headings, counted from 1, or 0 if there is none. By default it is found. */
  headerRow?: number | undefined;
  /** The heading of the column that names the consumers. By default it is found. */
  names?: string | undefined;
  /** The headings of columns to leave out. */
  ignore?: readonly string[] | undefined;
  /** What separates the cells: one character, or `"tab"`. By default it is found. */
  delimiter?: string | undefined;
  /** The decimal mark. By default the numbers show it. */
  decimal?: "." | "," | "point" | "comma" | undefined;
  /** A label that `TextDecoder` knows, for bytes that are not Unicode or Windows-1252. */
  encoding?: string | undefined;

  /** Called now and then while a large table is read. */
  onProgress?: ((progress: TableProgress) => void) | undefined;
}

const CHECKS: Record<keyof TableOptions, (value: never, path: string) => unknown> = {
  utility: readText,
  // The amounts are read once the goods are known.
  supply: () => {},
  parameters: (value, path) => readObject(value, path),
  dropUnowned: readFlag,
  layout: oneOf("wide", "long", "plain"),
  headerRow: (value, path) => value === 0 || readCount(value, path),
  names: readText,
  ignore: (value: string[], path) => {
    if (!Array.isArray(value)) readList(value, path);
    for (let k = 0; k < value.length; k++) readText(value[k], `${path}[${k}]`);
  },
  delimiter: (value: string, path) => {
    if (/^(tab|\\t|[^"\r\n\ufeff])$/.test(readText(value, path))) return;
    const remedy = 'Give one character, such as ";", or "tab".';
    throw new InputError("out-of-range", path, `is ${show(value)}. ${remedy}`);
  },
  decimal: oneOf("point", "comma", ".", ","),
  encoding: readText,
  onProgress: readFunction,
};

export function checkOptions(options: TableOptions): void {
  const keys = Object.keys(CHECKS) as (keyof TableOptions)[];
  readObject(options, "options", keys);
  for (const key of keys) {
    if (options[key] !== undefined) CHECKS[key](options[key] as never, `options.${key}`);
  }
}

function oneOf(...choices: string[]) {
  return (value: string, path: string) => {
    if (choices.includes(readText(value, path))) return;
    const words = choices.filter((choice) => choice.length > 1);
    throw new InputError("out-of-range", path, `is ${show(value)}. ${suggest(value, words)}`);
  };
}
