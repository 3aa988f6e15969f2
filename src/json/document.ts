import * as v from "valibot";
import { InputError } from "../input/error.js";

import { isList, readObject } from "../input/read.js";

import { checkSize } from "../input/size.js";
import { show, suggest } from "../input/text.js";
import { attempt, moved, parse, wrongType } from "./issues.js";
import {
  type BuyerData,
  consumerSchemas,
  type DocumentData,
  documentSchema,
  type FamilyName,
  familyNamed,
  familySchemas,
  INFINITY,
  type Leaves,
  type TraderData,
  type UtilityData,
  VERSION,
} from "./schema.js";
import { LongList, Numeral, parseJson } from "./syntax.js";

/** Reads one number, or throws an `InputError`, whose path is filled in afterwards. */
type NumberReader<N> = (value: unknown) => N;

interface Readers<N, P> {
  number: NumberReader<N>;
  parameter: NumberReader<P>;
  /** Whether they may be given the nearest float in place of a number's digits, which is quicker. */
  rounded: boolean;
}

type List = LongList | unknown[];

/** Bytes, text or parsed data as a document of the right shape, with its numbers read. */
export function readDocument<N>(input: unknown, readNumber: NumberReader<N>): DocumentData<N> {
  const { head, consumers, allocation } = openDocument(input, {
    number: readNumber,
    parameter: readNumber,
    rounded: false,
  });
  return {
    ...head,
    consumers: consumers((consumer) => consumer),
    allocation: allocation(),
  } as DocumentData<N>;
}

/**
 * A document whose two long lists are read on demand, a batch at a time, so that what a caller
 * builds from them is all that stays in memory.
 */
export function openDocument<N, P>(input: unknown, readers: Readers<N, P>) {
  const { number: readNumber, rounded } = readers;
  const data = readObject(parseJson(input, ["consumers", "allocation"]), "document") as Fields;
  checkVersion(plain(data.version) ?? VERSION);
  checkSizeOf(data);

  const leaves = leavesFor(readers);
  const list = attempt((value) => {
    if (value instanceof LongList || Array.isArray(value)) return value as List;
    throw wrongType(value, "", "a list");
  });
  const { consumers, allocation, ...head } = parse(documentSchema(leaves, list, list), data);
  const { trader, buyer } = consumerSchemas(leaves, attempt(utilityReader(leaves, readNumber)));
  const consumer = (head.supply ? buyer : trader) as v.GenericSchema<
    unknown,
    TraderData<N, P> | BuyerData<N, P>
  >;

  function readEach<T>(items: List, path: string, read: (item: unknown) => T): T[] {
    const readItem = (item: unknown, i: number) => {
      try {
        return read(item);
      } catch (error) {
        throw moved(error, `${path}[${i}]`);
      }
    };
    return items instanceof LongList ? items.map(readItem, rounded) : Array.from(items, readItem);
  }

  return {
    head,
    consumers: <T>(build: (consumer: TraderData<N, P> | BuyerData<N, P>) => T) =>
      readEach(consumers, "consumers", (item) => build(parse(consumer, item, "consumers"))),
    allocation: () => {
      if (!allocation) return undefined;
      // Counted first, or a short economy could bring any number of bundles past the size check.
      if (allocation.length > consumers.length && consumers.length > 0) {
        const problem = `has ${allocation.length} entries. Give ${consumers.length}.`;
        throw new InputError("wrong-length", "allocation", problem);
      }
      return readEach(allocation, "allocation", (bundle) => readVector(bundle, readNumber));
    },
  };
}

/** Puts `prefix` before the path of an `InputError` that `call` throws. */
export function under<T>(prefix: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw moved(error, prefix);
  }
}

type Fields = Record<string, unknown>;

function plain(value: unknown): unknown {
  return value instanceof Numeral ? value.digits : value;
}

