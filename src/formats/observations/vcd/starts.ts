/** What a dump says of the flip-flops apart from its clock edges: a late start, a gap, and a reset between two edges. */

import { faninCone, inputsOf, type SequentialCircuit, UNKNOWN } from "../../../circuit/circuit.js";
import { emptyMeasured } from "../../../simulation/measured.js";
import { simulateWithUnknowns } from "../../../simulation/simulate.js";
import { printable } from "../../../support/words.js";
import { type Device, type Dropped, type RunStart, withDropped } from "../../../tester/device.js";
import { withStarts } from "../../../tester/run-starts.js";
import type { Collector } from "../collector.js";
import type { Moment } from "./moment.js";

export class RunStarts {
  /** Marks the columns of inputs that can set or reset a flip-flop at once. */
  readonly isForcing: Uint8Array;
  private readonly starts = new Map<number, RunStart>();
  private readonly forcing: readonly number[];
  /** Marks the nodes that follow from the inputs through a gate. */
  private readonly viaGate: Uint8Array;
  private readonly forced = new Map<string, RunStart["forced"]>();
  private readonly said = new Set<string>();
  /** The forcing inputs that have changed since the last edge. */
  private readonly changed = new Set<number>();
  private losesState = false;

  constructor(
    private readonly collector: Collector,
    readonly circuit: SequentialCircuit,
    private readonly nets: readonly number[],
  ) {
    const cone = faninCone(circuit, circuit.memory.gate);
    this.isForcing = Uint8Array.from(nets, (net) => Number(net < circuit.inputCount && cone[net] === 1));
    this.forcing = [...nets.keys()].filter((column) => this.isForcing[column]);
    this.viaGate = new Uint8Array(circuit.size);
    for (let net = circuit.inputCount; net < circuit.size; net++)
      if (cone[net])
        this.viaGate[net] = Number(
          inputsOf(circuit, net).some((input) => circuit.isGate[input] || this.viaGate[input]),
        );
  }

  edge(): void {
    if (this.changed.size > 0) this.changed.clear();
  }

  /** `row` is the one that the next edge will make. */
  see({ before, after, touched, line, isFirst, isLate }: Moment, row: number): void {
    if (isFirst && isLate && touched.length > 0) this.lose(0, "the dump begins after time 0", line);
    let moved = -1;
    const earlier = this.changed.size;
    let isPulse = false;
    for (let i = 0; i < touched.length && this.forcing.length > 0; i++) {
      const column = touched.data[i];
      if (!this.isForcing[column] || before[column] === after[column]) continue;
      isPulse ||= this.changed.has(column);
      this.changed.add(column);
      moved = column;
    }
    if (moved < 0 || earlier === 0) return;
    // What was there until now is seen by no edge.
    const start = this.after(before, row, this.starts.get(row));
    if (Object.keys(start.forced).length === 0 && !(isPulse && row > 0)) return;
    this.starts.set(row, start);
    const cause = `${printable(this.circuit.netNames[this.nets[moved]])} pulses ${row > 0 ? "between two clock edges" : "before the first clock edge"}`;
    const { gate } = this.circuit.memory;
    if (row > 0 && Object.keys(start.forced).length < gate.length) {
      this.losesState = true;
      this.say(
        `${cause}, so a new run begins, here and wherever that recurs, in which only what it sets or resets directly is known`,
        line,
      );
    } else if (gate.some((net) => this.viaGate[net] && this.circuit.gateNames[net] in start.forced))
      this.say(`${cause}, and the gates that carry it are taken to have worked then`, line);
  }

  gap(row: number, line: number): void {
    this.lose(row, "the dump has a gap", line);
  }

  /**
   * The start of a run at this row, after the inputs have had these values with no clock edge. A faulty gate may block a
   * reset, so one that passes a gate counts only before the first row, where nothing else would be known.
   */
  after(values: Uint8Array, row: number, before?: RunStart): RunStart {
    const key = `${row > 0} ${this.forcing.map((column) => values[column]).join("")}`;
    if (!this.forced.has(key)) this.forced.set(key, this.forcedBy(values, row === 0));
    const forced = this.forced.get(key) as RunStart["forced"];
    return {
      isUnknown: row > 0 || before?.isUnknown === true,
      forced: before ? { ...before.forced, ...forced } : forced,
    };
  }

  appliedTo(device: Device): Device {
    const dropped: Dropped[] = this.losesState
      ? [{ kind: "values", what: "what flip-flops held across a reset between two clock edges" }]
      : [];
    return withDropped(withStarts(device, this.starts), dropped);
  }

  private forcedBy(given: Uint8Array, trustsGates: boolean): RunStart["forced"] {
    const { circuit } = this;
    const { values, known } = emptyMeasured(circuit);
    for (const column of this.forcing)
      if (given[column] !== UNKNOWN) [values[this.nets[column]], known[this.nets[column]]] = [-given[column], -1];
    simulateWithUnknowns(circuit, values, known);
    const forced = [...circuit.memory.gate].filter((net) => known[net] && (trustsGates || !this.viaGate[net]));
    return Object.fromEntries(forced.map((net) => [circuit.gateNames[net], values[net] & 1]));
  }

  private lose(row: number, cause: string, line: number): void {
    const { start, gate, isStartGiven } = this.circuit.memory;
    this.starts.set(row, { isUnknown: true, forced: {} });
    if (row > 0) this.say(`${cause}, so a new run begins from an unknown state, here and wherever that recurs`, line);
    else if (!isStartGiven && start.some((value, i) => value !== UNKNOWN && this.circuit.isGate[gate[i]]))
      this.say(
        `${cause}, so the state at its start is unknown, whatever the netlist's start values are. If no clock edge came before, use --initial`,
        line,
      );
  }

  private say(text: string, line: number): void {
    if (this.said.size < this.said.add(text).size) this.collector.warn(text, line);
  }
}
