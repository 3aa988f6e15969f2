import { InputError } from "../input/error.js";
import { show } from "../input/text.js";
import { codeAt, contentOf, excerpt, type Source, sourceOf, textOf } from "./decode.js";
import { type Batch, type ListOutline, outline } from "./outline.js";
import { endOfMark, endOfSpace, NONE } from "./tokens.js";

/** A number as it stands in the text. Its digits are for the schema to read, in its own way. */
export class Numeral {
  readonly digits: string;

  constructor(digits: string) {
    this.digits = digits;
  }
}

/** A list whose syntax has been checked, and whose items are parsed only as they are read. */
export class LongList {
  readonly length: number;
  private readonly source: Source;
  private readonly batches: Batch[];

  constructor(source: Source, { length, batches }: ListOutline) {
    this.length = length;
    this.source = source;
    this.batches = batches;
  }

  first(): unknown {
    return this.length > 0 ? this.items(this.batches[0], true)[0] : undefined;
  }

  /**
   * Reads each item. Its numbers are `Numeral`s, unless they may be `rounded`, which is several
   * times faster. A batch that then fails is read again, so that its message quotes the digits.
   */
  map<T>(read: (item: unknown, index: number) => T, rounded: boolean): T[] {
    const results: T[] = [];
    for (const batch of this.batches) {
      const first = results.length;
      const readAll = (items: unknown[]) => {
        for (let k = 0; k < items.length; k++) results[first + k] = read(items[k], first + k);
      };
      try {
        readAll(this.items(batch, rounded));
      } catch (error) {
        if (rounded) readAll(this.items(batch, false));
        throw error;
      }
    }
    return results;
  }

  private items({ start, end, plain }: Batch, rounded: boolean): unknown[] {
    const text = `[${textOf(this.source, start, end)}]`;
    return rounded && plain ? JSON.parse(text) : (withNumerals(text) as unknown[]);
  }
}

/**
 * Bytes or text of strict JSON as data. Any other input is taken to be data already.
 *
 * A document is parsed with `longKeys`: a list at the top under one of them comes as a `LongList`,
 * and each number as a `Numeral`. A certificate is parsed whole, so to save memory only a number
 * that a float would not print back as it is written becomes one.
 */
export function parseJson(input: unknown, longKeys: readonly string[] = []): unknown {
  const content = contentOf(input);
  if (content === undefined) return input;
  const source = sourceOf(content);
  checkOpening(source);
  const lists = outline(source, longKeys);

  const starts = [0, ...lists.map(({ end }) => end)];
  const rest = starts.map((start, k) => textOf(source, start, lists[k]?.start ?? source.length));
  const data = withNumerals(rest.join("null"), longKeys.length > 0) as Record<string, unknown>;
  for (const list of lists) data[list.key] = new LongList(source, list);
  return data;
}

/** The error for text that is not JSON at all. Its advice is for an economy. */
export class NotJson extends InputError {}

/** Text that is nothing like JSON is most often a table, or the name of the file that was meant. */
function checkOpening(source: Source): void {
  let at = endOfSpace(source, 0);
  while (endOfMark(source, at) !== NONE) at = endOfSpace(source, endOfMark(source, at));
  const opening = excerpt(source, at);
  if (/^[{[/#]/.test(opening) && !/^\/\w/.test(opening)) return;
  const problem = codeAt(source, at) < 0 ? "is empty" : `starts with ${show(opening)}`;
  const remedy = 'Give JSON text, such as { "consumers": […] }, not a table or a file\'s name.';
  throw new NotJson("unreadable", "", `The document ${problem}. ${remedy}`);
}

/**
 * `JSON.parse` would round the digits, so a numeral is first swapped for [∞, its place in a list].
 * Unless `all` are wanted, one that a float prints back just as it is written stays a float.
 */
function withNumerals(text: string, all = true): unknown {
  const numerals: Numeral[] = [];
  const pieces: string[] = [];
  const tokens = /\\.|"|\ufeff|-?\d[\d.eE+-]*/g;
  let [inString, copied] = [false, 0];
  for (let found = tokens.exec(text); found; found = tokens.exec(text)) {
    const token = found[0];
    if (token === '"') inString = !inString;
    if (inString || token === '"' || (!all && String(Number(token)) === token)) continue;
    const swap = token === "\ufeff" ? "" : `[1e999,${numerals.push(new Numeral(token)) - 1}]`;
    pieces.push(text.slice(copied, found.index), swap);
    copied = tokens.lastIndex;
  }
  pieces.push(text.slice(copied));

  const restore = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) {
      return value[0] === Infinity ? numerals[value[1]] : value.map(restore);
    }
    const object = value as Record<string, unknown>;
    for (const key of Object.keys(object)) object[key] = restore(object[key]);
    return object;
  };
  const data = JSON.parse(pieces.join(""));
  return numerals.length > 0 ? restore(data) : data;
}
