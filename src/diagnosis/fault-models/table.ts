import type { GateNames } from "../../circuit/gate-names.js";
import { anyValue } from "./any.js";
import type { FaultModel } from "./model.js";
import { stuckGates } from "./stuck-at.js";

/** As `--fault-model` takes them. They are spelt out, so that the public types need nothing of the models themselves. */
export type FaultModelName = "any" | "stuck-at";

/** @internal */
export const FAULT_MODELS: Record<FaultModelName, FaultModel> = {
  any: anyValue,
  "stuck-at": stuckGates,
};

export const DEFAULT_MODEL: FaultModelName = "any";

export const faultModelNames = (): FaultModelName[] => Object.keys(FAULT_MODELS) as FaultModelName[];

/** @internal Settings name their model, since they must pass to other threads as plain data. */
export const modelOf = ({ faultModel }: { readonly faultModel: FaultModelName }): FaultModel =>
  FAULT_MODELS[faultModel];

/** @internal Whether a name is that of a gate, or of a fault under some model. */
export const isFaultName = (gates: GateNames, name: string): boolean =>
  Object.values(FAULT_MODELS).some((model) => gates.find(model.parse(name)?.gate ?? name) !== undefined);
