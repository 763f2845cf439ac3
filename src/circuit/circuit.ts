import { type Adjacency, range } from "../support/collections.js";
import type { Place } from "../support/errors.js";

/** A node's function. The lowest bit inverts the output. An AND of nothing is 1, and an OR of nothing is 0. */
export const Op = { And: 0, Nand: 1, Or: 2, Nor: 3, Xor: 4, Xnor: 5 } as const;
export type Op = (typeof Op)[keyof typeof Op];

/** Beside 0 and 1. */
export const UNKNOWN = 2;

export const inverts = (op: number): number => op & 1;
export const withoutInversion = (op: number): number => op & ~1;

/** @internal What full scan leaves of a flip-flop. Its numbers but `start` are nets. */
export interface FlipFlop {
  /** The instance, if it is a library's cell. */
  readonly name?: string;
  /** A latch is cut in the same way: `next` is what it holds after its gate has been open. */
  readonly isLatch?: boolean;
  readonly output: number;
  /** The state after the next edge of the clock, with any enable, set or reset taken into account. */
  readonly next: number;
  /** What a latch takes while it is open, if that is not `next`. */
  readonly data?: number;
  readonly clock?: number;
  /** A latch opens at this edge. */
  readonly edge?: "rising" | "falling";
  readonly start?: 0 | 1;
  /** Whether it is the latch of an `always` block, which takes its gate and its data in one go, with no race. */
  readonly isAtomic?: boolean;
  /** 1 while the state is forced to 1, whatever the clock does. Never 1 together with `reset`. */
  readonly set?: number;
  /** 1 while the state is forced to 0. */
  readonly reset?: number;
}

/**
 * A combinational netlist. Get one from `readCircuit` or `parseCircuit`.
 *
 * Inside, a net and the node that drives it share one number: the inputs come first, and every node comes after those
 * it reads. A gate with a richer function than `Op` is a node that can fail, fed by unnamed helper nodes that cannot.
 */
export interface Circuit {
  readonly name: string;
  /** What the reader had to say about the file. */
  readonly warnings: readonly string[];
  /** @internal They are read as full scan: each `output` is an input, and each `next` an output. */
  readonly flipFlops: readonly FlipFlop[];
  /** @internal If its gates form loops. It can then be read only over time. */
  readonly loops?: Loops;
  /** @internal The nets that have several three-state drivers. */
  readonly buses?: readonly number[];
  /** @internal The number of nets. */
  readonly size: number;
  /** @internal */
  readonly inputCount: number;
  /** @internal In the order of the file. */
  readonly outputs: Int32Array;
  /** @internal How many of them the netlist declares. The others are what its flip-flops take. */
  readonly portCount: number;
  /** @internal */
  readonly op: Uint8Array;
  /** @internal */
  readonly fanin: Adjacency;
  /** @internal A node that reads a net twice is listed twice. */
  readonly fanout: Adjacency;
  /** @internal 1 for a node that can fail. */
  readonly isGate: Uint8Array;
  /** @internal Empty for a helper. */
  readonly netNames: readonly string[];
  /** @internal What a diagnosis calls the gate: its net, unless the format names components. */
  readonly gateNames: readonly string[];
  /** @internal As users know them: NAND, LUT, MUX. */
  readonly gateTypes: readonly string[];
  /** @internal */
  readonly netByName: ReadonlyMap<string, number>;
  /** @internal The left and right index of each bus, where the format declares them. */
  readonly declaredBuses?: ReadonlyMap<string, readonly [left: number, right: number]>;
  /** @internal Of its top module or model. */
  readonly topName?: string;
  /** @internal If it has cells of a library. */
  readonly cells?: CellPins;
  /** @internal For each node that lies in an instance of a module, the innermost. */
  readonly instances?: readonly (ModuleInstance | undefined)[];
  /** @internal If it was made from Verilog source. */
  readonly design?: Design;
  /** @internal If some gates fail together: the unit of each of those. */
  readonly units?: ReadonlyMap<number, Unit>;
  /** @internal If its inputs and branches have become gates too. */
  readonly pins?: PinSites;
  /** @internal If it is read as one cycle of many, and not as full scan. */
  readonly memory?: Memory;
}

/** @internal What simulation needs of a circuit. */
export type Logic = Pick<Circuit, "size" | "inputCount" | "op" | "fanin" | "fanout">;

/** @internal */
export interface Design {
  /** The text of each file. */
  readonly files: ReadonlyMap<string, string>;
  /** Whether its gates stand for statements, and not for synthesised logic. */
  readonly isMarked: boolean;
}

/** @internal */
export interface Loops {
  /** Where they are cut. The gates that feed back read `held`, an input without a name, in place of `net`. */
  readonly cuts: readonly { readonly net: number; readonly held: number }[];
  /** The first one in words, and where it is. */
  readonly first: string;
  readonly place: Place;
}

/** @internal */
export interface ModuleInstance {
  /** With its path. */
  readonly name: string;
  readonly type: string;
}

/** @internal Gates that one Ab atom frees together. The first stands for the unit in a diagnosis. */
export interface Unit extends ModuleInstance {
  readonly gates: readonly number[];
}

/** @internal The flip-flops of a circuit from `withMemory`. Each array has an entry for each. */
export interface Memory {
  /** The input that holds its state, the gate that shows it, and the node whose value it takes at the clock's edge. */
  readonly state: Int32Array;
  readonly gate: Int32Array;
  readonly next: Int32Array;
  /** 0, 1 or `UNKNOWN`. */
  readonly start: Uint8Array;
  /** By the user, and not by the netlist. */
  readonly isStartGiven: boolean;
  /** The input whose cycles the rows are, if the netlist names one. */
  readonly clock?: Clock;
  /** As it was read. */
  readonly netlist: NetList;
  /** Unless all flip-flops take one edge of one plain clock. The arrays then go on with states that have no gate. */
  readonly timing?: Timing;
}

