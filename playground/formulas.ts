/** The numerals and names of a formula. A numeral is matched so that the e of 1e3 is no name. */
const WORDS = /[\d.]+(?:e[+-]?\d+)?|`([^`]*)`|([\p{L}_][\p{L}\p{M}\p{Nd}_₀-₉]*)/giu;
const PLAIN_NAME = /^[\p{L}_][\p{L}\p{M}\p{Nd}_]*$/u;
/** The names that get a slider. Any other, such as "xy", is left for the library to explain. */
const PARAMETER =
  /^(\p{L}|alpha|beta|gamma|delta|theta|lambda|mu|rho|sigma)(_?[\d₀-₉]+|_\p{L}+)?$/u;
/** So are these, which a course uses for goods or for the base of exp, and never for a parameter. */
const RESERVED = /^(e|[xyXY]_?[\d₀-₉]*)$/;
const FIRST_VALUE = 0.5;

export function namesIn(formula: string): string[] {
  return [...formula.matchAll(WORDS)].flatMap(([, quoted, plain]) => quoted ?? plain ?? []);
}

/** The parameters that a formula uses, with the values that they have had so far. */
export function parametersOf(formula: string, goods: string[], known: Record<string, number>) {
  const isGood = (name: string) => goods.some((good) => good.toLowerCase() === name.toLowerCase());
  const names = namesIn(formula).filter(
    (name) => PARAMETER.test(name) && !RESERVED.test(name) && !isGood(name),
  );
  return Object.fromEntries(names.map((name) => [name, known[name] ?? FIRST_VALUE]));
}

/** A formula after a good has been given a new name. */
export function renamed(formula: string, from: string, to: string): string {
  const written = PLAIN_NAME.test(to) ? to : `\`${to}\``;
  return formula.replace(WORDS, (word, quoted, plain) =>
    (quoted ?? plain) === from ? written : word,
  );
}

/** A formula cut into what comes before, at and after the column that a message names. */
export function splitAtFault(formula: string, message: string): string[] | undefined {
  const [, part = "", column] = /(?:"([^"]*)" )?at column (\d+)/.exec(message) ?? [];
  if (!column) return undefined;
  const start = [...formula].slice(0, Number(column) - 1).join("").length;
  const end = start + (part && formula.startsWith(part, start) ? part.length : 1);
  return [formula.slice(0, start), formula.slice(start, end) || " ", formula.slice(end)];
}
