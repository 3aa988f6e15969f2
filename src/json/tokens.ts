// Where each of JSON's tokens ends. These loops see every character of a file, so they compare codes.
import { codeAt, type Source } from "./decode.js";

export const QUOTE = 0x22;
export const BACKSLASH = 0x5c;
const [PLUS, MINUS, POINT, SLASH, ZERO] = [0x2b, 0x2d, 0x2e, 0x2f, 0x30];
const [SMALL_E, SMALL_U, UNDERSCORE] = [0x65, 0x75, 0x5f];
/** The bit that makes an ASCII letter small. */
const SMALL = 0x20;

/** No token starts here. */
export const NONE = -1;

export function endOfSpace(source: Source, start: number): number {
  for (let at = start; ; at++) {
    const code = codeAt(source, at);
    if (code > 0x20 || !(code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09))
      return at;
  }
}

/** A byte-order mark, which files that were joined together can have anywhere. */
export function endOfMark(source: Source, start: number): number {
  if (typeof source === "string") return codeAt(source, start) === 0xfeff ? start + 1 : NONE;
  return endOfWord(source, start, "\xef\xbb\xbf");
}

export function endOfWord(source: Source, start: number, word: string): number {
  for (let k = 0; k < word.length; k++) {
    if (codeAt(source, start + k) !== word.charCodeAt(k)) return NONE;
  }
  return start + word.length;
}

/** `start` is the opening quote. */
export function endOfString(source: Source, start: number): number {
  for (let at = start + 1; ; at++) {
    const code = codeAt(source, at);
    if (code === QUOTE) return at + 1;
    if (code < 0x20) return NONE;
    if (code !== BACKSLASH) continue;
    const escaped = codeAt(source, ++at);
    if (escaped !== SMALL_U) {
      if (!'"\\/bfnrt'.includes(String.fromCharCode(escaped))) return NONE;
      continue;
    }
    for (let k = 0; k < 4; k++) {
      if (!/[\da-f]/i.test(String.fromCharCode(codeAt(source, ++at)))) return NONE;
    }
  }
}

/** A number up to its exponent. */
export function endOfMantissa(source: Source, start: number): number {
  const first = codeAt(source, start) === MINUS ? start + 1 : start;
  const at = codeAt(source, first) === ZERO ? first + 1 : endOfDigits(source, first);
  return at !== NONE && codeAt(source, at) === POINT ? endOfDigits(source, at + 1) : at;
}

/** The rest of a number. What runs on, as 1/3 and 1.2.3 do, is refused whole, for a better hint. */
export function endOfExponent(source: Source, start: number): number {
  let at = start;
  if ((codeAt(source, at) | SMALL) === SMALL_E) {
    const sign = codeAt(source, at + 1);
    at = endOfDigits(source, sign === PLUS || sign === MINUS ? at + 2 : at + 1);
    if (at === NONE) return NONE;
  }
  const next = codeAt(source, at);
  const isLetter = (next | SMALL) >= 0x61 && (next | SMALL) <= 0x7a;
  const runsOn = isDigit(next) || isLetter || next === POINT || next === SLASH;
  return runsOn || next === UNDERSCORE ? NONE : at;
}

function endOfDigits(source: Source, start: number): number {
  let at = start;
  while (isDigit(codeAt(source, at))) at++;
  return at > start ? at : NONE;
}

function isDigit(code: number): boolean {
  return code >= ZERO && code <= ZERO + 9;
}
