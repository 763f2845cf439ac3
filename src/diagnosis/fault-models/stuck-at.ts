/** A faulty gate holds one value on every vector. `G16/0` is G16 stuck at 0. */

import { inputsOf, inverts } from "../../circuit/circuit.js";
import { controllingValue } from "../../simulation/simulate.js";
import { FaultModel } from "./model.js";

export const stuckGates = new FaultModel({
  summary: "a faulty gate holds one value",
  behaviours: [0, 1].map((value) => ({ suffix: `/${value}`, gives: () => -value | 0 })),
  actsThrough({ circuit, suspect }, reader, value) {
    const decides = inputsOf(circuit, reader).length === 1 || controllingValue(circuit.op[reader]) === (-value | 0);
    return decides && suspect[reader] ? value ^ inverts(circuit.op[reader]) : undefined;
  },
});
