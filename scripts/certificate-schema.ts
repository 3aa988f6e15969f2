// Writes certificate.schema.json: npx tsx scripts/certificate-schema.ts
import { writeFileSync } from "node:fs";
import { CERTIFICATE_VERSION } from "../src/proof/kernel/format.js";
import { jsonSchema } from "./json-schema.js";

const to = (name) => ({ $ref: `#/$defs/${name}` });
const listOf = (items, minItems = 0) => ({ type: "array", items, minItems });

/** An object with the `required` fields, perhaps the `optional` ones, and no others. */
function fields(required, optional = {}) {
  return {
    type: "object",
    properties: { ...required, ...optional },
    required: Object.keys(required),
    additionalProperties: false,
  };
}

export function certificateSchema() {
  const { $schema, $defs, title: _, ...document } = jsonSchema();
  const [amount, bundle] = [to("amount"), to("vector")];
  const flag = { type: "boolean" };
  const consumer = { type: "integer", minimum: 0 };
  const count = { type: "integer", minimum: 1, maximum: Number.MAX_SAFE_INTEGER };
  // A pattern cannot compare numbers, so the range of a weight in quotes is left to the checker.
  const within = (kind, minimum) => ({
    allOf: [to(kind), { anyOf: [{ type: "string" }, { type: "number", minimum, maximum: 1 }] }],
  });
  const weight = to("weight");

  const terms = { numeraire: { anyOf: [{ type: "string" }, bundle] }, freeDisposal: flag };
  const about = (verdict, more = {}) =>
    fields({ verdict: { const: verdict }, epsilon: amount, ...more }, terms);
  const yes = { prices: bundle, planes: listOf(listOf(to("plane")), 1) };
  const witness = to("witness");
  const block = { verdict: { const: "blocked" }, size: count, replicas: count };
  const kinds = [
    [about("walrasian"), yes],
    [about("walrasian", { lower: amount }), { ...yes, witness }],
    [about("not-walrasian"), { witness }],
    [about("undecided"), {}],
    [fields(block, { freeDisposal: flag }), { members: listOf(to("member"), 1) }],
  ];

  return {
    $schema,
    title: "An edgeworth certificate",
    ...fields(
      {
        version: { enum: [1, CERTIFICATE_VERSION] },
        document: to("document"),
        claim: { type: "object" },
        evidence: { type: "object" },
      },
      { $schema: { type: "string" }, rebalanced: flag, rebalancedBy: amount },
    ),
    oneOf: kinds.map(([claim, parts]) => ({
      properties: { claim, evidence: fields(parts, { kept: listOf(to("kept")) }) },
    })),
    $defs: {
      ...$defs,
      document: { ...document, required: [...document.required, "allocation"] },
      weight: within("amount", 0),
      plane: fields({}, { weight, point: bundle, branches: listOf(listOf(weight, 1), 1) }),
      witness: fields(
        {
          trades: listOf(fields({ consumer, weight, bundle }, { better: bundle })),
          budgets: listOf(fields({ consumer, weight: within("number", -1) })),
        },
        { leftover: weight },
      ),
      kept: fields({ consumer, bundle }, { planes: to("lid"), faces: listOf(to("lid"), 1) }),
      lid: listOf(fields({ weight, point: bundle })),
      member: fields({ consumer, copies: count, bundle }),
    },
  };
}

if (process.argv[1]?.endsWith("certificate-schema.ts")) {
  writeFileSync("certificate.schema.json", `${JSON.stringify(certificateSchema(), null, 2)}\n`);
}
