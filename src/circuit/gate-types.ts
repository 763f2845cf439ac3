import { plural } from "../support/words.js";
import { Op } from "./circuit.js";

export interface GateType {
  readonly name: string;
  readonly op: Op;
  readonly fewestInputs: number;
  readonly mostInputs: number;
}

const type = (name: string, op: Op, fewestInputs = 1, mostInputs = Infinity): GateType => ({
  name,
  op,
  fewestInputs,
  mostInputs,
});

export const GATE = {
  AND: type("AND", Op.And),
  NAND: type("NAND", Op.Nand),
  OR: type("OR", Op.Or),
  NOR: type("NOR", Op.Nor),
  XOR: type("XOR", Op.Xor),
  XNOR: type("XNOR", Op.Xnor),
  NOT: type("NOT", Op.Nand, 1, 1),
  BUF: type("BUF", Op.And, 1, 1),
  VDD: type("VDD", Op.And, 0, 0),
  GND: type("GND", Op.Or, 0, 0),
} as const;

const BY_NAME = new Map<string, GateType>([
  ...Object.entries(GATE),
  ["BUFF", GATE.BUF],
  ["BUFFER", GATE.BUF],
  ["NXOR", GATE.XNOR],
  ["EXOR", GATE.XOR],
  ["EXNOR", GATE.XNOR],
  ["INV", GATE.NOT],
  ["INVERTER", GATE.NOT],
]);

/** In any letter case. */
export function gateType(name: string): GateType | undefined {
  return BY_NAME.get(name) ?? BY_NAME.get(name.toUpperCase());
}

/** For a name that carries its fan-in, such as NAND2. */
export const withFanIn = ({ name, op }: GateType, count: number): GateType => type(name, op, count, count);

/** Why a gate of this type cannot have `count` inputs, if it cannot. */
export function arityFault(
  { name, fewestInputs, mostInputs }: Omit<GateType, "op">,
  count: number,
): string | undefined {
  if (count >= fewestInputs && count <= mostInputs) return undefined;
  const bound = fewestInputs === mostInputs ? "" : count < fewestInputs ? "at least " : "at most ";
  const wanted = bound + plural(count < fewestInputs ? fewestInputs : mostInputs, "input");
  return `${name} takes ${wanted}, but has ${count} here`;
}
