import type { FlagName, Flags } from "./flags.js";

export const EXIT = { yes: 0, no: 1, badInput: 2, undecided: 3, fault: 70 };

/** A sheet of a workbook. */
export interface Sheet {
  name: string;
  /** From the sheet's first row, with the empty ones kept. */
  rows: (string | number | boolean | Date | null)[][];
}

export interface Context {
  /** The file, as it was saved. */
  bytes: Uint8Array;
  /** What the file holds, unless it is JSON: a table as text, or a workbook's sheet. */
  table?: "text" | Sheet | undefined;
  flags: Flags;
  /** Shows a line that the next one replaces, if a person is watching a long run. */
  progress(line: () => string): void;
  /** Tells the user something beside the result. */
  note(line: string): void;
}

export type CsvRow = (string | number | boolean)[];

export interface Outcome {
  exit: number;
  /** What `--json` prints. */
  result: unknown;
  text(): string;
  /** What `--csv` prints: the rows, headings first, and beside them the answer in words. */
  csv?(): { answer: string; rows: Iterable<CsvRow> };
}

export interface Command {
  summary: string;
  /** It starts with FILE if the command reads an economy. */
  usage: string;
  flags: FlagName[];
  exits: string;
  run(context: Context): Outcome;
}

export function readsEconomy({ usage }: Command): boolean {
  return usage.startsWith("FILE");
}
