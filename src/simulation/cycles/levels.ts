/** How many levels a change of the inputs can take to settle, going by the netlist's structure. */

import { type Circuit, type FlipFlop, inputsOf, inverts, UNKNOWN } from "../../circuit/circuit.js";
import { behindBuffers } from "../../circuit/clocking/clocks.js";
import { emptyMeasured, type Measured } from "../measured.js";
import { simulateWithUnknowns } from "../simulate.js";

/** Beyond this a design is taken to oscillate. */
const MOST_LEVELS = 2000;

export interface Change {
  /** The inputs that change. Nothing at the start of a run, when every net is new. */
  readonly inputs?: readonly number[];
  /** The values that the clocks have after it. */
  readonly clocks: ReadonlyMap<number, number>;
}

export interface Settling {
  /** With the last, in which nothing changes. */
  readonly levels: number;
  /** Whether a state may lead back to itself, and so never settle. */
  readonly isCyclic: boolean;
}

/** Marks the nets that can change with `sources`. A net that is `known` cannot. */
function spread(netlist: Circuit, sources: readonly number[], known?: Int32Array): Uint8Array {
  const { fanout, loops } = netlist;
  const held = new Map(loops?.cuts.map((cut) => [cut.net, cut.held]));
  const marks = new Uint8Array(netlist.size);
  for (const waiting = [...sources]; waiting.length > 0; ) {
    const net = waiting.pop() as number;
    if (marks[net] || known?.[net]) continue;
    marks[net] = 1;
    if (held.has(net)) waiting.push(held.get(net) as number);
    for (let pin = fanout.start[net]; pin < fanout.start[net + 1]; pin++) waiting.push(fanout.items[pin]);
  }
  return marks;
}

/** The input that reaches this net through buffers alone. An inverter may be faulty, so it hides the direction. */
function bufferedInput(netlist: Circuit, net: number): number {
  const inputs = inputsOf(netlist, net);
  return inputs.length === 1 && !inverts(netlist.op[net]) ? bufferedInput(netlist, inputs[0]) : net;
}

/** Follows the change from one set of states to the next. `steady` has the nets that the clocks decide. */
function waves(netlist: Circuit, { inputs, clocks }: Change, steady?: Measured): Settling {
  const { flipFlops } = netlist;
  const isOn = ({ edge }: FlipFlop): number => Number(edge !== "falling");
  const reacts = (flipFlop: FlipFlop, marks: Uint8Array, isFirst: boolean): boolean => {
    const { clock, isLatch, name, set, reset, next, data = next } = flipFlop;
    if ((set !== undefined && marks[set]) || (reset !== undefined && marks[reset])) return true;
    if (clock === undefined) return name === undefined && (isFirst || isLatch === true);
    const isOff = steady?.known[clock] && (steady.values[clock] & 1) !== isOn(flipFlop);
    if (isLatch) return marks[clock] === 1 || (marks[data] === 1 && !isOff);
    return marks[clock] === 1 && clocks.get(bufferedInput(netlist, clock)) !== 1 - isOn(flipFlop);
  };
  const [met, fired] = [new Set<string>(), new Set<FlipFlop>()];
  let marks = inputs ? spread(netlist, inputs) : new Uint8Array(netlist.size).fill(1);
  for (let levels = 1; ; levels++) {
    const wave = flipFlops.filter((flipFlop) => reacts(flipFlop, marks, levels === 1));
    if (wave.length === 0) return { levels, isCyclic: false };
    for (const flipFlop of wave) fired.add(flipFlop);
    const outputs = wave.map(({ output }) => output);
    if (met.size === met.add(outputs.join()).size || levels > Math.min(fired.size, MOST_LEVELS)) {
      // Those with the same clock act together, once for the change and once more if that resets them.
      const domains = new Set([...fired].map(({ clock }) => clock && behindBuffers(netlist, clock)[0]));
      return { levels: Math.min(MOST_LEVELS, levels + 2 * domains.size), isCyclic: true };
    }
    marks = spread(netlist, outputs, steady?.known);
  }
}

/**
 * The longest chain of states, which holds under any stuck gates. Where the chains have cycles, those that the clocks'
 * values close are left out, as the one through the latch of a clock gate is, and one level is added for a fault.
 */
export function settlingOf(netlist: Circuit, change: Change): Settling {
  const whole = waves(netlist, change);
  if (!whole.isCyclic) return whole;
  const steady = emptyMeasured(netlist);
  for (const [net, value] of change.clocks)
    if (value !== UNKNOWN && net < netlist.inputCount) [steady.values[net], steady.known[net]] = [-value, -1];
  simulateWithUnknowns(netlist, steady.values, steady.known);
  return { levels: waves(netlist, change, steady).levels + 1, isCyclic: true };
}
