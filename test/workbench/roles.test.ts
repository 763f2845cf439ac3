import { expect, test } from "vitest";
import { rolesOf } from "../../src/workbench/roles.js";
import { LIBERTY } from "../helpers/cells.js";
import { NETLISTS } from "../helpers/samples.js";

const roles = (...texts) => rolesOf(texts.map((text) => ({ file: "nameless", bytes: Buffer.from(text) })));
const [TOP, CELL] = [
  "module top(input a, output y); inv u (a, y); endmodule",
  "module inv(input a, output y); not (y, a); endmodule",
];

test.each(Object.entries(NETLISTS))("%s is known as a netlist by its content", (_, text) =>
  expect(roles(text)).toEqual(["netlist"]),
);

test.each([
  [
    [CELL, TOP, LIBERTY],
    ["library", "netlist", "library"],
  ],
  [
    ["a,y\n0,1\n", "a=0 y=1\n", '[{"a": 0}]'],
    ["measurements", "measurements", "measurements"],
  ],
  [
    ["a,y\n0,1\n", "0 y (exp=1, got=0)\n", "pattern,pin\n0,y\n"],
    ["patterns", "log", "log"],
  ],
  [
    ["STIL 1.0;", "0 y\n", ""],
    ["patterns", "log", "log"],
  ],
])("files are told apart, also by their company (%#)", (texts, expected) => expect(roles(...texts)).toEqual(expected));
