import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/index.js";
import { parseEconomy } from "../../src/json/index.js";
import { LongList, Numeral, parseJson } from "../../src/json/syntax.js";
import { expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";

/** What `JSON.parse` would give. */
function rounded(data) {
  if (data instanceof Numeral) return Number(data.digits);
  if (data instanceof LongList) return data.map(rounded, true);
  if (Array.isArray(data)) return data.map(rounded);
  if (typeof data !== "object" || data === null) return data;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, rounded(value)]));
}

test("any JSON reads as JSON.parse reads it, from text and from bytes", () => {
  const json = fc.json({ maxDepth: 4, stringUnit: "grapheme" });
  const property = fc.property(json, json, (first, second) => {
    const text = `{ "long": [${first} ,\n${second}], "rest": ${second} }`;
    for (const input of [text, Buffer.from(text)]) {
      expect(rounded(parseJson(input, ["long"]))).toEqual(JSON.parse(text));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("spoilt text is refused just when JSON.parse refuses it", () => {
  const random = seeded(1);
  const sound = String.raw`{"long":[-0.5e+3,{"é":true,"bb":null},"\u00e9\n\\"],"rest":[10,false,[]]}`;
  const marks = [...'{}[]",:\\-+.0e1u/ \t\nx\0', ""];
  const outcome = (parse, kind) => {
    try {
      return parse();
    } catch (error) {
      if (error instanceof kind) return "refused";
      throw error;
    }
  };
  for (let k = 0; k < 3000; k++) {
    const at = random.integer(1, sound.length);
    const text = sound.slice(0, at) + random.pick(marks) + sound.slice(at + random.integer(0, 1));
    const ours = outcome(
      () => rounded(parseJson(k % 2 ? text : Buffer.from(text), ["long"])),
      InputError,
    );
    expect(ours, text).toEqual(outcome(() => JSON.parse(text), SyntaxError));
  }
});

test.each([
  String.raw`{"a":1,"\u0061":2}`,
  String.raw`{"\u00e9":1,"b":{"é":1},"é":2}`,
  '{"ab":1,"ac":{"ab":1,"x":2},"ad":3,"ab":4}',
  `{${times(100, (k) => `"k${k}":0`)},"k7":0}`,
])("a key that is there twice is found however it is spelt: %s", (text) => {
  for (const input of [text, Buffer.from(text)]) {
    expectRefusal(() => parseJson(input), "unreadable", "", "is there twice");
  }
});

test("a file that is parsed whole loses no digit", () => {
  const kept = ["0.1000000000000000000001", "1.0", "1e999", "-0", "9007199254740993"];
  expect(parseJson(`[0.1,"1.0",[${kept}],[1e999,0]]`)).toStrictEqual([
    0.1,
    "1.0",
    kept.map((digits) => new Numeral(digits)),
    [new Numeral("1e999"), 0],
  ]);
});

test("a place counts characters, whatever bytes they take", () => {
  for (const input of ['{\r\n"é€": x}', Buffer.from('\ufeff{\r"é€": x}')]) {
    expectRefusal(() => parseJson(input), "unreadable", "", "Line 2, column 7");
  }
});

const consumer = (amount) =>
  `{"utility":{"family":"linear","weights":[1]},"endowment":[${amount}]}`;
const many = (last) => `{"consumers":[${times(3000, (i) => consumer(i))},${last}]}`;

test("a document of many batches keeps its order, and a byte-order mark between items", () => {
  const { consumers } = parseEconomy(Buffer.from(many(`\ufeff${consumer("1e-200")}`))).economy;
  expect(consumers.map(({ endowment }) => endowment[0])).toEqual([
    ...times(3000, (i) => i),
    1e-200,
  ]);
});

test.each([
  ["1e999", '"1e999"'],
  ["1e-999", '"1e-999"'],
  [`0.${"0".repeat(400)}1`, "beyond floating point"],
])("a mistake in a late batch has its place and its digits (%#)", (amount, words) => {
  expectRefusal(
    () => parseEconomy(many(consumer(amount))),
    "out-of-range",
    "consumers[3000].endowment[0]",
    words,
  );
});

test("what is past a limit is refused before any consumer is read", () => {
  const pairs = `{"consumers":[{"endowment":[${times(1000, () => 1)}]}${",0".repeat(50_000)}]}`;
  expectRefusal(() => parseEconomy(pairs), "too-large", "consumers", "50001 consumers");
  const list = `[${"0,".repeat(4_000_000)}0]`;
  for (const text of [`{"consumers":[{"endowment":${list}}]}`, `{"goods":${list}}`]) {
    expectRefusal(() => parseEconomy(text), "too-large", "", "4 million values");
  }
  const bundles = `{"consumers":[${consumer(1)}],"allocation":[0,0]}`;
  expectRefusal(() => parseEconomy(bundles), "wrong-length", "allocation", "2 entries");
});

test("a utility may have more pieces than any other entry may have values", () => {
  const piece = `{"slopes":[${"1,".repeat(999)}1]}`;
  const utility = `{"family":"plc","pieces":[${`${piece},`.repeat(4100)}${piece}]}`;
  const text = `{"consumers":[{"utility":${utility},"endowment":[${"1,".repeat(999)}1]}]}`;
  const [consumer] = parseEconomy(text).economy.consumers;
  expect(consumer.utility.value(consumer.endowment)).toBe(1000);
});
