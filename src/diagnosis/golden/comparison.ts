/** A draft and its golden design in one graph, with a copy of each for every cycle that is compared. */

import { type Circuit, inputsOf, inverts, netListOf, Op, UNKNOWN, withoutInversion } from "../../circuit/circuit.js";
import { Checker, type Vector } from "../../equivalence/checker.js";
import { type Edge, type Graph, ONE, valueOn, ZERO } from "../../equivalence/graph.js";
import type { Context } from "../../sat/solver.js";
import { range } from "../../support/collections.js";
import { InputError } from "../../support/errors.js";
import { printable } from "../../support/words.js";
import type { Device, Golden, RunStart } from "../../tester/device.js";
import { isFirstCycle, matchingOf } from "./matching.js";

/** For each cycle, the edge of each of the draft's nets. */
export type Copy = readonly Int32Array[];

/** When a value is certainly 0, and when certainly 1. Where the golden design is unknown, either will do. */
type Rails = readonly [isZero: Edge, isOne: Edge];

export interface Duty {
  readonly cycle: number;
  readonly net: number;
  readonly wanted: Rails;
}

/** What a changed net carries, given what its gate would give and the nets of its cycle so far. */
export type Change = (net: number, own: Edge, cycle: number, edges: Int32Array) => Edge;

const certain = (edge: Edge): Rails => [edge ^ 1, edge];
const EITHER: Rails = [ZERO, ZERO];

function railsOf(graph: Graph, op: number, inputs: readonly Rails[]): Rails {
  const [zeros, ones] = [0, 1].map((rail) => inputs.map((input) => input[rail]));
  if (zeros.every((edge, i) => edge === (ones[i] ^ 1))) return certain(graph.gate(op, ones));
  const kind = withoutInversion(op);
  let rails = [graph.gate(kind === Op.And ? Op.Or : Op.And, zeros), graph.gate(kind, ones)];
  if (kind === Op.Xor) {
    const isKnown = graph.gate(
      Op.And,
      zeros.map((edge, i) => graph.or(edge, ones[i])),
    );
    rails = [graph.and(isKnown, rails[1] ^ 1), graph.and(isKnown, rails[1])];
  }
  return inverts(op) ? [rails[1], rails[0]] : [rails[0], rails[1]];
}

export class Comparison implements Disposable {
  readonly checker: Checker;
  readonly graph: Graph;
  readonly healthy: Int32Array[] = [];
  /** For each cycle, the golden design's nets. */
  readonly golden: Rails[][] = [];
  readonly duties: Duty[] = [];
  /** Edges that must be 0 whatever the gates do, each with its words. */
  private readonly wired: [Edge, string][] = [];
  private cone?: Int32Array;

  constructor(
    readonly circuit: Circuit,
    readonly spec: Golden,
    context: Context,
    /** Of another draft of the same design, with whose graph and inputs this one is built. */
    private readonly before?: Comparison,
  ) {
    this.checker = before?.checker ?? new Checker(context);
    this.graph = this.checker.graph;
    const { graph, healthy } = this;
    const plain = circuit.pins?.plain ?? circuit;
    const { inputs, obligations } = matchingOf(plain, spec.circuit);
    for (const cycle of range(0, spec.cycles ?? 1)) healthy.push(this.draftCycle(plain, cycle, inputs));
    if (!before) this.checker.settle();
    for (const [cycle, edges] of healthy.entries()) {
      const rails = this.goldenCycle(new Map(Array.from(inputs, ([own, theirs]) => [theirs, edges[own]])), cycle);
      const byNet = new Map<number, Rails>();
      for (const { net: own, golden, inverts: isInverse, what } of obligations) {
        if (circuit.pins && !plain.netNames[own])
          throw new InputError(`--sites pins cannot follow ${printable(what)}, which is no named net`);
        const net = circuit.pins?.measured[own] ?? own;
        const wanted: Rails = isInverse ? [rails[golden][1], rails[golden][0]] : rails[golden];
        const other = net < circuit.inputCount ? certain(edges[net]) : (byNet.get(net) ?? EITHER);
        this.wired.push([graph.or(graph.and(other[0], wanted[1]), graph.and(other[1], wanted[0])), what]);
        if (net >= circuit.inputCount) byNet.set(net, [graph.or(other[0], wanted[0]), graph.or(other[1], wanted[1])]);
      }
      for (const [net, wanted] of byNet) this.duties.push({ cycle, net, wanted });
    }
  }

