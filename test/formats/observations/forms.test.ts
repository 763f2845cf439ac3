import { describe, expect, test } from "vitest";
import { parseDevices } from "../../../src/formats/observations/read.js";
import { readCircuit } from "../../../src/index.js";
import { vectorsOf } from "../../helpers/circuits.js";
import { circdiag, circdiagJson, DATA, scratch } from "../../helpers/environment.js";

const { write } = scratch();
const c17 = await readCircuit("c17");
const read = (text) =>
  Object.fromEntries(parseDevices(c17, text, { file: "log" }).map((device) => [device.name, vectorsOf(c17, device)]));
const [A, B] = [
  { 1: 0, 2: 0, 3: 1, 6: 1, 7: 1, 22: 0, 23: 1 },
  { 1: 1, 2: 0, 3: 1, 6: 0, 22: 1, 23: 0 },
];
const [a, b] = [A, B].map((vector) => JSON.stringify(vector));

test.each([
  ["bit strings", "00111 01\n1010X 10\n"],
  ["without the gap", "# log\n0011101\n1010x10\nEND\n"],
  ["Atalanta's numbers and comments", "* patterns\n  1: 00111 01\n2:1010- 10 * odd\n"],
  [
    "Atalanta's own order of ports",
    "* Primary inputs :\n 7 6 3\n 2 1\n* Primary outputs:\n 23 22\n* Tests:\n1: 11100 10\n2: X0101 01\n",
  ],
  ["a JSON list", `[${a},\n${b}]`],
  ["JSON Lines", `${a}\n${b}\n`],
  ["JSON Lines under comments", `# tester 4\n\n// lot 7\n${a}\n${b}\n`],
  [
    "JSON with parts and words",
    `{"vectors": [${a}, {"time": 7, "inputs": {"1": true, "2": "0", "3": 1, "6": "L", "7": null}, "outputs": {"22": 1, "23": false}}]}`,
  ],
])("%s", (_, text) => expect(read(text)).toEqual({ log: [A, B] }));

test("JSON names devices before or after their vectors", () => {
  expect(read(`{"devices": [{"observations": [${a}], "name": "u"}, {"device": "v", ${b.slice(1)}]}`)).toEqual({
    u: [A],
    v: [B],
  });
});

test.each([
  ["00111 01\n0011 01\n", "log:2: this vector has 4 and 2 bits, but c17 has 5 inputs and 2 outputs"],
  ["001110\n", "log:1: this vector has 6 bits"],
  ["0011 101\n", "log:1: this vector has 4 and 3 bits"],
  ["00111 01\n00211 01\n", 'log:2: expected a string of 0, 1 and X, found "00211 01"'],
  ['[{"1": 0,\n"24": 1}]', 'log:2: c17 has no net "24"'],
  ['[{"1": 0, "1": 1}]', "log:1: net 1 is both 0 and 1"],
  ['[{"1": 2}]', 'log:1: net 1 has the value "2"'],
  ['[{"1": 0}\n{"1" 1}]', "log:2:1: the JSON is malformed"],
  ['[{"device": "u", "1": 0},\n{"1": 1}]', "log:2: this vector names no device"],
  ['{"inputs": "00111"}', 'c17 has no net "inputs"'],
  ["[".repeat(100_000), "nested more than 8 deep"],
])("a bad file is refused: %#", (text, message) => expect(() => read(text)).toThrow(message));

test("--observe asks a quick question, and says which inputs are missing", async () => {
  const { stdout, stderr } = await circdiag(["diagnose", "c17", "--observe", "1=1,2=0,3=0,22=1", "--format", "csv"]);
  expect(stdout.split("\n").slice(1)).toEqual(["observed,1,1,10", "observed,2,1,16", "observed,3,1,22"]);
  expect(stderr).toContain("2 inputs, taken as unknown: 6, 7");
});

test("simulate prints the healthy response, which diagnose finds healthy", async () => {
  const { stdout } = await circdiag(["simulate", "c17", write("in.vec", "00111\n1X1XX\n")]);
  expect(stdout).toBe("1,2,3,6,7,22,23\n0,0,1,1,1,0,0\n1,X,1,X,X,1,X");
  const random = await circdiag(["simulate", "alu8", "--random", "70", "--all-nets"]);
  expect(random.stdout.split("\n")).toHaveLength(71);
  expect((await circdiagJson(["diagnose", "alu8", "-"], { input: random.stdout })).results).toMatchObject([
    { size: 0 },
  ]);
});

test("info shows what was read", async () => {
  expect((await circdiag(["info", "c17"])).stdout).toBe(
    "c17\n  inputs   5  1, 2, 3, 6, 7\n  outputs  2  22, 23\n  gates    6  6 NAND\n  depth    3",
  );
});

describe.skipIf(!DATA)("pattern files are said to be what they are", () => {
  test.each([
    ["c17", "c17.test", "every vector passes"],
    ["c17", "c17_inputs_only.test", "no output values"],
    [`${DATA}/dialects/bench/s9234tc.bench`, "s9234tc.vec", "no output values"],
  ])("%s, %s", async (circuit, name, words) => {
    expect((await circdiag(["diagnose", circuit, `${DATA}/dialects/patterns/${name}`])).stdout).toContain(words);
  });
});
