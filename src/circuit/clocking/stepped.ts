/**
 * One step of time of a netlist with latches, loops of gates, or any clocking but one plain clock. It has a single copy of
 * each gate, so every search takes it as it takes a clock cycle, and `simulation/cycles/steps.ts` turns a row into steps.
 *
 * Gates have no delay, and each flip-flop and latch has one **level** of it, as after a non-blocking assignment. So an
 * edge is told from the clock's value a level earlier, and a ripple counter takes a level for each stage. Where the
 * order of two changes of one level would decide, an unknown input does.
 *
 * Loops of gates follow Eichelberger (1965): for some passes each of their gates may lag, and then for some none does.
 */

import { addTo, range } from "../../support/collections.js";
import {
  type Circuit,
  type FlipFlop,
  faninCone,
  flipFlopName,
  inputsOf,
  marking,
  netListOf,
  Op,
  type SequentialCircuit,
  UNKNOWN,
} from "../circuit.js";
import { factsOf, storedFacts } from "../nodes.js";
import { activeEdge, behindBuffers, clockBuffers, type Domain, portMarks, rootClocks } from "./clocks.js";
import { controlsOf, dependencies, following, gateLoops, onCycles } from "./feedback.js";
import { type Glitches, glitchesOf } from "./hazards.js";
import { HIGH, LOW, StepLogic } from "./step-logic.js";

/** Whether a latch's `next` is there for full scan alone. Its data pin then takes that node's place. */
const hasScanNode = ({ next, data = next, output }: FlipFlop): boolean => next !== data && next !== output;

class Stepper {
  private readonly logic: StepLogic;
  /** For each net, the node at which it is measured, and the one that its readers see. */
  private readonly placeOf: Int32Array;
  private readonly seen: Int32Array;
  private readonly delayed = new Map<number, number>();
  private readonly pins = new Map<number, number[]>();
  private readonly loops: ReturnType<typeof gateLoops>;
  private readonly inLoop: Uint8Array;
  private readonly isPort: Uint8Array;
  private readonly clocks: number[];
  /** For flip-flops whose clock the netlist leaves out. */
  private readonly impliedClock?: number;

  constructor(
    private readonly netlist: Circuit,
    private readonly domains: readonly Domain[],
  ) {
    this.loops = gateLoops(netlist);
    this.inLoop = marking(
      netlist,
      this.loops.loops.flatMap(({ nets }) => nets),
    );
    this.logic = new StepLogic(netlist, this.loops.passes > 0);
    this.placeOf = Int32Array.from(range(0, netlist.size));
    this.seen = this.placeOf.slice();
    this.isPort = portMarks(netlist);
    this.clocks = rootClocks(netlist, domains);
    if (!domains.some(({ net }) => net === undefined)) return;
    this.impliedClock = this.clocks[0] ?? this.logic.input();
    this.clocks[0] = this.impliedClock;
  }

