import { InputError } from "../input/error.js";
import { printable, show, suggest } from "../input/text.js";
import { fault, type Source } from "./source.js";
import { FUNCTIONS } from "./tokens.js";
import type { Span } from "./tree.js";

/** What the names in a formula stand for. */
export interface Names<C> {
  /** The goods' names, or their number: then they are x1, x2, …, and x, y, z for up to three. */
  goods: readonly string[] | number;
  parameters: ReadonlyMap<string, C>;
}

const LETTERS = ["x", "y", "z"];
/** A message lists no more names than this. */
const MOST_LISTED = 20;

/** The name by which a message calls a good. */
export function goodName(goods: Names<unknown>["goods"], index: number): string {
  if (typeof goods !== "number") return printable(goods[index]);
  return goods <= LETTERS.length ? LETTERS[index] : `x${index + 1}`;
}

/** The names of one formula. `lookUp` finds what one stands for, and throws if it is unknown. */
export function dictionaryOf<C>(source: Source, { goods, parameters }: Names<C>) {
  const count = typeof goods === "number" ? goods : goods.length;
  const values = new Map<string, C>();
  for (const [name, value] of parameters) {
    const problem = `has ${show(name)} twice, in two Unicode forms. Keep one.`;
    if (values.has(name.normalize())) throw new InputError("out-of-range", "parameters", problem);
    values.set(name.normalize(), value);
  }
  const indices = new Map<string, number>();
  if (typeof goods !== "number")
    for (const [j, name] of goods.entries()) indices.set(name.normalize(), j);
  else if (count <= LETTERS.length) for (let j = 0; j < count; j++) indices.set(LETTERS[j], j);

  const indexOf = (name: string) => {
    // x_1 and x₁ are x1 too, unless a parameter is called so.
    const plain = values.has(name)
      ? name
      : name.replace(/^x_/, "x").replace(/[₀-₉]/g, (digit) => digit.normalize("NFKC"));
    const numbered =
      typeof goods === "number" && /^x[1-9]\d*$/.test(plain) && Number(plain.slice(1));
    return numbered && numbered <= count ? numbered - 1 : indices.get(name);
  };
  const isKnown = (name: string) => values.has(name) || indexOf(name) !== undefined;

  const remedyFor = (name: string) => {
    if (FUNCTIONS.includes(name)) return `Put its argument in brackets, as in ${name}(x).`;
    const call = FUNCTIONS.find(
      (start) => name.startsWith(start) && isKnown(name.slice(start.length)),
    );
    if (call) return `Did you mean ${call}(${printable(name.slice(call.length))})?`;
    if (name === "e") return "Write exp(1) for the number e, or give it a value in parameters.";
    const listed = Array.from({ length: Math.min(count, MOST_LISTED) }, (_, j) =>
      goodName(goods, j),
    );
    const known = [...listed, ...[...values.keys()].slice(0, MOST_LISTED).map(printable)];
    const more = count > MOST_LISTED ? " There are more goods than these." : "";
    return `${suggest(name, known)}${more} Or give it a value in parameters.`;
  };

  const lookUp = (name: string, span: Span): { index: number } | { value: C } => {
    const [index, value] = [indexOf(name), values.get(name)];
    if (index !== undefined && value !== undefined) {
      const problem = `${show(name)} is both a good and a parameter. Rename the parameter.`;
      throw new InputError("out-of-range", source.path, problem);
    }
    if (index !== undefined) return { index };
    if (value !== undefined) return { value };
    const is = FUNCTIONS.includes(name) ? "is a function" : "is neither a good nor a parameter";
    const problem = `${is}. ${remedyFor(name)}`;
    throw fault(source, span, "unknown-key", problem);
  };
  return { isKnown, lookUp };
}
