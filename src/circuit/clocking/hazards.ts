/**
 * Glitches on the nets that clock, open, set or reset something, or enter a loop. Changes that begin together and reach a gate by paths
 * of different lengths can make it pulse, though its value is the same before and after.
 *
 * So each such gate gets two more: whether it may rise within the level, and whether it may fall. Both at once are a
 * glitch. Where all paths are equally long a net changes once at most, as it does in a simulator without delays.
 */

import { type Circuit, inputsOf, inverts, marking, Op, withoutInversion } from "../circuit.js";
import { LOW, type StepLogic } from "./step-logic.js";

interface Moves {
  readonly rises: number;
  readonly falls: number;
}

const CONSTANT = -1;

/** The length of all paths to each net, or NaN if they differ. What comes out of a loop comes at no known time. */
function depthsOf(netlist: Circuit, inLoop: Uint8Array): Float64Array {
  const depths = new Float64Array(netlist.size);
  for (let net = 0; net < netlist.size; net++) {
    const given = new Set(Array.from(inputsOf(netlist, net), (input) => depths[input]));
    given.delete(CONSTANT);
    const [depth = net < netlist.inputCount ? 0 : CONSTANT] = given;
    const isWire = !netlist.isGate[net] && netlist.op[net] === Op.And && inputsOf(netlist, net).length <= 1;
    depths[net] = inLoop[net] || given.size > 1 ? NaN : depth === CONSTANT || isWire ? depth : depth + 1;
  }
  return depths;
}

/** The nets whose glitches can reach one of `wanted`, through gates and open latches. */
function glitchCone(netlist: Circuit, wanted: readonly number[]): Uint8Array {
  const dataOf = new Map(
    netlist.flipFlops.map(({ output, isLatch, next, data = next }) => [output, isLatch ? [data] : []]),
  );
  const reached = new Set(wanted);
  for (const net of reached) for (const cause of dataOf.get(net) ?? inputsOf(netlist, net)) reached.add(cause);
  return marking(netlist, reached);
}

export interface Glitches {
  /** For a wanted net, a node that is 1 while it may glitch. `seen` must have the node of each net up to that one. */
  on(net: number): number;
  /** Lets a latch hand on the glitches of its data, a level later. */
  pass(output: number, data: number, isOpen: number): void;
}

export function glitchesOf(
  netlist: Circuit,
  logic: StepLogic,
  seen: Int32Array,
  inLoop: Uint8Array,
  wanted: readonly number[],
): Glitches {
  const [depths, cone] = [depthsOf(netlist, inLoop), glitchCone(netlist, wanted)];
  const unclean = new Map<number, Moves>();
  const latches = new Map<number, StepLogic["states"][number]>();

  const movesOf = (net: number): Moves =>
    unclean.get(net) ?? { rises: logic.rises(seen[net]), falls: logic.falls(seen[net]) };
  /** Whether the net may have this value at some time within the level. */
  const mayBe = (net: number, value: number): number =>
    value ? logic.or(seen[net], movesOf(net).falls) : logic.or(logic.not(seen[net]), movesOf(net).rises);

  function through(op: number, inputs: readonly number[]): Moves {
    if (withoutInversion(op) !== Op.Xor) {
      const open = Number(withoutInversion(op) === Op.And);
      const isOpen = (node: number): number => (open ? node : logic.not(node));
      // Inputs and states change before any gate does.
      const [early, late] = [true, false].map((wanted) => inputs.filter((input) => (depths[input] === 0) === wanted));
      const turn = (moving: number[], steady: number[], way: keyof Moves): number =>
        logic.and(
          ...moving.map((input) => mayBe(input, open)),
          ...steady.map(isOpen),
          logic.or(...moving.map((input) => movesOf(input)[way])),
        );
      const [before, after] = [late.map((input) => logic.before(seen[input])), early.map((input) => seen[input])];
      const [rises, falls] = (["rises", "falls"] as const).map((way) =>
        logic.or(turn(early, before, way), turn(late, after, way)),
      );
      return inverts(op) ? { rises: falls, falls: rises } : { rises, falls };
    }

    // A parity pulses if an input does, or if two move.
    let [moved, pulses] = [LOW, LOW];
    for (const { rises, falls } of inputs.map(movesOf)) {
      pulses = logic.or(pulses, logic.and(rises, falls), logic.and(moved, logic.or(rises, falls)));
      moved = logic.or(moved, rises, falls);
    }
    return { rises: pulses, falls: pulses };
  }

  function follow(net: number): void {
    if (!cone[net] || inLoop[net]) return;
    const inputs = [...inputsOf(netlist, net)];
    if (!inputs.some((input) => unclean.has(input)) && (inputs.length === 1 || !Number.isNaN(depths[net]))) return;

    const { rises, falls } = through(netlist.op[net], inputs);
    const own = withoutInversion(netlist.op[net]) === Op.Xor ? movesOf(net) : { rises: LOW, falls: LOW };
    unclean.set(net, { rises: logic.or(rises, own.rises), falls: logic.or(falls, own.falls) });
  }

  for (const { output, isLatch } of netlist.flipFlops) {
    if (!isLatch || !cone[output]) continue;
    const [state, { rises, falls }] = [logic.input(), movesOf(output)];
    latches.set(output, logic.states[logic.states.push({ state, next: state, start: 0 }) - 1]);
    unclean.set(output, { rises: logic.or(rises, state), falls: logic.or(falls, state) });
  }
  let followed = netlist.inputCount;
  const on = (net: number): number => {
    while (followed <= net) follow(followed++);
    const moves = unclean.get(net);
    return moves ? logic.and(moves.rises, moves.falls) : LOW;
  };
  return {
    on,
    pass(output, data, isOpen) {
      const pulsed = latches.get(output);
      if (pulsed) pulsed.next = logic.committed(pulsed.state, logic.and(isOpen, on(data)));
    },
  };
}
