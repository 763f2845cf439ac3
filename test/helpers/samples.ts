/** A DXC model of o1 = NOT(AND(i1, i2)), with o2 wired straight to i1. */
export function dxcModel() {
  const component = ([name, type]) =>
    `<component>\n<name>${name}</name><componentType>${type}</componentType></component>`;
  const connection = ([a, b]) => `<connection><c1>${a}</c1> <c2>${b}</c2></connection>`;
  const pairs = (text) => text.split(", ").map((pair) => pair.split(" "));
  const components =
    "i1 port, i2 port, o1 port, o2 port, z1 probe, gate1 and2, gate1.o wire, gate1.i1 wire, gate1.i2 wire, gate2 inverter, gate2.o wire, gate2.i wire";
  const connections = "gate1.i1 i1, gate1.i2 i2, gate1.o z1, gate2.i z1, gate2.o o1, i1 o2";
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    "<systemCatalog><systems><system><components>",
    ...pairs(components).map(component),
    "</components><connections>",
    ...pairs(connections).map(connection),
    "</connections></system></systems></systemCatalog>",
  ].join("\n");
}

export const SCENARIO = [
  "sensors @0 { i1 = true, i2 = false, o1 = true, o2 = true };",
  "faultInjection @5000 isInjection = true, fault = { gate9 = faulty }, parameters = {};",
  "sensors @6000 { i1 = true, i2 = true,",
  "  o1 = true, o2 = true };",
  "ambiguityGroup @7000 size = 1, minCardinality = 1, diagnoses = { { gate9 } };",
].join("\n");

/** One function in every format: y = (a AND NOT b) OR c, and z = a XOR b XOR c. */
export const NETLISTS = {
  bench:
    "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nOUTPUT(z)\nt = LUT 0x2 ( a, b )\ny = OR(t, c, gnd)\nw = c\nz = XOR(a, b, w)\n",
  blif: ".model m\n.inputs a b \\\n c\n.outputs y z\n.names a b t\n10 1\n.names t c y # off-set\n00 0\n.names a b c z\n100 1\n010 1\n001 1\n111 1\n.end\n",
  v: `/* two modules */ \`timescale 1ns/1ps
module parity(input [2:0] in, output out); assign out = ^in; endmodule
module m(a, b, c, y, z); // the top
  input a, b, \\c ; output y, z;
  (* keep *) wire t = a & ~b;
  or #1 (y, t, c);
  parity u(.out(z), .in({a, b, c}));
endmodule
`,
  aag: "aag 11 3 0 2 8\n2\n4\n6\n11\n23\n8 2 5\n10 9 7\n12 3 4\n14 9 13\n16 14 6\n18 15 7\n20 17 19\n22 20 1\ni0 a\ni1 b\ni2 c\no0 y\no1 z\nc\nnote\n",
};
