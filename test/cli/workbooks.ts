import { strToU8, zipSync } from "fflate";

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";

function cellXml(cell, column, row) {
  const address = `${String.fromCharCode(65 + column)}${row}`;
  if (cell === null) return "";
  if (typeof cell === "number") return `<c r="${address}"><v>${cell}</v></c>`;
  if (cell.startsWith("#")) return `<c r="${address}" t="e"><v>${cell}</v></c>`;
  return `<c r="${address}" t="inlineStr"><is><t>${cell}</t></is></c>`;
}

export function rowsXml(rows) {
  const rowXml = (cells, r) => cells.map((cell, c) => cellXml(cell, c, r)).join("");
  return rows.map((cells, k) => `<row r="${k + 1}">${rowXml(cells, k + 1)}</row>`).join("");
}

/** An .xlsx file. Each sheet is rows of cells, or the XML of its rows. */
export function workbook(sheets) {
  const each = (write) =>
    Object.keys(sheets)
      .map((name, k) => write(k + 1, name))
      .join("");
  const relation = (id, type, target) =>
    `<Relationship Id="r${id}" Type="${OFFICE}/${type}" Target="${target}"/>`;
  const relations = (xml) =>
    `<Relationships xmlns="${PACKAGE}/relationships">${xml}</Relationships>`;
  const parts = {
    "[Content_Types].xml": `<Types xmlns="${PACKAGE}/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Override PartName="/xl/workbook.xml" ContentType="${TYPE}.sheet.main+xml"/>${each((k) => `<Override PartName="/xl/worksheets/sheet${k}.xml" ContentType="${TYPE}.worksheet+xml"/>`)}</Types>`,
    "_rels/.rels": relations(relation(1, "officeDocument", "xl/workbook.xml")),
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${OFFICE}"><sheets>${each((k, name) => `<sheet name="${name}" sheetId="${k}" r:id="r${k}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relations(
      each((k) => relation(k, "worksheet", `worksheets/sheet${k}.xml`)),
    ),
  };
  Object.values(sheets).forEach((rows, k) => {
    const xml = typeof rows === "string" ? rows : rowsXml(rows);
    parts[`xl/worksheets/sheet${k + 1}.xml`] =
      `<worksheet xmlns="${MAIN}"><sheetData>${xml}</sheetData></worksheet>`;
  });
  const files = Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(files), { level: 1 }));
}

/** A copy whose headers all declare that their part unzips to `size` bytes. */
export function declaring(zip, size) {
  const copy = Buffer.from(zip);
  for (const [signature, offset] of [
    ["PK\x03\x04", 22],
    ["PK\x01\x02", 24],
  ]) {
    for (let at = copy.indexOf(signature); at >= 0; at = copy.indexOf(signature, at + 1))
      copy.writeUInt32LE(size, at + offset);
  }
  return copy;
}
