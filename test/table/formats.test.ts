import { expect, test } from "vitest";
import { parseEconomy } from "../../src/json/index.js";
import { parseTable } from "../../src/table/index.js";
import { expectRefusal } from "../expect.js";
import { times } from "../random.js";

const clean = `name,rho,weight café,weight wine,endowment café,endowment wine
Zoë,-0.5,1,2.25,1200.5,0.25
Bob’s,0.5,2,1,0,1500
`;
const { economy } = parseEconomy({
  goods: ["café", "wine"],
  consumers: [
    {
      name: "Zoë",
      utility: { family: "ces", weights: [1, 2.25], rho: -0.5 },
      endowment: [1200.5, 0.25],
    },
    { name: "Bob’s", utility: { family: "ces", weights: [2, 1], rho: 0.5 }, endowment: [0, 1500] },
  ],
});
const utf16 = (text) => Buffer.from(text, "utf16le");
const cells = (change) => clean.replace(/[^,\n]+/g, change);
const lines = (change) => clean.trim().split("\n").map(change).join("\n");
const semicolons = clean.replaceAll(",", ";");
const german = semicolons.replaceAll(".", ",");

test.each(
  Object.entries({
    text: clean,
    "UTF-8": Buffer.from(clean),
    "an ArrayBuffer": new TextEncoder().encode(clean).buffer,
    "a byte-order mark": Buffer.from(`\ufeff${clean}`),
    "a mark before a quote": `\ufeff${cells('"$&"')}`,
    "UTF-16LE": utf16(`\ufeff${clean}`),
    "UTF-16BE": utf16(`\ufeff${clean}`).swap16(),
    "UTF-16 with no mark": utf16(clean.replaceAll(",", "\t")),
    "Windows-1252": Buffer.from(clean.replace("’", "\x92"), "latin1"),
    "decomposed accents": clean.replace("café", "cafe\u0301").replace("ë", "e\u0308"),
    CRLF: clean.replaceAll("\n", "\r\n"),
    "mixed line endings and DOS's end": `${clean.replace("\n", "\r").replace("\n", "\r\n")}\x1a`,
    semicolons,
    pipes: clean.replaceAll(",", "|"),
    "decimal commas": german,
    "decimal commas in quotes": clean.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"'),
    "decimal commas and tabs": german.replaceAll(";", "\t"),
    "points between thousands": german.replace("1200", "1.200").replace("1500", "1.500"),
    "commas between thousands": clean.replace("1200.5", '"1,200.5"').replace("1500", '"1,500"'),
    "spaces between thousands": german.replace("1200", "1\u202f200").replace("1500", "1'500"),
    "a sep= line": `sep=:\r\n${clean.replaceAll(",", ":")}`,
    "a title": `Endowment data, wave 2\nExported,2024\n\n${clean}`,
    "a padded title": `Households;;;;;\n;;;;;\n${german}`,
    "a title with commas": `One, two, three, four\n${german}`,
    "empty rows": `\n\n${clean.replaceAll("\n", "\n,,, ,,\n\n")}`,
    "empty columns": lines((line) => `,${line},,`),
    "pandas's index": lines((line, k) => `${k ? k - 1 : ""},${line}`),
    "two indices": lines((line, k) => `${k ? `${k},${k + 6}` : ",Unnamed: 0"},${line}`),
    "a counter": lines((line, k) => `${k || "n"},${line}`),
    "totals and notes": `# a comment\n${clean}Total,,3,3.25,1200.5,1500.25\nSource: a survey\n`,
    spaces: cells("  $&\u00a0"),
    "spaces around quotes": cells(' "$&" '),
    "invisible marks": cells("\u200e$&\u200b"),
    "letter case": clean.replace(/name|rho|weight|endowment \S+/g, (word) => word.toUpperCase()),
    "a minus sign": clean.replace("-", "−"),
    "a dash": clean.replace("-", "–"),
    fractions: clean.replace("0.25", "1/4").replace(",0.5", ",½").replace("-0.5", "-1 / 2"),
    "exponents, signs and bare points": clean.replace("1500", "1.5E+03").replace("0.25", "+.25"),
    "percent and money": clean
      .replace("0.25", "25%")
      .replace("1500", "$1500")
      .replace("1200.5", "1200.5 $"),
    "a sheet": [
      [],
      ["Title"],
      ...clean
        .split("\n")
        .map((line) => line.split(",").map((c) => (/^[\d-]/.test(c) ? Number(c) : c || null))),
    ],
  }),
)("a table reads the same with %s", (_, input) => {
  expect(parseTable(input).economy).toStrictEqual(economy);
});

