/** The weak fault model: nothing is assumed of a faulty gate, so a member is a gate. */

import { inputsOf, Op } from "../../circuit/circuit.js";
import { FaultModel } from "./model.js";

export const anyValue = new FaultModel({
  summary: "a faulty gate may give anything",
  behaviours: [],
  // A buffer, an inverter and an XOR pass on whatever comes.
  actsThrough: ({ circuit }, reader) =>
    circuit.op[reader] >= Op.Xor || inputsOf(circuit, reader).length === 1 ? 0 : undefined,
});
