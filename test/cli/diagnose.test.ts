import { readdirSync, readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { CLI, circdiag, circdiagJson, scratch, spawned, until, withCountedTime } from "../helpers/environment.js";

const { folder, path, write } = scratch();
const C17 = ["diagnose", "c17", "observations/c17.csv"];

/** `count` chains of ten buffers, each with a wrong output: 10 to the `count` smallest diagnoses. */
function chains(count) {
  const lines = ["INPUT(a)"];
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < 10; j++) lines.push(`g${i}_${j} = BUF(${j ? `g${i}_${j - 1}` : "a"})`);
    lines.push(`OUTPUT(g${i}_9)`);
  }
  const outputs = Array.from({ length: count }, (_, i) => `g${i}_9`);
  return [
    write(`chains${count}.bench`, lines.join("\n")),
    write(`chains${count}.csv`, `a,${outputs}\n0${",1".repeat(count)}\n`),
  ];
}

describe("outputs", () => {
  test("the table", async () => {
    expect((await circdiag(C17)).stdout).toBe(
      [
        "c17: the vector fails",
        "  Wrong output: 22",
        "  At least 1 gate must be faulty. 3 smallest diagnoses:",
        "",
        "  size  count  gates (one from each set)",
        "     1      3  {10, 16, 22}",
        "",
        "  The list is complete.",
      ].join("\n"),
    );
  });

  test("JSON, with and without groups", async () => {
    const summary = {
      device: "c17",
      status: "complete",
      size: 1,
      count: "3",
      wrong: ["22"],
      seconds: expect.any(Number),
    };
    expect(await circdiagJson(C17)).toEqual({ results: [{ ...summary, diagnoses: [["10"], ["16"], ["22"]] }] });
    expect(await circdiagJson([...C17, "--groups"])).toEqual({
      results: [{ ...summary, groups: [[["10", "16", "22"]]] }],
    });
  });

  test("the ending of -o picks the format", async () => {
    for (const ending of ["csv", "jsonl"])
      await circdiag([...C17, "observations/c17.csv", "--each", "-o", path(`out.${ending}`)]);
    expect(readFileSync(path("out.csv"), "utf8")).toMatch(
      /^device,diagnosis,size,gates\n1,1,1,10\n1,2,1,16\n1,3,1,22\n2,1,1,10\n/,
    );
    const lines = readFileSync(path("out.jsonl"), "utf8").trim().split("\n");
    expect(lines.map((line) => JSON.parse(line).device)).toEqual(["1", "2"]);
  });

  test("names cannot run as formulas in a spreadsheet", async () => {
    const circuit = write("formula.bench", 'INPUT(a)\nOUTPUT(@y"z)\n+x = NOT(a)\n@y"z = NOT(+x)');
    const log = write("formula.csv", 'device,a,"@y""z"\n=1+1,0,1\n');
    const { stdout } = await circdiag(["diagnose", circuit, log, "--format", "csv"]);
    expect(parse(stdout).slice(1)).toEqual([
      ["'=1+1", "1", "1", "'+x"],
      ["'=1+1", "2", "1", "'@y\"z"],
    ]);
  });

  test("a healthy device has the empty diagnosis", async () => {
    const log = write("fine.csv", "1,2,3,6,7,22,23\n1,0,0,0,1,0,1\n");
    const { results } = await circdiagJson(["diagnose", "c17", log]);
    expect(results[0]).toMatchObject({ status: "complete", size: 0, count: "1", diagnoses: [[]] });
    expect((await circdiag(["diagnose", "c17", log])).stdout).toContain("every vector passes");
  });

  test("no diagnosis within --max-size is said in words", async () => {
    const { stdout, stderr } = await circdiag(["diagnose", ...chains(2), "--max-size", "1", "--format", "json"]);
    expect(JSON.parse(stdout).results[0]).toMatchObject({ status: "complete", size: null, count: "0", diagnoses: [] });
    expect(stderr).toContain("No diagnosis has at most 1 gate");
  });

  test.each([
    [[], "limit", 1000],
    [["--limit", "9999"], "limit", 9999],
    [["--limit", "10000"], "complete", 10_000],
    [["--limit", "0"], "complete", 10_000],
  ])("with %j the status is %s", async (flags, status, length) => {
    const { stdout, stderr } = await circdiag(["diagnose", ...chains(4), ...flags, "--format", "json"]);
    const [result] = JSON.parse(stdout).results;
    expect(result).toMatchObject({ status, count: "10000" });
    expect(new Set(result.diagnoses.map(String)).size).toBe(length);
    expect(stderr.includes("partial")).toBe(status === "limit");
  });

  test("a million rows of CSV fit in a heap of 48 MB", async () => {
    await execa(process.execPath, [
      "--max-old-space-size=48",
      CLI,
      "diagnose",
      ...chains(6),
      "--limit",
      "0",
      "-o",
      path("big.csv"),
    ]);
    expect(readFileSync(path("big.csv"), "utf8").split("\n").at(-2)).toBe(
      "chains6,1000000,6,g0_9 g1_9 g2_9 g3_9 g4_9 g5_9",
    );
  });
});

