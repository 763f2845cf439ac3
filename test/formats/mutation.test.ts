// Whatever is done to a valid file, its reader either reads it or throws its own error, which names the file.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readPatterns } from "../../src/files/devices.js";
import { inOnePiece } from "../../src/formats/long-text.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { parseNetwork } from "../../src/formats/networks.js";
import { NetNames } from "../../src/formats/observations/net-names.js";
import { parseDevices } from "../../src/formats/observations/read.js";
import { LogReader } from "../../src/formats/patterns/logs.js";
import { readStil } from "../../src/formats/patterns/stil/read.js";
import { textOf } from "../../src/formats/text.js";
import { parseTheory, readCircuit } from "../../src/index.js";
import { InputError } from "../../src/support/errors.js";
import { Random } from "../../src/support/random.js";
import { seeded } from "../helpers/arbitraries.js";
import { ALL_CELLS, LIBERTY, MODELS, YOSYS_JSON } from "../helpers/cells.js";
import { dxcModel, NETLISTS, SCENARIO } from "../helpers/samples.js";
import { drawPatterns, stilOf } from "../helpers/scan.js";

const c17 = await readCircuit("c17");
const circuit = (bytes) => parseCircuit(bytes, { file: "file" });
const devices = (on) => (bytes) => parseDevices(on, bytes, { file: "file" });
// An error may be the netlist's, if the library has lost a cell or a pin.
const library = (bytes) => {
  try {
    return parseCircuit(ALL_CELLS, { file: "file", library: [bytes] });
  } catch (error) {
    throw error.file === "library 1" ? new InputError(error.reason, { file: "file", line: error.line }) : error;
  }
};
const theory = (bytes) => parseTheory(bytes, { file: "file" });
const acc4 = await readCircuit("circuits/acc4.v");
const STIL = stilOf(drawPatterns(2));
const logs = new LogReader(await readPatterns(acc4, "observations/acc4.stil"), 3);
const log = (bytes) => logs.device({ file: "file", bytes }).values;
const stil = (bytes) => readStil(inOnePiece("file", textOf({ file: "file", bytes })), new NetNames(acc4), () => {});

