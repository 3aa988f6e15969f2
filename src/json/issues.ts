// The bridge between valibot's issues and `InputError`.
import * as v from "valibot";
import { InputError } from "../input/error.js";
import { ambiguousSigma, unknownKey } from "../input/read.js";
import { show } from "../input/text.js";
import { Numeral } from "./syntax.js";

/** Keys that are no misspelling, by their owner, with what to say of them. */
const MISPLACED = new Map([
  ["epsilon", "is not part of a document. Give it as an option, or with --epsilon."],
  [
    "claim",
    'makes this a certificate, not an economy. Check it with verify. Its economy is under "document".',
  ],
  [
    "consumers.budget",
    'belongs to a Fisher market, which has a "supply" and no endowments. Give the document a ' +
      '"supply", or give each consumer an "endowment" and no "budget".',
  ],
  [
    "consumers.endowment",
    'has no place in a Fisher market, which a document with a "supply" is. Give each consumer a ' +
      '"budget" and no "endowment", or remove "supply".',
  ],
]);

/** The output of a schema. `owner` names what is being read, for the sake of `MISPLACED`. */
export function parse<T>(schema: v.GenericSchema<unknown, T>, value: unknown, owner = ""): T {
  const result = v.safeParse(schema, value, FIRST_ISSUE);
  if (result.success) return result.output;
  throw toInputError(result.issues[0], owner);
}

const FIRST_ISSUE = { abortEarly: true };

/** A step of the schema that reports a thrown `InputError` as an issue, to learn its place. */
export function attempt<T>(read: (value: unknown) => T): v.GenericSchema<unknown, T> {
  return v.pipe(
    v.unknown(),
    v.rawTransform<unknown, T>(({ dataset, addIssue, NEVER }) => {
      try {
        return read(dataset.value);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        addIssue({ input: error });
        return NEVER;
      }
    }),
  );
}

/** An `InputError` with `prefix` before its path. Any other error is returned as it is. */
export function moved(error: unknown, prefix: string): unknown {
  if (!(error instanceof InputError)) return error;
  const { code, path, problem } = error;
  const joint = path && prefix && path[0] !== "[" ? "." : "";
  return new InputError(code, prefix + joint + path, problem);
}

export function wrongType(value: unknown, path: string, wanted: string): InputError {
  const found = value instanceof Numeral ? value.digits.slice(0, 30) : show(value);
  return new InputError("wrong-type", path, `is ${found}. Give ${wanted}.`);
}

function toInputError(issue: v.BaseIssue<unknown>, owner: string): unknown {
  const steps = issue.path ?? [];
  const pathOf = (count: number) =>
    steps
      .slice(0, count)
      .map(({ key }, k) => (typeof key === "number" ? `[${key}]` : `${k > 0 ? "." : ""}${key}`))
      .join("");
  const path = pathOf(steps.length);
  if (issue.input instanceof InputError) return moved(issue.input, path);

  const last = steps[steps.length - 1];
  if (issue.type !== "strict_object" || last?.origin !== "key") {
    const wanted = { array: "a list", string: "text in quotes" }[issue.type] ?? "an object";
    return wrongType(issue.input, path, wanted);
  }
  const known = issue.message.split(" ");
  const parent = pathOf(steps.length - 1);
  if (Array.isArray(last.input) || last.input instanceof Numeral) {
    return wrongType(last.input, parent, `an object { ${known.join(", ")} }`);
  }
  // A key is most often missing because it is misspelt.
  const unknowns = Object.keys(last.input as object).filter((key) => !known.includes(key));
  const unknown = unknowns.find((key) => MISPLACED.has(key)) ?? unknowns[0];
  const strange = unknown ?? (issue.expected === "never" ? String(last.key) : undefined);
  if (strange === undefined) return new InputError("missing", path, "is missing. Add it.");
  if (strange === "sigma" && known.includes("rho")) return ambiguousSigma();
  const problem = parent ? undefined : MISPLACED.get(owner ? `${owner}.${strange}` : strange);
  if (problem) return new InputError("unknown-key", strange, problem);
  return unknownKey(parent, strange, known);
}
