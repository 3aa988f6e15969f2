import type { Numeraire } from "../economy/economy.js";
import { InputError } from "../input/error.js";
import type { Limits } from "../input/limits.js";
import { readFloat } from "../input/numeral.js";
import { readCount, readNumber } from "../input/read.js";
import { show } from "../input/text.js";

export const EXIT = { yes: 0, no: 1, badInput: 2, undecided: 3, fault: 70 };

/** Every flag, with the name of its value if it takes one, and its line of help. */
export const FLAGS = {
  epsilon: ["E", "the ε, as 0.01 or 1/3"],
  exact: ["", "decide in exact fractions (piecewise-linear economies)"],
  numeraire: ["N", 'the bundle worth 1: "total", or some of every good, as 1,2,1'],
  rebalance: ["", "scale a rounded allocation so that it adds up"],
  kappa: ["K", "the largest coalition allowed; core also takes inf"],
  replicas: ["N", "the copies of each consumer, or inf (default 1)"],
  start: ["P", "the prices to start from, such as 1,3"],
  output: ["FILE", "write the picture to a file, not to standard output"],
  hide: ["L", "layers to leave out, such as lens,core"],
  theme: ["T", "auto (the default), light or dark"],
  width: ["W", "the picture's width in pixels (default 640)"],
  tolerance: ["T", "the relative accuracy to stop at (default 1e-9)"],
  "max-iterations": ["N", "give up after this many iterations"],
  "time-limit": ["S", "give up after this many seconds"],
  json: ["", "print the result object"],
  help: ["", "print this help"],
};

export type FlagName = keyof typeof FLAGS;
export const LIMIT_FLAGS: FlagName[] = ["tolerance", "max-iterations", "time-limit"];

export interface Context {
  /** The document, as it was saved. */
  bytes: Uint8Array;
  flags: Flags;
  /** Shows a line that the next one replaces, if a person is watching a long run. */
  progress(line: () => string): void;
  /** Tells the user something beside the result. */
  note(line: string): void;
}

export interface Outcome {
  exit: number;
  /** What `--json` prints. */
  result: unknown;
  text(): string;
}

export interface Command {
  summary: string;
  usage: string;
  flags: FlagName[];
  exits: string;
  run(context: Context): Outcome;
}

/** The flags given, read as what they mean. Errors name the flag. */
export class Flags {
  private readonly values: Map<FlagName, string>;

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

  numbers(name: FlagName): number[] | undefined {
    return this.list(name)?.map((entry, j) => readFloat(entry, `--${name}[${j}]`));
  }

  numeraire(): Numeraire | undefined {
    const text = this.text("numeraire");
    if (text === undefined || text === "total") return text;
    if (/\d/.test(text)) return this.numbers("numeraire");
    throw new InputError(
      "wrong-type",
      "--numeraire",
      `is ${show(text)}. Give ${FLAGS.numeraire[1]}.`,
    );
  }

  limits(): Limits & { tolerance?: number } {
    const seconds = this.number("time-limit");
    return {
      tolerance: this.number("tolerance"),
      maxIterations: this.count("max-iterations"),
      timeLimitMs: seconds && 1000 * readNumber(seconds, "--time-limit", "non-negative"),
    };
  }
}
