import { InputError } from "../input/error.js";
import { show } from "../input/text.js";
import { codeAt, excerpt, isUtf8, placeOf, type Source, textOf, undecodable } from "./decode.js";
import {
  BACKSLASH,
  endOfExponent,
  endOfMantissa,
  endOfMark,
  endOfSpace,
  endOfString,
  endOfWord,
  NONE,
  QUOTE,
} from "./tokens.js";

/** A document nests seven deep. */
const DEEPEST = 32;
/** A batch of this many characters is parsed, read and dropped within the young heap. */
const BATCH = 2 ** 16;
/** What is parsed at one time may hold this many values, at some 60 bytes of heap for each. */
const MOST_VALUES = 4_000_000;
/** So many characters count as one more value, so that text and spaces are bounded too. */
const CHARACTERS_PER_VALUE = 16;
/** The format puts no limit on these lists of a utility, so a saved document may have any number. */
const OPEN_ENDED = ["pieces", "segments"];
const UTILITY_DEPTH = 3;
/** With no more characters than this before it, an exponent of two digits cannot underflow. */
const LONGEST_SAFE_MANTISSA = 200;

const [COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [
  0x2c, 0x3a, 0x5b, 0x5d, 0x7b, 0x7d,
];

const HINTS: [RegExp, string][] = [
  [/^$/, "The text ends too soon."],
  [/^[\]}]/, "Remove any comma before it, and check that the brackets match."],
  [/^(\/[/*]|#)/, 'JSON has no comments: use "description".'],
  [/^-?[\d.]+\//, 'Put a fraction in quotes, as "1/3".'],
  [/^(-?[\d.]|\+)/, "Write numbers as 0.5 or 5e-1, with a comma between them."],
  [/^(NaN|-?Inf)/, 'Numbers must be finite. An infinite elasticity is "Infinity", in quotes.'],
  [/^[^"[{]/, 'Keys and text need straight double quotes, as in "name".'],
];

export interface Span {
  start: number;
  end: number;
}

/** Some neighbouring items of a list, with the commas between them. */
export interface Batch extends Span {
  /** False if `JSON.parse` might round a number to 0, or stumble on a byte-order mark. */
  plain: boolean;
}

export interface ListOutline extends Span {
  key: string;
  length: number;
  batches: Batch[];
}

/**
 * Checks that the source is strict JSON, and finds the lists at its top that have one of `longKeys`.
 * It builds no value, so a file of any size is judged before it takes memory. `JSON.parse` alone
 * would keep only the last of two equal keys, and in some engines not say where a mistake is.
 */
export function outline(source: Source, longKeys: readonly string[]): ListOutline[] {
  return new SyntaxChecker(source, longKeys).check();
}

/** A recursive descent. Each method takes the place where its part starts, and returns its end. */
class SyntaxChecker {
  private readonly source: Source;
  private readonly longKeys: readonly string[];
  private readonly lists: ListOutline[] = [];
  /** Where the keys of the objects that are now open start, as a stack. */
  private readonly keyStarts: number[] = [];
  /** The part that will be parsed at one time: an item of a long list, or all that is outside them. */
  private partStart = 0;
  private partValues = 0;
  private plain = true;

  constructor(source: Source, longKeys: readonly string[]) {
    this.source = source;
    this.longKeys = longKeys;
  }

  check(): ListOutline[] {
    const end = this.space(this.value(this.space(0), 0, 0));
    if (end < this.source.length) {
      this.fail(end, "there is more after the document's end. Keep one document.");
    }
    this.checkPart(end);
    return this.lists;
  }

  /** `keys` is the height of the stack of keys. */
  private value(start: number, depth: number, keys: number): number {
    const { source } = this;
    if (depth > DEEPEST) this.fail(start, `the brackets nest more than ${DEEPEST} deep.`);
    if (++this.partValues > MOST_VALUES) this.checkPart(start);
    const code = codeAt(source, start);
    if (code === QUOTE) return this.string(start);
    if (code === OPEN_LIST) return this.list(start, depth, keys);
    if (code === OPEN_OBJECT) return this.object(start, depth, keys);

    const mantissa = endOfMantissa(source, start);
    const end = mantissa === NONE ? this.word(start) : endOfExponent(source, mantissa);
    if (end === NONE) this.expected(start, "a value");
    if (mantissa === NONE) return end;
    if (mantissa - start > LONGEST_SAFE_MANTISSA || end - mantissa > "e-99".length) {
      this.plain = false;
    }
    return end;
  }

  private word(start: number): number {
    const end = (word: string) => endOfWord(this.source, start, word);
    return Math.max(end("null"), end("true"), end("false"));
  }

  private string(start: number): number {
    const end = endOfString(this.source, start);
    if (end !== NONE) return end;
    this.fail(start, "this text is not closed, or holds a bare line break, tab or backslash.");
  }

  private list(start: number, depth: number, keys: number, long?: ListOutline): number {
    let at = this.space(start + 1);
    if (codeAt(this.source, at) === CLOSE_LIST) return at + 1;
    for (;;) {
      at = this.space(long ? this.item(long, at, keys) : this.value(at, depth + 1, keys));
      const code = codeAt(this.source, at);
      if (code === CLOSE_LIST) return at + 1;
      if (code !== COMMA) this.expected(at, '"," or "]"');
      at = this.space(at + 1);
    }
  }

  private object(start: number, depth: number, firstKey: number): number {
    const { source, keyStarts } = this;
    let at = this.space(start + 1);
    if (codeAt(source, at) === CLOSE_OBJECT) return at + 1;
    // Keys are decoded and compared only once two of them have the same fingerprint.
    let fingerprints = 0;
    let seen: Set<string> | undefined;
    for (let keys = firstKey + 1; ; keys++) {
      if (codeAt(source, at) !== QUOTE) this.expected(at, "a key");
      const keyStart = at;
      at = this.string(at);
      const print = fingerprint(source, keyStart, at);
      if (seen || fingerprints & print) {
        seen ??= new Set(keyStarts.slice(firstKey, keys - 1).map((place) => this.keyAt(place)));
        const key = this.keyAt(keyStart);
        if (seen.has(key)) this.fail(at, `the key ${show(key)} is there twice. Keep one.`);
        seen.add(key);
      }
      fingerprints |= print;
      keyStarts[keys - 1] = keyStart;
      this.partValues++;

      at = this.space(at);
      if (codeAt(source, at) !== COLON) this.expected(at, '":"');
      at = this.space(at + 1);
      const isList = codeAt(source, at) === OPEN_LIST;
      if (isList && depth === 0) at = this.topList(this.keyAt(keyStart), at, keys);
      else if (isList && depth === UTILITY_DEPTH && this.isOpenEnded(keyStart))
        at = this.openEnded(at, keys);
      else at = this.value(at, depth + 1, keys);
      at = this.space(at);
      const code = codeAt(source, at);
      if (code === CLOSE_OBJECT) return at + 1;
      if (code !== COMMA) this.expected(at, '"," or "}"');
      at = this.space(at + 1);
    }
  }

  private isOpenEnded(keyStart: number): boolean {
    const initial = String.fromCharCode(codeAt(this.source, keyStart + 1));
    return OPEN_ENDED.some((key) => key[0] === initial && key === this.keyAt(keyStart));
  }

  /** A value that does not count towards the size of its part. */
  private openEnded(start: number, keys: number): number {
    const { partStart, partValues } = this;
    [this.partStart, this.partValues] = [Infinity, -Infinity];
    const end = this.value(start, UTILITY_DEPTH + 1, keys);
    [this.partStart, this.partValues] = [partStart + end - start, partValues];
    return end;
  }

  private topList(key: string, start: number, keys: number): number {
    if (!this.longKeys.includes(key)) return this.list(start, 1, keys);
    const { partStart, partValues } = this;
    const list: ListOutline = { key, start, end: start, length: 0, batches: [] };
    list.end = this.list(start, 1, keys, list);
    this.lists.push(list);
    this.partStart = partStart + list.end - start;
    this.partValues = partValues;
    return list.end;
  }

  private item(list: ListOutline, start: number, keys: number): number {
    let batch = list.batches.at(-1);
    if (!batch || start - batch.start > BATCH) {
      batch = { start, end: start, plain: true };
      list.batches.push(batch);
      this.plain = true;
    }
    this.partStart = start;
    this.partValues = 0;
    batch.end = this.value(start, 2, keys);
    batch.plain = this.plain;
    this.checkPart(batch.end);
    list.length++;
    return batch.end;
  }

  private space(start: number): number {
    let at = endOfSpace(this.source, start);
    while (codeAt(this.source, at) > 0x7f && endOfMark(this.source, at) !== NONE) {
      this.plain = false;
      at = endOfSpace(this.source, endOfMark(this.source, at));
    }
    return at;
  }

  private keyAt(start: number): string {
    const end = endOfString(this.source, start);
    this.checkPart(end);
    return JSON.parse(textOf(this.source, start, end));
  }

  private checkPart(at: number): void {
    const size = Math.max(this.partValues, (at - this.partStart) / CHARACTERS_PER_VALUE);
    if (size <= MOST_VALUES || this.longKeys.length === 0) return;
    const limit = `${MOST_VALUES / 1e6} million values or ${(MOST_VALUES * CHARACTERS_PER_VALUE) / 1e6} MB`;
    const problem = `one consumer, bundle or other entry is past the limit of ${limit}. Check its brackets, or use fewer goods.`;
    throw new InputError("too-large", "", `${placeOf(this.source, at)}: ${problem}`);
  }

  private expected(at: number, what: string): never {
    const rest = excerpt(this.source, at);
    const hint = HINTS.find(([pattern]) => pattern.test(rest))?.[1] ?? "Is a comma missing?";
    this.fail(at, `expected ${what}, and found ${rest ? show(rest) : "nothing"}. ${hint}`);
  }

  private fail(at: number, problem: string): never {
    // In some code pages half of a letter looks like a backslash.
    const { source } = this;
    if (typeof source !== "string" && !isUtf8(source)) throw undecodable(source, "utf-8");
    throw new InputError("unreadable", "", `${placeOf(this.source, at)}: ${problem}`);
  }
}

/** Bits that equal keys have in common: one by the sum of their characters, or all if escaped. */
function fingerprint(source: Source, start: number, end: number): number {
  let total = 0;
  for (let at = start + 1; at < end; at++) {
    const code = codeAt(source, at);
    if (code === BACKSLASH) return -1;
    // With this offset, the keys that go together in a document all have different bits.
    total += code + 2;
  }
  return 1 << total;
}
