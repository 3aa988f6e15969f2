const LONGEST_QUOTE = 60;
const LONGEST_LIST = 12;
const LONGEST_CHOICE = 30;

/** Spells out the characters that could drive a terminal, break a line or reverse its text. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Any value, short and safe enough to stand in a message. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    const cut = value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value;
    return `"${printable(cut)}"`;
  }
  if (typeof value === "bigint") return `the BigInt ${show(String(value))}`;
  if (typeof value === "function") return "a function";
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "a list";
  return typeof value === "object" && value !== null ? "an object" : printable(String(value));
}

/** A point as `(1, 2.5)`, with its tail left out when it is long. */
export function showPoint(point: ArrayLike<number>): string {
  const shown = Array.from(point).slice(0, LONGEST_LIST);
  const entries = shown.map((entry) => Number(entry.toPrecision(10)));
  return `(${entries.join(", ")}${point.length > LONGEST_LIST ? ", …" : ""})`;
}

/** The remedy for a word that is not one of `known`: the nearest if one is near, and the list. */
export function suggest(word: string, known: readonly string[]): string {
  const typed = word.slice(0, LONGEST_QUOTE).toLowerCase();
  const distances = known.map((candidate) =>
    editDistance(typed, candidate.slice(0, LONGEST_QUOTE).toLowerCase()),
  );
  const least = Math.min(...distances);
  const guess =
    least <= Math.max(2, typed.length / 3)
      ? `Did you mean ${show(known[distances.indexOf(least)])}? `
      : "";
  const listed = known.slice(0, LONGEST_CHOICE).map(printable).join(", ");
  return `${guess}Use one of: ${listed}${known.length > LONGEST_CHOICE ? ", …" : "."}`;
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, j) => j);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (from[i] === to[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[to.length];
}
