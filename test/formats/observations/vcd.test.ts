import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { withMemory } from "../../../src/circuit/memory.js";
import { diagnose } from "../../../src/diagnosis/diagnose.js";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { parseDevices } from "../../../src/formats/observations/read.js";
import { readDevices } from "../../../src/index.js";
import { vectorsOf } from "../../helpers/circuits.js";
import { collect, scratch } from "../../helpers/environment.js";

const { write } = scratch();
const NAND = parseCircuit("INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)");
const PORTS = "$var wire 1 a a $end $var wire 1 b b $end $var wire 1 y y $end";
const dump = (declarations, changes) => `$timescale 1ns $end\n${declarations}\n$enddefinitions $end\n${changes}\n`;
const scope = (name, inside) => `$scope module ${name} $end ${inside} $upscope $end`;

function read(circuit, text, options) {
  const warnings = [];
  const [device] = parseDevices(circuit, text, { file: "f", onWarning: (line) => warnings.push(line), ...options });
  const rows = vectorsOf(options?.sequential ? withMemory(circuit) : circuit, device);
  return { device, rows, warnings: warnings.join("\n") };
}

test("without a clock, a vector is what has settled before the inputs next change", () => {
  const { rows, warnings } = read(
    NAND,
    dump(PORTS, "#0 0a 0b 1y #100 1a #200 1b #203 0y #300 0a #301 0b #304 1y #400"),
  );
  expect(rows.map(({ a, b, y }) => `${a}${b}${y}`)).toEqual(["001", "101", "110", "001"]);
  expect(warnings).toMatch(/passed over 1 vector that lasted less than the 3 time units/);
});

test("a clock samples what was there before its edge, and need be no net", () => {
  const text = dump(
    `${PORTS} $var reg 2 c ck [1:0] $end`,
    "#0 0a xb zy b10 c #5 b0 c #10 b10 c 1a 1b #12 0y #15 b0 c #20 b1x c",
  );
  expect(read(NAND, text, { clock: "ck[1]" }).rows).toEqual([{ a: 0 }, { a: 1, b: 1, y: 0 }]);
  expect(() => read(NAND, text, { clock: "clk" })).toThrow('f:3: the dump has no clock "clk"');
  expect(() => read(NAND, text, { clock: "y" })).toThrow("the clock y never rises");
});

test("buses are split by their own ranges, and short values are extended", () => {
  const circuit = parseCircuit("module m(input [3:0] a, output [0:1] y); assign y = ~a[1:0]; endmodule");
  const text = dump(
    "$var wire 4 ! a [3:0] $end $var wire 2 # y[0:1] $end $var real 64 r a $end",
    "#0 b1 ! b10 # r0.5 r #1 bx0 !",
  );
  expect(read(circuit, text).rows).toEqual([
    { "a[3]": 0, "a[2]": 0, "a[1]": 0, "a[0]": 1, "y[0]": 1, "y[1]": 0 },
    { "a[0]": 0, "y[0]": 1, "y[1]": 0 },
  ]);
});

test("the circuit's scope is found, with the nets below it, and the other signals are counted", () => {
  const circuit = parseCircuit(`module n(input i, output o); wire w; not (w, i); not (o, w); endmodule
    module m(input a, output y); wire k; not (k, a); n u(k, y); endmodule`);
  const ports = "$var wire 1 a a $end $var wire 1 y y $end";
  const dut = scope("dut", `${ports} $var wire 1 k k $end ${scope("u", "$var wire 1 w w $end")}`);
  const { rows, warnings } = read(
    circuit,
    dump(scope("tb", `${ports} $var integer 32 i i $end ${dut}`), "#0 1a 0k 1w 0y"),
  );
  expect(rows).toEqual([{ a: 1, y: 0, k: 0, "u.w": 1 }]);
  expect(warnings).toBe('f:3: passed over 1 signal naming no net under "tb.dut": i');
});

test("a design beside its specification needs --scope", () => {
  const text = dump(
    scope("tb", scope("dut", PORTS) + " " + scope("gold", PORTS.replace("1 y y", "1 g y"))),
    "#0 1a 1b 1y 0g",
  );
  expect(() => read(NAND, text)).toThrow('both "tb.dut" and "tb.gold" have the ports');
  expect(read(NAND, text, { scope: "gold" }).rows).toEqual([{ a: 1, b: 1, y: 0 }]);
});

