import { printable } from "../../input/text.js";

/** These faces share their widths, so text can be laid out without a browser to measure it. */
export const FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif";
/** The distance between lines, in ems. */
export const LEADING = 1.2;

/** Widths in ems, rounded up. The first pattern that matches a character gives its width. */
const WIDTHS: [RegExp, number][] = [
  [/\p{M}/u, 0],
  [/[ijl'’]/, 0.23],
  [/[ !,./:;Ift[\\\]|]/, 0.28],
  [/[-()"`r{}]/, 0.36],
  [/[cksvxyzJ]/, 0.5],
  [/[\dabdeghnopquL_εκ]/, 0.56],
  [/[+<=>−FTZ]/, 0.62],
  [/[ABEKPSVXY]/, 0.67],
  [/[Mm%]/, 0.89],
  [/[W@…←→↑↓ÆŒæœЖШЩЮФМЫжшщюф]/, 1.02],
  [/[\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}!-~]/u, 0.78],
  [/\p{Extended_Pictographic}/u, 1.4],
];
const OTHER_WIDTH = 1.05;
/** Bold letters are at most about this much wider. */
export const BOLD = 1.12;

/** The width of a line of text, in the units of its font size. */
export function widthOf(text: string, fontSize: number): number {
  let ems = 0;
  for (const character of printable(text).normalize("NFD"))
    ems += WIDTHS.find(([pattern]) => pattern.test(character))?.[1] ?? OTHER_WIDTH;
  return ems * fontSize;
}

/** As much of a text as fits a width, with an ellipsis if that is not all of it. */
export function shortened(text: string, fontSize: number, room: number): string {
  let kept = "";
  let used = 0;
  for (const character of text) {
    used += widthOf(character, fontSize);
    if (used > room) return `${kept.trimEnd()}…`;
    if (used + widthOf("…", fontSize) <= room) kept += character;
  }
  return text;
}

/** A text broken at its spaces into lines that fit a width. */
export function wrapped(text: string, fontSize: number, room: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && widthOf(longer, fontSize) <= room) lines[lines.length - 1] = longer;
    else lines.push(shortened(word, fontSize, room));
  }
  return lines;
}

/** A number to some significant digits, with a true minus sign. */
export function numeral(value: number, digits = 3): string {
  const tidy = Number(value.toPrecision(digits));
  const isPlain = tidy === 0 || (Math.abs(tidy) >= 1e-4 && Math.abs(tidy) < 1e6);
  return (isPlain ? String(tidy) : tidy.toExponential()).replace("+", "").replaceAll("-", "−");
}

/** "a", "a and b", or "a, b and c". */
export function listed(items: string[]): string {
  return [items.slice(0, -1).join(", "), ...items.slice(-1)].filter(Boolean).join(" and ");
}

/** A whole number with commas between its thousands, whatever the machine's locale. */
export function counted(count: number): string {
  return count.toLocaleString("en-US");
}
