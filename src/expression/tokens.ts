import { printable } from "../input/text.js";
import { fault, type Source } from "./source.js";
import type { Span } from "./tree.js";

export interface Token extends Span {
  /** An "euler" is the e of e^x, where that is nobody's name. */
  kind: "numeral" | "name" | "quoted" | "function" | "euler" | "sign" | "end";
  /** A name has lost its quotes, and a sign or a function has its plainest spelling. */
  text: string;
}

/** Whether a name is that of a good or a parameter. */
export type IsKnown = (name: string) => boolean;

export const FUNCTIONS = ["log", "ln", "log10", "exp", "sqrt", "pow", "abs", "min", "max"];

const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{Nd}_₀-₉]*`;
const NUMERAL = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`;
const SIGN = String.raw`\*\*|[-+*/^(),−–×·⋅[\]{}√]`;
const TOKEN = new RegExp(`(${NUMERAL})|(${NAME})|\`([^\`]+)\`|(${SIGN})|\\s+`, "uy");
const DOTTED = /[\p{L}\p{M}\p{Nd}_]+(?:\.[\p{L}\p{M}\p{Nd}_]+)+/uy;

/** Other spellings of the signs, as they come from a paper or from another language. */
const SPELLINGS = new Map([
  ["**", "^"],
  ["−", "-"],
  ["–", "-"],
  ["×", "*"],
  ["·", "*"],
  ["⋅", "*"],
  ["[", "("],
  ["]", ")"],
  ["{", "("],
  ["}", ")"],
]);

const REMEDIES: [RegExp, string][] = [
  [/`/, "Put a name between two backquotes, as in `olive oil`."],
  [/["']/, "Put a name with spaces or signs between backquotes, as in `olive oil`."],
  [/=/, "Give only the right-hand side, such as x*y."],
  [/[²³¹⁰-⁻]/, "Write a power with ^, as in x^2."],
  [/\./, "Write log(x) for Math.log(x). A name with a point must be a good's or a parameter's."],
  [/\|/, "Write abs(x - y) for |x - y|."],
];
const VOCABULARY = "Use numbers, goods, parameters, + - * / ^, and log, exp, sqrt, abs or min.";

/** Longer words are not searched for known names run together. */
const LONGEST_RUN = 40;

/** Cuts a formula into its words. The last is always of the kind "end". */
export function tokenize(source: Source, isKnown: IsKnown): Token[] {
  const words = wordsOf(source, isKnown);
  return words.flatMap((word, at): Token[] => {
    if (word.kind !== "name") return [word];
    const { text } = word;
    const next = words[at + 1];
    const sees = (sign: string) => next.kind === "sign" && next.text === sign;
    const isApplied = sees("(") || !["sign", "end"].includes(next.kind);
    // A good may be called log, and log(log) is then its logarithm.
    if (isKnown(text) && !(sees("(") && FUNCTIONS.includes(text))) return [word];
    if (isApplied && FUNCTIONS.includes(text.toLowerCase()))
      return [{ ...word, kind: "function", text: text.toLowerCase() }];
    if (text === "e" && sees("^")) return [{ ...word, kind: "euler" }];
    return runTogether(source, word, isKnown) ?? [word];
  });
}

function wordsOf(source: Source, isKnown: IsKnown): Token[] {
  const { text } = source;
  const words: Token[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    TOKEN.lastIndex = DOTTED.lastIndex = start;
    const found = TOKEN.exec(text);
    if (!found) {
      const [character] = text.slice(start, start + 2);
      const remedy = REMEDIES.find(([pattern]) => pattern.test(character))?.[1] ?? VOCABULARY;
      const span = { start, end: start + character.length };
      throw fault(source, span, "unreadable", `has no meaning in a formula. ${remedy}`);
    }
    const [whole, numeral, plain, quoted, sign] = found;
    const dotted = plain && DOTTED.exec(text)?.[0];
    const name = dotted && isKnown(dotted.normalize()) ? dotted : plain;
    end = start + (name ?? whole).length;
    if (numeral) words.push({ kind: "numeral", text: numeral, start, end });
    else if (name) words.push({ kind: "name", text: name.normalize(), start, end });
    else if (quoted) words.push({ kind: "quoted", text: quoted.normalize(), start, end });
    else if (sign === "√") words.push({ kind: "function", text: "sqrt", start, end });
    else if (sign) words.push({ kind: "sign", text: SPELLINGS.get(sign) ?? sign, start, end });
  }
  words.push({ kind: "end", text: "", start: text.length, end: text.length });
  return words;
}

/** The known names that make up a word such as xy. It throws if there are two ways to cut it. */
function runTogether(source: Source, word: Token, isKnown: IsKnown): Token[] | undefined {
  const written = source.text.slice(word.start, word.end);
  if (written.length > LONGEST_RUN) return undefined;
  // For each length, up to two ways to cut that much of the word.
  const cuts: Token[][][] = [[[]]];
  for (let to = 1; to <= written.length; to++) {
    const ways = cuts.flatMap((before, from) => {
      const text = written.slice(from, to).normalize();
      const last: Token = { kind: "name", text, start: word.start + from, end: word.start + to };
      return before.length > 0 && isKnown(text) ? before.map((names) => [...names, last]) : [];
    });
    cuts.push(ways.slice(0, 2));
  }
  const ways = cuts[written.length];
  if (ways.length < 2) return ways[0];
  const [one, other] = ways.map((names) => names.map(({ text }) => text).join("*"));
  throw twoReadings(source, word, one, other);
}

/** The error for a part of a formula that could mean either of two things. */
export function twoReadings(source: Source, span: Span, one: string, other: string) {
  const problem = `may mean ${printable(one)} or ${printable(other)}. Write the one that you mean.`;
  return fault(source, span, "unreadable", problem);
}
