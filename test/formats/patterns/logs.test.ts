import { mkdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseDevices } from "../../../src/formats/observations/read.js";
import { readCircuit, readDevices } from "../../../src/index.js";
import { circdiag, circdiagJson, scratch } from "../../helpers/environment.js";
import { stilOf } from "../../helpers/scan.js";
import { workbook } from "../../helpers/workbook.js";

const { path, write } = scratch();
const acc4 = await readCircuit("circuits/acc4.v");
// Each capture gives zero = 0, so1 = LLHHL and so2 = HLLH.
const patterns = stilOf(Array(4).fill({ sum: 2, b: 3, input: 9, pulse: "clk" }));
const valuesOf = (log, options = {}) => parseDevices(acc4, log, { patterns, file: "die", ...options })[0].values;
const [healthy] = parseDevices(acc4, "", { patterns });
const names = Array.from(healthy.nets, (net) => acc4.netNames[net]);
const captured = (chain, position) => healthy.scan.chains[chain].cells[position].captured;
const passing = healthy.values;
const changes = (values, wanted) =>
  [...values.keys()]
    .filter((i) => values[i] !== passing[i] && (values[i] === 2) === (wanted === "unknown"))
    .map((i) => `${Math.floor(i / names.length)} ${names[i % names.length]}`)
    .sort();

test.each([
  ["TetraMAX", ".pattern_file_name a.stil\n// lot 4\n1 zero (exp=0, got=1)\n2 so1 3 (exp=1, got=0) // acc1\n"],
  ["bare lines", "1 zero\n2 sum 3\n2 sum 3"],
  [
    "Tessent",
    "format pattern\ntracking_info_begin\n7 lot\ntracking_info_end\nscan_test\nfailures_begin\n1 /zero L H // PO\n2 sum 3 H L\nfailures_end\nfailure_buffer_limit_reached none\nlast_pattern_applied 3\nfailure_file_end\n",
  ],
  ["CSV", "pattern,pin,position,expected,got\n1,zero,,0,1\n2,so1,3,1,0\n"],
  ["CSV in another order", '\ufeff"Pin";"Time";"Cell";"Pattern"\r\n"zero";9;;1\r\nso1;9;3;2\r\n;;;\r\n'],
  ["CSV from a data frame", "sep=,\npattern,pin,position\n1,zero,\n2,so1,3.0\n"],
  ["CSV under a title", "Lot 7, die 3\n2026-01-02\npattern,pin,position\n1,zero,\n2,so1,3\n"],
  [
    "a workbook",
    workbook({
      Cover: [["Lot 7"]],
      Log: [
        ["Pattern", "Pin", "Cell"],
        [1, "zero"],
        [2, "so1", 3],
      ],
    }),
  ],
  // A load takes 5 cycles and a capture one.
  [
    "Tessent by cycle",
    "format cycle\nfailures_begin\n11 zero L H\n21 so1 H L\nfailures_end\nlast_cycle_applied 28\ntotal_cycles 29\n",
  ],
  ["TetraMAX by cycle", "C zero 12 (exp=0, got=1)\nC so1 22 (exp=1, got=0)\n"],
  ["CSV by cycle", "cycle,pin\n11,zero\n21,so1\n"],
  ["CSV by cycle from 1", "cycle,pin\n12,zero\n22,so1\n"],
  // Position 3 lies behind the chain's inverter.
  ["values as at the cells", "//data_reference cell\n1 zero L H\n2 sum 3 L H\n"],
  ["CSV without headings", "1,zero,,0,1\n2,so1,3,1,0\n"],
])("%s", (_, log) => {
  expect(changes(valuesOf(log))).toEqual(["1 zero", `2 ${captured(0, 3)}`]);
  expect(changes(valuesOf(log), "unknown")).toEqual([]);
});