describe("stopping", () => {
  const hard = async () => {
    await circdiag(["observe", "mult16", "--random", "2", "-o", path("hard.csv")]);
    return ["diagnose", "mult16", path("hard.csv"), "--engine", "core", "--all", "--limit", "0", "--format", "json"];
  };

  test("a time-out inside the solver is a status, for each device", async () => {
    const { stdout, exitCode, stderr } = await circdiag([...(await hard()), "--timeout", "0.3"]);
    expect(exitCode).toBe(3);
    expect(JSON.parse(stdout).results).toMatchObject(Array(2).fill({ status: "timeout", count: null }));
    expect(stderr).toContain("partial");
  });

  test("a time-out while writing keeps the rows", async () => {
    const args = ["diagnose", ...chains(14), "--limit", "0", "--timeout", "0.5", "-o", path("cut.json")];
    const { exitCode } = await withCountedTime(1, () => circdiag(args));

    const [result] = JSON.parse(readFileSync(path("cut.json"), "utf8")).results;
    expect([exitCode, result.status, result.count]).toEqual([3, "timeout", String(10n ** 14n)]);
    expect(result.diagnoses.length).toBeGreaterThan(0);
  });

  test("Ctrl-C inside the solver gives valid output and 130", async () => {
    const child = spawned([...(await hard()), "-o", path("stopped.json")]);
    await until(() => readdirSync(folder).some((name) => name.startsWith(".stopped.json")));
    await new Promise((done) => setTimeout(done, 500));
    child.kill("SIGINT");
    expect((await child).exitCode).toBe(130);
    expect(JSON.parse(readFileSync(path("stopped.json"), "utf8")).results).toMatchObject(
      Array(2).fill({ status: "interrupted" }),
    );
  });

  test("| head ends quietly", async () => {
    const script = 'set -o pipefail; "$@" --limit 0 --format csv | head -n 2';
    const { stdout, stderr } = await execa("bash", [
      "-c",
      script,
      "bash",
      process.execPath,
      CLI,
      "diagnose",
      ...chains(14),
    ]);
    expect([stdout.split("\n").length, stderr]).toEqual([2, ""]);
  });
});

describe("failures", () => {
  test.each([
    [["diagnose", "c17", "none.csv"], 2, "none.csv: cannot read it: no such file"],
    [["diagnose", "c71", "x.csv"], 2, "no circuit of that name. Did you mean c17?"],
    [["diagnose", "c17"], 2, "the observations are missing"],
    [[...C17, "--al"], 2, "no option --al. Did you mean --all?"],
    [[...C17, "--limit", "-1"], 2, "--limit takes a whole number"],
    [[...C17, "--summary", "-o", "x.csv"], 2, "--summary needs a value"],
    [[...C17, "--at-edge", "old"], 2, "--at-edge is for VCD files"],
    [[...C17, "--timeout", "soon"], 2, '--timeout takes a number, not "soon"'],
    [[...C17, "--engine", "cor"], 2, "Did you mean core?"],
    [[...C17, "--all", "--first"], 2, "exclude each other"],
    [[...C17, "--solver", "no-such-solver"], 1, "the solver no-such-solver was not found"],
    [["diagnos"], 2, "Did you mean diagnose?"],
  ])("%j leaves the output file alone", async (args, code, message) => {
    const kept = write("kept.csv", "precious");
    const { exitCode, stderr } = await spawned([...args, "-o", kept]);
    expect([exitCode, readFileSync(kept, "utf8")]).toEqual([code, "precious"]);
    expect(stderr).toContain(message);
    expect(stderr.split("\n")).toHaveLength(1);
    expect(readdirSync(folder).filter((name) => name.endsWith(".part"))).toEqual([]);
  });

  test("an input is never overwritten", async () => {
    const log = write("log.csv", readFileSync("observations/c17.csv"));
    expect(await circdiag(["diagnose", "c17", log, "-o", log])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining("overwritten"),
    });
  });
});

test("help names the commands and their options", async () => {
  const { stdout } = await circdiag(["--help"]);
  expect(stdout).toMatch(/device:\n {2}circdiag \w+[\s\S]*observations:[\s\S]*circdiag observe[\s\S]*theories:/);
  expect((await circdiag(["diagnose", "-h"])).stdout).toContain("--any-order");
});

test("JSON tells a device with no measured output from one that passes", async () => {
  const untested = async (nets) => (await circdiagJson(["diagnose", "c17", "--observe", nets])).results[0].untested;
  expect([await untested("1=1,3=1"), await untested("1=1,3=1,22=1")]).toEqual([true, undefined]);
});

test.each([
  [["diagnose", "observations/c17.csv", "c17"], "The circuit comes first"],
  [[...C17, "-o", path("out.xlsx")], "Spreadsheets open .csv"],
])("a slip on the command line is named: %#", async (args, message) => {
  expect(await circdiag(args)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
});

test("a verdict of health says how many outputs were never measured", async () => {
  const args = ["diagnose", "c17", "--observe", "1=1,2=0,3=1,6=0,7=0,22=1,23=X"];
  expect((await circdiag(args)).stdout).toContain("but 1 output was never measured");
  expect((await circdiagJson(args)).results).toMatchObject([{ size: 0, unmeasured: 1 }]);
});
