import { readFileSync } from "node:fs";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { readSheet } from "../../src/cli/workbook/read-sheet.js";
import { declaring, rowsXml, workbook } from "./workbooks.js";

const rows = [
  ["name", "bread"],
  [null, null],
  ["Zoë", 0.1],
];
const other = [["wine"], [2]];
const refusal = (code, message) => ({ code, message: expect.stringMatching(message) });

test("a sheet keeps its empty rows, so that messages give the sheet's own numbers", async () => {
  expect(await readSheet(workbook({ Data: rows }))).toEqual({ name: "Data", rows });
});

test("empty sheets and notes are passed over, and two tables need --sheet", async () => {
  const notes = [["Collected in 2019"]];
  expect((await readSheet(workbook({ Empty: [], Notes: notes, Data: rows }))).name).toBe("Data");
  await expect(readSheet(workbook({ Data: rows, More: other }))).rejects.toMatchObject(
    refusal("missing", /^--sheet.*"Data", "More"/),
  );
});

test("a sheet is chosen by its name in any case, or else by its number", async () => {
  const file = workbook({ Data: rows, More: other, " 1": other });
  for (const [wanted, name] of [
    ["more", "More"],
    ["2", "More"],
    ["1", " 1"],
  ])
    expect((await readSheet(file, wanted)).name).toBe(name);
  await expect(readSheet(file, "Mor")).rejects.toThrow(/Did you mean "More"/);
});

test("a workbook that was streamed out as ZIP64, as some programs write them, is read", async () => {
  expect((await readSheet(readFileSync("test/cli/zip64.xlsx"))).rows).toEqual(rows);
});

test("a formula's error is not read as a blank", async () => {
  const failed = [["bread"], [1], ["#DIV/0!"]];
  expect((await readSheet(workbook({ Data: failed }))).rows).toEqual(failed);
});

test("a workbook that unzips to too much is refused, whatever its headers say", async () => {
  const padding = " ".repeat(51 * 2 ** 20);
  const file = workbook({ First: padding, Second: padding });
  for (const bytes of [file, declaring(file, 100)]) {
    await expect(readSheet(bytes)).rejects.toMatchObject(refusal("too-large", /100 MB.*CSV/));
  }
}, 60_000);

test.each([0, 10, 0xfffffff0])("headers that declare %i bytes lose nothing", async (size) => {
  expect((await readSheet(declaring(workbook({ Data: rows }), size))).rows).toEqual(rows);
});

test.each([
  ['<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>', /row 1,048,576 and column 16,384/],
  ['<row r="900000"><c r="ZZ4"><v>1</v></c></row>', /row 900,000 and column 702/],
  ['<row r="300001"><c r="A300001"><v>1</v></c></row>', /limit of 300,000 rows/],
  ['<row r="2000000000"/>', /too many rows/],
])("a tiny sheet that would fill the memory is refused: %s", async (xml, message) => {
  await expect(readSheet(workbook({ Data: rowsXml(rows) + xml }))).rejects.toMatchObject(
    refusal("too-large", message),
  );
});

test("far cells that are only formatted do no harm", async () => {
  const formatted = '<row r="50000"><c r="XFC50000" s="1"></c><c r="XFD50000" s="1"/></row>';
  expect((await readSheet(workbook({ Data: rowsXml(rows) + formatted }))).rows).toEqual(rows);
});

test("every cut-off workbook, and a zip of something else, gets a message", async () => {
  const file = workbook({ Data: rows });
  for (let length = 4; length < file.length - 22; length += 37) {
    await expect(readSheet(file.subarray(0, length))).rejects.toMatchObject(
      refusal("unreadable", /damaged or incomplete/),
    );
  }
  await expect(readSheet(zipSync({ "content.xml": strToU8("<a/>") }))).rejects.toThrow(
    /not an .xlsx workbook/,
  );
});
