/**
 * Whether some gates can put the draft right for every input: ∀ inputs ∃ values. It asks for an input on which each of
 * some strategies fails. If other values serve there, they are one more strategy.
 */

import { inputsOf, Op } from "../../circuit/circuit.js";
import { gatesIn } from "../../circuit/units.js";
import { Checker, type Vector } from "../../equivalence/checker.js";
import { type Edge, valueOn, ZERO } from "../../equivalence/graph.js";
import { ascending, range } from "../../support/collections.js";
import type { FlatGroup } from "../answer/group.js";
import type { FaultModel } from "../fault-models/model.js";
import type { Change, Comparison, Copy, Duty } from "./comparison.js";
import { Patched } from "./patched.js";
import { patchFor } from "./patches.js";

/** For so few gates, every way to invert them is a strategy from the start. */
const MOST_SPELLED_OUT = 4;
const DEPTHS = [1, 3, 8, 20];
const QUICK_CONFLICTS = 500;
const MOST_LOOKED_AT = 24;

/** A changed draft that is proved to meet some duties. */
interface Model {
  readonly gates: readonly number[];
  readonly edges: Int32Array;
}

export class Verifier {
  private readonly proved = new Set<string>();
  private readonly models = new Map<readonly Duty[], Model>();

  constructor(
    readonly comparison: Comparison,
    private readonly model: FaultModel,
    private readonly healthy: ReadonlySet<number>,
  ) {}

  /** An input on which these members cannot meet the duties, or null. Unless it must `insist`, nothing if that is hard. */
  async refute(
    members: readonly number[],
    duties: readonly Duty[],
    insist: boolean,
  ): Promise<Vector | null | undefined> {
    const key = `${members} ${duties.length} ${duties[0]?.net}`;
    if (this.proved.has(key)) return null;
    const vector = await this.decide(members, duties, insist);
    if (vector === null) this.proved.add(key);
    return vector;
  }

  /** Looks for functions for a gate of each set. With them, nearby diagnoses are proved in a small window. */
  async learnFrom(sets: FlatGroup, duties: readonly Duty[]): Promise<boolean> {
    const { comparison, models } = this;
    const { units, memory } = comparison.circuit;
    if (
      this.model.fixed ||
      memory ||
      sets.length === 0 ||
      models.has(duties) ||
      sets.flat().some((gate) => units?.has(gate))
    )
      return false;
    const patch = await patchFor(comparison, sets, duties);
    if (patch)
      models.set(duties, {
        gates: [...patch.keys()],
        edges: new Patched(comparison.circuit, patch).edgesIn(comparison),
      });
    return patch !== undefined;
  }

  private async decide(
    members: readonly number[],
    duties: readonly Duty[],
    insist: boolean,
  ): Promise<Vector | null | undefined> {
    const { comparison, model } = this;
    const { checker, graph, circuit } = comparison;
    if (model.fixed || members.length === 0) {
      const faults = new Map(members.map((member) => [model.gateOf(member), model.faultOf(member).gives]));
      const copy = comparison.copy([...faults.keys()], (net, own) => {
        const [onZero, onOne] = [0, -1].map((value) => (faults.get(net)?.(value) ?? 0) & 1);
        return onZero === onOne ? onZero : own ^ onZero;
      });
      return checker.find(comparison.mismatches(copy, duties));
    }
    const nets = members.flatMap((unit) => gatesIn(circuit, unit)).filter((net) => !this.healthy.has(net));
    const isSmall = nets.length * comparison.healthy.length <= MOST_SPELLED_OUT && !circuit.memory;
    if (isSmall && (await this.holdsNearby(nets, duties))) return null;
    const failure = (change: Change): Edge =>
      graph.gate(Op.Or, comparison.mismatches(comparison.copy(nets, change), duties));
    const first = isSmall ? inversions(nets) : [((_, own) => own) as Change, this.asGolden(nets)];
    for (let fails = graph.gate(Op.And, first.map(failure)); ; ) {
      let vector = checker.bySimulation([fails]) ?? (await checker.findDirectly(fails, QUICK_CONFLICTS));
      if (vector === undefined && (insist || !isSmall)) vector = await checker.find([fails]);
      const change = vector && !isSmall && (await this.changeFor(nets, duties, vector));
      if (!change) return vector;
      fails = graph.and(fails, failure(change));
    }
  }

