import * as v from "valibot";

/** The newest version of the format. */
export const VERSION = 1;

/** How a number, and a list of numbers, are read. */
interface Numbers<N> {
  number: v.GenericSchema<unknown, N>;
  vector: v.GenericSchema<unknown, N[]>;
}

/** An object with no other keys. Its message lists them, for suggesting the nearest. */
function fields<Entries extends v.ObjectEntries>(entries: Entries) {
  return v.strictObject(entries, Object.keys(entries).join(" "));
}

/** Other languages write a missing value as null. */
function optional<T>(schema: v.GenericSchema<unknown, T>) {
  return v.nullish(schema, () => undefined);
}

/** The families' parameters. */
export function familySchemas<N>({ number, vector }: Numbers<N>) {
  const family = <Name extends string, Entries extends v.ObjectEntries>(
    name: Name,
    rest: Entries,
  ) => fields({ family: v.literal(name), ...rest });
  return [
    family("ces", { weights: vector, rho: number }),
    family("cobbDouglas", { weights: vector }),
    family("additiveCes", { weights: vector, rho: number, shift: optional(number) }),
    family("sqrtShifted", { weights: vector, shift: number }),
    family("linear", { weights: vector }),
    family("leontief", { requirements: vector }),
    family("plc", { pieces: v.array(fields({ slopes: vector, intercept: optional(number) })) }),
    family("separablePlc", {
      segments: v.array(v.array(fields({ slope: number, length: optional(number) }))),
    }),
  ] as const;
}

/** The economy document. The factories check the ranges, so that those rules stand in one place. */
export function documentSchema<N, U>(
  { number, vector }: Numbers<N>,
  utility: v.GenericSchema<unknown, U>,
) {
  const text = optional(v.string());
  return fields({
    $schema: text,
    version: optional(number),
    description: text,
    goods: optional(v.array(v.string())),
    consumers: v.array(fields({ name: text, utility, endowment: vector })),
    allocation: optional(v.array(vector)),
  });
}

export type UtilityData<N> = v.InferOutput<ReturnType<typeof familySchemas<N>>[number]>;
export type DocumentData<N> = v.InferOutput<ReturnType<typeof documentSchema<N, UtilityData<N>>>>;