  build(): SequentialCircuit {
    const { netlist, logic, placeOf, clocks } = this;
    const { flipFlops } = netlist;
    for (const flipFlop of flipFlops) {
      const { output } = flipFlop;
      this.seen[output] = placeOf[output] = logic.add(storedFacts(netlist, flipFlop), [output]);
    }
    const watched = flipFlops.flatMap(({ clock, set, reset, isAtomic }) =>
      isAtomic ? [] : [clock ?? [], set ?? [], reset ?? []].flat(),
    );
    const entering = this.loops.loops.flatMap(({ nets }) => nets.flatMap((net) => [...inputsOf(netlist, net)]));
    const glitches = glitchesOf(netlist, logic, this.seen, this.inLoop, [...watched, ...entering]);
    this.addGates(marking(netlist, entering), glitches);
    const nexts = this.addStorage(glitches);
    const stored = new Set(flipFlops.map(({ output }) => output));
    const [circuit, numberOf, keepsTime] = logic.finish(
      (net) => (stored.has(net) ? { op: Op.And } : factsOf(netlist, net)),
      placeOf,
    );
    const all = (own: number[], other: (state: StepLogic["states"][number]) => number): Int32Array =>
      Int32Array.from([...own, ...logic.states.map(other)], numberOf);
    const [root, second] = clocks;
    const edge = root < netlist.inputCount ? activeEdge(netlist, this.domains, root) : "rising";
    const { begins, closes, drifts, commits } = logic.phases;
    const memory = {
      state: all([...stored], ({ state }) => state),
      gate: all(
        [...stored].map((net) => placeOf[net]),
        ({ state }) => state,
      ),
      next: all(nexts, ({ next }) => next),
      start: Uint8Array.from([...flipFlops, ...logic.states], ({ start = UNKNOWN }) => start),
      isStartGiven: false,
      clock: root !== undefined && second === undefined ? { net: numberOf(root), edge } : undefined,
      netlist: netListOf(netlist),
      timing: {
        netlist,
        clocks: clocks.map(numberOf),
        phases: {
          begins: numberOf(begins),
          closes: numberOf(closes),
          drifts: numberOf(drifts),
          commits: numberOf(commits),
        },
        passes: this.loops.passes,
        steady: flipFlops
          .filter((flipFlop) =>
            controlsOf(flipFlop).every((net) => net === flipFlop.clock && this.isPort[behindBuffers(netlist, net)[0]]),
          )
          .map(({ output }) => numberOf(placeOf[output])),

        choices: logic.choices.map(numberOf),
        keepsTime,
        delayed: new Map(Array.from(this.delayed, ([node, net]) => [numberOf(node), numberOf(net)])),
        pins: new Map(Array.from(this.pins, ([gate, nodes]) => [numberOf(gate), nodes.map(numberOf)])),
      },
    };
    return { ...circuit, memory };
  }

  private addGates(entersLoop: Uint8Array, glitches: Glitches): void {
    const { netlist, logic, placeOf, seen } = this;
    // The marks of statements are buffers, and suspects all the same.
    const isWire = netlist.design?.isMarked ? marking(netlist, []) : clockBuffers(netlist, this.clocks);

    const isReplaced = marking(
      netlist,
      netlist.flipFlops.flatMap((flipFlop) => (hasScanNode(flipFlop) ? flipFlop.next : [])),
    );
    const cuts = new Map(netlist.loops?.cuts.map(({ net, held }) => [net, held]));
    for (let net = netlist.inputCount; net < netlist.size; net++) {
      if (isReplaced[net]) continue;
      const facts = factsOf(netlist, net);
      const inputs = Array.from(inputsOf(netlist, net), (input) => seen[input]);
      seen[net] = placeOf[net] = isWire[net]
        ? logic.add({ op: Op.And, netName: facts.netName, gateName: facts.netName }, inputs)
        : logic.add(facts, inputs, netlist.cells?.ofWire.subarray(netlist.fanin.start[net]));
      if (cuts.has(net) || (this.inLoop[net] && facts.isGate)) this.addLag(net, cuts.get(net) ?? logic.input());
      else if (entersLoop[net]) this.addPulse(net, glitches.on(net));
    }
  }

  /** `state` has what the net's readers saw in the pass before. */
  private addLag(net: number, state: number): void {
    const { logic, placeOf, seen, delayed } = this;
    seen[net] = logic.buffer(logic.mux(logic.perhaps(logic.phases.drifts), placeOf[net], state));
    logic.states.push({ state, next: seen[net], start: UNKNOWN });
    delayed.set(seen[net], placeOf[net]).set(state, placeOf[net]);
  }

  /** While the loops drift, they may see a net's glitch. */
  private addPulse(net: number, glitch: number): void {
    const { logic, placeOf } = this;
    if (glitch === LOW) return;
    const pulses = logic.perhaps(logic.and(logic.phases.drifts, glitch));
    this.seen[net] = logic.buffer(logic.mux(pulses, placeOf[net], logic.not(placeOf[net])));
    this.delayed.set(this.seen[net], placeOf[net]);
  }

