import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { ROOT, scratch } from "../helpers/environment.js";

const { path, write } = scratch();
for (const name of ["dist", "package.json"]) cpSync(`${ROOT}/${name}`, path(name), { recursive: true });
symlinkSync(`${ROOT}/node_modules`, path("node_modules"));
const BOARD = [write("g.bench", "INPUT(a)\nOUTPUT(y)\nn = NOT(a)\ny = NOT(n)"), write("g.csv", "a,y\n0,1\n1,0")];
const run = (flags, ...args) => execa(process.execPath, [...flags, path("dist/cli.cjs"), ...args], { reject: false });

describe("the bytecode", () => {
  const SPY = `const vm = require("node:vm");
    vm.Script = class extends vm.Script {
      constructor(source, options) {
        super(source, options);
        console.error(options.cachedData ? (this.cachedDataRejected ? "rejected" : "used") : "passed over");
      }
    };`;
  const started = (before = "") => run(["-r", write("spy.cjs", SPY + before)], "diagnose", ...BOARD);
  const answered = (stderr) => ({ exitCode: 0, stderr, stdout: expect.stringContaining("{n, y}") });

  test("is used by the Node that made it", async () => {
    expect(await started()).toMatchObject(answered("used"));
  });

  test.each(["node", "v8"])("is passed over under another version of %s", async (part) => {
    const other = `Object.defineProperty(process.versions, "${part}", { value: process.versions.${part} + "1" });`;
    expect(await started(other)).toMatchObject(answered("passed over"));
  });

  test.each([
    ["a page of zeros", "commands.bytecode", (bytes) => bytes.fill(0, 4096, 8192)],
    ["one wrong bit", "commands.bytecode", (bytes) => bytes.map((byte, i) => byte ^ (i === 50_000))],
    ["a cut", "commands.bytecode", (bytes) => bytes.subarray(0, -1)],
    ["no content", "commands.bytecode", () => ""],
    ["no stamp", "commands.bytecode", (bytes) => bytes.subarray(bytes.indexOf("\n") + 1)],
    ["another source of the same length", "commands.js", (bytes) => String(bytes).replace("Healthy:", "Healthy;")],
  ])("is passed over with %s", async (_, name, damage) => {
    writeFileSync(path("dist", name), damage(readFileSync(`${ROOT}/dist/${name}`)));
    const result = await started();
    cpSync(`${ROOT}/dist/${name}`, path("dist", name));
    expect(result).toMatchObject(answered("passed over"));
  });
});

describe.each([
  ["WebAssembly", ["-r", write("none.cjs", "delete globalThis.WebAssembly")]],
  ...(process.arch === "x64" ? [["SIMD", ["--no-enable-sse4-1"]]] : []),
])("without %s", (_, flags) => {
  test.each(["--version", "--help", "info"])("%s works", async (word) => {
    expect(await run(flags, word, BOARD[0])).toMatchObject({ exitCode: 0, stderr: "" });
  });

  test("a search says in one line what it needs", async () => {
    expect(await run(flags, "diagnose", ...BOARD)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/^circdiag: simulation needs WebAssembly with SIMD.*$/),
    });
  });
});

test("an error that nothing catches is one line, not the binary's source", async () => {
  const failing = write("failing.cjs", 'process.nextTick(() => { throw new Error("out of the blue"); })');
  expect(await run(["-r", failing], "diagnose", ...BOARD)).toMatchObject({
    exitCode: 1,
    stderr: "circdiag: out of the blue",
  });
});
