import { readFileSync } from "node:fs";
import { execa } from "execa";
import { expect, test } from "vitest";
import { readCircuit, readDevices } from "../../src/index.js";
import { canonical, circumscriptionModels } from "../helpers/brute-force.js";
import { inputNames, respond, vectorsOf } from "../helpers/circuits.js";
import { circdiag, circdiagJson, installed, scratch } from "../helpers/environment.js";

const { path, write } = scratch();

test("a seed decides the random observations, and each is a device", async () => {
  const draw = async (seed) => (await circdiag(["observe", "c17", "--random", "20", "--seed", seed])).stdout;
  const text = await draw("7");
  expect(text).toBe(await draw("7"));
  expect(text).not.toBe(await draw("8"));
  expect((await circdiagJson(["diagnose", "c17", write("random.csv", text)])).results).toHaveLength(20);
});

test.each([[[]], [["--stuck-at"]]])("every vector fails, and the injected faults explain them (%j)", async (flags) => {
  const { stdout } = await circdiag([
    "observe",
    "mult4",
    "--inject",
    "2",
    "--vectors",
    "40",
    ...flags,
    "-o",
    path("board.csv"),
  ]);
  const injected = stdout.replace("injected ", "").split(" ");
  expect(injected.map((fault) => /\/[01]$/.test(fault))).toEqual(Array(2).fill(flags.length > 0));
  const circuit = await readCircuit("mult4");
  const vectors = vectorsOf(circuit, (await readDevices(circuit, path("board.csv")))[0]);
  expect(vectors).toHaveLength(40);
  for (const vector of vectors) {
    expect(vector).not.toMatchObject(
      respond(circuit, Object.fromEntries(inputNames(circuit).map((net) => [net, vector[net]]))),
    );
  }
  const gates = injected.map((fault) => fault.replace(/\/[01]$/, ""));
  const { results } = await circdiagJson([
    "diagnose",
    "mult4",
    path("board.csv"),
    "--all",
    "--max-size",
    "2",
    "--limit",
    "0",
  ]);
  expect(results[0].diagnoses.filter((found) => found.every((gate) => gates.includes(gate)))).not.toEqual([]);
});

const encode = async (format) => {
  const circuit = write("two.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nx = NOT(a)\nw = BUF(b)\ny = AND(x, w)");
  return (await circdiag(["encode", circuit, write("two.csv", "a,b,y\n1,0,1\n"), "--to", format])).stdout.split("\n");
};
const numbers = (lines) =>
  lines.filter((line) => /^-?\d/.test(line)).map((line) => line.split(" ").map(Number).slice(0, -1));

test("the three encodings hold one theory, whose minimal models are the diagnoses", async () => {
  const [dimacs, wcnf, circ] = await Promise.all(["dimacs", "wcnf", "circ"].map(encode));
  const clauses = numbers(dimacs);
  expect(dimacs).toEqual(expect.arrayContaining(["c 1 x", "c 2 w", "c 3 y", `p cnf 8 ${clauses.length}`]));
  const models = circumscriptionModels({ clauses, minimized: [1, 2, 3], varying: [4, 5, 6, 7, 8], fixed: [] });
  expect(canonical(models.map((model) => model.filter((atom) => atom <= 3)))).toEqual(["1 2", "3"]);
  expect(numbers(wcnf)).toEqual([...clauses.map((clause) => [4, ...clause]), [1, -1], [1, -2], [1, -3]]);
  expect(numbers(circ)).toEqual(clauses);
  expect(circ).toEqual(expect.arrayContaining(["p circ", "w -3", "v 3 y", "n 8"]));
});

test.skipIf(!installed("cadical"))("cadical reads the DIMACS, and takes no gate's name for an option", async () => {
  const circuit = write("option.bench", "INPUT(a)\nOUTPUT(--quiet)\n--quiet = NOT(a)");
  await circdiag(["encode", circuit, write("option.csv", "a,--quiet\n1,1\n"), "-o", path("option.cnf")]);
  expect(readFileSync(path("option.cnf"), "utf8")).toContain("c 1 --quiet");
  expect(await execa("cadical", [path("option.cnf")], { reject: false })).toMatchObject({
    exitCode: 10,
    stdout: expect.stringContaining("c ---"),
  });
});

test("encode asks which of several devices is meant", async () => {
  const args = ["encode", "alu8", "observations/alu8-batch.csv"];
  expect(await circdiag(args)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("--device") });
  expect((await circdiag([...args, "--device", "2"])).stdout).toContain("p cnf");
});
