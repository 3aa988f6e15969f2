import * as v from "valibot";
import { InputError } from "../input/error.js";
import { isList, readObject, unknownKey } from "../input/read.js";
import { checkSize } from "../input/size.js";
import { show, suggest } from "../input/text.js";
import { checkLength, decode } from "./decode.js";
import { type DocumentData, documentSchema, familySchemas, VERSION } from "./schema.js";
import { Numeral, parseJson } from "./syntax.js";

/** Reads one number, or throws an `InputError`, whose path is filled in afterwards. */
type NumberReader<N> = (value: unknown) => N;

/** Bytes, text or parsed data as a document of the right shape, with its numbers read. */
export function readDocument<N>(input: unknown, readNumber: NumberReader<N>): DocumentData<N> {
  const data = readObject(parsed(input), "document") as { version?: unknown; consumers?: unknown };
  const version = plain(data.version) ?? VERSION;
  if (Number(version) !== VERSION) {
    const problem = `is ${show(version)}, and this release reads version ${VERSION}.`;
    throw new InputError("unsupported", "version", `${problem} Correct it, or upgrade edgeworth.`);
  }
  if (Array.isArray(data.consumers) && isList(data.consumers[0]?.endowment)) {
    checkSize(data.consumers.length, data.consumers[0].endowment.length);
  }

  const number = attempt((value) => readNumber(plain(value)));
  const plainList = v.transform((list: unknown) => (isList(list) ? Array.from(list) : list));
  const vector = v.pipe(v.unknown(), plainList, v.array(number) as v.GenericSchema<unknown, N[]>);
  const families = familySchemas({ number, vector });
  const names = families.map(({ entries }) => entries.family.literal);
  const utility = v.pipe(
    attempt((value) => withKnownFamily(value, names)),
    v.variant("family", families) as v.GenericSchema<unknown, unknown>,
  );
  const result = v.safeParse(documentSchema({ number, vector }, utility), data, {
    abortEarly: true,
  });
  if (result.success) return result.output as DocumentData<N>;
  throw toInputError(result.issues[0]);
}

/** Puts `prefix` before the path of an `InputError` that `call` throws. */
export function under<T>(prefix: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw error instanceof InputError ? moved(error, prefix) : error;
  }
}

function moved({ code, path, problem }: InputError, prefix: string): InputError {
  return new InputError(
    code,
    prefix + (path && prefix && path[0] !== "[" ? "." : "") + path,
    problem,
  );
}

function parsed(input: unknown): unknown {
  if (typeof input === "string") checkLength(input.length);
  const bytes = ArrayBuffer.isView(input)
    ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength)
    : input instanceof ArrayBuffer && new Uint8Array(input);
  const text = bytes ? decode(bytes) : input;
  if (typeof text !== "string") return input;
  if (/^\s*[{[/#]/.test(text) && !/^\/\w/.test(text)) return parseJson(text);
  const problem = text.trim()
    ? `starts with ${show(
        text
          .trimStart()
          .slice(0, 20)
          .split(/[\r\n]/)[0],
      )}`
    : "is empty";
  const remedy = 'Give JSON text, such as { "consumers": […] }, not a table or a file\'s name.';
  throw new InputError("unreadable", "", `The document ${problem}. ${remedy}`);
}

function plain(value: unknown): unknown {
  return value instanceof Numeral ? value.digits : value;
}

/** A step of the schema that reports a thrown `InputError` as an issue, to learn its place. */
function attempt<T>(read: (value: unknown) => T) {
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

/** "Cobb-Douglas" and "cobb_douglas" are `cobbDouglas`: only the letters count. */
function withKnownFamily(utility: unknown, names: string[]): unknown {
  if (typeof utility === "string") {
    const remedy = 'Give an object, such as { "family": "linear", "weights": [1, 2] }.';
    throw new InputError("wrong-type", "", `is ${show(utility)}. ${remedy}`);
  }
  const { family, value } = readObject(utility as { family?: unknown; value?: unknown }, "");
  if (typeof value === "function") {
    const remedy = 'Give its plain data instead, such as { family: "linear", weights: [1, 2] }.';
    throw new InputError("wrong-type", "", `is a utility made by a factory. ${remedy}`);
  }
  const letters = (name: string) => name.toLowerCase().replace(/[\s_\p{Pd}]/gu, "");
  const text = typeof family === "string" ? family : "";
  const known = names.includes(text) ? text : names.find((name) => letters(name) === letters(text));
  if (known) return { ...(utility as object), family: known };
  const code = family === undefined ? "missing" : "unknown-family";
  const problem = family === undefined ? "is missing" : `${show(plain(family))} is not known`;
  throw new InputError(code, "family", `${problem}. ${suggest(text, names)}`);
}

function toInputError(issue: v.BaseIssue<unknown>): InputError {
  const steps = issue.path ?? [];
  const pathOf = (count: number) =>
    steps
      .slice(0, count)
      .map(({ key }, k) => (typeof key === "number" ? `[${key}]` : `${k > 0 ? "." : ""}${key}`))
      .join("");
  const path = pathOf(steps.length);
  if (issue.input instanceof InputError) return moved(issue.input, path);

  const last = steps[steps.length - 1];
  if (issue.type === "strict_object" && last?.origin === "key") {
    const known = issue.message.split(" ");
    const parent = pathOf(steps.length - 1);
    if (Array.isArray(last.input) || last.input instanceof Numeral) {
      const problem = `is ${show(plain(last.input))}. Give an object { ${known.join(", ")} }.`;
      return new InputError("wrong-type", parent, problem);
    }
    // A key is most often missing because it is misspelt.
    const strange = Object.keys(last.input as object).find((key) => !known.includes(key));
    if (strange === "epsilon" && !parent) {
      const problem = "is not part of a document. Give it as an option, or with --epsilon.";
      return new InputError("unknown-key", strange, problem);
    }
    if (strange !== undefined) return unknownKey(parent, strange, known);
    return new InputError("missing", path, "is missing. Add it.");
  }
  const wanted = { array: "a list", string: "text in quotes" }[issue.type] ?? "an object";
  const found =
    issue.input instanceof Numeral ? issue.input.digits.slice(0, 30) : show(issue.input);
  return new InputError("wrong-type", path, `is ${found}. Give ${wanted}.`);
}
