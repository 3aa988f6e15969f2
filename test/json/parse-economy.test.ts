import { expect, test } from "vitest";
import { parseEconomyExact } from "../../src/exact/index.js";
import { InputError, linear } from "../../src/index.js";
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
  [{ version: 1, document, claim: {} }, "unknown-key", "claim", "certificate"],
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

test("every document of formulas reads, and a bare formula is its object", () => {
  for (const { document: data } of readCases("formulas")) {
    expect(parseEconomy(JSON.stringify(data)).economy.consumers).toHaveLength(
      data.consumers.length,
    );
  }
  for (const utility of [
    "x^2*y",
    "x1^2*x2",
    { family: "Formula", formula: "x^a*y", parameters: { a: "4/2" } },
  ]) {
    expectNear(utilityIn(utility).value([3, 5]), 45, 1e-12);
  }
  expectNear(
    utilityIn("tea*`olive oil`", { goods: ["tea", "olive oil"] }).value([3, 5]),
    15,
    1e-12,
  );
});

test("a parameter may have any name, and a fraction's digits reach the shape rules", () => {
  const named =
    '{"family":"formula","formula":"constructor*x + __proto__*y","parameters":{"constructor":2,"__proto__":3}}';
  const [{ utility }] = parseEconomy(`{"consumers":[{"utility":${named},"endowment":[1,1]}]}`)
    .economy.consumers;
  expectNear(utility.value([1, 10]), 32, 1e-12);
  const formula = { family: "formula", formula: "x^a*y^b + x", parameters: { a: "1/6", b: "5/6" } };
  expect(utilityIn(formula).shapeProved).toBe(true);
});

test.each([
  [2, (Math.sqrt(4) + 2 * Math.sqrt(9)) ** 2],
  ["1/2", 1 / (1 / 4 + 2 / 9)],
  [0, 4],
  ["Infinity", 22],
  ["inf", 22],
  ["∞", 22],
  [Infinity, 22],
])("an elasticity of %s gives its utility", (elasticity, value) => {
  expectNear(utilityIn({ family: "ces", weights: [1, 2], elasticity }).value([4, 9]), value, 1e-12);
});

test.each([
  [{ family: "ces", weights: [1, 1], sigma: 2 }, "unknown-key", ".sigma", "elasticity", "exponent"],
  [{ family: "ces", weights: [1, 1] }, "missing", ".rho", "elasticity"],
  [
    { family: "ces", weights: [1, 1], rho: 1, elasticity: "inf" },
    "out-of-range",
    ".elasticity",
    "rho",
  ],
  [{ family: "ces", weights: [1, 1], elasticity: -1 }, "out-of-range", ".elasticity", "-1"],
  [
    { family: "formula", formula: "a*x", parameters: { a: "b" } },
    "wrong-type",
    ".parameters.a",
    '"b"',
  ],
  [{ family: "formula", formula: "x", goods: ["x"] }, "unknown-key", ".goods", "not known"],
  ["xw", "unknown-key", ".formula", "neither a good nor a parameter"],
  ["Cobb-Douglas", "wrong-type", "", '"family": "cobbDouglas"'],
])("a bad utility is refused (%#)", (utility, code, path, ...words) => {
  expectRefusal(() => utilityIn(utility), code, `consumers[0].utility${path}`, ...words);
});

const buyer = { utility: { family: "linear", weights: [1, 2] }, budget: "1/2" };

test("a supply and budgets make a Fisher market", () => {
  const data = { supply: [1, "3"], consumers: [{ name: "Ann", ...buyer }], allocation: [[1, 3]] };
  expect(parseEconomy(JSON.stringify(data))).toStrictEqual({
    economy: {
      supply: [1, 3],
      consumers: [{ name: "Ann", utility: linear({ weights: [1, 2] }), budget: 0.5 }],
    },
    allocation: [[1, 3]],
  });
});

test.each([
  [{ consumers: [buyer] }, "unknown-key", "consumers[0].budget", '"supply"'],
  [
    { supply: [1, 1], consumers: [buyer, document.consumers[0]] },
    "unknown-key",
    "consumers[1].endowment",
    '"budget"',
  ],
  [{ supply: [1, 1], consumers: [{ utility: "x" }] }, "missing", "consumers[0].budget", "missing"],
  [{ supply: [1, 0], consumers: [buyer] }, "unowned-good", "supply[1]", "Remove"],
])("half a Fisher market is refused (%#)", (data, code, path, word) => {
  expectRefusal(() => parseEconomy(data), code, path, word);
});

test("any value in any place is read or refused, and never crashes the reader", () => {
  const whole = {
    ...document,
    consumers: [
      ...document.consumers.slice(1),
      { utility: { family: "ces", weights: [1, 1], elasticity: 2 }, endowment: [1, 1] },
    ],
  };
  const formula = { family: "formula", formula: "a*x", parameters: { a: 1 } };
  const fisher = { supply: [1], consumers: [{ utility: formula, budget: 1 }] };
  const odd = [
    { toString: 1 },
    { valueOf: 1, toString: 1 },
    [{ toString: 1 }],
    { length: 2 },
    [],
    {},
    true,
    null,
    "",
    -1,
  ];
  const spoilt = (data, value) => [
    value,
    ...(typeof data === "object" ? Object.keys(data) : []).flatMap((key) =>
      spoilt(data[key], value).map((part) => Object.assign(structuredClone(data), { [key]: part })),
    ),
  ];
  const cases = odd.flatMap((value) => [...spoilt(whole, value), ...spoilt(fisher, value)]);
  const crashes = cases.flatMap((data) =>
    [parseEconomy, parseEconomyExact].flatMap((parse) =>
      [data, JSON.stringify(data)].flatMap((input) => {
        try {
          parse(input);
          return [];
        } catch (error) {
          return error instanceof InputError ? [] : [`${error} on ${JSON.stringify(data)}`];
        }
      }),
    ),
  );
  expect(cases.length).toBeGreaterThan(400);
  expect(crashes).toEqual([]);
  expectRefusal(
    () => parseEconomy('{"version":{"toString":1}}'),
    "unsupported",
    "version",
    "an object",
  );
});

function utilityIn(utility, rest = {}) {
  return parseEconomy({ ...rest, consumers: [{ utility, endowment: [1, 1] }] }).economy.consumers[0]
    .utility;
}
