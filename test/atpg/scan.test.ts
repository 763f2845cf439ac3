import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readPatterns } from "../../src/files/devices.js";
import { testbenchText } from "../../src/formats/patterns/testbench.js";
import { grade, locate, parseCircuit, patterns, readDevices } from "../../src/index.js";
import { collect, installed, scratch } from "../helpers/environment.js";
import { failuresIn, faultyChips } from "../helpers/faulty-chips.js";

const folder = scratch();
const { write } = folder;
const whole = (pieces) => [...pieces].join("");

const ACC4 = readFileSync("circuits/acc4.v", "utf8");

/**
 * An enable that is active low, a clock tree, a set that is active high and that logic reads too, a cell that shifts
 * whatever its enable is, one that does so in nearly every state, and a gate that nothing can show.
 */
const AWKWARD = `module awkward (ck, set, sen, si, a, b, y, so);
  input ck, set, sen, si, a, b;
  output y, so;
  INV_X1 u_se (.A(sen), .ZN(se));
  INV_X1 u_ck1 (.A(ck), .ZN(ckn));
  INV_X1 u_ck2 (.A(ckn), .ZN(ck2));
  INV_X1 u_set (.A(set), .ZN(setn));
  XOR2_X1 u_d0 (.A(a), .B(q3), .Z(d0));
  AND2_X1 u_m (.A1(q0), .A2(q2), .ZN(m));
  AND2_X1 u_n (.A1(m), .A2(q4), .ZN(n));
  XOR2_X1 u_d3 (.A(q2), .B(n), .Z(d3));
  AND2_X1 u_spare (.A1(b), .A2(q1), .ZN(spare));
  OR2_X1 u_d2 (.A1(spare), .A2(b), .ZN(d2));
  AND2_X1 u_y (.A1(set), .A2(q2), .ZN(y));
  INV_X1 u_so (.A(q4), .ZN(so));
  SDFFS_X1 r0 (.D(d0), .SI(si), .SE(se), .CK(ck), .SN(setn), .Q(q0));
  SDFF_X1 r1 (.D(q0), .SI(q0), .SE(se), .CK(ck2), .Q(q1));
  SDFF_X1 r2 (.D(d2), .SI(q1), .SE(se), .CK(ck2), .Q(q2));
  SDFF_X1 r3 (.D(d3), .SI(q2), .SE(se), .CK(ck), .Q(q3));
  SDFFS_X1 r4 (.D(a), .SI(q3), .SE(se), .CK(ck2), .SN(setn), .Q(q4));
endmodule`;

const made = (netlist, options) => patterns(parseCircuit(netlist), { format: "stil", ...options });

test("the chains, the clock, the enable and the resets are found", async () => {
  expect((await made(ACC4)).scan).toEqual({
    chains: [
      { input: "si1", output: "so1", cells: 5 },
      { input: "si2", output: "so2", cells: 4 },
    ],
    clocks: ["clk"],
    enables: { se: 1 },
    resets: { rst_n: 1 },
  });
  expect((await made(AWKWARD)).scan).toMatchObject({ enables: { sen: 0 }, resets: { set: 0 } });
});

test.each([ACC4, AWKWARD])(
  "the STIL reads back without a warning, begins with a chain test, and grades as it was said to (%#)",
  async (netlist) => {
    const [result, circuit] = [await made(netlist, { distinguish: true }), parseCircuit(netlist)];
    const path = write("own.stil", whole(result.text));
    expect((await readPatterns(circuit, path, expect.unreachable)).flushes).toEqual([0]);
    const { patterns: count, faults, detected, classes, untestable } = result;
    expect(await grade(circuit, path)).toMatchObject({
      patterns: count,
      faults,
      detected,
      classes,
      undetected: untestable,
    });
  },
);

describe("where the netlist leaves a doubt", () => {
  const cell = (name, pins, type = "SDFF_X1") => `${type} ${name} (${pins}, .Q(${name}_q));`;
  const design = (...lines) =>
    `module top(input ck, ck2, se, mode, si, a, output so); assign so = r1_q; ${lines.join("\n")} endmodule`;
  const chain = (enable, clock = "ck") => [
    cell("r0", `.D(a), .SI(si), .SE(${enable}), .CK(ck)`),
    cell("r1", `.D(a), .SI(r0_q), .SE(${enable}), .CK(${clock})`),
  ];
  const EITHER = design("OR2_X1 u (.A1(se), .A2(mode), .ZN(e));", ...chain("e"));
  const BOTH = design("AND2_X1 u (.A1(se), .A2(mode), .ZN(e));", ...chain("e"));

  test.each([
    [EITHER, {}, /may have se=1 or mode=1 as its scan enable. Choose with --scan-enable/],
    [BOTH, {}, /Choose with --scan-enable/],
    [EITHER, { sf: 1 }, /has no input "sf". Did you mean/],
    [design("INV_X1 u (.A(ck), .ZN(n));", ...chain("se", "n")), {}, /both edges of "ck"/],
    [
      design("AND2_X1 u (.A1(ck), .A2(r0_q), .ZN(n));", ...chain("se", "n")),
      {},
      /no input that is the clock of the scan cell "r1"/,
    ],
    ["INPUT(a)\nOUTPUT(y)\ny = DFF(a)\n", {}, /has no scan cells.*CSV/],
  ])("it says what is missing (%#)", (netlist, scanEnable, message) =>
    expect(made(netlist, { scanEnable })).rejects.toThrow(message),
  );

  test("a flag settles it, and several clocks need none", async () => {
    expect((await made(EITHER, { scanEnable: { mode: 1 } })).scan.enables).toEqual({ mode: 1 });
    expect((await made(BOTH, { scanEnable: { mode: 1, se: 1 } })).scan.chains).toEqual([
      { input: "si", output: "so", cells: 2 },
    ]);
    expect((await made(design(...chain("se", "ck2")))).scan.clocks.toSorted()).toEqual(["ck", "ck2"]);
  });
});

