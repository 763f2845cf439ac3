import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { random3Cnf } from "../../src/experiments/instances.js";
import { dimacsText } from "../../src/formats/theories/write.js";
import { Random } from "../../src/support/random.js";
import { circdiag, circdiagJson, scratch } from "../helpers/environment.js";

const { write } = scratch();
const CNF = write("t.cnf.gz", gzipSync("c 3 =z\np cnf 4 2\n1 2 0\n-1 3 0\n"));

test.each([
  [
    ["models", CNF, "--all", "--engine", "core"],
    { status: "complete", models: [[2], [1, 3]] },
    "model,size,atoms\n1,1,2\n2,2,1 3",
    "2  {1, =z}",
  ],
  [
    ["models", CNF, "-n", "1", "--minimal", "1,3,4", "-v", "2"],
    { status: "complete", models: [[2]] },
    "model,size,atoms\n1,1,2",
    "One model",
  ],
  [
    ["entails", CNF, "--query", "!3"],
    { entailed: false, counterexample: [1, 3] },
    "status,entailed,counterexample\ncomplete,false,1 3",
    "No: it is false in",
  ],
  [
    ["closure", CNF, "-m", "1,3", "-v", "rest"],
    { status: "complete", free: [1, 3] },
    "atom,name,state\n1,,free\n3,'=z,free",
    "2 atoms false",
  ],
  [
    ["check", CNF, "--model", "2,4"],
    { model: true, minimal: false, smaller: [2] },
    "status,model,minimal,smaller\ncomplete,true,false,2",
    "{2} is a smaller",
  ],
  [
    ["check", CNF, "--model", ""],
    { model: false, minimal: false, smaller: null },
    "status,model,minimal,smaller\ncomplete,false,false,",
    "falsifies line 3",
  ],
  [["mcs", CNF], { status: "complete", sets: [[]] }, "set,size,clauses\n1,0,", "The list is complete"],
])("%j in each format", async (args, json, csv, words) => {
  expect(await circdiagJson(args)).toMatchObject(json);
  expect((await circdiag([...args, "--format", "csv"])).stdout).toBe(csv);
  expect((await circdiag(args)).stdout).toContain(words);
});

test("a cut list says so, and statistics come with it", async () => {
  const args = ["models", "theories/birds.txt", "-n", "3", "--engine", "circ-reduct"];
  const { status, models, statistics } = await circdiagJson(args);
  expect([status, models.length, statistics.reducts.length]).toEqual(["limit", 3, 3]);
  expect((await circdiag([...args, "--stats"])).stderr).toContain(`SAT calls: ${statistics.satCalls}`);
  expect((await circdiag([...args, "--format", "jsonl"])).stdout.split("\n").at(-1)).toContain('"status":"limit"');
  expect((await circdiagJson(["models", "theories/birds.txt", "--all", "--witnesses", "1"])).models).toHaveLength(3);
});

test.each([
  [["models"], { models: [] }],
  [["mcs"], { sets: [] }],
  [["entails", "--query", "1"], { entailed: null }],
  [["closure"], { satisfiable: null, undecided: expect.arrayContaining([1, 2, 600]) }],
])("%j times out with exit code 3 and claims nothing", async ([command, ...flags], expected) => {
  const hard = write("hard.cnf", [...dimacsText(random3Cnf(600, 4.6, new Random(1)))].join(""));
  const { stdout, exitCode } = await circdiag([command, hard, ...flags, "--timeout", "0.4", "--format", "json"]);
  expect([exitCode, JSON.parse(stdout)]).toMatchObject([3, { status: "timeout", ...expected }]);
});

test("what encode writes, models reads", async () => {
  const { stdout } = await circdiag(["encode", "c17", "observations/c17.csv", "--to", "circ"]);
  expect((await circdiag(["models", "-", "--all", "--witnesses", "1"], { input: stdout })).stdout).toContain(
    "3 models. The list is complete only within --witnesses 1.",
  );
});

test.each([
  [["mcs", write("u.cnf", "p cnf 2 4\n1 0\n-1 0\n2 0\n-2 -1 0\n"), "--max-size", "1"], "only within --max-size 1."],
  [["models", CNF, "--all", "--max-size", "1"], "1 model. The list is complete only within --max-size 1."],
  [["models", CNF, "--all", "-m", "1", "-v", "rest", "--witnesses", "1"], "only within --witnesses 1."],
  [
    ["models", write("upper.txt", "a -> FALSE\na | b\n"), "--all", "--witnesses", "0"],
    "{b}\n1 model. The list is complete.",
  ],
])("a list says what bounds it: %#", async (args, text) => {
  expect((await circdiag(args)).stdout).toContain(text);
});

test.each([
  ["bird & !ab -> fly\nminimize: abb\n", ':2: "abb" is in no formula. Did you mean ab?'],
  ["a | b\nvary: b\n", ":2: nothing is minimised"],
])("doubtful roles get a warning: %j", async (text, warning) => {
  expect(await circdiag(["models", write("roles.txt", text)])).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining(warning),
  });
});

test("check refuses an atom that is both true and false", async () => {
  expect(await circdiag(["check", CNF, "--model", "2,-2"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("atom 2 is given as both true and false"),
  });
});
