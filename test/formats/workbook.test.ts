import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { readSource } from "../../src/files/read.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { parseDevices } from "../../src/formats/observations/read.js";
import { readPriors } from "../../src/formats/priors.js";
import { readDevices } from "../../src/index.js";
import { vectorsOf } from "../helpers/circuits.js";
import { scratch } from "../helpers/environment.js";
import { cell, workbook } from "../helpers/workbook.js";

const circuit = parseCircuit("INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)");
const { write } = scratch();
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
  expect(readPriors(circuit, await readSource(file))).toEqual({ y: 0.2 });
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

const rowsOf = (bytes) => vectorsOf(circuit, parseDevices(circuit, bytes)[0]);
const BOTH = [
  { a: 1, y: 0 },
  { a: 1, y: 1 },
];

test.each([
  [
    "a merged range",
    { S: [["Lot 7"], ["a", "y"], [1, 0], [null, 1]] },
    { sheet: '<mergeCells><mergeCell ref="A1:B1"/><mergeCell ref="A3:A9"/></mergeCells>' },
  ],
  [
    "a chart before the sheet",
    {
      Plot: [["a"], [0]],
      S: [
        ["a", "y"],
        [1, 0],
        [1, 1],
      ],
    },
  ],
  [
    "formulas with their values",
    {
      S: [
        ["a", "y"],
        [1, "<f>1-A2</f><v>0</v>"],
        ["<f>A2</f><v>1</v>", 1],
      ],
    },
    { book: '<calcPr fullCalcOnLoad="1"/>' },
  ],
  [
    "a formula without one among the notes",
    {
      S: [
        ["a", "y", "note"],
        [1, 0, "<f>A2</f>"],
        [1, 1, "ok"],
      ],
    },
  ],
  [
    "cells without addresses, and shared strings in runs",
    {
      S: '<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row><row><c><v>1</v></c><c><v>0</v></c></row><row r="4"><c r="A4"><v>1</v></c><c><v>1</v></c></row>',
    },
    {
      parts: {
        "xl/sharedStrings.xml":
          "<x:sst><x:si><x:r><x:t>_x0061_</x:t></x:r><x:rPh><x:t>b</x:t></x:rPh></x:si><x:si><x:t> y</x:t></x:si></x:sst>",
      },
    },
  ],
])("%s is read as it shows", (_, sheets, more) => expect(rowsOf(workbook(sheets, more))).toEqual(BOTH));

test.each([
  ["<f>A2</f>", ""],
  ["<f>A2</f><v/>", ""],
  ["<f>A2</f><v>0</v>", '<calcPr fullCalcOnLoad="1"/>'],
])("a formula that was never calculated is refused: %s", (formula, book) => {
  const bytes = workbook(
    {
      S: [
        ["a", "y"],
        [1, 0],
        [formula, 1],
      ],
    },
    { book },
  );
  expect(() => rowsOf(bytes)).toThrow("device:3: the formula in cell A3 was saved without its value");
});

test("a number that shows as a date is no bit", () => {
  const parts = {
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
  };
  const bytes = workbook({ S: `<row>${cell("a", "A1")}</row><row><c s="1"><v>45292</v></c></row>` }, { parts });
  expect(() => rowsOf(bytes)).toThrow('net a has the value "2024-01-01T00:00:00.000Z"');
});

test("a damaged part is named, in our own words", () => {
  expect(() => rowsOf(workbook({ S: "<row>" }))).toThrow(
    'damaged: its part "xl/worksheets/sheet1.xml" is no valid XML',
  );
});