describe("two cells", () => {
  const design = (middle, pins = ".SI(q0), .CK(ck)", type = "SDFF_X1") =>
    `module t(input ck, se, si, a, b, output so); SDFF_X1 r0 (.D(a), .SI(si), .SE(se), .CK(ck), .Q(q0)); ${middle}
     ${type} r1 (.D(b), .SE(se), ${pins}, .Q(so)); endmodule`;

  test("a state that is a port itself shows its faults there", async () =>
    expect(await made(design(""))).toMatchObject({ coverage: 1, untestable: [], aborted: [] }));

  test("a lock-up latch is part of the chain", async () => {
    const netlist = design("DLL_X1 lu (.D(q0), .GN(ck), .Q(l));", ".SI(l), .CK(ck)");
    const { scan, untestable, detected, text } = await made(netlist);
    expect([scan.chains, scan.enables]).toEqual([[{ input: "si", output: "so", cells: 2 }], { se: 1 }]);
    expect(untestable.filter((fault) => /^(si|q0|l|a|b)\//.test(fault))).toEqual([]);
    expect((await grade(parseCircuit(netlist), write("latch.stil", whole(text)))).detected).toBe(detected);
  });

  test("what only a held enable hides is aborted with a warning, and not called untestable", async () => {
    const warnings = [];
    const netlist = design("OR2_X1 g (.A1(q0), .A2(se), .ZN(n));", ".SI(q0), .CK(ck), .RN(n)", "SDFFR_X1");
    const { untestable, aborted } = await made(netlist, { onWarning: (warning) => warnings.push(warning) });
    expect([untestable, aborted, warnings]).toEqual([
      [],
      expect.arrayContaining(["a/0", "se/1"]),
      [expect.stringMatching(/hang on "se"/)],
    ]);
  });

  test("a clock is no scan enable", () =>
    expect(made(design(""), { scanEnable: { ck: 1 } })).rejects.toThrow(/"ck" is a clock/));
});

describe.skipIf(!installed("iverilog"))("in Icarus Verilog", () => {
  /** Without any comparison, every fault is missed. */
  const allFaults = async (netlist, stil) =>
    (
      await grade(
        parseCircuit(netlist),
        write(
          "blind.stil",
          stil.replace(/= [LHX]+;/g, (bits) => bits.replace(/[LH]/g, "X")),
        ),
      )
    ).undetected;

  async function neverFailing(netlist, testbench, faults) {
    const chip = await faultyChips(folder, netlist, testbench, faults);
    const fails = async (fault, ones) => failuresIn(await chip(fault, ones)).length > 0;
    expect([await fails(undefined, false), await fails(undefined, true)]).toEqual([false, false]);
    const missed = [];
    for (const fault of faults)
      if ((await Promise.all([fails(fault, false), fails(fault, true)])).includes(false)) missed.push(fault);
    return missed;
  }

  test.each([ACC4, AWKWARD])("every fault fails the test bench, but for the untestable ones (%#)", async (netlist) => {
    const result = await made(netlist, { testbench: true });
    const faults = await allFaults(netlist, whole(result.text));
    expect([faults.length, result.aborted]).toEqual([result.faults, []]);
    expect(await neverFailing(netlist, whole(result.testbench), faults)).toEqual(result.untestable);
  });

  test.each([
    ["the chain test alone", /"pattern 1".*/s],
    ["one capture alone", /"pattern 0".*?(?="pattern 1")|"pattern 2".*/gs],
  ])("%s is credited only with the faults that it really shows", async (name, dropped) => {
    const text = whole((await made(AWKWARD)).text);
    const unloadOf = (next) => new RegExp(`"pattern ${next}".*?("so" = \\w+;)`, "s").exec(text)[1];
    const isChainTest = name.includes("chain");
    const kept = text
      .replace(dropped, "")
      .replace(/"so" = \w+;/, "")
      .replace('"pattern 1"', '"pattern 0"');
    const path = write("part.stil", `${kept} Call "load_unload" { ${unloadOf(isChainTest ? 1 : 2)} } }`);
    const circuit = parseCircuit(AWKWARD);
    const testbench = whole(testbenchText(await readPatterns(circuit, path)));
    const { undetected } = await grade(circuit, path);
    expect(undetected).toEqual(await neverFailing(AWKWARD, testbench, await allFaults(AWKWARD, text)));
  });

  test("locate names a forced net from the log that the test bench prints", async () => {
    const [result, circuit] = [await made(ACC4, { distinguish: true, testbench: true }), parseCircuit(ACC4)];
    const chip = await faultyChips(folder, ACC4, whole(result.testbench), ["u_p2/0", "c[2]->u_t2/1"]);
    for (const fault of ["u_p2/0", "c[2]->u_t2/1"]) {
      const devices = await readDevices(circuit, write("die.fail", await chip(fault)), {
        patterns: write("own.stil", whole(result.text)),
      });
      const [{ defects }] = await collect(locate(circuit, devices));
      expect(
        defects.map(({ candidates }) => candidates.filter(({ rank }) => rank === 1).map(({ name }) => name)),
      ).toEqual([[fault]]);
    }
  });
});
