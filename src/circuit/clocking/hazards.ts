/**
 * Glitches on the nets that clock, open, set or reset something. Changes that begin together and reach a gate by paths
 * of different lengths can make it pulse, though its value is the same before and after.
 *
 * So each such gate gets two more: whether it may rise within the level, and whether it may fall. Both at once are a
 * glitch. Where all paths are equally long a net changes once at most, as it does in a simulator without delays.
 */

import { type Circuit, faninCone, inputsOf, inverts, Op, withoutInversion } from "../circuit.js";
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

/** For each of the `wanted` nets, a node that is 1 while it may glitch. `seen` has each net's node. */
export function glitchesOf(
  netlist: Circuit,
  logic: StepLogic,
  seen: Int32Array,
  inLoop: Uint8Array,
  wanted: readonly number[],
): (net: number) => number {
  const [depths, cone] = [depthsOf(netlist, inLoop), faninCone(netlist, wanted)];
  const unclean = new Map<number, Moves>();
  const movesOf = (net: number): Moves =>
    unclean.get(net) ?? { rises: logic.rises(seen[net]), falls: logic.falls(seen[net]) };
  /** Whether the net may have this value at some time within the level. */
  const mayBe = (net: number, value: number): number =>
    value ? logic.or(seen[net], movesOf(net).falls) : logic.or(logic.not(seen[net]), movesOf(net).rises);

  function through(op: number, inputs: readonly number[]): Moves {
    const all = inputs.map(movesOf);
    if (withoutInversion(op) !== Op.Xor) {
      const passes = logic.and(...inputs.map((input) => mayBe(input, Number(withoutInversion(op) === Op.And))));
      const [rises, falls] = (["rises", "falls"] as const).map((way) =>
        logic.and(passes, logic.or(...all.map((moves) => moves[way]))),
      );
      return inverts(op) ? { rises: falls, falls: rises } : { rises, falls };
    }
    // A parity pulses if an input does, or if two move.
    let [moved, pulses] = [LOW, LOW];
    for (const { rises, falls } of all) {
      pulses = logic.or(pulses, logic.and(rises, falls), logic.and(moved, logic.or(rises, falls)));
      moved = logic.or(moved, rises, falls);
    }
    return { rises: pulses, falls: pulses };
  }

  for (let net = netlist.inputCount; net < netlist.size; net++) {
    if (!cone[net] || inLoop[net] || !Number.isNaN(depths[net])) continue;
    const inputs = [...inputsOf(netlist, net)];
    if (inputs.length === 1 && !unclean.has(inputs[0])) continue;
    const { rises, falls } = through(netlist.op[net], inputs);
    const own = withoutInversion(netlist.op[net]) === Op.Xor ? movesOf(net) : { rises: LOW, falls: LOW };
    unclean.set(net, { rises: logic.or(rises, own.rises), falls: logic.or(falls, own.falls) });
  }
  return (net) => {
    const moves = unclean.get(net);
    return moves ? logic.and(moves.rises, moves.falls) : LOW;
  };
}