const SAMPLES = [
  ...Object.entries(NETLISTS).map(([name, text]) => [name, circuit, text]),
  [
    "sequential Verilog",
    circuit,
    "module dff(C,Q,D); input C,D; output Q; reg Q; always @(posedge C) Q <= D; endmodule module m(input c, input [3:0] a, output [1:0] y); supply1 s; dff f(c, q, a[0]); assign y = q ? {2{s}} : 4'h9 >> a[2:1]; endmodule",
  ],
  [
    "Verilog with resets, arrays and cells",
    circuit,
    "module p(input [1:0] i, output o); LUT2 #(.INIT(4'h6)) l(.I0(i[0]), .I1(i[1]), .O(o)); endmodule module m #(parameter W = 2) (input c, r, input signed [W*2-1:0] a, output reg [1:0] q = 0, inout v); p u[1:0] (a >>> 1, {s, t}); always @(posedge c, negedge r) if (!r) q <= 2'bx1; else if (s) q <= a[1 +: 2] ^ {W{t}}; endmodule",
  ],
  [
    "BLIF with parts and don't-cares",
    circuit,
    ".model m\n.inputs a c\n.outputs y\n.subckt n i=a o=d\n.subckt $_SDFF_PN1_ C=c R=a D=d Q=q\n.names q $undef y\n11 1\n.exdc\n.names a y\n0 1\n.end\n.model n\n.inputs i\n.outputs o\n.subckt LUT1 I0=i O=o\n.param INIT 01\n.end\n",
  ],
  ["Liberty", library, LIBERTY, 500],
  ["Verilog models of cells", library, MODELS, 300],
  ["Yosys's JSON", circuit, YOSYS_JSON],
  ["binary AIGER", circuit, "aig 4 2 1 1 1\n8\n9\n\x02\x02i0 a\no0 y\n"],
  ["XML", circuit, dxcModel()],
  ["scenario", devices(parseCircuit(dxcModel())), SCENARIO],
  ["CSV", devices(c17), 'Lot 4\ndevice,time,1,2,"3",6,7,22,23\nA,10:00,1,0,0,X,1,1,1\nB,10:01,0,0,1,,1,0,1\n'],
  [
    "CSV with buses",
    devices(parseCircuit("module m(input [3:0] a, output [3:0] y); assign y = ~a; endmodule")),
    "a,y[3:2],y[0:1]\n13,0b1x,2'd1\n0xA,01,10\n",
  ],
  [
    "sigrok's CSV",
    devices(c17),
    "; Channels (2/8): 1, 22\n; Samplerate: 1 MHz\nmicroseconds,logic,logic\n0,1,0\n9,0,1\n",
  ],
  ...[undefined, "7"].map((clock) => [
    `VCD sampled ${clock ? "by a clock" : "once settled"}`,
    (bytes) => parseDevices(c17, bytes, { file: "file", clock }),
    "$timescale 1ns $end\n$scope module t $end\n$var wire 1 ! 7 $end\n$var reg 4 # v [3:0] $end\n$var wire 1 % 22 $end\n$upscope $end\n$enddefinitions $end\n#0\n$dumpvars 0! bx # 1% $end\n#5 1! b10 #\n#7 0%\n#9 0!\n#20 1!\n",
  ]),
  ["CSV downwards", devices(c17), "net;a;b\ndevice;u;v\n1;0;1\n2;1;1\n22;H;L\n"],
  ["CSV of pairs", devices(c17), "vector,net,value\n1,1,0\n1,22,1\n2,23,0\n"],
  ["bit strings", devices(c17), "* Primary inputs :\n1 2 3 6 7\n* Tests\n1: 00111 01\n2: 1010X 10\nEND\n"],
  ["JSON", devices(c17), '{"device": "u", "vectors": [{"inputs": {"1": 0}, "22": true},\n{"2": null}]}'],
  ["STIL", stil, STIL.replace('"end":', "Loop 2 { Ann {* x *} } $&").replace(/ScanCells "acc4.b0.*/, "")],
  ["TetraMAX's fail log", log, `.pattern_file_name a\n${readFileSync("observations/acc4-die7.fail", "latin1")}`],
  [
    "Tessent's fail log",
    log,
    "chain_test\n0 sum 0 L H\nscan_test\n1 zero\nfailure_buffer_limit_reached sum\nlast_pattern_applied 9\n",
  ],
  ["a fail log as CSV", log, 'die,pattern,pin,position,got\n7,1,"zero",,X\n7,2,so2,3,\n'],
  [
    "a signalling network",
    (bytes) => parseNetwork([{ file: "file", bytes }]),
    "variable(a). variable(b). % c\nformula(a,0). dnf(0,0). clause(0,b,-1).\nscenario(1..2). constrained(1,b,1). goal(1..2,a,1).\n:- intervention(a).\ncandidate(V) :- not goal(V), variable(V).\n",
  ],
  ["DIMACS", theory, "c 1 a\np cnf 3 2\n1 -2\n0 2 3 0\n%\n0\n"],
  ["WCNF", theory, "o 1 -2 0\np wcnf 3 2 9\n9 1 -2 0\n1 3 0\n"],
  ["p circ", theory, "p circ\nw -1\ng 2\nv 1 a\nq 3\n1 2 3 0\nn 3\n"],
  ["p ccnf", theory, "p ccnf -\no 1 2 0\nC 3 0\n+ 2 1 2 3 0\n"],
  ["formulas", theory, readFileSync("theories/birds.txt", "latin1").concat('(a <-> (b <-> !c)) | "d"\n')],
];

const INSERTS = [
  "\n",
  "\r",
  " ",
  ",",
  '"',
  "(",
  ")",
  "[",
  "{",
  "}",
  "-",
  "0",
  "1",
  "99999999999999999999",
  "#",
  "\\",
  "\xff",
  "\0",
  "=",
  "__proto__",
  "constructor",
];

function mutate(text, random) {
  const tokens = text.match(/\w+|[\s\S]/g);
  for (let edits = 1 + random.below(3); edits > 0 && tokens.length > 0; edits--) {
    const at = random.below(tokens.length);
    random.pick([
      () => tokens.splice(at, 1 + random.below(3)),
      () => tokens.splice(at, random.below(2), random.pick(INSERTS)),
      () => tokens.splice(at, random.below(2), random.pick(tokens)),
      () => tokens.splice(at, 0, ...tokens.slice(at, at + random.below(20))),
      () => random.below(4) === 0 && tokens.splice(at),
    ])();
  }
  return Buffer.from(tokens.join(""), "latin1");
}

test.each(SAMPLES)("%s", (name, parse, text, runs = 800) => {
  const { seed, numRuns } = seeded(runs);
  const random = new Random(seed, name);
  parse(Buffer.from(text, "latin1"));
  let refused = 0;
  for (let run = 0; run < numRuns; run++) {
    const bytes = mutate(text, random);
    try {
      parse(bytes);
    } catch (error) {
      refused++;
      const located =
        error instanceof InputError && error.file === "file" && error.line >= 1 && !/undefined|NaN/.test(error.message);
      if (!located) throw new Error(`${JSON.stringify(bytes.toString("latin1"))} gave ${error.stack}`);
    }
  }
  expect(refused).toBeGreaterThan(numRuns / 10);
  expect(refused).toBeLessThan(numRuns);
});
