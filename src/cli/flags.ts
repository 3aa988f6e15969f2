import { InputError } from "../input/error.js";
import type { Limits } from "../input/limits.js";
import { readFloat } from "../input/numeral.js";
import { readCount, readNumber } from "../input/read.js";
import { show, suggest } from "../input/text.js";

/** The flags that say how to read a table. Every command that reads an economy takes them. */
export const TABLE_FLAGS = {
  utility: ["U", "everyone's utility, as a family or a formula (default linear)"],
  parameters: ["P", "values that the table lacks, such as rho=0.5,budget=100"],
  supply: ["S", "a Fisher market's supply, as 10 of each, 10,5 or bread=10,wine=5"],
  "drop-unowned": ["", "leave out the goods that nobody owns or is allocated"],
  sheet: ["NAME", "the workbook's sheet, by name or by number from 1"],
  names: ["HEADING", "the column with the consumers' names"],
  ignore: ["HEADINGS", "columns to leave out, such as age,region"],
  layout: ["L", "wide, long or plain"],
  "header-row": ["N", "the row with the headings, counted from 1, or 0 for none"],
  delimiter: ["D", 'what separates the cells, such as ";" or tab'],
  decimal: ["D", "the decimal mark: point or comma"],
  encoding: ["E", "the text's encoding, such as utf-8 or windows-1250"],
};

/** Every flag, with the name of its value if it takes one, and its line of help. */
export const FLAGS = {
  epsilon: ["E", "the ε, as 0.01 or 1/3"],
  prices: ["P", "the prices, as 1,2 or bread=1,wine=2"],
  exact: ["", "decide in exact fractions (piecewise-linear economies)"],
  numeraire: ["N", "what is worth 1: a good's name, total, or a bundle such as 1,2,0"],
  rebalance: ["", "scale a rounded allocation so that it adds up"],
  "free-disposal": ["", "allow goods to be left over, and count their value against ε"],
  kappa: ["K", "the most members that a coalition may have"],
  replicas: ["N", "the copies of each consumer, or inf (default 1)"],
  start: ["P", "the prices to start from, as 1,3 or bread=1,wine=3"],
  all: ["", "list every equilibrium that can be found"],
  certificate: ["FILE", "also write a certificate, which edgeworth verify checks"],
  output: ["FILE", "write the picture to a file, not to standard output"],
  hide: ["L", "layers to leave out, such as lens,core"],
  show: ["L", "layers to add to the box: offer-curves"],
  savings: ["", "draw the chart of savings, even for two consumers and two goods"],
  title: ["T", "the picture's title"],
  theme: ["T", "auto (the default), light or dark"],
  width: ["W", "the picture's width in pixels (default 640)"],
  tolerance: ["T", "the relative accuracy to stop at (default 1e-9)"],
  "max-iterations": ["N", "give up after this many iterations"],
  "time-limit": ["S", "give up after this many seconds"],
  csv: ["", "print a row for each consumer"],
  json: ["", "print the result object"],
  help: ["", "print this help"],
  ...TABLE_FLAGS,
};

export type FlagName = keyof typeof FLAGS;
export const TABLE_FLAG_NAMES = Object.keys(TABLE_FLAGS) as FlagName[];
export const LIMIT_FLAGS: FlagName[] = ["tolerance", "max-iterations", "time-limit"];

/** The flags given, read as what they mean. Errors name the flag. */
export class Flags {
  private readonly values: Map<FlagName, string>;
  /** When the first search began. */
  private started: number | undefined;

  constructor(values: Map<FlagName, string>) {
    this.values = values;
  }

  has(name: FlagName): boolean {
    return this.values.has(name);
  }

  text(name: FlagName): string | undefined {
    return this.values.get(name);
  }

  required(name: FlagName): string {
    const text = this.values.get(name);
    if (text !== undefined) return text;
    throw new InputError("missing", `--${name}`, `is missing. Give ${FLAGS[name][1]}.`);
  }

  /** Refuses the first of some flags that was given. */
  refuse(names: FlagName[], problem: string): void {
    const given = names.find((name) => this.has(name));
    if (given) throw new InputError("unsupported", `--${given}`, problem);
  }

  number(name: FlagName): number | undefined {
    return this.has(name) ? readFloat(this.required(name), `--${name}`) : undefined;
  }

  /** A positive integer, or `inf`. */
  count(name: FlagName): number | undefined {
    if (/^(inf(inity)?|∞)$/i.test(this.text(name) ?? "")) return Infinity;
    return this.has(name) ? readCount(this.number(name), `--${name}`) : undefined;
  }

  list(name: FlagName): string[] | undefined {
    return this.text(name)
      ?.split(",")
      .map((entry) => entry.trim());
  }

  /** A list such as a=1,b=2. */
  pairs(name: FlagName): Map<string, string> | undefined {
    if (!this.has(name)) return undefined;
    const pairs = new Map<string, string>();
    const wrong = (problem: string) => new InputError("wrong-type", `--${name}`, problem);
    for (const entry of this.list(name) ?? []) {
      const cut = entry.lastIndexOf("=");
      if (cut <= 0) throw wrong(`${show(entry)} has no name. Write each entry as name=value.`);
      const key = entry.slice(0, cut).trim().normalize();
      if (pairs.has(key)) throw wrong(`names ${show(key)} twice. Keep one.`);
      pairs.set(key, entry.slice(cut + 1).trim());
    }
    return pairs;
  }

  /** An entry for each good, as typed: either in the goods' order, or by name in any order. */
  perGood(name: FlagName, goods: readonly string[] | undefined): string[] | undefined {
    const pairs = this.text(name)?.includes("=") && this.pairs(name);
    if (!pairs) return this.list(name);
    const wrong = (problem: string) => new InputError("out-of-range", `--${name}`, problem);
    if (!goods) throw wrong("names goods, but the file does not. List the numbers alone, as 1,2.");
    const known = goods.map((good) => good.normalize());
    for (const key of pairs.keys()) {
      if (!known.includes(key)) throw wrong(`${show(key)} is not a good. ${suggest(key, known)}`);
    }
    return known.map((good) => {
      const entry = pairs.get(good);
      if (entry === undefined) throw wrong(`leaves out ${show(good)}. Give every good a value.`);
      return entry;
    });
  }

  prices(name: FlagName, goods: readonly string[] | undefined): number[] | undefined {
    return this.perGood(name, goods)?.map((entry, j) => readFloat(entry, `--${name}[${j}]`));
  }

  /** As typed: "total", a good's name, or a bundle's amounts. A name wins, as a good may be "2030". */
  numeraire(goods: readonly string[] | undefined): string | string[] | undefined {
    const text = this.text("numeraire");
    if (text === undefined || goods?.includes(text)) return text;
    return /[,=]|^[\d.+-]/.test(text) ? this.perGood("numeraire", goods) : text;
  }

  /** The limits for a search. A command that runs a second one has only the time that is left. */
  limits(): Limits & { tolerance: number | undefined } {
    return {
      tolerance: this.number("tolerance"),
      maxIterations: this.count("max-iterations"),
      timeLimitMs: this.timeLeftMs(),
    };
  }

  private timeLeftMs(): number | undefined {
    if (!this.has("time-limit")) return undefined;
    const seconds = readNumber(this.number("time-limit"), "--time-limit", "non-negative");
    this.started ??= performance.now();
    return Math.max(0, 1000 * seconds - (performance.now() - this.started));
  }
}