test("the netlist says which edge counts, and a reset between two edges begins a new run", () => {
  const circuit = parseCircuit(
    "module m(input c, r, d, output reg q); always @(negedge c, posedge r) if (r) q <= 0; else q <= d; endmodule",
  );
  const ports = [..."crdq"].map((name) => `$var wire 1 ${name} ${name} $end`).join(" ");
  const text = dump(ports, "#0 1c 0r 1d 0q #1 0c 1q #2 1c #3 0c #4 1r 0q #5 0r #6 1c #7 0c 1q");
  const { rows, device, warnings } = read(circuit, text, { sequential: true });
  expect([rows.map(({ q }) => q), device.runs]).toEqual([
    [0, 1, 0],
    [0, 2],
  ]);
  expect([warnings, device.starts.get(2).forced]).toEqual(["", { q: 0 }]);
});

test("a dump is streamed, gzipped or not", async () => {
  const changes = Array.from(
    { length: 150_000 },
    (_, i) => `#${i} ${i & 1}y${i % 50_000 ? "" : ` ${(i / 50_000) & 1}a`}`,
  ).join("\n");
  const text = dump(PORTS, changes);
  for (const path of [write("big.vcd", text), write("big.vcd.gz", gzipSync(text))])
    expect(vectorsOf(NAND, (await readDevices(NAND, path))[0])).toEqual([0, 1, 0].map((a) => ({ a, y: 1 })));
  for (const encoding of ["utf8", "utf16le"]) {
    const marked = write(
      "marked.vcd",
      Buffer.from(`\ufeff$version\nSome tool\n$end ${dump(PORTS, "#0 1a")}`, encoding),
    );
    expect(vectorsOf(NAND, (await readDevices(NAND, marked))[0])).toEqual([{ a: 1 }]);
  }
  await expect(readDevices(NAND, write("cut.vcd.gz", gzipSync(text).subarray(0, 999)))).rejects.toThrow(
    "gzip data is damaged",
  );
});

test.each([
  [dump(PORTS, "#0 1q"), 'f:4: no $var has the code "q"'],
  [dump(PORTS, "#5 1a\n#3"), "f:5: the time goes back"],
  [dump(PORTS, "#0 b11 a"), 'f:4: "11" has more bits'],
  [dump(PORTS, "#0 2a"), 'f:4: "2" is no logic value'],
  [dump(PORTS, "#0 b1"), "f:4: the file ends inside a value change"],
  [dump("$var port 1 <0 a $end", ""), "f:2: this is an extended VCD"],
  [dump("$var wire 1 ! n $end", ""), "f:3: no signal names a net"],
  ["$timescale 1ns $end\n$var wire 1 ! a $end", "f:2: the file ends before $enddefinitions"],
])("%j is refused", (text, message) => expect(() => read(NAND, text)).toThrow(message));

test("other writers' forms: no end of the declarations, 0b before bits, Verilator's copy of the ports, 64-bit times", () => {
  const changes = (offset) =>
    [0n, 1n, 2n].map((i) => `#${offset + i} ${i & 1n}a b0b${i >> 1n} b 1y`).join(" ") + ` #${offset + 3n}`;
  const rows = [
    { a: 0, b: 0, y: 1 },
    { a: 1, b: 0, y: 1 },
    { a: 0, b: 1, y: 1 },
  ];
  for (const text of [
    `${PORTS}\n$dumpvars 0a $end ${changes(0n)}`,
    dump(`${scope("$rootio", PORTS.replace("1 y y", "1 g y"))} ${scope("top", PORTS)}`, changes(0n)),
    dump(PORTS, changes(2n ** 63n)),
    dump(`$date +0100$end $attrbegin misc 02 $end ${PORTS} $attrend $end`, changes(-2n)),
  ])
    expect(read(NAND, text).rows).toEqual(rows);
});

