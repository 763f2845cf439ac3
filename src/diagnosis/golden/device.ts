/** The stand-in for measurements where there is a golden design. Its vectors are found while it is diagnosed. */

import { type Circuit, netListOf } from "../../circuit/circuit.js";
import { withMemory } from "../../circuit/memory.js";
import { InputError } from "../../support/errors.js";
import type { Device } from "../../tester/device.js";
import { devicesFor } from "../../tester/match-devices.js";
import type { DiagnoseOptions } from "../question/options.js";
import { matchingOf } from "./matching.js";

type GoldenOptions = Pick<DiagnoseOptions, "golden" | "cycles" | "sequential" | "initial">;

function goldenDevice(circuit: Circuit, spec: Circuit, { cycles, sequential, initial }: GoldenOptions): Device {
  if (Boolean(sequential) !== Boolean(cycles))
    throw new InputError("with --golden, --sequential and --cycles N go together: N cycles are compared");
  const golden = circuit.memory ? withMemory(spec, initial ?? undefined) : spec;
  for (const { name, memory, loops } of [circuit, golden])
    if (memory?.timing || loops)
      throw new InputError(
        `${name} has ${loops ? "a loop of gates" : "latches, or more than one plain clock"}, which a golden design cannot be compared over`,
      );
  matchingOf(circuit.pins?.plain ?? circuit, golden);
  const empty = { vectors: 0, nets: new Int32Array(), values: new Uint8Array(), madeFor: netListOf(circuit) };
  return { name: circuit.name, ...empty, golden: { circuit: golden, ...(circuit.memory && { cycles }) } };
}

/** The devices as this circuit numbers them, or the one that stands for the golden design. Throws `InputError`. */
export function devicesUnder(circuit: Circuit, given: Iterable<Device>, options: GoldenOptions): Device[] {
  const devices = devicesFor(circuit, given);
  if (!options.golden && options.cycles) throw new InputError("--cycles goes with --golden");
  if (!options.golden) return devices;
  if (devices.length > 0) throw new InputError("--golden takes the place of observations: give one or the other");
  return [goldenDevice(circuit, options.golden, options)];
}
