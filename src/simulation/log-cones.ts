/**
 * A fail log on a large chip costs what its cones cost. Only the gates behind a failing output can mend it, and they can
 * spoil only what they reach. All else carries its good values.
 */

import { type Circuit, UNKNOWN } from "../circuit/circuit.js";
import { type Slice, sliceOf, spread } from "../circuit/slice.js";
import { type Device, deviceWith, observedNets } from "../tester/device.js";
import { type Logged, logOf } from "../tester/fail-log.js";
import { fillColumns, type GoodValues, simulateGood } from "./good-values.js";

/** Below this, cutting a slice takes longer than simulating the whole. */
export const LEAST_NETS_TO_SLICE = 50_000;

export interface SlicedLog extends Slice {
  readonly device: Device;
}

/** By the expected values of a test. */
export const knownGood = new WeakMap<Uint8Array, { readonly plain: Circuit; readonly values: GoodValues }>();

export class LogCones {
  /** Those that fail, and all that lies behind them. */
  readonly failing: number[];
  readonly behind: number[];

  private constructor(
    readonly circuit: Circuit,
    private readonly device: Device,
    private readonly logged: Logged,
  ) {
    this.failing = [...new Set(Array.from(logged.log.failing, (index) => device.nets[index % device.nets.length]))];
    this.behind = spread(circuit.fanin, this.failing, new Uint8Array(circuit.size));
  }

  /** Nothing unless the device is a log that fails, of a chip that is large enough. */
  static of(circuit: Circuit, device: Device, leastNets = LEAST_NETS_TO_SLICE): LogCones | undefined {
    const logged = logOf(device);
    const fits = !circuit.memory && !circuit.units && (circuit.pins?.plain ?? circuit).size >= leastNets;
    return fits && logged?.log.failing.length ? new LogCones(circuit, device, logged) : undefined;
  }

  /** By the nets of the circuit without pins. */
  get good(): GoodValues {
    const [{ pins }, { expected }] = [this.circuit, this.logged];
    const plain = pins?.plain ?? this.circuit;
    if (knownGood.get(expected.values)?.plain !== plain) {
      const nets = this.device.nets.map((net) => pins?.netOf[net] ?? net);
      knownGood.set(expected.values, { plain, values: simulateGood(plain, deviceWith(expected, { nets })) });
    }
    return knownGood.get(expected.values)?.values as GoodValues;
  }

  /** The driven nets that have a value on some vector. */
  get observed(): number[] {
    const { circuit, device, logged } = this;
    return observedNets(
      circuit,
      logged.log.unobserved.length > 0 ? device : deviceWith(device, { values: logged.expected.values }),
    );
  }

  /** What lies behind the failures, these nets too, and all that they reach. */
  reached(guests: readonly number[] = []): number[] {
    return spread(this.circuit.fanout, [...this.behind, ...guests], new Uint8Array(this.circuit.size));
  }

  /** All that is wired to the failures, however far. */
  connected(): number[] {
    const { fanin, fanout, size } = this.circuit;
    const [isBehind, isAhead, all]: [Uint8Array, Uint8Array, number[][]] = [
      new Uint8Array(size),
      new Uint8Array(size),
      [],
    ];
    for (let nets = this.failing; nets.length > 0; all.push(nets))
      nets = spread(fanout, spread(fanin, nets, isBehind), isAhead);
    return all.flat();
  }

  on(nets: readonly number[]): SlicedLog {
    const { circuit, device, logged } = this;
    const slice = sliceOf(circuit, nets);
    const [{ inputCount }, { vectors, name }, width] = [slice.circuit, device, device.nets.length];
    const sources: number[] = [];
    const columnOf = new Int32Array(width).fill(-1);
    for (let column = 0; column < width; column++)
      if (slice.placeOf[device.nets[column]] > inputCount) columnOf[column] = inputCount + sources.push(column) - 1;
    const own = Int32Array.from({ length: inputCount + sources.length }, (_, column) =>
      column < inputCount ? column : slice.placeOf[device.nets[sources[column - inputCount]]] - 1,
    );
    const [values, expected] = [new Uint8Array(vectors * own.length), logged.expected.values];
    const inputs = slice.netOf.slice(0, inputCount).map((net) => circuit.pins?.netOf[net] ?? net);
    fillColumns(this.good, inputs, values, own.length);
    for (let row = 0; row < vectors; row++)
      for (let i = 0, at = row * own.length + inputCount; i < sources.length; i++)
        values[at + i] = expected[row * width + sources[i]];
    const set = (index: number, value: number): void => {
      const column = columnOf[index % width];
      if (column >= 0) values[Math.floor(index / width) * own.length + column] = value;
    };
    for (const [from, to] of logged.log.unobserved) {
      const row = from - (from % width);
      for (const index of to - from === 1 ? [from] : sources.map((column) => row + column))
        if (from <= index && index < to) set(index, UNKNOWN);
    }
    for (const index of logged.log.failing) set(index, expected[index] ^ 1);
    return { ...slice, device: { name, vectors, nets: own, values } };
  }
}
