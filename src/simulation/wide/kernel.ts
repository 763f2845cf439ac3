/** Instances of the WebAssembly kernel, whose source is `kernel/`. Each has a memory of its own, and is used again. */
import { Buffer } from "../../host/index.js";
import { SystemError } from "../../support/errors.js";
import { BINARY } from "./binary.js";

/** The kernel's variables that are read here. `configure` sets these and the others of `kernel/memory.ts`. */
type Variable =
  | "values"
  | "before"
  | "touched"
  | "scratch"
  | "stride"
  | "wrongBits"
  | "steps"
  | "touchedCount"
  | "sources"
  | "survivors";

export interface Kernel extends Readonly<Record<Variable, { value: number }>> {
  readonly memory: WebAssembly.Memory;
  simulate(): void;
  schedule(net: number): void;
  propagate(): number;
  trial(flipped: number): number;
  rollBack(): void;
  pack(table: number, lines: number, columns: number, targets: number, shift: number, spare: number): void;
  unpack(table: number, lines: number, columns: number, sources: number, spare: number): void;
  areBits(table: number, count: number): number;
  spell(table: number, count: number, text: number): void;
  placeBranches(base: number, faults: number): number;
  branches(
    open: number,
    perGate: number,
    changes: number,
    more: number,
    out: number,
    free: number,
    freeCount: number,
  ): number;
  placeGains(base: number): number;
  beginGains(out: number): void;
  gains(out: number, from: number, most: number, onlyMending: number): number;
  weigh(net: number): number;
  countTraces(out: number, spare: number): void;
  aggressors(nets: number, count: number, wishes: number, least: number, out: number): number;
  placeStates(base: number, lanes: number, flipFlops: number): number;
  beginStates(hypotheses: number, count: number, state: number): void;
  planLanes(unknown: number, budget: number, row: number): number;
  holdNets(nets: number, count: number, given: number): void;
  holdReadings(given: number): void;
  dealStates(nets: number, unknown: number, count: number): void;
  forceGates(list: number, before: number, count: number): void;
  keepSurvivors(nets: number, row: number): number;

  placeInversions(base: number): number;
  someInversionExplains(gates: number, count: number): number;
  bestInversions(gates: number, count: number): number;
  mendedIn(row: number): number;
  brokenIn(row: number): number;
}

const PAGE = 1 << 16;
/** A memory cannot shrink, so a larger one is left to the garbage collector. */
const MOST_KEPT_BYTES = 64 << 20;
/** Addresses are signed 32-bit integers. */
const MOST_BYTES = 2 ** 31 - PAGE;

const outOfMemory = (): SystemError =>
  new SystemError(
    "the simulation ran out of memory: WebAssembly gives it 2 GiB at most. Use fewer vectors or a smaller circuit",
  );

let compiled: WebAssembly.Module | undefined;
const idle: Kernel[] = [];

function compile(): WebAssembly.Module {
  try {
    return new WebAssembly.Module(Buffer.from(BINARY, "base64"));
  } catch {
    throw new SystemError(
      "simulation needs WebAssembly with SIMD, which is missing here. On x86-64 that takes SSE4.1, which some virtual machines hide",
    );
  }
}

function instance(): Kernel {
  compiled ??= compile();
  return idle.pop() ?? (new WebAssembly.Instance(compiled).exports as unknown as Kernel);
}

/** A kernel with its memory, handed out from the bottom up. Views are stale after the next `reserve`. */
export class Arena implements Disposable {
  readonly kernel = instance();
  bytes = new Uint8Array(this.kernel.memory.buffer);
  ints = new Int32Array(this.kernel.memory.buffer);
  /** Address 0 stands for "none". */
  private top = 1024;
  private isDisposed = false;

  configure(variables: Readonly<Record<string, number>>): void {
    for (const name in variables) this.kernel[name as Variable].value = variables[name];
  }

  /** The address of so many bytes, which may hold anything. */
  reserve(bytes: number): number {
    return this.place((base) => base + bytes);
  }

  /** `end` lays something out from an address, and says where it ends. */
  place(end: (base: number) => number): number {
    const base = this.top;
    const top = 16 * Math.ceil(end(base) / 16);
    // An end that the kernel worked out wraps around.
    if (top < base || top > MOST_BYTES) throw outOfMemory();
    if (top > this.bytes.length) this.growTo(Math.min(MOST_BYTES, top + top / 4));
    this.top = top;
    return base;
  }

  private growTo(bytes: number): void {
    try {
      this.kernel.memory.grow(Math.ceil((bytes - this.bytes.length) / PAGE));
    } catch {
      throw outOfMemory();
    }
    this.bytes = new Uint8Array(this.kernel.memory.buffer);
    this.ints = new Int32Array(this.kernel.memory.buffer);
  }

  filled(bytes: number, value: number): number {
    const address = this.reserve(bytes);
    this.bytes.fill(value, address, address + bytes);
    return address;
  }

  copyOf({ buffer, byteOffset, byteLength }: Uint8Array | Int32Array): number {
    const address = this.reserve(byteLength);
    this.bytes.set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return address;
  }

  intsAt(address: number, count: number): Int32Array {
    return this.ints.subarray(address >> 2, (address >> 2) + count);
  }

  [Symbol.dispose](): void {
    if (!this.isDisposed && this.bytes.length <= MOST_KEPT_BYTES) idle.push(this.kernel);
    this.isDisposed = true;
  }
}
