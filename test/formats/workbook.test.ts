import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { readSource } from "../../src/files/read.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { parseDevices } from "../../src/formats/observations/read.js";
import { readPriors } from "../../src/formats/priors.js";
import { readDevices } from "../../src/index.js";
import { vectorsOf } from "../helpers/circuits.js";
import { scratch } from "../helpers/environment.js";

const circuit = parseCircuit("INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)");
const { write } = scratch();
const SCHEMAS = "http://schemas.openxmlformats.org";
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;

function cell(value, place) {
  if (value === null) return "";
  if (typeof value !== "string") return `<c r="${place}"${value === true ? ' t="b"' : ""}><v>${Number(value)}</v></c>`;
  if (value.startsWith("#")) return `<c r="${place}" t="e"><v>${value}</v></c>`;
  return `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
}

/** Each sheet is rows of cells, or its XML. */
function workbook(sheets) {
  const each = (text) =>
    Object.keys(sheets)
      .map((name, i) => text(name, i + 1))
      .join("");
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${RELATIONS}"><sheets>${each((name, i) => `<sheet name="${name}" sheetId="${i}" r:id="r${i}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((_, i) => `<Relationship Id="r${i}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${i}.xml"/>`)}</Relationships>`,
  };
  Object.values(sheets).forEach((rows, i) => {
    const row = (cells, r) =>
      `<row r="${r + 1}">${cells.map((value, c) => cell(value, "ABCDE"[c] + (r + 1))).join("")}</row>`;
    parts[`xl/worksheets/sheet${i + 1}.xml`] =
      `<worksheet><sheetData>${typeof rows === "string" ? rows : rows.map(row).join("")}</sheetData></worksheet>`;
  });
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]))));
}

const read = (bytes, options) => readDevices(circuit, write("log.xlsx", bytes), options);

test("the first sheet that names nets is read, and a warning says which", async () => {
  const warnings = [];
  const Data = [["device", "a", "b", "y"], ['u "1", left', 1, true, 0], [], ['u "1", left', 0, null, "X"]];
  const [device] = await read(workbook({ Cover: [["Lot", 7]], Data, Spare: [] }), {
    onWarning: (text) => warnings.push(text),
  });
  expect([device.name, vectorsOf(circuit, device)]).toEqual(['u "1", left', [{ a: 1, b: 1, y: 0 }, { a: 0 }]]);
  expect(warnings).toEqual([expect.stringContaining('read only the sheet "Data", not "Cover".')]);
});

test("priors come from a workbook too", async () => {
  const file = write(
    "rates.xlsx",
    workbook({
      S: [
        ["rate", "gate", "note"],
        [0.2, "y", "hot; old"],
      ],
    }),
  );
  expect(await readPriors(circuit, await readSource(file))).toEqual({ y: 0.2 });
});

const small = workbook({ S: [["a"], [1]] });
const bomb = workbook({ S: Array.from({ length: 200_000 }, (_, i) => i * i).join() });
// The unpacked size, in the directory's entry for the last part.
bomb.writeUInt32LE(201 << 20, bomb.lastIndexOf("PK\x01\x02") + 24);

test.each([
  ['log.xlsx:4: net y has the value "#REF!"', workbook({ S: [[], ["a", "y"], [1, 1], [0, "#REF!"]] })],
  ["unpacks to more than 200 MiB", bomb],
  ["spans more than 50,000,000 cells", workbook({ S: `<row r="1048576">${cell(1, "XFD1048576")}</row>` })],
  ["the workbook is damaged", small.subarray(0, 200)],
  ["the workbook is empty", workbook({ S: [] })],
  ["old .xls workbook", Buffer.from("d0cf11e0a1b11ae1", "hex")],
  ["OpenDocument file (.ods)", zipSync({ "META-INF/manifest.xml": strToU8("<manifest/>") })],
])("refused: %s", (message, bytes) => expect(read(bytes)).rejects.toThrow(message));

test("parseDevices points to readDevices", () => {
  expect(() => parseDevices(circuit, small)).toThrow("Read it with readDevices");
});