function checkVersion(version: unknown): void {
  // Converting anything else would call its own methods, which a document can replace.
  const isNumeral = ["number", "string", "bigint"].includes(typeof version);
  if (isNumeral && Number(version) === VERSION) return;
  const problem = `is ${show(version)}, and this release reads version ${VERSION}.`;
  throw new InputError("unsupported", "version", `${problem} Correct it, or upgrade edgeworth.`);
}

function checkSizeOf({ consumers, supply }: Fields): void {
  if (!(consumers instanceof LongList || Array.isArray(consumers))) return;
  const first = consumers instanceof LongList ? consumers.first() : consumers[0];
  const bundle = supply ?? first?.endowment;
  if (isList(bundle)) checkSize(consumers.length, bundle.length);
}

function readVector<N>(list: unknown, readNumber: NumberReader<N>): N[] {
  if (!isList(list)) throw wrongType(list, "", "a list");
  const vector = new Array<N>(list.length);
  let j = 0;
  try {
    for (; j < list.length; j++) vector[j] = readNumber(plain(list[j]));
  } catch (error) {
    throw moved(error, `[${j}]`);
  }
  return vector;
}

/** valibot's own record would silently drop a parameter that is called "constructor". */
function readNamed<P>(value: unknown, readNumber: NumberReader<P>): Record<string, P> {
  const named = { ...readFields(value) };
  for (const name of Object.keys(named)) {
    try {
      named[name] = readNumber(plain(named[name]));
    } catch (error) {
      throw moved(error, /^\w{1,60}$/.test(name) ? name : `[${show(name)}]`);
    }
  }
  return named as Record<string, P>;
}

function readFields(value: unknown): Fields {
  if (value instanceof Numeral) throw wrongType(value, "", "an object");
  return readObject(value as Fields, "");
}

function leavesFor<N, P>({ number: readNumber, parameter }: Readers<N, P>): Leaves<N, P> {
  const number = attempt((value) => readNumber(plain(value)));
  return {
    number: () => number,
    elasticity: number,
    vector: attempt((list) => readVector(list, readNumber)),
    namedNumbers: attempt((value) => readNamed(value, parameter)),
    family: (name) => v.literal(name),
  };
}

function utilityReader<N, P>(leaves: Leaves<N, P>, readNumber: NumberReader<N>) {
  const families = familySchemas(leaves);
  const names = Object.keys(families) as FamilyName[];

  return (utility: unknown): UtilityData<N, P> => {
    if (typeof utility === "string") {
      return { family: "formula", formula: utility, parameters: undefined };
    }
    let fields = readFields(utility);
    if (typeof fields.value === "function") {
      const remedy = 'Give its plain data instead, such as { family: "linear", weights: [1, 2] }.';
      throw new InputError("wrong-type", "", `is a utility made by a factory. ${remedy}`);
    }
    const family = readFamily(fields.family, names);
    if (family !== fields.family) fields = { ...fields, family };
    if (family !== "ces") return parse<UtilityData<N, P>>(families[family], fields);

    // Not every kind of number has an infinity, so that elasticity is read as its rho.
    const { elasticity } = fields;
    const infinite =
      elasticity === Infinity || (typeof elasticity === "string" && INFINITY.test(elasticity));
    const ces = parse(families.ces, infinite ? { ...fields, elasticity: null } : fields);
    const hasElasticity = infinite || ces.elasticity !== undefined;
    if (ces.rho === undefined && !hasElasticity) {
      throw new InputError("missing", "rho", "is missing. Give either rho or elasticity.");
    }
    if (ces.rho !== undefined && hasElasticity) {
      throw new InputError(
        "out-of-range",
        "elasticity",
        "is given beside rho. Keep one of the two.",
      );
    }
    return infinite ? { ...ces, rho: readNumber("1") } : ces;
  };
}

function readFamily(family: unknown, names: FamilyName[]): FamilyName {
  const text = typeof family === "string" ? family : "";
  const known = familyNamed(text, names);
  if (known) return known;
  const code = family === undefined ? "missing" : "unknown-family";
  const problem = family === undefined ? "is missing" : `${show(plain(family))} is not known`;
  throw new InputError(code, "family", `${problem}. ${suggest(text, names)}`);
}