  /** Throws `InputError` if the two differ where no gate is to blame, or if nothing can be compared. */
  async checkWires(): Promise<void> {
    for (const [edge, what] of this.wired)
      if (await this.checker.find([edge]))
        throw new InputError(
          `${printable(what)} is wired to another net than in the golden design, with no gate of its own that could be changed`,
        );
    if (this.duties.length > 0 && this.duties.every(({ wanted }) => wanted.every((edge) => edge === ZERO)))
      throw new InputError(
        `no output of ${this.spec.circuit.name} is ever known, so there is nothing to compare. Give a start state with --initial`,
      );
  }

  /** Whether another draft is equal to the golden design. All that is proved so far helps. */
  async holdsFor(draft: Circuit): Promise<boolean> {
    const other = new Comparison(draft, this.spec, this.checker.context, this);
    await other.checkWires();
    return (await this.checker.find(other.mismatches(other.healthy))) === null;
  }

  /** Edges that are 1 where a duty is missed. */
  mismatches(copy: Copy, duties: readonly Duty[] = this.duties, graph = this.graph): Edge[] {
    return duties.map(({ cycle, net, wanted: [isZero, isOne] }) => {
      const edge = copy[cycle][net];
      return isZero === (isOne ^ 1)
        ? graph.xor(edge, isOne)
        : graph.or(graph.and(edge, isZero), graph.and(edge ^ 1, isOne));
    });
  }

  /** The draft with these nets changed. `base` may lie in another graph. */
  copy(nets: readonly number[], change: Change, base: Copy = this.healthy, graph = this.graph): Copy {
    const { size, inputCount, fanout, op, memory } = this.circuit;
    const isChanged = new Set(nets);
    const copy: Int32Array[] = [];
    for (const [cycle, usual] of base.entries()) {
      const [edges, isStale] = [usual.slice(), new Uint8Array(size)];
      const set = (net: number, edge: Edge): void => {
        edges[net] = edge;
        if (edge !== usual[net])
          for (let pin = fanout.start[net]; pin < fanout.start[net + 1]; pin++) isStale[fanout.items[pin]] = 1;
      };
      if (memory && cycle > 0) for (const [i, net] of memory.state.entries()) set(net, copy[cycle - 1][memory.next[i]]);
      for (const net of nets) isStale[net] = 1;
      for (let net = isStale.indexOf(1, inputCount); net >= 0; net = isStale.indexOf(1, net + 1)) {
        const own = graph.gate(
          op[net],
          Array.from(inputsOf(this.circuit, net), (input) => edges[input]),
        );
        set(net, isChanged.has(net) ? change(net, own, cycle, edges) : own);
      }
      copy.push(edges);
    }
    return copy;
  }

  /** The value of each node on one vector, or on each of 32. */
  valuesOn(word: Int32Array): Int32Array {
    const { healthy, golden, duties } = this;
    this.cone ??= this.graph.cone(
      [...healthy.map((edges) => [...edges]), golden, duties.map(({ wanted }) => wanted)].flat(3),
    );
    return this.graph.simulate(this.cone, word);
  }