/** @internal */
export interface Clock {
  /** An input. */
  readonly net: number;
  /** Of that input, whatever lies between it and the flip-flops. A row is measured just before it. */
  readonly edge: "rising" | "falling";
}

/** @internal A circuit of which one copy is one step of time, as `clocking/stepped.ts` makes it. */
export interface Timing {
  readonly netlist: Circuit;
  /** The inputs that are clocks. With one, a row is a cycle, and else a moment. */
  readonly clocks: readonly number[];
  /** Inputs that say which step it is. */
  readonly phases: Readonly<Record<"begins" | "closes" | "drifts" | "commits", number>>;
  /** How often the loops of gates must be gone through to settle. 0 without any. */
  readonly passes: number;
  /** The flip-flops, by their gates, that no change but an edge of an input can reach. */
  readonly steady: readonly number[];
  /** Inputs that decide races. */
  readonly choices: readonly number[];
  /** Marks the nodes that only keep time. */
  readonly keepsTime: Uint8Array;
  /** The net of a loop that a node gives with a delay. */
  readonly delayed: ReadonlyMap<number, number>;
  /** By its gate, the nodes at which a flip-flop or a latch reads its pins, the data first. */
  readonly pins: ReadonlyMap<number, readonly number[]>;
}

/** @internal The pins of library cells, as indices into `names`. 0 is no pin. */
export interface CellPins {
  readonly names: readonly string[];
  /** For each node, the pin that it drives, or for a branch's site, the one that it enters. */
  readonly ofNode: Int32Array;
  /** For each of the netlist's `fanin.items`, the pin by which it enters a cell. */
  readonly ofWire: Int32Array;
}

/** @internal How a circuit from `withPins` stands to the netlist. */
export interface PinSites {
  readonly plain: Circuit;
  /** For each node, the netlist's net that it carries. */
  readonly netOf: Int32Array;
  /** For each node, the netlist's gate that it is a branch to, or `STEM` or `PORT`. */
  readonly readerOf: Int32Array;
  /** For each net of the netlist, the node that its branches start from, and the one at which it is measured. */
  readonly carried: Int32Array;
  readonly measured: Int32Array;
}

export function gatesOf(circuit: Circuit): number[] {
  const gates: number[] = [];
  for (let net = circuit.inputCount; net < circuit.size; net++) if (circuit.isGate[net]) gates.push(net);
  return gates;
}

/** @internal */
export function inputsOf({ fanin }: Logic, net: number): Int32Array {
  return fanin.items.subarray(fanin.start[net], fanin.start[net + 1]);
}

/** @internal The inputs that a tester can drive. One without a name stands for a value that the netlist leaves unknown. */
export function inputPorts({ inputCount, netNames }: Circuit): number[] {
  return range(0, inputCount).filter((net) => netNames[net] !== "");
}

/** @internal Those that are no flip-flop's state. */
export function primaryInputs(circuit: Circuit): number[] {
  const states = new Set(circuit.flipFlops.map(({ output }) => output));
  return inputPorts(circuit).filter((net) => !states.has(net));
}

/** Inputs, then outputs; a net that is both comes once. */
export function portsOf(circuit: Circuit): number[] {
  return [...new Set([...inputPorts(circuit), ...circuit.outputs])];
}

/** @internal Marks the nets from which one of `targets` can be reached, the targets among them. */
export function faninCone({ size, fanin }: Circuit, targets: Iterable<number>): Uint8Array {
  const marked = new Uint8Array(size);
  for (const net of targets) marked[net] = 1;
  for (let net = size - 1; net >= 0; net--) {
    if (marked[net]) for (let i = fanin.start[net]; i < fanin.start[net + 1]; i++) marked[fanin.items[i]] = 1;
  }
  return marked;
}

/** @internal Marks the nets that these reach, and themselves. */
export function fanoutCone({ size, fanout }: Circuit, nets: readonly number[]): Uint8Array {
  const marks = new Uint8Array(size);
  for (const net of nets) marks[net] = 1;
  for (let net = marks.indexOf(1); net >= 0; net = marks.indexOf(1, net + 1))
    for (let pin = fanout.start[net]; pin < fanout.start[net + 1]; pin++) marks[fanout.items[pin]] = 1;
  return marks;
}

/** @internal Whether a warning is the one that says how flip-flops were cut. */
export const isScanNotice = (warning: string): boolean => warning.includes("read as full scan");

/** @internal */
export const hasFlipFlops = ({ flipFlops, loops, memory, pins }: Circuit): boolean =>
  memory !== undefined || loops !== undefined || (pins?.plain.flipFlops ?? flipFlops).length > 0;

/** @internal */
export type NetList = Pick<Circuit, "name" | "netNames" | "inputCount">;

/** @internal */
export const netListOf = ({ name, netNames, inputCount }: Circuit): NetList => ({ name, netNames, inputCount });

/** @internal */
export function marking(circuit: Logic, nets: Iterable<number>): Uint8Array {
  const marks = new Uint8Array(circuit.size);
  for (const net of nets) marks[net] = 1;
  return marks;
}

/** @internal By its instance, or else by its output. */
export const flipFlopName = ({ netNames }: Circuit, { name, output }: FlipFlop): string => name ?? netNames[output];

/** @internal */
export type SequentialCircuit = Circuit & Required<Pick<Circuit, "memory">>;

/** @internal */
export const isSequential = (circuit: Circuit): circuit is SequentialCircuit => circuit.memory !== undefined;
