/** A faulty gate holds one value on every vector. `G16/0` is G16 stuck at 0. */

import { inverts } from "../../circuit/circuit.js";
import type { Scope } from "../../circuit/scope.js";
import { controllingValue } from "../../simulation/simulate.js";
import { addClause } from "../encodings/gate-clauses.js";
import { type Behaviour, FaultModel } from "./model.js";

const stuckAt = (value: 0 | 1): Behaviour => ({
  suffix: `/${value}`,
  gives: () => -value | 0,
  encode: (sink, { output }, atom) => addClause(sink, [-atom, value ? output : -output]),
});

/**
 * Classes of faults that no vector can tell apart, each under its last member. An unobserved gate with one reader,
 * stuck at a value that decides the reader, is as good as the reader being stuck.
 */
function classes({ circuit, observed, live, suspect }: Scope, model: FaultModel): Map<number, number[]> {
  const { fanin, fanout, op } = circuit;
  const leader = new Int32Array(2 * circuit.size).fill(-1);
  const found = new Map<number, number[]>();
  for (let net = circuit.size - 1; net >= circuit.inputCount; net--) {
    if (!suspect[net]) continue;
    const readers = [...fanout.items.subarray(fanout.start[net], fanout.start[net + 1])].filter(
      (reader) => live[reader],
    );
    const [reader] = !observed[net] && readers.length === 1 && suspect[readers[0]] ? readers : [];
    for (const value of [1, 0]) {
      const fault = model.member(net, value);
      const decides =
        reader !== undefined &&
        (fanin.start[reader + 1] - fanin.start[reader] === 1 || controllingValue(op[reader]) === (-value | 0));
      leader[fault] = decides ? leader[model.member(reader, value ^ inverts(op[reader]))] : fault;
      if (!decides) found.set(fault, []);
      found.get(leader[fault])?.push(fault);
    }
  }
  return new Map([...found].reverse().map(([last, members]) => [last, members.reverse()]));
}

export const stuckGates = new FaultModel({
  summary: "a faulty gate holds one value",
  behaviours: [stuckAt(0), stuckAt(1)],
  classes,
});
