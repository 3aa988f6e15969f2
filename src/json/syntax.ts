import { InputError } from "../input/error.js";
import { show } from "../input/text.js";

/** A document nests seven deep. */
const DEEPEST = 32;

const SPACE = /[ \t\r\n\ufeff]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w./])/y;
const WORD = /true|false|null/y;

const HINTS: [RegExp, string][] = [
  [/^$/, "The text ends too soon."],
  [/^[\]}]/, "Remove any comma before it, and check that the brackets match."],
  [/^(\/[/*]|#)/, 'JSON has no comments: use "description".'],
  [/^-?[\d.]+\//, 'Put a fraction in quotes, as "1/3".'],
  [/^(-?[\d.]|\+)/, "Write numbers as 0.5 or 5e-1, with a comma between them."],
  [/^(NaN|-?Inf)/, "Numbers must be finite."],
  [/^[^"[{]/, 'Keys and text need straight double quotes, as in "name".'],
];

/** A number as it stands in the text. Its digits are for the schema to read, in its own way. */
export class Numeral {
  readonly digits: string;

  constructor(digits: string) {
    this.digits = digits;
  }
}

/**
 * Strict JSON. `JSON.parse` would round the digits that exact arithmetic needs, keep only the last
 * of two equal keys, and in some engines not say where a mistake is.
 */
export function parseJson(text: string): unknown {
  let at = 0;

  function fail(problem: string): never {
    const lines = text.slice(0, at).split(/\r\n?|\n/);
    const place = `Line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
    throw new InputError("unreadable", "", `${place}: ${problem}`);
  }

  function expected(what: string): never {
    const [rest] = text.slice(at, at + 20).split(/[\r\n]/);
    const hint = HINTS.find(([pattern]) => pattern.test(rest))?.[1] ?? "Is a comma missing?";
    fail(`expected ${what}, and found ${rest ? show(rest) : "nothing"}. ${hint}`);
  }

  function match(pattern: RegExp): string | undefined {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return undefined;
    const start = at;
    at = pattern.lastIndex;
    return text.slice(start, at);
  }

  function take(character: string): boolean {
    match(SPACE);
    if (text[at] !== character) return false;
    at++;
    return true;
  }

  function string(): string {
    const start = at - 1;
    while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
    at++;
    try {
      return JSON.parse(text.slice(start, at));
    } catch {
      at = start;
      fail("this text is not closed, or holds a bare line break, tab or backslash.");
    }
  }

  function items(close: string, item: () => void): void {
    if (take(close)) return;
    do item();
    while (take(","));
    if (!take(close)) expected(`"," or "${close}"`);
  }

  function value(depth: number): unknown {
    if (depth > DEEPEST) fail(`the brackets nest more than ${DEEPEST} deep.`);
    if (take('"')) return string();
    if (take("[")) {
      const list: unknown[] = [];
      items("]", () => list.push(value(depth + 1)));
      return list;
    }
    if (take("{")) {
      const entries = new Map<string, unknown>();
      items("}", () => {
        const key = take('"') ? string() : expected("a key");
        if (entries.has(key)) fail(`the key ${show(key)} is there twice. Keep one.`);
        entries.set(key, take(":") ? value(depth + 1) : expected('":"'));
      });
      return Object.fromEntries(entries);
    }
    const digits = match(NUMBER);
    return digits ? new Numeral(digits) : JSON.parse(match(WORD) ?? expected("a value"));
  }

  const document = value(0);
  match(SPACE);
  if (at < text.length) fail("there is more after the document's end. Keep one document.");
  return document;
}