test.each([
  ["4 zero", /no pattern 4/],
  ["1 zer", /no output or scan chain "zer". Did you mean zero/],
  ["1 so2 4", /no position "4"/],
  ["1 sum", /position must follow/],
  ["1 zero 3", /takes no position/],
  ["1 zero (exp=1, got=0)", /expects 0, not 1, at zero/],
  ["1 zero L L", /expects the very 0/],
  ["1 so1 0 1", /a position and a value, or two values/],
  ["format cycle", /begins to count cycles/],
  ["V so1 3", /counts V statements/],
  ["#REF!,zero", /no pattern's number/],
  ["hello there", /no pattern's number/],
])("%s is an error with its line", (line, message) => {
  expect(() => valuesOf(`0 zero\n${line}\n`)).toThrow(new RegExp(`^die:2: .*${message.source}`));
});

test("nothing after the end of a full log has passed", () => {
  const log = "1 zero\n2 so1 3\n";
  const row = (n) => names.filter((_, column) => healthy.nets[column] >= acc4.inputCount).map((name) => `${n} ${name}`);
  const rest = [captured(0, 4), ...[0, 1, 2, 3].map((position) => captured(1, position))].map((name) => `2 ${name}`);
  for (const values of [
    valuesOf(log, { failLimit: 2 }),
    valuesOf(`${log}failure_buffer_limit_reached all`),
    valuesOf(`failures_begin\n${log}`),
  ]) {
    expect(changes(values, "unknown")).toEqual([...rest, ...row(3)].sort());
    expect(changes(values)).toHaveLength(2);
  }
  expect(changes(valuesOf(log, { failLimit: 3 }), "unknown")).toEqual([]);
  expect(changes(valuesOf(`${log}.truncate 2`), "unknown")).toEqual(row(3).sort());
});

test("Tessent's scan test counts from 0 again", () => {
  const twice = stilOf(["", "clk"].map((pulse) => ({ sum: 2, b: 3, input: 9, pulse }))).replace(
    "pattern 1",
    "pattern 0",
  );
  const [device] = parseDevices(acc4, "chain_test\n0 sum 1\nscan_test\n0 sum 3 H L", { patterns: twice });
  expect(device.scan.shiftFailures).toEqual([{ row: 0, chain: 0, position: 1 }]);
  expect(device.values[names.length + names.indexOf(captured(0, 3))]).toBe(1);
});

test("a folder is read in order, and plain vectors serve as patterns", async () => {
  mkdirSync(path("lot"));
  for (const [name, log] of [
    ["die10", "1 22 (exp=1, got=0)"],
    ["die2", ""],
  ])
    write(`lot/${name}.fail`, log);
  const vectors = write("c17.csv", "1,2,3,6,7\n0,0,0,0,0\n1,0,1,0,0\n");
  const { results } = await circdiagJson(["locate", "c17", path("lot"), "--patterns", vectors]);
  expect(results.map(({ device, failures }) => [device, failures])).toEqual([
    ["die2", 0],
    ["die10", 1],
  ]);
});

test("options are checked", async () => {
  await expect(readDevices(acc4, [], { pattern: "x" })).rejects.toThrow(/Did you mean patterns/);
  await expect(readDevices(acc4, [], { failLimit: 3 })).rejects.toThrow(/goes with patterns/);
  expect((await circdiag(["locate", "circuits/acc4.v", "observations/acc4-die7.fail"])).stderr).toMatch(/--patterns/);
});

const ACC4 = ["circuits/acc4.v", "--patterns", "observations/acc4.stil"];

test.each(["diagnose", "suspects", "explain", "next", "report", "encode"])("%s takes a fail log", async (command) => {
  const more = { report: ["-o", path("report.html")], explain: ["--diagnosis", "u_g2"] }[command] ?? [];
  const { exitCode, stderr } = await circdiag([command, ...ACC4, "observations/acc4-die7.fail", ...more]);
  expect(exitCode, stderr).toBe(0);
});

test("failures of shifting are not passed over in silence", async () => {
  const { stderr } = await circdiag(["diagnose", ...ACC4, write("shift.fail", "0 so1 2\n")]);
  expect(stderr).toMatch(/shift fails in shifting.*locate/s);
});

test.each([
  [["--stuck-at"], []],
  [["--stuck-at", "--sites", "pins"], []],
  [["--stuck-at"], ["--fail-limit", "6"]],
  [["--defect", "chain"], []],
])("locate finds what observe %s %s injects", async (how, limit) => {
  const folder = path([...how, ...limit].join(""));
  const { stdout } = await circdiag([
    "observe",
    ...ACC4,
    "--inject",
    "1",
    "--devices",
    "12",
    "-o",
    folder,
    ...how,
    ...limit,
  ]);
  const { results } = await circdiagJson(["locate", ...ACC4, folder, ...limit]);
  expect(results).toHaveLength(12);
  for (const [i, line] of stdout.split("\n").entries()) {
    const [, device, injected] = /^device (\w+): injected (.*)/.exec(line);
    expect([results[i].device, results[i].unexplained]).toEqual([device, 0]);
    const exact = results[i].defects[0].candidates.filter(({ tfsp, tpsf }) => tfsp + tpsf === 0);
    expect(
      exact.map(({ name }) => name),
      line,
    ).toContain(injected);
    if (limit.length > 0) expect(readFileSync(`${folder}/${device}.fail`, "utf8").split("\n").length).toBeLessThan(8);
  }
});

test("every cycle of a log means the bit that a tester compares in it, however the chains are shifted", () => {
  // One cycle sets up, one measures the first cells, and then each shift takes two.
  const slow = patterns.replace(
    /Shift \{.*/,
    'V { "clk"=0; } V { "_so"=##; } Shift { V { "clk"=P; "_si"=##; } V { "clk"=0; "_so"=##; } }',
  );
  const period = 2 + 2 * 5 + 1;
  for (let row = 0; row < 4; row++) {
    const byCycle = (cycle, pin) => valuesOf(`format cycle\n${cycle} ${pin}`, { patterns: slow });
    expect(changes(byCycle(period * row + 12, "zero"))).toEqual([`${row} zero`]);
    for (let position = 0; position < 4; position++)
      for (const chain of [0, 1])
        expect(changes(byCycle(period * (row + 1) + 1 + 2 * position, `so${chain + 1}`))).toEqual([
          `${row} ${captured(chain, position)}`,
        ]);
  }
  expect(() => valuesOf("format cycle\n15 so1", { patterns: slow })).toThrow("compare nothing at so1 in cycle 15");
  expect(() => valuesOf("format cycle\n29 so1")).toThrow("no cycle 29: they count from 0 to 28");
});

test.each([
  ["its pattern", "1 zero\n2 so1 3\nlast_pattern_applied 2\n"],
  ["its cycle", "format cycle\n11 zero\n21 so1\nlast_cycle_applied 20\n"],
])("a test bench that stops at a failure, and names %s, has not seen the rest", (_, log) => {
  expect(valuesOf(log)).toEqual(valuesOf("1 zero\n2 so1 3\n", { failLimit: 2 }));
});

describe("evidence that is left out is in the verdict", () => {
  const floating = patterns
    .replace("LHX { '0ns' X; '40ns' L/H/X; }", "LHXT { '0ns' X; '40ns' L/H/X/T; }")
    .replace('"_po"=L', '"_po"=T');
  const run = (command, log, ...more) =>
    circdiag([command, "circuits/acc4.v", write("die.fail", log), "--patterns", write("z.stil", floating), ...more]);

  test.each([
    ["0 zero Z H", "Undecided: the device fails", "failures", "1 failure of bits that should be Z"],
    ["0 zero", "Undecided: the device fails", "failures", "1 failure of bits that should be Z"],
    ["1 zero L X", "Undecided: the device fails", "failures", "1 failure that is neither 0 nor 1"],
    [".truncate 1", "only as far as the evidence was used", "values", "the patterns after the log's end"],
    ["0 zero Z H\n1 zero", "Left out of this answer", "failures", "1 failure of bits that should be Z"],
  ])("%j", async (log, words, kind, what) => {
    for (const command of ["diagnose", "locate", "suspects"]) {
      const [table, json] = [await run(command, log), await run(command, log, "--format", "json")];
      expect(table.stdout.replace(/\s+/g, " ")).toMatch(new RegExp(`${words}.*${what}`));
      expect(table.stdout).not.toMatch(/Healthy:|No defect:/);
      expect(JSON.parse(json.stdout).results[0].dropped).toEqual([{ kind, what }]);
    }
    expect((await run("report", log)).stdout).toContain(words);
    expect((await run("explain", log, "--diagnosis", "u_p2")).stdout).toContain("Left out of this answer");
  });
});

test("the summary does not show such a device as a healthy one", async () => {
  const logs = [write("vague.fail", "1 zero L X"), write("good.fail", "")];
  await circdiag([
    "diagnose",
    "circuits/acc4.v",
    ...logs,
    "--patterns",
    write("p.stil", patterns),
    "--summary",
    path("s.csv"),
  ]);
  expect(readFileSync(path("s.csv"), "utf8")).toMatch(/\nvague,undecided,0,.*\ngood,complete,0,/);
});

describe("a lot with a bad log", () => {
  mkdirSync(path("mixed"));
  const files = {
    "a.fail": "1 zero\n",
    "b.fail": "1 zero\n2 so1 3 (exp=1, got=",
    "c.fail": "",
    "README.txt": "",
    "notes.txt": "Lot 7\n",
    "Thumbs.db": "\0",
  };
  for (const [name, text] of Object.entries(files)) write(`mixed/${name}`, text);
  const lot = ["circuits/acc4.v", path("mixed"), path("gone.fail"), "--patterns", write("lot.stil", patterns)];

  test.each(["diagnose", "locate", "suspects", "next"])("%s answers the others", async (command) => {
    const { stdout, stderr, exitCode } = await circdiag([command, ...lot, "--format", "json"]);
    const { results, unreadable } = JSON.parse(stdout);
    expect([exitCode, ...[results, unreadable].map((list) => list.map(({ device }) => device))]).toEqual([
      2,
      ["a", "c"],
      ["b", "gone"],
    ]);
    expect(stderr).toMatch(
      /no fail log: notes.txt, README.txt, Thumbs.db\n.*b.fail:2: .*\n.*gone.fail: cannot read it/,
    );
  });

  test("it has a row in the summary, and outlasts a merge", async () => {
    await circdiag(["diagnose", ...lot, "--summary", path("summary.csv"), "--shard", "1/1", "-o", path("part.json")]);
    expect(readFileSync(path("summary.csv"), "utf8")).toMatch(
      /\nc,complete,0,.*\nb,unreadable,,,,,,\ngone,unreadable,/,
    );
    const { stdout, exitCode } = await circdiag(["merge", path("part.json"), "--format", "json"]);
    expect([exitCode, JSON.parse(stdout).unreadable.length]).toEqual([2, 2]);
  });

  test("so it is with files of measurements, but the library throws unless it is asked", async () => {
    const tables = [write("bad.csv", "1,22\n7,0\n"), "observations/c17.csv"];
    const { stdout, exitCode } = await circdiag(["diagnose", "c17", ...tables]);
    expect([exitCode, stdout]).toEqual([2, expect.stringContaining("The list is complete.")]);
    await expect(readDevices(await readCircuit("c17"), tables)).rejects.toThrow("bad.csv:2");
  });
});
