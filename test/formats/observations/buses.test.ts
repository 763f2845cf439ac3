import { expect, test } from "vitest";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { parseDevices } from "../../../src/formats/observations/read.js";
import { InputError } from "../../../src/support/errors.js";
import { vectorsOf } from "../../helpers/circuits.js";
import { circdiag, circdiagJson, scratch } from "../../helpers/environment.js";

const VERILOG = `module m(input [3:0] a, input en, input [0:2] up, output [3:0] y, output [0:2] z);
  assign y = a ^ {4{en}};
  assign z = ~up;
endmodule`;
const circuit = parseCircuit(VERILOG, { file: "m.v" });
const blif = parseCircuit(".model m\n.inputs a[0] a[1]\n.outputs y\n.names a[1] a[0] y\n10 1\n.end");
const { write } = scratch();

/** Each vector's bits of a bus, by the given indexes. */
function bits(content, bus = "y", indexes = [3, 2, 1, 0], on = circuit) {
  const [device] = parseDevices(on, content, { file: "f" });
  return vectorsOf(on, device).map((vector) => indexes.map((i) => vector[`${bus}[${i}]`] ?? "X").join(""));
}

test.each([
  ["0xD 0Xd 4'hD 4'd13 'b1101 4'o15 0b1_101 8'h0D", Array(8).fill("1101")],
  ["0b11x1 4'bx 0b1 2'bx1 0xX X", ["11X1", "XXXX", "0001", "00X1", "XXXX", "XXXX"]],
  ["1101 00X1 X 0x11", ["1101", "00X1", "XXXX", "0X11"]],
  ["13 10 1 0 0xF", ["1101", "1010", "0001", "0000", "1111"]],
  ["13.0 10.0", ["1101", "1010"]],
  ["0x01 0x0F", ["0001", "1111"]],
])("the values %s", (cells, expected) => expect(bits(`y\n${cells.replaceAll(" ", "\n")}`)).toEqual(expected));

test.each([
  ["across", "en,y[3:0]\n1,13\n0,10"],
  ["another case", "en;Y\n1;13\n0;10"],
  ["slices", "y[3:2],y[0:1]\n11,10\n10,01"],
  ["down", "net,v1,v2\ny,13,10"],
  ["down, without a header", "y,0xD,0xA\nen,1,0"],
  ["pairs", "vector,net,value\n1,y,13\n2,y,10"],
  ["JSON", '[{"y": 13}, {"outputs": {"y": "10"}}]'],
  ["a scenario", "sensors @0 { y = 13 };\nsensors @1 { y = 10 };"],
])("a bus in %s", (_, content) => expect(bits(content)).toEqual(["1101", "1010"]));

test("the leftmost bit is the heading's, else the declaration's, else the highest", () => {
  expect(bits("z[2:0]\n100", "z", [0, 1, 2])).toEqual(["001"]);
  expect(bits("z\n100", "z", [0, 1, 2])).toEqual(["100"]);
  expect(bits("a,y\n10,1", "a", [0, 1], blif)).toEqual(["01"]);
});

test("a JSON number keeps every digit", () => {
  const wide = parseCircuit("module m(input [63:0] a, output y); assign y = ^a; endmodule");
  expect(bits('{"a": 9223372036854775809}', "a", [63, 1, 0], wide)).toEqual(["101"]);
});

test.each([
  ["y\n1101\n11", 'f:3: bus y[3:0] has the value "11", which is ambiguous'],
  ["y\n0x1D", "too wide for 4 bits"],
  ["y\n16", "too wide for 4 bits"],
  ["y\n2'd7", "too wide for 2 bits"],
  ["y\n2\n1101", "as a decimal number is too wide"],
  ["y\n2\n11X1", "its other values are decimal"],
  ["y\n0b12", "a digit that its base lacks"],
  ["y\nD", "expected a value such as 0xD"],
  ["y\n-101", "expected a value such as 0xD"],
  ["z\n0X1", "could be hexadecimal or bits"],
  ["y[7:0]\n0x1", 'takes in "y[7]"'],
  ["y,y[0]\n0xD,0", "net y[0] is both 0 and 1"],
  ["en,q[3:0]\n1,0xD", 'no net "q[3:0]"'],
  ["en,upp\n1,0x5", 'no net "upp". Did you mean up?'],
  ["upp,0x5\nen,1", 'no net "upp"'],
  ['{"en": 1, "upp": "0x5"}', 'no net "upp"'],
])("%j is refused", (content, message) => {
  expect(() => bits(content)).toThrow(InputError);
  expect(() => bits(content)).toThrow(message);
});

test("bit strings say which order they assumed where no declaration gives one", () => {
  const warnings = [];
  const onWarning = (text) => warnings.push(text);
  parseDevices(circuit, "00111000", { onWarning });
  parseDevices(blif, "10 1", { onWarning });
  expect(warnings).toEqual([expect.stringContaining("a[0] first and a[1] last")]);
});

test("simulate --buses reads back, unknown bits included", async () => {
  const netlist = write("m.v", VERILOG);
  const vectors = ["--observe", "a=0b0x11,en=1,up=1", "--observe", "a=3,en=1,up=6"];
  const { stdout } = await circdiag(["simulate", netlist, ...vectors, "--buses"]);
  expect(stdout).toBe("a[3:0],en,up[0:2],y[3:0],z[0:2]\n0b0x11,1,0x1,0b1x00,0x6\n0x3,1,0x6,0xC,0x1");
  const plain = await circdiag(["simulate", netlist, ...vectors]);
  const read = (text) => vectorsOf(circuit, parseDevices(circuit, text)[0]);
  expect(read(stdout)).toEqual(read(plain.stdout));
  const result = await circdiagJson(["diagnose", netlist, write("bad.csv", stdout.replace("0xC", "0xD"))]);
  expect(result.results[0].diagnoses).toEqual([["y[0]"]]);
});

test("a guarded full-width name reads back", async () => {
  const netlist = write("w.bench", "INPUT(＝V)\nOUTPUT(y)\ny = NOT(＝V)");
  const { stdout } = await circdiag(["simulate", netlist, "--random", "1"]);
  expect((await circdiag(["diagnose", netlist, write("w.csv", stdout)])).stdout).toContain("Healthy");
});

test.each([
  ["0 1 01", "0x0 0x1 0x1"],
  ["1101 1 0", "0xD 0x1 0x0"],
  ["0xA 1", "0xA 0x1"],
])("0 and 1 need no base: %s", (plain, prefixed) => {
  const wide = parseCircuit("module m(input [3:0] a, output y); assign y = a[0]; endmodule");
  const [ours, theirs] = [plain, prefixed].map(
    (cells) => parseDevices(wide, `a\n${cells.replaceAll(" ", "\n")}`)[0].values,
  );
  expect(ours).toEqual(theirs);
});
