import { strToU8, zipSync } from "fflate";

const SCHEMAS = "http://schemas.openxmlformats.org";
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;

export function cell(value, place) {
  if (value === null) return "";
  if (typeof value !== "string") return `<c r="${place}"${value === true ? ' t="b"' : ""}><v>${Number(value)}</v></c>`;
  if (value.startsWith("<")) return `<c r="${place}">${value}</c>`;
  if (value.startsWith("#")) return `<c r="${place}" t="e"><v>${value}</v></c>`;
  return `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
}

/** Each sheet is rows of cells, or its XML. `more` has XML for the end of the workbook and of each sheet, and other parts. */
export function workbook(sheets, more = {}) {
  const each = (text) =>
    Object.keys(sheets)
      .map((name, i) => text(name, i + 1))
      .join("");
  const parts = {
    ...more.parts,
    "xl/workbook.xml": `<workbook xmlns:r="${RELATIONS}"><sheets>${each((name, i) => `<sheet name="${name}" sheetId="${i}" r:id="r${i}"/>`)}</sheets>${more.book ?? ""}</workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((name, i) => `<Relationship Id="r${i}" Type="${RELATIONS}/${name === "Plot" ? "chartsheet" : "worksheet"}" Target="worksheets/sheet${i}.xml"/>`)}</Relationships>`,
  };
  Object.values(sheets).forEach((rows, i) => {
    const row = (cells, r) =>
      `<row r="${r + 1}">${cells.map((value, c) => cell(value, "ABCDE"[c] + (r + 1))).join("")}</row>`;
    parts[`xl/worksheets/sheet${i + 1}.xml`] =
      `<worksheet><sheetData>${typeof rows === "string" ? rows : rows.map(row).join("")}</sheetData>${more.sheet ?? ""}</worksheet>`;
  });
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]))));
}
