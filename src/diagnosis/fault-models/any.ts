/** The weak fault model: nothing is assumed of a faulty gate, so a member is a gate. */
import { equivalenceClasses } from "../../circuit/dominators.js";
import { FaultModel } from "./model.js";

export const anyValue = new FaultModel({
  summary: "a faulty gate may give anything",
  behaviours: [],
  classes: equivalenceClasses,
});
