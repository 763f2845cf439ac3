import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { parseDevices } from "../../../src/formats/observations/read.js";
import { readCircuit, readDevices } from "../../../src/index.js";
import { InputError } from "../../../src/support/errors.js";
import { vectorsOf } from "../../helpers/circuits.js";
import { scratch } from "../../helpers/environment.js";

const circuit = parseCircuit("INPUT(in_a)\nINPUT(inµ)\nOUTPUT(out)\nmid = AND(in_a, inµ)\nout = NOT(mid)", {
  file: "gate.bench",
});
const c17 = await readCircuit("c17");
const EXPECTED = [
  { in_a: 1, inµ: 0, out: 0 },
  { in_a: 0, out: 1 },
];
const CLEAN = "in_a,inµ,out\n1,0,0\n0,X,1\n";

function read(content, on = circuit, options = {}) {
  const warnings = [];
  const devices = parseDevices(on, content, { file: "log.csv", onWarning: (text) => warnings.push(text), ...options });
  return { warnings, devices: Object.fromEntries(devices.map((device) => [device.name, vectorsOf(on, device)])) };
}

test.each([
  ["clean", CLEAN],
  ["columns in another order", "out,in_a,inµ\n0,1,0\n1,0,\n"],
  ["a byte-order mark", `\uFEFF${CLEAN}`],
  ["UTF-16", iconv.encode(CLEAN, "utf-16le", { addBOM: true })],
  ["UTF-16 without a mark", iconv.encode(CLEAN, "utf-16be")],
  ["semicolons and decimal commas", "in_a;inµ;out\n1,0;0,0;0\n0;;1\n"],
  ["a declared separator", "sep=;\nin_a;inµ;out\n1;0;0\n0;;1\n"],
  ["tabs", CLEAN.replaceAll(",", "\t")],
  ["blanks", CLEAN.replaceAll(",", "   ")],
  ["quotes among runs of blanks", '"in_a"   "inµ" \t"out"\n1  "0"   0\n0  ""  1\n'],
  ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
  ["CR", CLEAN.replaceAll("\n", "\r")],
  ["quotes and padding", '"in_a", "inµ" ,"out"\n "1" , 0,"0"\n0,"",1'],
  ["empty rows and trailing columns", "\n,,,,\nin_a,inµ,out,,\n1,0,0,,\n,,,,\n\n0,X,1,,\n"],
  ["comments", "# bench 3, out of spec\nin_a,inµ,out\n1,0,0 # odd\n# again\n0,X,1\n"],
  ["a comment in a cell of its own", "in_a,inµ,out\n1,0,0,# odd\n0,X,1\n"],
  ["words for values", "in_a,inµ,out\nTRUE,false,L\n0.0,?,H\n"],
  ["dashes", "in_a,inµ,out\n1.0,l,0\n0,-,h\n"],
  ["another letter case", "IN_A,Inµ,OUT\n1,0,0\n0,x,1\n"],
  ["a repeated header", "in_a,inµ,out\n1,0,0\nin_a,inµ,out\n0,X,1\n"],
  ["a net a row", "net,v1,v2\nin_a,1,0\ninµ,0,X\nout,0,1\n"],
  ["a net a row, without a header", "in_a,1,0\ninµ,0,\nout,0,1\n"],
  ["a net a row, under an empty corner", ",1,2\nin_a,1,0\ninµ,0,\nout,0,1\n"],
  ["a net and a vector a row", "vector,net,value\n1,in_a,1\n1,inµ,0\n2,out,1\n1,out,0\n2,in_a,0\n"],
])("%s", (_, content) => {
  expect(read(content)).toEqual({ warnings: [], devices: { log: EXPECTED } });
});

test.each([
  [
    "Windows-1252",
    iconv.encode(CLEAN, "windows-1252"),
    "log.csv:1: the file is not UTF-8, so it was read as Windows-1252",
  ],
  ["a title", `Board 7, second try\n\n${CLEAN}`, "log.csv:1: took 1 line above the header as a title"],
  [
    "a timestamp",
    "timestamp,in_a,inµ,out\n2026-01-01 10:00,1,0,0\n2026-01-01 10:01,0,X,1\n",
    'ignored 1 column naming no net: "timestamp"',
  ],
  ["a note over two lines", 'in_a,inµ,out,who\n1,0,0,"Ann,\nand Bo"\n0,X,1,\n', '"who"'],
  ["text after a quote", 'in_a,inµ,out,note\n1, "0",0,"hot" spot\n0,X,1,"a" or "b"\n', '"note"'],
  ["a running number", "#,in_a,inµ,out\n0,1,0,0\n1,0,X,1\n", '"#"'],
  ["a row that is commented out", `${CLEAN}#1,1,1\n# 0,0,0\n`, "log.csv:4: skipped 2 rows of values that a leading #"],
  ["an unnamed index", ",in_a,inµ,out\n0,1,0,0\n1,0,X,1\n", "ignored 1 column"],
])("%s gets a warning", (_, content, warning) => {
  expect(read(content)).toEqual({ warnings: [expect.stringContaining(warning)], devices: { log: EXPECTED } });
});