  /** Whether the gates can give the model's values at the rim of a window around both. All beyond it is then equal too. */
  private async holdsNearby(nets: readonly number[], duties: readonly Duty[]): Promise<boolean> {
    const known = this.models.get(duties);
    if (!known) return false;
    const { circuit, graph, checker } = this.comparison;
    const readersOf = (net: number): number[] => [
      ...circuit.fanout.items.subarray(circuit.fanout.start[net], circuit.fanout.start[net + 1]),
    ];
    const [window, isDuty] = [new Set([...nets, ...known.gates]), new Set(duties.map(({ net }) => net))];
    for (let depth = 0, rim = [...window]; depth <= (DEPTHS.at(-1) as number) && rim.length > 0; depth++) {
      rim = [...new Set(rim.flatMap(readersOf))].filter((net) => !window.has(net));
      for (const net of rim) window.add(net);
      if (!DEPTHS.includes(depth) && rim.length > 0) continue;
      const inside = [...window].sort(ascending);
      const seen = inside.filter((net) => isDuty.has(net) || readersOf(net).some((reader) => !window.has(reader)));
      const failures = inversions(nets).map((change) => {
        const edges = new Map<number, Edge>();
        for (const net of inside) {
          const own = graph.gate(
            circuit.op[net],
            Array.from(inputsOf(circuit, net), (input) => edges.get(input) ?? known.edges[input]),
          );
          edges.set(net, change(net, own, 0, known.edges));
        }
        return graph.gate(
          Op.Or,
          seen.map((net) => graph.xor(edges.get(net) as Edge, known.edges[net])),
        );
      });
      const fails = graph.gate(Op.And, failures);
      if (
        fails === ZERO ||
        (!checker.bySimulation([fails]) && (await checker.findDirectly(fails, QUICK_CONFLICTS)) === null)
      )
        return true;
    }
    return false;
  }

  /** Each net gives what the golden design has at the nearest net after it that both know. */
  private asGolden(nets: readonly number[]): Change {
    const { circuit, spec, golden, duties } = this.comparison;
    const dutyAt = new Map(duties.map(({ cycle, net, wanted }) => [`${cycle} ${net}`, wanted[1]]));
    const after = new Map(
      nets.map((net) => {
        const found = new Set([net]);
        for (const near of found)
          for (
            let pin = circuit.fanout.start[near];
            pin < circuit.fanout.start[near + 1] && found.size < MOST_LOOKED_AT;
            pin++
          )
            found.add(circuit.fanout.items[pin]);
        return [net, found];
      }),
    );
    return (net, own, cycle) => {
      for (const near of after.get(net) ?? []) {
        const same = spec.circuit.netByName.get(circuit.netNames[near]);
        const edge = dutyAt.get(`${cycle} ${near}`) ?? (same === undefined ? undefined : golden[cycle][same][1]);
        if (edge !== undefined) return edge;
      }
      return own;
    };
  }

  /** The nets to invert so that this one input is served, if there are any. */
  private async changeFor(
    nets: readonly number[],
    duties: readonly Duty[],
    vector: Vector,
  ): Promise<Change | undefined> {
    const { comparison } = this;
    using scratch = new Checker(comparison.checker.context);
    const values = comparison.valuesOn(vector);
    const constant = (edge: Edge): Edge => valueOn(values, edge) & 1;
    const base: Copy = comparison.healthy.map((edges) => edges.map(constant));
    const place = new Map(nets.map((net, i) => [net, i]));
    const flipAt = (net: number, cycle: number): number => cycle * nets.length + (place.get(net) as number);
    const flips = range(0, nets.length * base.length).map(() => scratch.graph.input());
    const copy = comparison.copy(
      nets,
      (net, own, cycle) => scratch.graph.xor(own, flips[flipAt(net, cycle)]),
      base,
      scratch.graph,
    );
    const fixed = duties.map((duty) => ({
      ...duty,
      wanted: [constant(duty.wanted[0]), constant(duty.wanted[1])] as const,
    }));
    const served = scratch.graph.gate(Op.Nor, comparison.mismatches(copy, fixed, scratch.graph));
    const found = await scratch.fewestOnes(served);
    return found && ((net, own, cycle) => own ^ (found[flipAt(net, cycle)] & 1));
  }
}

const inversions = (nets: readonly number[]): Change[] =>
  range(0, 2 ** nets.length).map(
    (set) => (net, own) => (nets.includes(net) ? own ^ ((set >> nets.indexOf(net)) & 1) : own),
  );
