// The quick readers of large plain files, against the general ones.
import { expect, test } from "vitest";
import { randomLogic } from "../../bench/lib/generators.js";
import { opened } from "../../src/formats/long-text.js";
import { parseBenchCircuit } from "../../src/formats/netlists/bench.js";
import { plainBench } from "../../src/formats/netlists/bench-plain.js";
import { plainRows } from "../../src/formats/observations/plain-rows.js";
import { patternsFrom } from "../../src/formats/observations/read.js";
import { Random } from "../../src/support/random.js";

const random = new Random(1);
const quickly = (text) => plainBench(Buffer.from(text), text, "n.bench");

test.each(["\n", "\r\n"])("a .bench file gives the same circuit", (ending) => {
  const text = `${randomLogic(40_000, random)}q = DFF(g7) # a register\n\n\tz=nand( q,g1 )\nOUTPUT(z)`.replaceAll(
    "\n",
    ending,
  );
  const [ours, theirs] = [quickly(text), parseBenchCircuit(text, "n.bench")];
  const flat = ({ netByName, ...rest }) => JSON.stringify([rest, [...netByName].sort()]);
  expect(flat(ours) === flat(theirs)).toBe(true);
});

test.each([
  "y = AND(a, vdd)",
  "y = a",
  "y = NOT(a, a)",
  "y = AND(a,\na)",
  "y = AND(a, b)",
  "y = NOT(a) z",
  "y = NOT(y)",
  "y = NOT(a)\ry = NOT(a)",
])("%j is left to the general reader", (line) => expect(quickly(`INPUT(a)\nOUTPUT(y)\n${line}\n`)).toBeUndefined());

test.each([
  ["plain", (text) => text, true],
  ["with CRLF", (text) => text.replaceAll("\n", "\r\n"), true],
  ["with another word for a bit", (text) => text.replace(/1\n$/, "H\n"), true],
  ["with a comment", (text) => `${text}# the end\n`, false],
])("patterns are the same: %s", (_, change, isTried) => {
  const circuit = parseBenchCircuit(randomLogic(2000, new Random(2)), "n.bench");
  const inputs = [...circuit.netNames.slice(0, circuit.inputCount), "i3"];
  const rows = Array.from({ length: 500 }, () =>
    inputs.map((name) => (name === "i3" ? 1 : random.pick("0101010101xX"))),
  );
  const text = `${[inputs, ...rows].join("\n")}\n`;
  const [quick, general] = [change(text), `# a title\n${text}`].map((all) =>
    opened({ file: "p.csv", bytes: Buffer.from(all) }),
  );
  const flat = ({ expected, bits }) => Buffer.concat([expected.values, bits]).toString("hex");
  expect([plainRows(quick, circuit) !== undefined, plainRows(general, circuit)]).toEqual([isTried, undefined]);
  expect(flat(patternsFrom(quick, circuit)) === flat(patternsFrom(general, circuit))).toBe(true);
});
