// Writes schema.json from the reader's own schema: npm run schema
import { writeFileSync } from "node:fs";
import { toJsonSchema } from "@valibot/to-json-schema";
import * as v from "valibot";
import { documentSchema, familySchemas } from "../src/json/schema.js";

const DECIMAL = String.raw`\s*[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?\s*`;

export function jsonSchema() {
  const numeral = v.pipe(v.string(), v.regex(new RegExp(`^${DECIMAL}(/${DECIMAL})?$`)));
  const number = v.union([v.number(), numeral]);
  const vector = v.array(number);
  const utility = v.variant("family", familySchemas({ number, vector }));
  const document = v.pipe(
    documentSchema({ number, vector }, utility),
    v.title("An edgeworth economy"),
  );
  return toJsonSchema(document, { definitions: { number, vector, utility } });
}

if (process.argv[1]?.endsWith("json-schema.ts")) {
  writeFileSync("schema.json", `${JSON.stringify(jsonSchema(), null, 2)}\n`);
}
