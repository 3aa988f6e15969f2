import * as v from "valibot";

/** The newest version of the format. */
export const VERSION = 1;

/**
 * What a number must be. The JSON Schema states these. The reader leaves them to the factories and
 * to `readMarket`, which check an economy that is built in code too.
 */
export type Range = "any" | "non-negative" | "at most 1" | "between 0 and 1" | "version";

type Schema<T> = v.GenericSchema<unknown, T>;

/** How the leaves of a document are read, for numbers of the kind N and a formula's of the kind P. */
export interface Leaves<N, P = N> {
  number(range: Range): Schema<N>;
  /** A list of non-negative numbers, one for each good. */
  vector: Schema<N[]>;
  /** A formula's parameters. */
  namedNumbers: Schema<Record<string, P>>;
  elasticity: Schema<N>;
  family<Name extends string>(name: Name): Schema<Name>;
}

/** An object with no other keys. Its message lists them, for suggesting the nearest. */
function fields<Entries extends v.ObjectEntries>(entries: Entries) {
  return v.strictObject(entries, Object.keys(entries).join(" "));
}

/** Other languages write a missing value as null. */
function optional<T>(schema: Schema<T>) {
  return v.nullish(schema, () => undefined);
}

/** Each family's parameters. `ces` takes exactly one of `rho` and `elasticity`. */
export function familySchemas<N, P>(leaves: Leaves<N, P>) {
  const { number, vector } = leaves;
  const amount = number("non-negative");
  const family = <Name extends string, Entries extends v.ObjectEntries>(
    name: Name,
    rest: Entries,
  ) => ({ [name]: fields({ family: leaves.family(name), ...rest }) }) as Family<Name, Entries>;
  const piece = fields({ slopes: vector, intercept: optional(number("any")) });
  const segment = fields({ slope: amount, length: optional(amount) });
  return {
    ...family("ces", {
      weights: vector,
      rho: optional(number("at most 1")),
      elasticity: optional(leaves.elasticity),
    }),
    ...family("cobbDouglas", { weights: vector }),
    ...family("additiveCes", {
      weights: vector,
      rho: number("between 0 and 1"),
      shift: optional(amount),
    }),
    ...family("sqrtShifted", { weights: vector, shift: amount }),
    ...family("linear", { weights: vector }),
    ...family("leontief", { requirements: vector }),
    ...family("plc", { pieces: v.array(piece) }),
    ...family("separablePlc", { segments: v.array(v.array(segment)) }),
    ...family("formula", { formula: v.string(), parameters: optional(leaves.namedNumbers) }),
  };
}

type Family<Name extends string, Entries extends v.ObjectEntries> = Record<
  Name,
  v.StrictObjectSchema<{ family: Schema<Name> } & Entries, string>
>;

/** A consumer of an exchange economy, and one of a Fisher market. */
export function consumerSchemas<N, U>({ number, vector }: Leaves<N, unknown>, utility: Schema<U>) {
  const name = optional(v.string());
  return {
    trader: fields({ name, utility, endowment: vector }),
    buyer: fields({ name, utility, budget: number("non-negative") }),
  };
}

/** The document around its two long lists. One with a `supply` is a Fisher market. */
export function documentSchema<N, C, A>(
  { number, vector }: Leaves<N, unknown>,
  consumers: Schema<C>,
  allocation: Schema<A>,
) {
  const text = optional(v.string());
  return fields({
    $schema: text,
    version: optional(number("version")),
    description: text,
    goods: optional(v.array(v.string())),
    supply: optional(vector),
    consumers,
    allocation: optional(allocation),
  });
}

type Families<N, P> = ReturnType<typeof familySchemas<N, P>>;
export type FamilyName = keyof Families<unknown, unknown>;
export type UtilityData<N, P = N> = v.InferOutput<Families<N, P>[FamilyName]>;

export interface TraderData<N, P = N> {
  name?: string | undefined;
  utility: UtilityData<N, P>;
  endowment: N[];
}

export interface BuyerData<N, P = N> {
  name?: string | undefined;
  utility: UtilityData<N, P>;
  budget: N;
}

interface CommonData<N> {
  description?: string | undefined;
  goods?: string[] | undefined;
  allocation?: N[][] | undefined;
}

export interface ExchangeDocument<N> extends CommonData<N> {
  supply?: undefined;
  consumers: TraderData<N>[];
}

export interface FisherDocument<N> extends CommonData<N> {
  supply: N[];
  consumers: BuyerData<N>[];
}

export type DocumentData<N> = ExchangeDocument<N> | FisherDocument<N>;

/** "Cobb-Douglas" and "cobb_douglas" are `cobbDouglas`: only the letters count. */
export function familyNamed<Name extends string>(text: string, names: readonly Name[]) {
  const letters = (name: string) => name.toLowerCase().replace(/[\s_\p{Pd}]/gu, "");
  if (names.includes(text as Name)) return text as Name;
  const wanted = letters(text);
  return names.find((name) => name.toLowerCase() === wanted);
}

/** JSON has no infinity, so the elasticity of perfect substitutes is written as text. */
export const INFINITY = /^\s*\+?([Ii][Nn][Ff]([Ii][Nn][Ii][Tt][Yy])?|∞)\s*$/;
