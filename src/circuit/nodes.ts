/** The nodes of a circuit that is derived from another, added in their final order. */
import { IntList, reversed } from "../support/collections.js";
import { type Circuit, type FlipFlop, flipFlopName, type ModuleInstance, Op } from "./circuit.js";

export interface NodeFacts {
  readonly op: number;
  readonly isGate?: boolean;
  readonly netName?: string;
  readonly gateName?: string;
  readonly type?: string;
  /** As `CellPins.ofNode` has it. */
  readonly cellPin?: number;
  readonly instance?: ModuleInstance;
}

export const factsOf = (circuit: Circuit, net: number): NodeFacts => ({
  op: circuit.op[net],
  isGate: circuit.isGate[net] === 1,
  netName: circuit.netNames[net],
  gateName: circuit.gateNames[net],
  type: circuit.gateTypes[net],
  cellPin: circuit.cells?.ofNode[net],
  instance: circuit.instances?.[net],
});

export class Nodes {
  readonly netNames: string[] = [];
  private readonly gateNames: string[] = [];
  private readonly gateTypes: string[] = [];
  private readonly instances: (ModuleInstance | undefined)[] = [];
  private readonly op = new IntList();
  private readonly isGate = new IntList();
  private readonly ofNode = new IntList();
  private readonly ofWire = new IntList();
  private readonly start = new IntList();
  private readonly items = new IntList();

  constructor() {
    this.start.push(0);
  }

  /** `wires` has for each input the pin of a cell that it enters by. */
  add(facts: NodeFacts, inputs: ArrayLike<number>, wires?: ArrayLike<number>): number {
    const { op, isGate, netName = "", gateName = "", type = "", cellPin = 0 } = facts;
    this.ofNode.push(cellPin);
    this.op.push(op);
    this.isGate.push(isGate ? 1 : 0);
    for (let i = 0; i < inputs.length; i++) {
      this.items.push(inputs[i]);
      this.ofWire.push(wires?.[i] ?? 0);
    }
    this.start.push(this.items.length);
    this.gateNames.push(gateName);
    this.gateTypes.push(type);
    this.instances.push(facts.instance);
    return this.netNames.push(netName) - 1;
  }

  /** `placeOf` has, for each net of the original, the node at which it is now measured. */
  derivedFrom(original: Circuit, placeOf: Int32Array): Circuit {
    const { netNames, gateNames, gateTypes } = this;
    const size = netNames.length;
    const fanin = { start: this.start.view(), items: this.items.view() };
    return {
      ...original,
      flipFlops: [],
      loops: undefined,
      buses: undefined,
      instances: original.instances && this.instances,
      units: undefined,
      size,
      outputs: original.outputs.map((net) => placeOf[net]),
      op: Uint8Array.from(this.op.view()),
      fanin,
      fanout: reversed(fanin),

      isGate: Uint8Array.from(this.isGate.view()),
      netNames,
      gateNames,
      gateTypes,
      cells: original.cells && { names: original.cells.names, ofNode: this.ofNode.view(), ofWire: this.ofWire.view() },
      netByName: new Map(Array.from(original.netByName, ([name, net]) => [name, placeOf[net]])),
    };
  }
}

/** The gate that shows what a flip-flop or a latch holds. */
export function storedFacts(netlist: Circuit, flipFlop: FlipFlop): NodeFacts {
  const type = (flipFlop.name && netlist.gateTypes[flipFlop.next]) || (flipFlop.isLatch ? "LATCH" : "DFF");
  return {
    ...factsOf(netlist, flipFlop.output),
    op: Op.Or,
    isGate: true,
    gateName: flipFlopName(netlist, flipFlop),
    type,
  };
}
