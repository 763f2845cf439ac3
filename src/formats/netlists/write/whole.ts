/** Writes a reworked netlist anew, flat and in plain gates. That serves where its own text cannot be edited. */

import { type Circuit, type FlipFlop, inputPorts, inputsOf, Op } from "../../../circuit/circuit.js";
import { range } from "../../../support/collections.js";
import { InputError } from "../../../support/errors.js";
import { listed, printable } from "../../../support/words.js";
import { bitOf } from "../../observations/buses.js";
import { benchGate, blifGate, type NewGate, type Rework, verilogGate, verilogName } from "./rework.js";

interface Netlist {
  readonly name: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly gates: readonly NewGate[];
  readonly flipFlops: readonly (Pick<FlipFlop, "edge" | "start"> & { output: string; next: string; clock?: string })[];
  readonly buses: NonNullable<Circuit["declaredBuses"]>;
}

function netlistOf(circuit: Circuit, { gates, changed, dead }: Rework): Netlist {
  const { netNames, netByName, inputCount, size, op, outputs, portCount, flipFlops } = circuit;
  if (flipFlops.some(({ isLatch, set, reset }) => isLatch || set !== undefined || reset !== undefined))
    throw new InputError(
      `the repair at ${listed(
        changed.map((net) => printable(netNames[net])),
        3,
      )} cannot be edited into the text of ${circuit.name}, as with another format or a wrong reset value. A netlist with latches or asynchronous resets is not written anew`,
    );
  const gone = new Set([...changed, ...dead]);
  const kept = range(inputCount, size).filter((net) => netNames[net] && !gone.has(net));
  const needed = new Set([...kept, ...flipFlops.flatMap(({ clock }) => clock ?? [])]);
  for (const net of needed) for (const input of inputsOf(circuit, net)) if (!netNames[input]) needed.add(input);
  const nameOf = (net: number): string => {
    let name = netNames[net] || `node${net}`;
    while (!netNames[net] && netByName.has(name)) name += "_";
    return name;
  };
  // A value that the netlist leaves unknown becomes 0.
  const own = range(0, size).flatMap((net) =>
    needed.has(net) && !gone.has(net) && (net >= inputCount || !netNames[net])
      ? {
          name: nameOf(net),
          op: net < inputCount ? Op.Or : op[net],
          inputs: Array.from(inputsOf(circuit, net), nameOf),
        }
      : [],
  );
  const states = new Set(flipFlops.map(({ output }) => output));
  return {
    name: circuit.topName ?? circuit.name,
    inputs: inputPorts(circuit).flatMap((net) => (states.has(net) ? [] : nameOf(net))),
    outputs: Array.from(outputs.subarray(0, portCount), nameOf),
    gates: [...own, ...gates],
    flipFlops: flipFlops.map(({ output, next, clock, edge, start }) => ({
      output: nameOf(output),
      next: nameOf(next),
      clock: clock === undefined ? undefined : nameOf(clock),
      edge,
      start,
    })),
    buses: circuit.declaredBuses ?? new Map(),
  };
}

function bench({ name, inputs, outputs, flipFlops, gates }: Netlist): string[] {
  const isPlain = ({ clock, edge, start }: Netlist["flipFlops"][number]): boolean =>
    clock === flipFlops[0].clock &&
    (clock === undefined || inputs.includes(clock)) &&
    edge !== "falling" &&
    start !== 1;
  if (!flipFlops.every(isPlain))
    throw new InputError(
      `.bench cannot hold the clocks, edges or start values of the registers of ${name}. Write .v or .blif`,
    );
  return [
    ...inputs.map((name) => `INPUT(${name})`),
    ...outputs.map((name) => `OUTPUT(${name})`),
    ...flipFlops.map(({ output, next }) => `${output} = DFF(${next})`),
    ...gates.map(benchGate),
  ];
}

const blif = ({ name, inputs, outputs, flipFlops, gates }: Netlist): string[] => [
  `.model ${name.replace(/\s/g, "_")}`,
  `.inputs ${inputs.join(" ")}`,
  `.outputs ${outputs.join(" ")}`,
  ...flipFlops.map(
    ({ output, next, clock, edge, start = 3 }) =>
      `.latch ${next} ${output} ${clock ? `${edge === "falling" ? "fe" : "re"} ${clock} ` : ""}${start}`,
  ),
  ...gates.map(blifGate),
  ".end",
];

function verilog({ name, inputs, outputs, flipFlops, gates, buses }: Netlist): string[] {
  const ports = new Set([...inputs, ...outputs]);
  if (ports.size < inputs.length + outputs.length || flipFlops.some(({ output }) => ports.has(output) && bitOf(output)))
    throw new InputError(
      `${name} has a net that Verilog cannot name as it is: an input or a bit of a register that is an output too`,
    );
  const busOf = (net: string): string | undefined =>
    ports.has(net) && buses.has(bitOf(net)?.bus ?? "") ? bitOf(net)?.bus : undefined;
  const refer = (net: string): string =>
    busOf(net) ? `${verilogName(busOf(net) as string)}[${bitOf(net)?.index}]` : verilogName(net);
  const declared = (nets: readonly string[]): string[] => [...new Set(nets.map((net) => busOf(net) ?? net))];
  const clock = flipFlops.some((one) => !one.clock) ? ["clock"] : [];
  const [ins, outs] = [declared([...clock, ...inputs]), declared(outputs)];
  const line = (keyword: string, port: string): string =>
    `  ${keyword} ${buses.has(port) && !ports.has(port) ? `[${buses.get(port)?.join(":")}] ` : ""}${verilogName(port)};`;
  return [
    `module ${verilogName(name.replace(/\s/g, "_"))} (${[...ins, ...outs].map(verilogName).join(", ")});`,
    ...ins.map((port) => line("input", port)),
    ...outs.map((port) => line("output", port)),
    ...flipFlops.map(({ output, start }) => `  reg ${verilogName(output)}${start === undefined ? "" : ` = ${start}`};`),
    ...gates.flatMap((gate) => (ports.has(gate.name) ? [] : `  wire ${verilogName(gate.name)};`)),
    ...gates.map((gate) => `  ${verilogGate(gate, refer)}`),
    ...flipFlops.map(
      (one) =>
        `  always @(${one.edge === "falling" ? "negedge" : "posedge"} ${refer(one.clock ?? clock[0])}) ${refer(one.output)} <= ${refer(one.next)};`,
    ),
    "endmodule",
  ];
}

export const WRITERS = { v: verilog, bench, blif };
export type NetlistFormat = keyof typeof WRITERS;

export const wholeNetlist = (circuit: Circuit, rework: Rework, format: NetlistFormat): string =>
  `${WRITERS[format](netlistOf(circuit, rework)).join("\n")}\n`;
