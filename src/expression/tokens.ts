import { fault, type Source } from "./source.js";
import type { Span } from "./tree.js";

export interface Token extends Span {
  kind: "numeral" | "name" | "quoted" | "sign" | "end";
  /** A name has lost its quotes, and a sign has its plainest spelling. */
  text: string;
}

const TOKEN =
  /((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|([\p{L}_][\p{L}\p{M}\p{Nd}_₀-₉]*)|`([^`]+)`|(\*\*|[-+*/^(),−×·⋅])|\s+/uy;

/** Other spellings of the signs, as they come from a paper or from another language. */
const SPELLINGS = new Map([
  ["**", "^"],
  ["−", "-"],
  ["×", "*"],
  ["·", "*"],
  ["⋅", "*"],
]);

const REMEDIES: [RegExp, string][] = [
  [/`/, "Put a name between two backquotes, as in `olive oil`."],
  [/["']/, "Put a name with spaces or signs between backquotes, as in `olive oil`."],
  [/[[\]{}]/, "Use round brackets."],
  [/=/, "Give only the right-hand side, such as x*y."],
  [/[²³¹⁰-⁻]/, "Write a power with ^, as in x^2."],
  [/\./, "Write log(x) for Math.log(x), and put a name with a point between backquotes."],
  [/√/, "Write sqrt(x)."],
];
const VOCABULARY = "Use numbers, goods, parameters, + - * / ^, and log, exp, sqrt or min.";

/** Cuts a formula into its words. The last is always of the kind "end". */
export function tokenize(source: Source): Token[] {
  const { text } = source;
  const tokens: Token[] = [];
  for (let start = 0; start < text.length; start = TOKEN.lastIndex) {
    TOKEN.lastIndex = start;
    const found = TOKEN.exec(text);
    if (!found) {
      const [character] = text.slice(start, start + 2);
      const remedy = REMEDIES.find(([pattern]) => pattern.test(character))?.[1] ?? VOCABULARY;
      const span = { start, end: start + character.length };
      throw fault(source, span, "unreadable", `has no meaning in a formula. ${remedy}`);
    }
    const [, numeral, name, quoted, sign] = found;
    const end = TOKEN.lastIndex;
    if (numeral) tokens.push({ kind: "numeral", text: numeral, start, end });
    else if (name) tokens.push({ kind: "name", text: name.normalize(), start, end });
    else if (quoted) tokens.push({ kind: "quoted", text: quoted.normalize(), start, end });
    else if (sign) tokens.push({ kind: "sign", text: SPELLINGS.get(sign) ?? sign, start, end });
  }
  tokens.push({ kind: "end", text: "", start: text.length, end: text.length });
  return tokens;
}
