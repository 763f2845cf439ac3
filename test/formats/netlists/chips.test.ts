// The built-in cells against the foundries' Liberty files, and taped-out netlists against Yosys's reading of them.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { inputsOf } from "../../../src/circuit/circuit.js";
import { describeCircuit } from "../../../src/circuit/describe.js";
import { builtInStandardCell } from "../../../src/formats/netlists/cells/families.js";
import { areEqual, combined, fold } from "../../../src/formats/netlists/cells/logic.js";
import { nextOf } from "../../../src/formats/netlists/cells/standard.js";
import { cellOfLiberty } from "../../../src/formats/netlists/liberty/cell.js";
import { libertyCells } from "../../../src/formats/netlists/liberty/syntax.js";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { inputNames, signature } from "../../helpers/circuits.js";
import { DATA, installed, scratch } from "../../helpers/environment.js";
import { SAED32 } from "../../helpers/saed32.js";

const SKY130 = "libraries/sky130_fd_sc_hd.functions.lib.gz";
const textOf = (name) => gunzipSync(readFileSync(join(DATA, "chips", name))).toString();
const { folder, path, write } = scratch();

/** What a cell does, by name, over variables in the order of `inputs`. */
function behaviour(cell, inputs) {
  const state = cell.inputs.length;
  const terms = [
    ...cell.outputs.flatMap(({ pin, logic, off }) => [
      [pin, logic],
      ...(off === undefined ? [] : [[`${pin} off`, off]]),
    ]),
    ...cell.states.flatMap((each) => [
      [each.isLatch ? "gate" : "clock", each.clock],
      ["next", nextOf(each, state)],
      ["set", each.set],
      ["reset", each.reset],
    ]),
  ];
  const renamed = (variable) => (variable === state ? state : inputs.indexOf(cell.inputs[variable]));
  return new Map(terms.map(([name, term]) => [name, fold(term, renamed, combined)]));
}

describe.skipIf(!DATA)("public chips", () => {
  test.each([
    [SKY130, 428],
    ["libraries/sg13g2_stdcell_typ_1p20V_25C.lib.gz", 78],
  ])("each built-in cell equals that of %s", (file, count) => {
    const cells = libertyCells(textOf(file), file);
    expect(cells).toHaveLength(count);
    for (const [name, parse] of cells) {
      const [theirs, ours] = [cellOfLiberty(parse(), file), builtInStandardCell(name)];
      expect(ours?.inputs, name).toEqual(theirs.inputs.toSorted());
      const [wanted, found] = [theirs, ours].map((cell) => behaviour(cell, ours.inputs));
      expect([...found.keys()].sort(), name).toEqual([...wanted.keys()].sort());
      for (const [part, term] of wanted) expect(areEqual(term, found.get(part)), `${name} ${part}`).toBe(true);
    }
  });

  test("b15 is read with its library", () => {
    const circuit = parseCircuit(textOf("scan/b15_2ig.v.gz"), { library: [SAED32] });
    expect(describeCircuit(circuit)).toMatchObject({ flipFlops: 417, types: { NAND2X0_RVT: 6596 } });
  });

  test.skipIf(!installed("yosys"))("the TinyTapeout netlists agree with Yosys on random vectors", async () => {
    const files = readdirSync(join(DATA, "chips/tinytapeout")).filter((name) => name.endsWith(".v.gz"));
    expect(files).toHaveLength(16);
    const texts = files.map((name) => textOf(`tinytapeout/${name}`));
    // Yosys knows no power pins, and no cells without a function.
    const bare = (text) =>
      text.replace(/sky130\w+__(fill|decap|tap|diode)[^;]*;/g, "").replace(/,\s*\.V[A-Z]+\(\w+\)/g, "");
    // Yosys 0.23 miswires a latch's `clear`, so that is spelt out for it.
    const cleared = /(latch \([^)]*\) \{)\s*clear : "!RESET_B";\s*data_in : "D";\s*enable : "([^"]*)";/g;
    write("cells.lib", textOf(SKY130).replace(cleared, '$1 data_in : "D&RESET_B"; enable : "($2)|(!RESET_B)";'));
    write("all.v", texts.map(bare).join("\n"));
    const tops = texts.map((text) => /module (\S+)/.exec(text)[1]);
    const writes = tops.map((top) => `select ${top}; write_verilog -selected -noattr -noexpr ${top}.v`).join("; ");
    await execa({
      cwd: folder,
    })`yosys -q -p ${`read_liberty -ignore_miss_func cells.lib; read_verilog all.v; setattr -set keep 1 ${tops.map((top) => `${top}/w:*`).join(" ")}; flatten; delete sky130*; opt_clean -purge; ${writes}`}`;
    texts.forEach((text, i) => {
      const [ours, theirs] = [text, readFileSync(path(`${tops[i]}.v`))].map((content) => parseCircuit(content));
      const source = (net) => (net < theirs.inputCount ? net : source(inputsOf(theirs, net)[0]));
      const named = (net) => source(theirs.netByName.get(ours.netNames[net]));
      const inputs = inputNames(ours).map((_, net) => theirs.netNames[named(net)]);
      const nextStates = new Map(theirs.flipFlops.map(({ output, next }) => [output, theirs.netNames[next]]));
      const outputs = [
        ...describeCircuit(ours).outputs.slice(0, -ours.flipFlops.length || undefined),
        ...ours.flipFlops.map(({ output }) => nextStates.get(named(output))),
      ];
      expect(signature(ours), files[i]).toEqual(signature(theirs, { inputs, outputs }));
    });
  });
});
