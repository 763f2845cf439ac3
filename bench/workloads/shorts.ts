/** Shorts between nets that lie side by side in two routed designs. */

import { withPins } from "../../src/circuit/pins.js";
import { readCircuit } from "../../src/files/circuits.js";
import { readLayout } from "../../src/files/layouts.js";
import { defectDrawer } from "../../src/injection/defects.js";
import { drawUntilFailing } from "../../src/injection/faults.js";
import { controlNets } from "../../src/locate/controls.js";
import { placesIn } from "../../src/locate/places.js";
import type { LocateResult } from "../../src/locate/result.js";
import { range } from "../../src/support/collections.js";
import type { Workload } from "../lib/harness.js";

const DEVICES = 50;
const TESTING = { faults: 1, vectors: 1024, keepPassing: true };

export const shorts: Workload = async (bench) => {
  for (const design of ["wrapped_alu74181", "wrapped_rgb_mixer"]) {
    const [netlist, spef, def] = ["v", "spef", "def"].map((ending) =>
      bench.data("chips", "layout", `${design}.${ending}.gz`),
    );
    const [circuit, random] = [withPins(await readCircuit(netlist)), bench.random(design)];
    // A short to a clock is no defect of the logic.
    const [{ plain }, clocks] = [circuit.pins, controlNets(circuit.pins.plain)];
    const pairs = (await readLayout(plain, spef)).neighbours?.filter(
      (pair) => !pair.some((name) => clocks[plain.netByName.get(name) ?? 0]),
    );
    const { neighbours } = placesIn(circuit, pairs);
    const cases = (["dominant", "wired-and", "wired-or"] as const).flatMap((kind) => {
      const draw = defectDrawer(circuit, { ...TESTING, kind, neighbours }, random);
      return range(0, DEVICES).map((i) => drawUntilFailing(circuit, `${kind}-${i}`, TESTING, random, draw));
    });
    const command = [
      "locate",
      netlist,
      bench.observations(
        circuit,
        cases.map(({ device }) => device),
      ),
      "--jobs",
      "1",
    ];
    for (const flags of [[], ["--layout", spef, "--layout", def]]) {
      const ranks = bench.ours<LocateResult>([[...command, ...flags]]).results.flatMap(({ defects, failures }, i) => {
        // One that shows only where an output floats leaves no failing bit.
        if (failures === 0) return [];
        const pair = cases[i].names[0].split(/ (?:<-|&|\|) /);
        return defects[0]?.candidates.find(({ nets }) => pair.every((net) => nets.includes(net)))?.rank ?? Infinity;
      });
      const within = (most: number): number => ranks.filter((rank) => rank <= most).length;
      const text = `${design} ${flags.length > 0 ? "with" : "without"} its layout: the very pair is first for ${within(1)} of ${ranks.length}, and within two ranks for ${within(2)}`;
      if (flags.length === 0) bench.note(text);
      else bench.target(`${text} (target 95%)`, within(2) >= 0.95 * ranks.length);
    }
  }
};
