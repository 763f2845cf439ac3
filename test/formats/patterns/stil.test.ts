import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { parseDevices } from "../../../src/formats/observations/read.js";
import { readCircuit, readDevices } from "../../../src/index.js";
import { circdiag, scratch } from "../../helpers/environment.js";
import { drawPatterns, stilOf } from "../../helpers/scan.js";

const NETLIST = readFileSync("circuits/acc4.v", "utf8");
const acc4 = await readCircuit("circuits/acc4.v");
const PATTERNS = drawPatterns(12);
const STIL = stilOf(PATTERNS);

function read(patterns, circuit = acc4) {
  const warnings = [];
  const [device] = parseDevices(circuit, "", { patterns, onWarning: (text) => warnings.push(text) });
  const at = (row, name) => device.values[row * device.nets.length + device.nets.indexOf(circuit.netByName.get(name))];
  const cells = (row, chain, key) => device.scan.chains[chain].cells.map((cell) => at(row, cell[key])).join("");
  return { device, warnings, at, cells };
}

test("loads and captures are the cells' own values, whatever the chain inverts", () => {
  const { device, warnings, at, cells } = read(STIL);
  expect([warnings, device.vectors, device.scan.flushes]).toEqual([[], 12, [0]]);
  expect([cells(0, 0, "captured"), at(1, "clk"), at(1, "si1")]).toEqual(["22222", 0, 2]);
  for (const [row, { sum, b, input }] of [...PATTERNS.entries()].slice(1)) {
    const found = [0, 1].flatMap((chain) => ["state", "captured"].map((key) => parseInt(cells(row, chain, key), 2)));
    expect(found).toEqual([sum, (sum % 16) + b, b, input]);
  }
});

