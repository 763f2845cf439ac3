import { describe, expect, test } from "vitest";
import { diagnose } from "../../src/diagnosis/diagnose.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { parseDevices } from "../../src/formats/observations/read.js";
import { Random } from "../../src/support/random.js";
import { STYLES, simulated } from "../helpers/clocked.js";
import { circdiag, collect, installed, scratch } from "../helpers/environment.js";

const { folder, write } = scratch();
const DESIGNS = 2 * Number(process.env.CIRCDIAG_RUNS ?? 1);
const sequential = true;

async function diagnoses(circuit, text, file, options) {
  const devices = parseDevices(circuit, text, { file, sequential });
  const [{ status, groups, size }] = await collect(diagnose(circuit, devices, { sequential, ...options }));
  expect(status).toBe("complete");
  return { size, names: groups.flat(9).sort() };
}

describe.skipIf(!installed("iverilog"))("against Icarus Verilog", () => {
  test.each(Object.keys(STYLES))("%s", async (style) => {
    const random = new Random(Number(process.env.CIRCDIAG_SEED ?? 1), style);
    let [compared, failing] = [0, 0];
    for (let design = 0; design < DESIGNS; design++) {
      const { netlist, runs } = await simulated(style, random, folder);
      const circuit = parseCircuit(netlist, { file: "top.v" });
      const [{ table, dump }] = runs;
      const { stdout } = await circdiag(["simulate", write("top.v", netlist), write("in.csv", table), "--sequential"]);
      const [ours, theirs] = [stdout, table].map((text) => text.split("\n").slice(1).join().toUpperCase().split(","));
      const differs = (value, i) =>
        /[01]/.test(value) && value !== ours[i] && (ours[i] !== "X" || !style.includes("any logic"));
      expect(theirs.findIndex(differs), `${netlist}\n${table}\n${stdout}`).toBe(-1);
      compared += ours.filter((value) => value !== "X").length / ours.length / DESIGNS;
      for (const [file, text] of [
        ["t.csv", table],
        ["t.vcd", dump],
      ])
        expect((await diagnoses(circuit, text, file)).size, netlist).toBe(0);
      for (const { fault, table, dump } of runs.slice(1))
        for (const [file, text] of [
          ["t.csv", table],
          ["t.vcd", dump],
        ]) {
          const [name, about] = [fault.join("/"), `${fault} in ${file}\n${netlist}`];
          const stuck = await diagnoses(circuit, text, file, { faultModel: "stuck-at" });
          if (stuck.size === 0) continue;
          failing++;
          expect(stuck.names, about).toContain(name);
          const free = await diagnoses(circuit, text, file);
          expect(free.names, about).toContain(fault[0]);
          if (file === "t.vcd")
            expect(
              (await diagnoses(circuit, text, file, { faultModel: "stuck-at", sites: "pins" })).names,
              about,
            ).toContain(name);
          else expect(await diagnoses(circuit, text, file, { engine: "core" }), about).toEqual(free);
        }
    }
    expect([compared > 0.8, failing > DESIGNS]).toEqual([true, true]);
  });
});
