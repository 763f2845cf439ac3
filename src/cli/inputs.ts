import type { Circuit } from "../circuit/circuit.js";
import type { Device } from "../circuit/device.js";
import { readCircuit } from "../formats/netlists/read.js";
import { readDevices } from "../formats/observations/read.js";
import { InputError } from "../support/errors.js";
import { listed, printable, quoted } from "../support/words.js";
import type { Arguments } from "./arguments.js";
import { warn } from "./terminal.js";

/** The first operand. */
export async function loadCircuit(args: Arguments): Promise<Circuit> {
  const circuit = await readCircuit(args.operands[0]);
  for (const warning of circuit.warnings) warn(warning);
  return circuit;
}

/** The other operands. */
export function loadDevices(args: Arguments, circuit: Circuit): Promise<Device[]> {
  return readDevices(circuit, args.operands.slice(1), { each: args.flag("each"), onWarning: warn });
}

/** The only device, or the one that `--device` names. */
export function oneDevice(args: Arguments, devices: readonly Device[]): Device {
  const wanted = args.text("device");
  const device =
    wanted === undefined && devices.length === 1 ? devices[0] : devices.find(({ name }) => name === wanted);
  if (device) return device;
  const names = listed(devices.map(({ name }) => printable(name)));
  if (wanted !== undefined) throw new InputError(`there is no device ${quoted(wanted)}. The devices are ${names}`);
  throw new InputError(`the observations hold ${devices.length} devices (${names}). Choose one with --device NAME`);
}