describe("a trace of a toggle flip-flop", () => {
  const design = (start = "", reset = "r") =>
    parseCircuit(`module m(input c, r, e, output reg q${start}); xor (d, q, e); buf (s, r);
      always @(posedge c, posedge ${reset}) if (${reset}) q <= 0; else q <= d; endmodule`);
  const ports = [..."creq"].map((name) => `$var wire 1 ${name} ${name} $end`).join(" ");
  async function run(circuit, changes, options) {
    const { device, warnings } = read(circuit, dump(ports, changes), { sequential: true, ...options });
    const settings = { sequential: true, initial: options?.initial, faultModel: "stuck-at" };
    const [found] = await collect(diagnose(circuit, [device], settings));
    const [plain] = await collect(diagnose(circuit, [device], { ...settings, engine: "core" }));
    expect(plain.size).toBe(found.size);
    return { faults: [...found.diagnoses()].flat(), dropped: found.dropped, warnings };
  }

  test("a reset before the first edge gives the state", async () => {
    const stuck = "#0 0c 0r 0e 1q #2 1r #4 0r #10 1c #15 0c #20 1c";
    expect(await run(design(), stuck)).toMatchObject({ faults: ["q/1"], warnings: "" });
    expect(await run(design("", "s"), stuck)).toMatchObject({
      faults: ["q/1"],
      warnings: expect.stringContaining("taken to have worked"),
    });
    expect((await run(design(" = 1"), stuck.replace("1r", "1r 0q"))).faults).toEqual([]);
  });

  test("a later one through a gate loses the state, and the verdict says so", async () => {
    const stuck = "#0 0c 0r 0e 1q #10 1c #12 1r #14 0r #15 0c #20 1c";
    expect(await run(design(), stuck)).toMatchObject({ faults: ["q/1"], dropped: undefined });
    expect(await run(design("", "s"), stuck)).toMatchObject({ faults: [], dropped: [{ kind: "values" }] });
  });

  test.each([
    ["#32", "begins after time 0"],
    ["#0 0c 0q #1 $dumpoff xc xq $end #32", "has a gap"],
  ])("start values hold only from time 0: %s", async (opening, words) => {
    const changes = `${opening} 0c 0r 0e 1q #40 1c #45 0c #50 1c`;
    expect(await run(design(" = 0"), changes)).toMatchObject({ faults: [], warnings: expect.stringContaining(words) });
    expect((await run(design(" = 0"), changes, { initial: 0 })).faults).toEqual(["q/1"]);
  });

  test("a gap makes no edge and no reset", () => {
    const changes = "#0 0c 0r 0e 0q #10 1c #12 $dumpoff xc xr xe xq $end #32 $dumpon 1c 0r 1e 1q $end #35 0c #40 1c";
    const { rows, device, warnings } = read(design(), dump(ports, changes), { sequential: true });
    expect([rows.map(({ q }) => q), device.runs, device.dropped]).toEqual([[0, 1], [0, 1], undefined]);
    expect(warnings).toMatch(/^f:4: the dump has a gap[^\n]*$/);
  });

  // e changes at each of the first edges. With `lag` the flip-flop takes its old value.
  function racing(lag, stuckFrom = Infinity) {
    const levels = [0, 1, 0, 1, 1, 0, 0, 1, 1, 1, 1, 1];
    let q = 0;
    const edges = levels.slice(1).map((e, i) => {
      q = i >= stuckFrom ? 0 : q ^ (lag ? levels[i] : e);
      return `#${10 * i + 5} 1c ${e}e ${q}q #${10 * i + 9} 0c`;
    });
    return `#0 0c 0r 0e 0q ${edges.join(" ")}`;
  }

  test("an input that changes at the edge is read as it fits", async () => {
    expect(await run(design(" = 0"), racing(true))).toMatchObject({ faults: [], warnings: "" });
    expect(await run(design(" = 0"), racing(false))).toMatchObject({
      faults: [],
      warnings: expect.stringMatching(/e changes.*get the new/),
    });
  });

  test.each([true, false])("and so it is on a device that fails later: %s", (lag) => {
    const [guessed, told] = [undefined, lag ? "old" : "new"].map((atEdge) =>
      read(design(" = 0"), dump(ports, racing(lag, 6)), { sequential: true, atEdge }),
    );
    expect([guessed.rows, told.warnings]).toEqual([told.rows, ""]);
    expect(guessed.warnings).toContain("at the very edge of the clock");
  });
});

test("an output that floats where it should be driven is no plain sign of health", () => {
  const droppedBy = (changes) => read(NAND, dump(PORTS, changes)).device.dropped;
  expect(droppedBy("#0 1a xb xy #5 0b 1y #9")).toBeUndefined();
  expect(droppedBy("#0 1a xb xy #5 0b zy #9")).toEqual([
    { kind: "values", what: expect.stringContaining("first y in row 2") },
  ]);
});
