/** A faulty gate holds one value on every vector. `G16/0` is G16 stuck at 0. */

import { inputsOf, inverts } from "../../circuit/circuit.js";
import { controllingValue } from "../../simulation/simulate.js";
import { addClause } from "../encodings/gate-clauses.js";
import { type Behaviour, FaultModel } from "./model.js";

const stuckAt = (value: 0 | 1): Behaviour => ({
  suffix: `/${value}`,
  gives: () => -value | 0,
  encode: (sink, { output }, atom) => addClause(sink, [-atom, value ? output : -output]),
});

export const stuckGates = new FaultModel({
  summary: "a faulty gate holds one value",
  behaviours: [stuckAt(0), stuckAt(1)],
  actsThrough({ circuit, suspect }, reader, value) {
    const decides = inputsOf(circuit, reader).length === 1 || controllingValue(circuit.op[reader]) === (-value | 0);
    return decides && suspect[reader] ? value ^ inverts(circuit.op[reader]) : undefined;
  },
});