test.each([
  ["no ScanCells", (text) => text.replace(/ScanCells.*/g, "")],
  ["an inversion that is not placed", (text) => text.replace(" ! ", " ")],
  ["other spellings of cells", (text) => text.replace(/"acc4\.(\w+)\.SI"/g, '"/\\$1 /Q"')],
  ["padding", (text) => text.replace(/"si2"=/g, "$&N").replace(/("so2"=\w+)/g, "$1X")],
  ["macros", (text) => text.replace("Procedures", "MacroDefs").replaceAll("Call", "Macro")],
  ["comments and annotations", (text) => text.replace(/"si1"=\d/g, "Ann {* } *} $& // ;\n /* ; */")],
  ["a last load that pushes", (text) => text.replace('"end": Call "load_unload" {', '$& "si1"=\\r5 0;')],
  ["a single % for a group", (text) => text.replace('"_po"=###', '"_po"=%')],
  ["a Stop", (text) => text.replace(/}\s*$/, 'Stop; Call "capture" { "_po"=HHH; } }')],
  [
    "an annotated set-up",
    (text) => text.replace('Pattern "scan" {', '$& Ann {* Pattern:0 *} W "slow"; V { "clk"=P; }'),
  ],
  ["arithmetic in times", (text) => text.replace("'40ns'", "'0.1us - 3*(10ns+20ns/2)'").replace("'50ns'", "'@+50ns'")],
  [
    "times from the category that is run",
    (text) =>
      text
        .replace("'40ns'", "'early'")
        .replace(
          "Timing {",
          "Spec { Category a { early = '90ns'; } Category b { early = 't/2'; t { Min '80ns'; Typ '1ms'; } } } Selector s { t Min; } $&",
        )
        .replace("PatternExec {", "$& Category b; Selector s;"),
  ],
  [
    "a check for Z before shifting",
    (text) =>
      text
        .replace("LHX { '0ns' X; '40ns' L/H/X; }", "LHXT { '0ns' X; '40ns' L/H/X/T; }")
        .replace("Shift {", 'V { "zero"=T; } $&'),
  ],
  [
    "a clock that begins at its prior level, as Modus has it",
    (text) => text.replace(/"clk" { P {.*/, `"clk" { 01ZP { '0ns' P/P/P/P; '50ns' D/U/Z/U; '70ns' D/U/Z/D; } }`),
  ],
  [
    "bare names, named timing and strobe windows, as Tessent has them",
    (text) =>
      text
        .replace("STIL 1.0;", "STIL 1.0 { Design 2005; }")
        .replace("Timing {", "Timing stuck {")
        .replace("PatternExec {", "PatternExec run { Timing stuck;")
        .replace("'40ns' L/H/X;", "'40ns' l/h/X; '45ns' X;")
        .replace(/"(_\w+|clk|slow|scan)"/g, "$1")
        .replace("Procedures", "MacroDefs")
        .replaceAll("Call", "Macro"),
  ],
  ["idle loops", (text) => text.replace('Pattern "scan" {', '$& W "slow"; Loop 3 { V { "clk"=P; } }')],
  [
    "a measurement and a pulse in cycles of their own",
    (text) =>
      text
        .replace("Procedures {", '$& "pulse" { V { "_pi"=\\r9 #; } V { "_po"=###; } V { "_po"=XXX; "clk"=P; } }')
        .replaceAll('"capture" { "_pi"=P', '"pulse" { "_pi"=0')
        .replace('Pattern "scan" {', '$& W "slow";'),
  ],
])("%s make no difference", (_, change) => {
  const [plain, changed] = [read(STIL), read(change(STIL))];
  expect(change(STIL)).not.toBe(STIL);
  expect([changed.warnings, changed.device.scan]).toEqual([[], plain.device.scan]);
  expect(changed.device.values).toEqual(plain.device.values);
});

test("a pulsed reset clears its cells, and the others hold", () => {
  const { warnings, cells, at, device } = read(stilOf([{ sum: 21, b: 9, input: 0, pulse: "rst_n" }]));
  expect([cells(0, 0, "captured"), cells(0, 1, "captured"), at(0, "rst_n")]).toEqual(["00000", "2222", 0]);
  expect([warnings.filter((text) => /contradicts/.test(text)), device.scan.flushes]).toEqual([[], []]);
});

test("a cell whose clock is gated off holds its load", () => {
  const gated = NETLIST.replace("endmodule", "AND2_X1 gate (.A1(clk), .A2(se), .ZN(slow));\n$&").replace(
    /\.CK\(clk\), \.Q\(b/g,
    ".CK(slow), .Q(b",
  );
  const { warnings, cells } = read(stilOf([{ sum: 1, b: 5, input: 5, pulse: "clk" }]), parseCircuit(gated));
  expect([warnings, cells(0, 0, "captured"), cells(0, 1, "captured")]).toEqual([[], "00110", "2222"]);
});

test("a cell on the second edge is masked where it reads one on the first", () => {
  const late = NETLIST.replace("endmodule", "INV_X1 turn (.A(clk), .ZN(late));\n$&").replace(
    ".CK(clk), .RN(rst_n), .Q(acc[0])",
    ".CK(late), .RN(rst_n), .Q(acc[0])",
  );
  const { warnings, cells } = read(stilOf([{ sum: 1, b: 5, input: 4, pulse: "clk" }]), parseCircuit(late));
  expect([warnings, cells(0, 0, "captured")]).toEqual([[expect.stringMatching(/masked 1 .*order of edges/)], "00112"]);
});

test("a netlist without scan cells is matched by its states", () => {
  const bench = parseCircuit("INPUT(a)\nOUTPUT(y)\nq = DFF(d)\nd = XOR(a, q)\ny = NOT(q)\n");
  const { warnings, at } = read(
    `STIL 1.0; Signals { ck In; si In; a In; so Out; y Out; }
    Timing { WaveformTable t { Waveforms { 'ck+si+a' { 01 { '0ns' D/U; } } ck { P { '0ns' D; '5ns' U; '6ns' D; } }
      'so+y' { LH { '4ns' L/H; } } } } }
    ScanStructures { ScanChain c { ScanIn si; ScanOut so; ScanCells top.q; } }
    Procedures { load { Shift { V { si=#; so=#; ck=P; } } } }
    Pattern p { W t; Call load { si=1; } V { a=1; y=L; ck=P; } Call load { so=L; } }`,
    bench,
  );
  expect([warnings, ...["a", "q", "y", "d"].map((name) => at(0, name))]).toEqual([[], 1, 1, 0, 0]);
});

test("without scan, a pattern that measures nothing keeps its number", () => {
  const calls = ["0L", "1X", "1H"].map(([a, y], i) => `"pattern ${i}": Call apply { a=${a}; y=${y}; }`);
  const { warnings, at } = read(
    `STIL 1.0; Signals { a In; y Out; }
    Timing { WaveformTable t { Waveforms { a { 01 { '0ns' D/U; } } y { LHX { '4ns' L/H/X; } } } } }
    Procedures { apply { W t; V { a=#; } V { y=#; } } } Pattern p { ${calls.join(" ")} }`,
    parseCircuit("INPUT(a)\nOUTPUT(y)\ny = BUFF(a)\n"),
  );
  expect([warnings, ...[0, 1, 2].map((row) => `${at(row, "a")}${at(row, "y")}`)]).toEqual([[], "00", "12", "11"]);
});

test("a stray bit is masked, and another netlist is refused", () => {
  const { warnings, at } = read(STIL.replace('"_po"=L', '"_po"=H'));
  expect([warnings, at(0, "zero")]).toEqual([[expect.stringMatching(/masked 1 expected value .* at zero/)], 2]);
  expect(() =>
    read(
      STIL,
      parseCircuit(
        NETLIST.replace("XOR2_X1 u_p1", "OR2_X1 u_p1").replace(
          ".A(acc[1]), .B(b[1]), .Z(",
          ".A1(acc[1]), .A2(b[0]), .ZN(",
        ),
      ),
    ),
  ).toThrow(/patterns:\d+: .*do not belong together/);
});

test.each([
  [/Call "capture" \{ "_pi"=P.*/, "$& $&", /pattern 1 has two clock pulses: transition/],
  ["'40ns'", "'90ns'", /pattern 1 does not measure its outputs before/],
  ["ScanStructures", "CompressorStructures { } $&", /compression/],
  ['ScanIn "si2"', 'ScanIn "si1"', /compression/],
  ['"si1"=1', '"si1"=', /has 5 cells, but "si1" gets 4 values/],
  ["acc4.b2", "acc4.q2", /no flip-flop for the scan cell "acc4.q2.SI"/],
  ["acc4.b2", "acc4.b1", /"b1" is in the chains twice/],
  [/"zero"/g, '"zeros"', /no port "zeros". Did you mean zero/],
  ["\\r6 N", "\\r999999999 N", /which is the limit/],
  ['"end":', "Loop 99999999999 { } $&", /which is the limit/],
  ['"end":', "Goto x; $&", /"Goto x" is not supported/],
  ["Shift {", 'Call "load_unload"; $&', /calls nest/],
  [/\}\n$/, "", /never closed/],
])("%s as %s is refused", (from, to, message) => {
  expect(() => read(STIL.replace(from, to))).toThrow(message);
});

test("simulate takes STIL as vectors, and the others name --patterns", async () => {
  const files = ["circuits/acc4.v", "observations/acc4.stil"];
  expect((await circdiag(["simulate", ...files])).stdout.split("\n")).toHaveLength(1 + 24);
  expect((await circdiag(["diagnose", ...files])).stderr).toMatch(/STIL pattern file.*--patterns/s);
});

test("a time that cannot be worked out is named as the cause", () => {
  expect(() => read(STIL.replace("'40ns'", "'strobe'"))).toThrow("the time 'strobe' cannot be worked out");
  expect(() => read(STIL.replace("'40ns'", "'2*30ns'"))).toThrow("does not measure its outputs before the clock pulse");
});

test("repeats are limited in the whole file", () => {
  expect(() => read(STIL.replaceAll('"si1"=', "$&\\r9000000 0 "))).toThrow(
    "repeats add more than 50,000,000 characters",
  );
});

describe("Include", () => {
  const { write } = scratch();
  const timing = /Timing.*?\n}/s.exec(STIL)[0];
  const body = /"pattern 3".*(?="pattern 7")/s.exec(STIL)[0];
  const including = STIL.replace(timing, 'Include "timing.stil";').replace(body, 'Include "body.stil.gz";');
  const device = async (text) =>
    (await readDevices(acc4, write("d.fail", ""), { patterns: write("main.stil", text) }))[0];

  test("reads the file that it names, among the patterns too", async () => {
    write("timing.stil", `STIL 1.0;\n${timing}`);
    write("body.stil.gz", gzipSync(body));
    expect((await device(including)).values).toEqual(read(STIL).device.values);
  });

  test.each([
    [
      'STIL 1.0;\n\nTiming { WaveformTable "w" { Waveforms { "gone" { 0 {} } } } }',
      'timing.stil:3: there is no signal or group "gone"',
    ],
    ['Include "none.stil";', 'timing.stil:1: cannot include "none.stil"'],
    ['Include "timing.stil";', "include each other without end"],
  ])("names the file that is at fault: %s", async (text, message) => {
    write("timing.stil", text);
    await expect(device(including)).rejects.toThrow(message);
  });
});

/** One scan cell that captures `a` when it is clocked, with these patterns of `[load, a, en, unload]`. */
function oneCell(body, rows, cells = "r") {
  const circuit = parseCircuit(`module m(input clk, se, si, a, en, output so); ${body} endmodule`);
  const calls = rows.map(
    ([load, a, en, unload]) =>
      `Call s { si=${load}; } V { clk=P; se=0; a=${a}; en=${en}; } Call s { so=${"LH"[unload]}; }`,
  );
  return read(
    `STIL 1.0; Signals { clk In; se In; si In; a In; en In; so Out; }
    Timing { WaveformTable w { Waveforms { 'se+si+a+en' { 01 { '0ns' D/U; } } clk { 0P { '0ns' D; '5ns' D/U; '8ns' D; } } so { LH { '2ns' L/H; } } } } }
    ScanStructures { ScanChain c { ScanLength 1; ScanIn si; ScanOut so; ScanCells ${cells}; } }
    Procedures { s { V { se=1; clk=0; } Shift { V { clk=P; si=#; so=#; } } } }
    Pattern p { W w; ${calls.join(" ")} }`,
    circuit,
  );
}

test("behind a clock gate a cell captures if the pattern enables it, and else holds its load", () => {
  const body =
    "CLKGATETST_X1 g(.CK(clk), .E(en), .SE(se), .GCK(k)); SDFF_X1 r(.D(a), .SI(si), .SE(se), .CK(k), .Q(so));";
  const { warnings, device, cells } = oneCell(body, [
    [0, 1, 1, 1],
    [0, 1, 0, 0],
    [1, 0, 1, 0],
  ]);
  expect([warnings, device.scan.flushes, [0, 1, 2].map((row) => cells(row, 0, "captured"))]).toEqual([
    [],
    [1],
    ["1", "2", "0"],
  ]);
});

test("the netlist says on which side of a listed inversion a cell's state lies", () => {
  const body = "not (n, si); SDFF_X1 r(.D(a), .SI(n), .SE(se), .CK(clk), .Q(so));";
  const { warnings, cells } = oneCell(
    body,
    [
      [0, 1, 0, 1],
      [1, 0, 0, 0],
    ],
    "r !",
  );
  expect([warnings, cells(0, 0, "state"), cells(0, 0, "captured")]).toEqual([[], "1", "1"]);
});
