// Writes schema.json from the reader's own schema: npm run schema
import { writeFileSync } from "node:fs";
import { toJsonSchema } from "@valibot/to-json-schema";
import * as v from "valibot";
import {
  consumerSchemas,
  documentSchema,
  familySchemas,
  INFINITY,
  VERSION,
} from "../src/json/schema.js";

const UNSIGNED = String.raw`(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`;
const SEPARATORS = String.raw`[\s_‐-―-]*`;

/** A pattern cannot compare numbers, so in quotes only the sign is checked. */
function numberOrNumeral(bounds, sign) {
  const decimal = String.raw`\s*${sign}?${UNSIGNED}\s*`;
  const numeral = { type: "string", pattern: `^${decimal}(/${decimal})?$` };
  return { anyOf: [{ type: "number", ...bounds }, numeral] };
}

const NUMBERS = {
  any: numberOrNumeral({}, "[+−-]"),
  "non-negative": numberOrNumeral({ minimum: 0 }, "[+]"),
  "at most 1": numberOrNumeral({ maximum: 1 }, "[+−-]"),
  "between 0 and 1": numberOrNumeral({ exclusiveMinimum: 0, exclusiveMaximum: 1 }, "[+]"),
  version: { enum: [VERSION, String(VERSION)] },
};

/** The plain spelling comes first, for an editor to offer. */
function anySpelling(name) {
  const letters = [...name].map((letter) => `[${letter.toUpperCase()}${letter.toLowerCase()}]`);
  const pattern = `^${SEPARATORS}${letters.join(SEPARATORS)}${SEPARATORS}$`;
  return { anyOf: [{ const: name }, { type: "string", pattern }] };
}

/** An object in which `key` is there, and is not null. */
function having(key) {
  return { type: "object", required: [key], properties: { [key]: { not: { type: "null" } } } };
}

export function jsonSchema() {
  // Keywords to add to what valibot writes. A leaf is a placeholder, and is given outright.
  const added = new Map();
  const leaf = (schema) => {
    const placeholder = v.unknown();
    added.set(placeholder, schema);
    return placeholder;
  };
  const reference = (name) => ({ $ref: `#/$defs/${name}` });
  const numbers = Object.fromEntries(
    Object.entries(NUMBERS).map(([range, schema]) => [range, leaf(schema)]),
  );
  const leaves = {
    number: (range) => numbers[range],
    vector: leaf({ type: "array", items: reference("amount"), minItems: 1 }),
    namedNumbers: leaf({ type: "object", additionalProperties: reference("number") }),
    elasticity: leaf({
      anyOf: [reference("amount"), { type: "string", pattern: INFINITY.source }],
    }),
    family: (name) => leaf(anySpelling(name)),
  };
  const families = familySchemas(leaves);
  added.set(families.ces, { oneOf: [having("rho"), having("elasticity")] });
  added.set(families.plc.entries.pieces, { minItems: 1 });
  added.set(families.separablePlc.entries.segments, { minItems: 1 });
  const formula = v.pipe(v.string(), v.description("A formula, such as x^2*y."));
  const utility = v.union([formula, ...Object.values(families)]);
  const { trader, buyer } = consumerSchemas(leaves, utility);
  const consumers = leaf({ type: "array", minItems: 1 });
  const document = documentSchema(leaves, consumers, v.array(leaves.vector));

  const schema = toJsonSchema(v.pipe(document, v.title("An edgeworth economy")), {
    definitions: {
      number: numbers.any,
      amount: numbers["non-negative"],
      vector: leaves.vector,
      utility,
      trader,
      buyer,
    },
    overrideSchema: ({ valibotSchema, jsonSchema }) =>
      added.has(valibotSchema) ? { ...jsonSchema, ...added.get(valibotSchema) } : undefined,
  });
  const allAre = (kind) => ({
    properties: { consumers: { type: "array", items: reference(kind) } },
  });
  // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword.
  return { ...schema, if: having("supply"), then: allAre("buyer"), else: allAre("trader") };
}

if (process.argv[1]?.endsWith("json-schema.ts")) {
  writeFileSync("schema.json", `${JSON.stringify(jsonSchema(), null, 2)}\n`);
}
