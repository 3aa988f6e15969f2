import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { jsonSchema } from "../../scripts/json-schema.js";
import { parseEconomy } from "../../src/json/index.js";
import { economyOf, readCases } from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";

const text = `{
  "version": 1, "description": "A \\"small\\" one\\\\", "goods": ["pain", "café"],
  "consumers": [
    { "name": "Zoë", "utility": { "family": "cobbDouglas", "weights": [1, 2] }, "endowment": [0.25, 1] },
    { "utility": { "family": "plc", "pieces": [{ "slopes": [1, 2] }] }, "endowment": [1, 0] }
  ],
  "allocation": [[1, 0.5], [0.25, 0.5]]
}`;
const document = JSON.parse(text);
const expected = {
  economy: { ...economyOf(document), goods: document.goods },
  allocation: document.allocation,
  description: 'A "small" one\\',
};
const utf16 = (content) => Buffer.from(content, "utf16le");
const edited = (from, to) => text.replace(from, to);

test.each([
  ["text", text],
  ["parsed data", document],
  ["UTF-8", Buffer.from(text)],
  ["an ArrayBuffer", new TextEncoder().encode(text).buffer],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
  ["text with a mark", `\ufeff${text}`],
  ["UTF-16LE", utf16(`\ufeff${text}`)],
  ["UTF-16BE", utf16(`\ufeff${text}`).swap16()],
  ["UTF-16LE without a mark", utf16(text)],
  ["UTF-16BE without a mark", utf16(text).swap16()],
  ["CRLF", text.replaceAll("\n", "\r\n")],
  ["a quoted decimal", edited("0.25", '" 0.25 "')],
  ["a fraction", edited("0.25", '"1/4"')],
  ["an exponent", edited("0.25", "25E-2")],
  ["Cobb-Douglas", edited("cobbDouglas", "Cobb-Douglas")],
  ["cobb_douglas", edited("cobbDouglas", "cobb_douglas")],
  ["a null for no intercept", edited('"slopes"', '"intercept": null, "slopes"')],
])("the document reads the same as %s", (_, input) => {
  expect(parseEconomy(input)).toStrictEqual(expected);
});

test("1/3 is a third", () => {
  expectNear(parseEconomy(edited("0.25", '"1/3"')).economy.consumers[0].endowment[0], 1 / 3, 0);
});

test.each([
  [
    edited("cobbDouglas", "cobDouglas"),
    "unknown-family",
    "consumers[0].utility.family",
    'Did you mean "cobbDouglas"',
  ],
  [edited('"family": "plc", ', ""), "missing", "consumers[1].utility.family", "ces"],
  [
    edited("weights", "weigths"),
    "unknown-key",
    "consumers[0].utility.weigths",
    'Did you mean "weights"',
  ],
  [edited("allocation", "alocation"), "unknown-key", "alocation", 'Did you mean "allocation"'],
  [edited("description", "epsilon"), "unknown-key", "epsilon", "--epsilon"],
  [edited("description", "__proto__"), "unknown-key", "__proto__", "not known"],
  [
    edited("[1, 2] }]", "[1, -2] }]"),
    "out-of-range",
    "consumers[1].utility.pieces[0].slopes[1]",
    "-2",
  ],
  [edited("0.25", '"0,25"'), "wrong-type", "consumers[0].endowment[0]", "decimal point"],
  [edited("0.25", '""'), "wrong-type", "consumers[0].endowment[0]", '""'],
  [edited("0.25", "null"), "wrong-type", "consumers[0].endowment[0]", "null"],
  [edited("0.25", '"1/0"'), "out-of-range", "consumers[0].endowment[0]", "denominator"],
  [edited("0.25", "1e999"), "out-of-range", "consumers[0].endowment[0]", "1e999"],
  [edited("0.25", "1e-999"), "out-of-range", "consumers[0].endowment[0]", "1e-999"],
  [edited("[1, 0.5]", "[1]"), "wrong-length", "allocation[0]", "1 entry"],
  [edited("[0.25, 1]", "7"), "wrong-type", "consumers[0].endowment", "is 7. Give a list"],
  [edited('"Zoë"', "7"), "wrong-type", "consumers[0].name", "quotes"],
  [edited('"version": 1', '"version": 2'), "unsupported", "version", "upgrade"],
  [edited('"version": 1', '"goods": []'), "unreadable", "", '"goods" is there twice'],
  [edited("0.25", "1/4"), "unreadable", "", "Line 4, column 95"],
  [edited("0.5]]", "0.5],]"), "unreadable", "", "comma"],
  [edited('"version"', '// note\n"version"'), "unreadable", "", "no comments"],
  [text.slice(0, -1), "unreadable", "", "ends too soon"],
  [text + text, "unreadable", "", "one document"],
  ["[".repeat(1e5), "unreadable", "", "deep"],
  ["", "unreadable", "", "empty"],
  ["economy.json", "unreadable", "", "file's name"],
  [Buffer.from(text, "latin1"), "unreadable", "", "Line 2 is not valid UTF-8"],
  [{ consumers: expected.economy.consumers }, "wrong-type", "consumers[0].utility", "plain data"],
  ["[]", "wrong-type", "document", "a list"],
])("a bad document is refused (%#)", (input, code, path, word) => {
  expectRefusal(() => parseEconomy(input), code, path, word);
});

const documents = ["allocations", "coalitions", "equilibria"]
  .flatMap(readCases)
  .map((data) => data.document);

test("every reference document reads as its factories build it", () => {
  for (const data of documents)
    expect(parseEconomy(JSON.stringify(data)).economy).toStrictEqual(economyOf(data));
});

test("the JSON Schema is current, accepts those documents and catches mistakes", () => {
  const schema = JSON.parse(readFileSync(new URL("../../schema.json", import.meta.url), "utf8"));
  expect(schema).toEqual(jsonSchema());
  const isValid = new Ajv().compile(schema);
  expect(
    [document, ...documents, JSON.parse(edited("0.25", '"1/4"'))].filter((data) => !isValid(data)),
  ).toEqual([]);
  expect(
    [edited("weights", "weigths"), edited("0.25", '"a"')].map((bad) => isValid(JSON.parse(bad))),
  ).toEqual([false, false]);
});
