import { InputError } from "./error.js";
import { show, suggest } from "./text.js";

/** What a number must be. The names read as they do in the message. */
type Range = "finite" | "non-negative" | "positive";

function refusal(value: unknown, path: string, expected: string, rightType: boolean): InputError {
  if (value === undefined) return new InputError("missing", path, `is missing. Give ${expected}.`);
  const code = rightType ? "out-of-range" : "wrong-type";
  return new InputError(code, path, `is ${show(value)}. Give ${expected}.`);
}

function within(value: unknown, range: Range): value is number {
  if (typeof value !== "number" || !Number.isFinite(value)) return false;
  return range === "finite" || value > 0 || (value === 0 && range === "non-negative");
}

export function readNumber(value: unknown, path: string, range: Range = "finite"): number {
  if (within(value, range)) return value;
  const expected = range === "finite" ? "a finite number" : `a finite, ${range} number`;
  throw refusal(value, path, expected, typeof value === "number");
}

/** A whole number from 1 up. */
export function readCount(value: unknown, path: string): number {
  if (Number.isSafeInteger(value) && (value as number) > 0) return value as number;
  throw refusal(value, path, "a positive integer", typeof value === "number");
}

/** A place in a list of `count` things. */
export function readIndex(value: unknown, path: string, count: number): number {
  if (Number.isInteger(value) && within(value, "non-negative") && value < count) return value;
  throw refusal(value, path, `an index from 0 to ${count - 1}`, typeof value === "number");
}

export function readFunction<T>(value: T, path: string): T {
  if (typeof value === "function") return value;
  throw refusal(value, path, "a function", false);
}

export function readFlag(value: unknown, path: string): boolean {
  if (typeof value === "boolean") return value;
  throw refusal(value, path, "true or false", false);
}

export function readText(value: unknown, path: string): string {
  if (typeof value === "string") return value;
  throw refusal(value, path, "a string", false);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** An array or typed array of the given length; without a length, any that is not empty. */
export function readList<T>(value: ArrayLike<T>, path: string, length?: number): ArrayLike<T> {
  if (!isList(value)) throw refusal(value, path, "a list", false);
  if (length === undefined ? value.length > 0 : value.length === length) return value;
  const has = value.length === 1 ? "has 1 entry" : `has ${value.length} entries`;
  throw new InputError("wrong-length", path, `${has}. Give ${length ?? "at least one"}.`);
}

/** A copy of a list of numbers, so that later changes to the caller's list do no harm. */
export function readVector(
  value: ArrayLike<number>,
  path: string,
  range: Range = "finite",
  length?: number,
): number[] {
  const list = readList(value, path, length);
  const copy = new Array<number>(list.length);
  for (let j = 0; j < list.length; j++) {
    // The path is spelled only on failure: this loop runs for every number of a large economy.
    copy[j] = within(list[j], range) ? list[j] : readNumber(list[j], `${path}[${j}]`, range);
  }
  return copy;
}

/** An object. With `known` keys any other is refused, so that a misspelt one is never ignored. */
export function readObject<T>(value: T, path: string, known?: readonly string[]): T {
  if (typeof value !== "object" || value === null || isList(value)) {
    throw refusal(value, path, known ? `an object { ${known.join(", ")} }` : "an object", false);
  }
  if (known) {
    for (const key in value) if (!known.includes(key)) throw unknownKey(path, key, known);
  }
  return value;
}

export function unknownKey(path: string, key: string, known: readonly string[]): InputError {
  const place = /^\w{1,60}$/.test(key) ? `${path}${path && "."}${key}` : `${path}[${show(key)}]`;
  return new InputError("unknown-key", place, `${show(key)} is not known. ${suggest(key, known)}`);
}

/** The refusal of `sigma` for a CES utility, in code and in files alike. */
export function ambiguousSigma(): InputError {
  const problem =
    "is ambiguous, as some packages use it for the elasticity of substitution and others for the " +
    "exponent. Give elasticity for the first, or rho for the second: rho = 1 − 1/elasticity.";
  return new InputError("unknown-key", "sigma", problem);
}