  /** Gives what each flip-flop and latch takes. */
  private addStorage(glitches: Glitches): number[] {
    const { netlist, logic, seen } = this;
    const { flipFlops } = netlist;
    const mayNotSettle = onCycles(dependencies(netlist, controlsOf));
    const racing = this.oscillation();
    return flipFlops.map((flipFlop) => {
      const { output } = flipFlop;
      let value = this.valueOf(flipFlop, glitches);
      // One that still changes when all should have settled oscillates, and may have either value.
      if (mayNotSettle[output]) value = logic.mux(logic.perhaps(logic.phases.closes), value, seen[output]);
      if (racing?.clocked[output]) value = logic.mux(racing.now, value, logic.choice());
      return logic.committed(output, value);
    });
  }

  /** What an oscillating loop clocks, directly or not, gets any number of edges. */
  private oscillation(): { now: number; clocked: Uint8Array } | undefined {
    const { netlist, logic, seen } = this;
    const clocksOf = ({ isLatch, clock }: FlipFlop): number[] => (isLatch || clock === undefined ? [] : [clock]);
    const clocking = faninCone(netlist, netlist.flipFlops.flatMap(clocksOf));
    const nets = new Set(
      this.loops.loops.flatMap((loop) => (loop.inverts && loop.nets.some((net) => clocking[net]) ? loop.nets : [])),
    );
    if (nets.size === 0) return undefined;
    const changes = (netlist.loops?.cuts ?? []).flatMap(({ net, held }) =>
      nets.has(net) ? logic.mux(held, seen[net], logic.not(seen[net])) : [],
    );
    return {
      now: logic.and(logic.phases.commits, logic.or(...changes)),
      clocked: following(dependencies(netlist, clocksOf), nets),
    };
  }

  private valueOf(flipFlop: FlipFlop, glitches: Glitches): number {
    const { netlist, logic, seen } = this;
    const { output, isLatch, isAtomic, clock, edge, name, set, reset } = flipFlop;
    const data = this.dataPin(flipFlop);
    const pin =
      clock === undefined ? (name === undefined ? this.impliedClock : undefined) : this.pin(flipFlop, "clock", clock);
    let value = seen[output];
    if (pin !== undefined) {
      const active = edge === "falling" ? logic.not(pin) : pin;
      const glitch = clock === undefined || isAtomic ? LOW : glitches.on(clock);
      // An input's edge comes before whatever changes with it. One that logic or a state makes may come after.
      const mayBeLate = clock === undefined || isAtomic || this.isPort[behindBuffers(netlist, clock)[0]] ? LOW : HIGH;
      if (isLatch) {
        const closes = mayBeLate === LOW ? LOW : logic.falls(active);
        const isOpen = logic.or(active, logic.perhaps(logic.or(glitch, closes)));
        glitches.pass(output, flipFlop.data ?? flipFlop.next, isOpen);
        value = logic.mux(isOpen, value, data);
      } else {
        const taken = logic.mux(logic.perhaps(mayBeLate), logic.before(data), data);
        value = logic.mux(logic.or(logic.rises(active), logic.perhaps(glitch)), value, taken);
      }
    }
    const forces = (role: string, net?: number): number =>
      net === undefined ? LOW : logic.or(this.pin(flipFlop, role, net), logic.perhaps(glitches.on(net)));
    return logic.and(logic.or(value, forces("set", set)), logic.not(forces("reset", reset)));
  }

  private dataPin(flipFlop: FlipFlop): number {
    const { name, next, data, output } = flipFlop;
    if (name === undefined || data !== undefined) {
      const pin = this.pin(flipFlop, "D", data ?? next);
      if (hasScanNode(flipFlop)) this.placeOf[next] = pin;
      return pin;
    }
    addTo(this.pins, this.placeOf[output], this.seen[next]);
    return this.seen[next];
  }

  /** A node of its own makes the pin one of its net's readers, which matters where pins can fail. */
  private pin(flipFlop: FlipFlop, role: string, net: number): number {
    const { netlist, placeOf } = this;
    const facts = {
      op: Op.And,
      netName: `${netlist.netNames[flipFlop.output]}.${role}`,
      gateName: flipFlopName(netlist, flipFlop),
    };
    const node = this.logic.add(facts, [this.seen[net]]);
    addTo(this.pins, placeOf[flipFlop.output], node);
    return node;
  }
}

export const steppedFrame = (netlist: Circuit, domains: readonly Domain[]): SequentialCircuit =>
  new Stepper(netlist, domains).build();