  /** The vectors as measurements, with the golden design's values. Over time, each is a run. */
  deviceOf(name: string, vectors: readonly Vector[]): Device {
    const { circuit, healthy, duties } = this;
    const { memory, inputCount, gateNames } = circuit;
    const states = new Set(memory?.state);
    const inputs = range(0, inputCount).filter((net) => !states.has(net));
    const nets = Int32Array.from(new Set([...inputs, ...duties.map(({ net }) => net)]));
    const [columns, width] = [new Map(Array.from(nets, (net, i) => [net, i])), nets.length];
    const values = new Uint8Array(vectors.length * healthy.length * width);
    const starts = new Map<number, RunStart>();
    for (let first = 0; first < vectors.length; first += 32) {
      const some = vectors.slice(first, first + 32);
      const nodes = this.valuesOn(
        some[0].map((_, i) => some.reduce((bits, one, lane) => bits | (one[i] & (1 << lane)), 0)),
      );
      for (const lane of some.keys()) {
        const [row, bit] = [(first + lane) * healthy.length, (edge: Edge) => (valueOn(nodes, edge) >>> lane) & 1];
        for (const [cycle, edges] of healthy.entries())
          for (const [i, net] of inputs.entries()) values[(row + cycle) * width + i] = bit(edges[net]);
        for (const { cycle, net, wanted } of duties)
          values[(row + cycle) * width + (columns.get(net) as number)] = bit(wanted[0])
            ? 0
            : bit(wanted[1])
              ? 1
              : UNKNOWN;
        const forced = Array.from(memory?.state ?? [], (net, i) => [
          gateNames[memory?.gate[i] as number],
          bit(healthy[0][net]),
        ]);
        starts.set(row, { isUnknown: false, forced: Object.fromEntries(forced) });
      }
    }
    const device = { name, vectors: vectors.length * healthy.length, nets, values, madeFor: netListOf(circuit) };
    return memory ? { ...device, runs: [...starts.keys()], starts } : device;
  }

  [Symbol.dispose](): void {
    this.checker[Symbol.dispose]();
  }

  /** What the draft leaves unknown may be anything, and it must be right all the same. */
  private draftCycle(plain: Circuit, cycle: number, partners: ReadonlyMap<number, number>): Int32Array {
    const { circuit, graph, healthy } = this;
    const { memory, inputCount, size, op } = circuit;
    const edges = new Int32Array(size).fill(-1);
    for (const [i, net] of memory?.state.entries() ?? []) {
      const start = memory?.start[i] as number;
      if (cycle > 0 || start !== UNKNOWN)
        edges[net] = cycle > 0 ? healthy[cycle - 1][memory?.next[i] as number] : start;
    }
    const earlier = (net: number): Edge | undefined => {
      const [isZero, isOne] = this.before?.golden[cycle][partners.get(net) ?? -1] ?? EITHER;
      return isZero === isOne ? undefined : isOne;
    };
    for (let net = 0; net < inputCount; net++)
      if (edges[net] < 0) edges[net] = isFirstCycle(plain, net) ? ZERO : (earlier(net) ?? this.checker.input());
    for (let net = inputCount; net < size; net++)
      edges[net] = graph.gate(
        op[net],
        Array.from(inputsOf(circuit, net), (input) => edges[input]),
      );
    return edges;
  }

  private goldenCycle(given: ReadonlyMap<number, Edge>, cycle: number): Rails[] {
    const { circuit } = this.spec;
    const { memory, inputCount, size, op } = circuit;
    const rails = range(0, inputCount).map((net): Rails => {
      const edge = isFirstCycle(circuit, net) ? ZERO : given.get(net);
      return edge === undefined ? EITHER : certain(edge);
    });
    for (const [i, net] of memory?.state.entries() ?? []) {
      const start = memory?.start[i] as number;
      rails[net] =
        cycle > 0
          ? this.golden[cycle - 1][memory?.next[i] as number]
          : start === UNKNOWN
            ? EITHER
            : certain(start ? ONE : ZERO);
    }
    for (let net = inputCount; net < size; net++)
      rails[net] = railsOf(
        this.graph,
        op[net],
        Array.from(inputsOf(circuit, net), (input) => rails[input]),
      );
    this.golden.push(rails);
    return rails;
  }
}
