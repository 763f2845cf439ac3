import { expect, test } from "vitest";
import { BenchSyntaxError, parseBench } from "../../src/iscas-bench-parser/index.js";

const at = (text, line, column) => ({ text, line, column });

test.each(["\n", "\r\n", "\r"])("statements carry their places, with %j as the line ending", (eol) => {
  const text = [
    "# title",
    "input( a ) # note",
    "",
    "OUTPUT(y)",
    "y = nand(a,",
    "  k)",
    "k = gnd",
    "t = LUT 0x1 (a)",
  ].join(eol);
  expect(parseBench(text).statements).toEqual([
    { kind: "input", net: at("a", 2, 8) },
    { kind: "output", net: at("y", 4, 8) },
    { kind: "gate", net: at("y", 5, 1), type: at("nand", 5, 5), inputs: [at("a", 5, 10), at("k", 6, 3)] },
    { kind: "alias", net: at("k", 7, 1), source: at("gnd", 7, 5) },
    { kind: "gate", net: at("t", 8, 1), type: at("LUT", 8, 5), parameter: at("0x1", 8, 9), inputs: [at("a", 8, 14)] },
  ]);
});

test.each([
  ["INPUT(a", '1:8: expected ")", found the end of the file'],
  ["INPUT(a)\ny = AND(a b)", '2:11: expected "," or ")", found "b"'],
  ["y = AND(a,)", '1:11: expected the name of a net, found ")"'],
  ["WIRE(a)", '1:1: expected INPUT or OUTPUT before "(", found "WIRE"'],
  ["y AND(a)", '1:3: expected "=" or "(" after "y", found "AND"'],
  ["y = NOT(a) z", '1:12: expected the end of the line, found "z"'],
  ["y =\n", "1:4: expected a gate type, found the end of the line"],
])("%j is refused", (text, message) => {
  expect(() => parseBench(text)).toThrow(BenchSyntaxError);
  expect(() => parseBench(text)).toThrow(message);
});
