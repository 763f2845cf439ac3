/** A device holds its nets by number, which means something else in another circuit. */

import { type Circuit, type NetList, netListOf } from "../circuit/circuit.js";
import { InputError } from "../support/errors.js";
import { quoted } from "../support/words.js";
import { type Device, deviceWith } from "./device.js";

const inputNames = ({ netNames, inputCount }: NetList): string[] =>
  netNames.slice(0, inputCount).filter(Boolean).sort();

function matchedNets(circuit: Circuit, { name, nets }: Device, madeFor: NetList): Int32Array {
  const refuse = (cause: string): never => {
    throw new InputError(
      `device ${quoted(name)} was made for ${madeFor.name}, and ${circuit.name} ${cause}. Read it again for this circuit`,
    );
  };
  const isAlike = (own: NetList): boolean => inputNames(madeFor).join("\0") === inputNames(own).join("\0");
  if (!isAlike(circuit) && !isAlike(circuit.memory?.netlist ?? circuit)) refuse("has other inputs");
  return nets.map(
    (net) => circuit.netByName.get(madeFor.netNames[net]) ?? refuse(`has no net ${quoted(madeFor.netNames[net])}`),
  );
}

/** The devices with their nets as this circuit numbers them. Those of another circuit are matched by name. */
export function devicesFor(circuit: Circuit, given: Iterable<Device>): Device[] {
  const devices = typeof given === "object" && given !== null && Symbol.iterator in given ? [...given] : undefined;
  if (!devices?.every((device) => device?.nets instanceof Int32Array))
    throw new InputError("the devices must be an array of what readDevices, parseDevices or createDevice gives");
  // The devices of one file share their columns.
  const matched = new Map<Int32Array, Int32Array>();
  return devices.map((device) => {
    const { madeFor, nets } = device;
    if (!madeFor || madeFor.netNames === circuit.netNames) return device;
    if (!matched.has(nets)) matched.set(nets, matchedNets(circuit, device, madeFor));
    return deviceWith(device, { nets: matched.get(nets), madeFor: netListOf(circuit) });
  });
}