const weightsOf = (text, options) => {
  const { utility } = parseTable(text, options).economy.consumers[0];
  return utility.gradient([1, 1]);
};

test.each([
  ["a,b\n1.234,2", {}, 1.234],
  ['a,b\n"1,234",2\n0.5,1', {}, 1234],
  ['a,b\n"1,234",2\n"0,5",1', {}, 1.234],
  ['a,b\n"1,234","1,000,000"', {}, 1234],
  ["a;b\n1.234;0,125", {}, 1234],
  ["a;b\n1.234;1234.567", {}, 1.234],
  ["a;b\n1,234;2", { decimal: "comma" }, 1.234],
  ["a;b\n1,234;2", { decimal: "." }, 1234],
  [`a;b\n1,234;2\n${"1;1\n".repeat(500)}1;0,5`, {}, 1.234],
])("another number or the option settles the decimal mark (%#)", (text, options, weight) => {
  expect(weightsOf(text, options)).toEqual([weight, expect.any(Number)]);
});

test.each([
  'a,b\n"1,234",2',
  "a;b\n1,234;2",
  "a;b\n1.234;2",
  "a\tb\n1.234\t2",
  "weight a;endowment a;version\n1,234;2;1.5".replace("weight a", "a weight"),
])("an ambiguous number is refused, with both readings: %j", (text) => {
  const column = text.includes("weight") ? "a weight" : "a";
  expectRefusal(
    () => parseTable(text),
    "unreadable",
    `row 2, column "${column}"`,
    "1234",
    "1.234",
    "options.decimal",
  );
});

test("a code page that is not western is asked about, and so is a stray byte", () => {
  const cyrillic = Buffer.from("a,\xf5\xeb\xe5\xe1\n1,2", "latin1");
  expectRefusal(() => parseTable(cyrillic), "unreadable", "", "Line 1", "options.encoding");
  expect(parseTable(cyrillic, { encoding: "windows-1251" }).economy.goods).toEqual(["a", "хлеб"]);
  const stray = Buffer.concat([
    Buffer.from("a,b,c\nZoë,x,1\nZo"),
    Buffer.of(0xeb),
    Buffer.from(",y,1"),
  ]);
  expectRefusal(() => parseTable(stray), "unreadable", "", "Line 3 is not valid UTF-8");
});

test("quotes, letters and line endings may fall across the chunks of a large file", () => {
  const nameOf = (i) => `é€ "${i}", the ${"long ".repeat(i % 7)}one`;
  const rows = times(
    12_000,
    (i) => `"${nameOf(i).replaceAll('"', '""').replace(" the", "\r\nthe")}",${i + 1}`,
  );
  for (const padding of ["", " ", "  "]) {
    const text = `name,a${padding}\r\n${rows.join("\r\n")}`;
    const { consumers } = parseTable(padding === " " ? text : Buffer.from(text)).economy;
    const wrong = consumers.filter(
      ({ name, utility }, i) => name !== nameOf(i) || utility.value([1]) !== i + 1,
    );
    expect([consumers.length, wrong]).toEqual([rows.length, []]);
    expectRefusal(
      () => parseTable(utf16(`${text}\r\nlast,x`)),
      "wrong-type",
      'row 12002, column "a"',
    );
  }
});
