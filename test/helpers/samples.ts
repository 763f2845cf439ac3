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
