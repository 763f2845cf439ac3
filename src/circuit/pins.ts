/**
 * Faults on primary inputs and on fan-out branches. Each such site becomes a buffer that can fail, so every search
 * takes it as one more gate.
 */

import { ascending, IntList } from "../support/collections.js";
import { type Circuit, inputsOf, Op } from "./circuit.js";
import { factsOf, Nodes } from "./nodes.js";

/** In `Circuit.pins.readerOf`: a node that carries a whole net, and the branch to an output port. */
export const [STEM, PORT] = [-1, -2];

/** Such a node belongs to no gate, and is no reader of a net. */
const keepsTime = ({ memory, pins }: Circuit, net: number): boolean => !pins && memory?.timing?.keepsTime[net] === 1;

const isHelper = (circuit: Circuit, net: number): boolean =>
  net >= circuit.inputCount && !circuit.netNames[net] && !circuit.isGate[net] && !keepsTime(circuit, net);

/** A gate in a loop is read through a delay. */
export const undelayed = ({ memory }: Circuit, net: number): number => memory?.timing?.delayed.get(net) ?? net;

/** Another name for the net that it reads. A flip-flop's data pin is none, since it goes by its instance. */
const isWire = (circuit: Circuit, net: number): boolean =>
  !circuit.isGate[net] &&
  circuit.gateNames[net] === circuit.netNames[net] &&
  circuit.op[net] === Op.And &&
  inputsOf(circuit, net).length === 1 &&
  !isHelper(circuit, inputsOf(circuit, net)[0]);

/** A net and the pin of a cell that it enters by, as one number. Without a cell it is the net. */
const pinsInto = ({ fanin, cells, size }: Circuit, node: number): number[] => {
  const pins: number[] = [];
  for (let wire = fanin.start[node]; wire < fanin.start[node + 1]; wire++)
    pins.push(fanin.items[wire] + size * (cells?.ofWire[wire] ?? 0));
  return pins;
};

/** The helpers of a node in order, and its pins. */
function insideOf(circuit: Circuit, node: number): { helpers: number[]; pins: number[] } {
  const { size } = circuit;
  const direct = pinsInto(circuit, node);
  const isInner = (pin: number): boolean => isHelper(circuit, pin % size);
  if (!direct.some(isInner)) return { helpers: [], pins: direct };
  // A richer gate may use one pin several times, as a multiplexer does its select.
  const reached = new Set(direct);
  for (const pin of reached) if (isInner(pin)) for (const input of pinsInto(circuit, pin % size)) reached.add(input);
  const pins = [...reached].filter((pin) => !isInner(pin));
  const nameOf = (pin: number): string => circuit.cells?.names[Math.floor(pin / size)] ?? "";
  if (circuit.cells) pins.sort((a, b) => Number(nameOf(a) > nameOf(b)) - Number(nameOf(a) < nameOf(b)));
  return { helpers: [...new Set([...reached].filter(isInner).map((pin) => pin % size))].sort(ascending), pins };
}

/** @internal The nets that a gate reads, seen through its helpers. */
export const pinsOf = (circuit: Circuit, gate: number): number[] =>
  insideOf(circuit, gate).pins.map((pin) => pin % circuit.size);

/** @internal The same, each with the pin of the cell that it enters by. */
export const cellPinsOf = (circuit: Circuit, gate: number): { net: number; pin?: string }[] =>
  insideOf(circuit, gate).pins.map((pin) => ({
    net: pin % circuit.size,
    pin: circuit.cells?.names[Math.floor(pin / circuit.size)],
  }));

/** Whether each net goes to several pins and ports, under any of its names. */
function branching(circuit: Circuit): (net: number) => boolean {
  const source = new Int32Array(circuit.size);
  const readers = new Int32Array(circuit.size);
  for (let net = 0; net < circuit.size; net++) {
    source[net] = isWire(circuit, net) ? source[inputsOf(circuit, net)[0]] : undelayed(circuit, net);
    if (source[net] === net && !isHelper(circuit, net) && !keepsTime(circuit, net))
      for (const pin of pinsOf(circuit, net)) readers[source[pin]]++;
  }
  for (const net of circuit.outputs) if (net >= circuit.inputCount) readers[source[net]]++;
  return (net) => readers[source[net]] > 1 && circuit.netNames[net] !== "";
}

/** Nodes that know where in the netlist they lie. */
class SitedNodes extends Nodes {
  readonly netOf = new IntList();
  readonly readerOf = new IntList();

  constructor(private readonly plain: Circuit) {
    super();
  }

  copy(net: number, inputs: readonly number[]): number {
    this.netOf.push(net);
    this.readerOf.push(STEM);
    return this.add(factsOf(this.plain, net), inputs);
  }

  site(net: number, reader: number, gateName: string, input: number, cellPin = this.plain.cells?.ofNode[net]): number {
    this.netOf.push(net);
    this.readerOf.push(reader);
    return this.add({ op: Op.And, isGate: true, gateName, type: reader === STEM ? "INPUT" : "PIN", cellPin }, [input]);
  }
}

