import { expect, test } from "vitest";
import { diagnose } from "../../../src/diagnosis/diagnose.js";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { parseDevices } from "../../../src/formats/observations/read.js";
import { collect } from "../../helpers/environment.js";
import { dxcModel, SCENARIO } from "../../helpers/samples.js";

const XML = dxcModel();
const DECOY = "<component><name>gate3</name><componentType>and2</componentType></component>";

test.each([
  ["as published", XML],
  ["with a component in a comment", XML.replace("<components>", `<components><!-- a > b ${DECOY} ${DECOY} -->`)],
  [
    "in forms that only the XML parser reads",
    XML.replaceAll("<name>", "<name > ").replace("<c1>i1", "<c1><![CDATA[i]]>&#49;"),
  ],
])("a model %s names gates by component, and the answer key is not read", async (_, xml) => {
  const circuit = parseCircuit(xml);
  const devices = parseDevices(circuit, SCENARIO);
  const [result] = await collect(diagnose(circuit, devices));
  expect([devices[0].vectors, result.wrong, result.groups]).toEqual([2, ["o1"], [[["gate1", "gate2"]]]]);
});

test("ports on one wire that disagree have no diagnosis", async () => {
  const circuit = parseCircuit(XML);
  const devices = parseDevices(circuit, "sensors @0 { i1 = true, i2 = true, o2 = false };");
  expect(await collect(diagnose(circuit, devices))).toMatchObject([{ status: "complete", count: 0n, size: null }]);
});

test.each([
  [XML.slice(0, -20), "m.xml:34: the XML is malformed"],
  [XML.replace("and2", "and3"), "m.xml:13: gate gate1: AND takes 3 inputs, but has 2"],
  [XML.replace("and2", "mux2"), 'm.xml:13: component gate1 has the unknown type "mux2"'],
  [XML.replace("<c2>z1", "<c2>z2"), 'm.xml:30: the connection names "z2"'],
  [XML.replace("<c2>o1", "<c2>z1"), "net z1 is driven twice"],
  ['<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "m.xml:1: XML entities are not supported"],
  ["<a>".repeat(100_000), "m.xml:1: the XML is nested more than 100 deep"],
  ["<html></html>", "not a DXC system model"],
])("a bad model is refused: %#", (xml, message) => {
  expect(() => parseCircuit(xml, { file: "m.xml" })).toThrow(message);
});

test.each([
  [SCENARIO.replace("o1 = true, o2 = true };\namb", "o1 = tr\namb"), "s.scn:3: expected sensors @TIME"],
  [SCENARIO.replace("i2 = true", "i2 = maybe"), 's.scn:3: net i2 has the value "maybe"'],
  ["ambiguityGroup @7000 size = 1;", "s.scn:1: the file holds no vectors"],
])("a bad scenario is refused: %#", (text, message) => {
  expect(() => parseDevices(parseCircuit(XML), text, { file: "s.scn" })).toThrow(message);
});
