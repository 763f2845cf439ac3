import { type Circuit, marking, type Unit } from "./circuit.js";

/** The part of a circuit that a search is about. Each array marks nets. */
export interface Scope {
  readonly circuit: Circuit;
  /** Nets that were measured on some vector. */
  readonly observed: Uint8Array;
  /** Nodes that reach an observed net. No other gate is in a minimal diagnosis. */
  readonly live: Uint8Array;
  /** Live gates that may be faulty. */
  readonly suspect: Uint8Array;
  /** For each unit of several gates, those that it frees. The others are known to be good, or feed only these. */
  readonly freed: ReadonlyMap<number, readonly number[]>;
  /** With units: the nets inside them. */
  readonly hidden?: Uint8Array;
}

/** Marks the nodes that a faulty unit hides: they are not observed, and only its own free gates read them. */
function hiddenNets(
  { size, inputCount, fanout, isGate, outputs, units, memory }: Circuit,
  observed: Uint8Array,
  good: ReadonlySet<number>,
): Uint8Array {
  const hidden = new Uint8Array(size);
  const [ends, ports] = [new Array<Unit | undefined>(size), new Set(outputs)];
  const storedBy = new Map(Array.from(memory?.next ?? [], (next, i) => [next, memory?.gate[i] as number]));
  for (const gate of storedBy.values()) if (!good.has(gate)) ends[gate] = units?.get(gate);
  for (let net = size - 1; net >= inputCount; net--) {
    const readers = [...fanout.items.subarray(fanout.start[net], fanout.start[net + 1])];
    if (storedBy.has(net)) readers.push(storedBy.get(net) as number);
    const isEnclosed =
      !observed[net] && !ports.has(net) && readers.every((reader) => ends[reader] === ends[readers[0]]);
    const around = isEnclosed ? ends[readers[0]] : undefined;
    ends[net] = !isGate[net] ? around : good.has(net) ? undefined : units?.get(net);
    hidden[net] = Number(around !== undefined && around === ends[net]);
  }
  return hidden;
}

export function scopeOf(circuit: Circuit, nets: Iterable<number>, live: Uint8Array, healthy: readonly number[]): Scope {
  const [observed, suspect, good] = [marking(circuit, nets), new Uint8Array(circuit.size), new Set(healthy)];
  for (let net = circuit.inputCount; net < circuit.size; net++) suspect[net] = live[net] & circuit.isGate[net];
  for (const gate of healthy) suspect[gate] = 0;
  const hidden = circuit.units && hiddenNets(circuit, observed, good);
  const freed = new Map<number, number[]>();
  for (const [first, { gates }] of circuit.units ?? []) {
    if (first !== gates[0] || gates.length === 1) continue;
    freed.set(
      first,
      gates.filter((gate) => !good.has(gate) && !hidden?.[gate]),
    );
    for (const gate of gates) if (hidden?.[gate]) suspect[gate] = 0;
  }
  const inside = hidden && good.size > 0 ? hiddenNets(circuit, observed, new Set()) : hidden;
  return { circuit, observed, live, suspect, freed, hidden: inside };
}