describe("nets named by numbers", () => {
  const vector = { 1: 1, 2: 0, 3: 0, 6: 0, 7: 1, 22: 1, 23: 1 };
  const down = Object.entries(vector).map((entry) => entry.join());
  test.each([
    ["across", "1,2,3,6,7,22,23\n1,0,0,0,1,1,1"],
    ["across, under a title that names one", "Lot,7\n1,2,3,6,7,22,23\n1,0,0,0,1,1,1"],
    ["down", down.join("\n")],
    ["down, under a header", `net,value\n${down.join("\n")}`],
    ["down, under a numbered vector", `,1\n${down.join("\n")}`],
  ])("%s", (_, content) => expect(read(content, c17).devices).toEqual({ log: [vector] }));

  test("a column of vector numbers is not taken for nets", () => {
    const rows = Array.from({ length: 25 }, (_, i) => `${i + 1},1,0,0,0,1,1,1`);
    expect(read(["vector,1,2,3,6,7,22,23", ...rows].join("\n"), c17).devices.log).toEqual(Array(25).fill(vector));
  });
});

test("a device column, internal nets, and --each", () => {
  const text = "device,mid,out\nB,1,1\n'=A,0,0\nB,X,0\n";
  expect(read(text).devices).toEqual({ B: [{ mid: 1, out: 1 }, { out: 0 }], "=A": [{ mid: 0, out: 0 }] });
  expect(Object.keys(read(text, circuit, { each: true }).devices)).toEqual(["1", "2", "3"]);
});

test("a device's name may start with #", () => {
  expect(read('device,in_a,out\n#1,0,0\n# a remark\n"#2",1,0\nu3,0,1\n')).toEqual({
    warnings: [],
    devices: { "#1": [{ in_a: 0, out: 0 }], "#2": [{ in_a: 1, out: 0 }], u3: [{ in_a: 0, out: 1 }] },
  });
});

test("values without a header are refused where a net is named 1", () => {
  expect(() => read("1,0,0,0,1,1,1\n", c17)).toThrow("log.csv:1: this row holds values, but a row that names the nets");
});

const { write } = scratch();

test("devices of the same name in two files stay apart", async () => {
  const files = ["a.csv", "b.csv"].map((name) => write(name, "device,out\n1,0\n"));
  expect((await readDevices(circuit, files)).map(({ name }) => name)).toEqual(files.map((file) => `${file}:1`));
});

test.each([
  ["in_a,inµ,otu\n1,0,0\n", 'log.csv:1: gate has no net "otu". Did you mean out?'],
  ["in_a,inµ,out,probe9\n1,0,0,1\n", 'log.csv:1: gate has no net "probe9"'],
  ["net,value\nin_b,1\ninµ,0\nout,1\n", 'log.csv:2: gate has no net "in_b". Did you mean in_a?'],
  ["in_b,1\ninµ,0\nout,1\n", 'log.csv:1: gate has no net "in_b"'],
  ["in_a,inµ,out\n1,0,0\n1,2,0\n", 'log.csv:3: net inµ has the value "2": expected 0, 1, or X'],
  ["in_a,inµ,out\n1,0,1.000\n", 'log.csv:2: net out has the value "1.000"'],
  ["in_a,inµ,out\n1,0\n", "log.csv:2: this row has 2 cells, but 3 were expected"],
  ["in_a,inµ,out\n1,0,0,1\n", "log.csv:2: this row has 4 cells, but 3 were expected"],
  ["in_a,,out\n1,1,0\n1,0,0\n", "log.csv:1: column 2 holds values but has no name"],
  ["in_a,out,out\n1,0,1\n", "log.csv:2: net out is both 0 and 1 in one vector"],
  ["device,out\nA,1\n,0\n", "log.csv:3: the device column is empty"],
  ["1,0,0\nin_a,inµ,out\n1,0,0\n", "log.csv:1: this row holds values, but the header comes after it"],
  ['in_a,out\n1,"0\n1,1\n', "log.csv:2: a quoted cell that starts here is not closed"],
  ["in_a,inµ,out\n#N/A,1,1\n0,0,1\n", 'log.csv:2: net in_a has the value "#N/A"'],
  ["in_a,inµ,out\n1,#REF!,1\n", 'log.csv:2: net inµ has the value "#REF!"'],
  ["in_a,inµ,\n1,1,0\n", "log.csv:1: column 3 holds values but has no name"],
  ["vector,net,value\n1,in_a,1\n,inµ,1\n,out,1\n", "log.csv:3: the vector column is empty"],
  ['in_a,out,note\n1,1,cold\n0,1,"\n0,0,"\n', "log.csv:3: a quote here opens a cell that runs over line 4"],
  ["in_a,inµ,out\n", "log.csv:1: the header has no vectors below it"],
  ["1,0,0\n", "log.csv:1: expected a header with nets of gate"],
  ["", "log.csv:1: the file is empty"],
  ["PK\x03\x04", "log.csv: this is a workbook"],
])("%j is refused", (content, message) => {
  expect(() => read(content)).toThrow(InputError);
  expect(() => read(content)).toThrow(message);
});

test("a name that fits two nets but for its case is refused", () => {
  const twins = parseCircuit("INPUT(ab)\nOUTPUT(AB)\nAB = NOT(ab)");
  expect(() => read("ab,Ab\n1,1\n", twins)).toThrow('"Ab" could be any of the nets ab, AB');
});
