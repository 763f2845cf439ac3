import { mkdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseDevices } from "../../../src/formats/observations/read.js";
import { readCircuit, readDevices } from "../../../src/index.js";
import { circdiag, circdiagJson, scratch } from "../../helpers/environment.js";
import { stilOf } from "../../helpers/scan.js";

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
  ["format cycle", /counts tester cycles/],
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
  expect(changes(valuesOf(`${log}last_pattern_applied 2`), "unknown")).toEqual(row(3).sort());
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