function insertSites(plain: Circuit): Circuit {
  const { inputCount, netNames, gateNames } = plain;
  const nodes = new SitedNodes(plain);
  const branches = branching(plain);
  const outputs = new Set(plain.outputs);
  const seen = new Map<string, number>();
  // Over time, a flip-flop reads its reset both for its output and for its next state, through one pin.
  const flipFlops = new Set(Array.from(plain.memory?.gate ?? [], (gate) => gateNames[gate]));
  const flipFlopPins = new Map<string, number>();
  // What a net's readers read, and where it is measured.
  const [carried, measured] = [new Int32Array(plain.size), new Int32Array(plain.size)];
  for (let net = 0; net < inputCount; net++) measured[net] = nodes.copy(net, []);
  for (let net = 0; net < inputCount; net++)
    carried[net] = netNames[net] ? nodes.site(net, STEM, netNames[net], net) : net;
  // The time is kept by nets as they are, without the faults of any gate's pins.
  const carrierOf = (net: number): number => {
    if (isHelper(plain, net)) carried[net] ||= nodes.copy(net, Array.from(inputsOf(plain, net), carrierOf));
    return carried[net];
  };
  for (let node = inputCount; node < plain.size; node++) {
    if (isHelper(plain, node)) continue;
    if (keepsTime(plain, node)) {
      carried[node] = measured[node] = nodes.copy(node, Array.from(inputsOf(plain, node), carrierOf));
      continue;
    }
    const { helpers, pins } = insideOf(plain, node);
    // The nodes of one cell may share its name.
    if (!plain.cells) seen.clear();
    let inputs = pins.map((pin) => {
      const [read, net] = [carried[pin % plain.size], undelayed(plain, pin % plain.size)];
      if (!branches(net) || isWire(plain, node)) return read;
      const name = `${netNames[net]}->${gateNames[node]}`;
      if (flipFlopPins.has(name)) return flipFlopPins.get(name) as number;
      const count = (seen.get(name) ?? 0) + 1;
      seen.set(name, count);
      const site = nodes.site(net, node, count === 1 ? name : `${name}#${count}`, read, Math.floor(pin / plain.size));
      if (flipFlops.has(gateNames[node])) flipFlopPins.set(name, site);
      return site;
    });
    if (helpers.length > 0) {
      // Each gate gets helpers of its own, since one that several share would carry a pin's fault to them all.
      const own = new Map(pins.map((pin, i) => [pin, inputs[i]]));
      const ownInputs = (net: number): number[] =>
        pinsInto(plain, net).map((pin) => (own.get(pin) ?? own.get(pin % plain.size)) as number);
      for (const helper of helpers) own.set(helper, nodes.copy(helper, ownInputs(helper)));
      inputs = ownInputs(node);
    }
    carried[node] = measured[node] = nodes.copy(node, inputs);
    if (!outputs.has(node) || !branches(node)) continue;
    measured[node] = nodes.site(node, PORT, `${netNames[node]}->OUTPUT`, carried[node]);
    [nodes.netNames[carried[node]], nodes.netNames[measured[node]]] = ["", netNames[node]];
  }
  const { memory } = plain;
  const moved = (nets: Int32Array): Int32Array => nets.map((net) => carried[net]);
  return {
    ...nodes.derivedFrom(plain, measured),
    memory: memory && { ...memory, gate: moved(memory.gate), next: moved(memory.next) },
    pins: { plain, netOf: nodes.netOf.view(), readerOf: nodes.readerOf.view(), carried, measured },
  };
}

const inserted = new WeakMap<Circuit, Circuit>();

/** A circuit with its pins as gates. */
export type PinCircuit = Circuit & Required<Pick<Circuit, "pins">>;

/** It has no units, whatever the circuit had. */
export function withPins(circuit: Circuit): PinCircuit {
  if (circuit.units && circuit.pins) return { ...(circuit as PinCircuit), units: undefined };
  if (!circuit.pins && !inserted.has(circuit)) inserted.set(circuit, insertSites(circuit));
  return (inserted.get(circuit) ?? circuit) as PinCircuit;
}

/** Whether a node is an input's site or a branch's, and no gate of the netlist. */
export const isPin = ({ pins, inputCount, isGate }: Circuit, node: number): boolean =>
  pins !== undefined && isGate[node] === 1 && (pins.readerOf[node] !== STEM || pins.netOf[node] < inputCount);

/** @internal Takes the name of a place on `net` apart: `a->b#2/0` is the site `a->b`, a branch with the reader `b`. */
export function siteNamed(name: string, net: string): { site: string; reader?: string } {
  const site = name.replace(/\/[01]$/, "").replace(/#\d+$/, "");
  return { site, reader: site.startsWith(`${net}->`) ? site.slice(net.length + 2) : undefined };
}
