/**
 * A large `.bench` file as programs write it: ports, plain gates and flip-flops, one to a line. It is read with no object
 * for a name that is known already, which is most of them. Whatever differs from that is left to `bench.ts`.
 */

import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit } from "../../circuit/circuit.js";
import { type GateType, gateType } from "../../circuit/gate-types.js";
import { IntList } from "../../support/collections.js";
import { InputError } from "../../support/errors.js";
import { stemOf } from "../source.js";

const [TAB, LF, CR, SPACE, HASH, OPEN, CLOSE, COMMA, EQUALS] = [..."\t\n\r #(),="].map((char) => char.charCodeAt(0));
const IN_NAME = new Uint8Array(128).map((_, code) =>
  Number(code > SPACE && !"(),=#".includes(String.fromCharCode(code))),
);

class PlainReader {
  readonly builder: CircuitBuilder;
  private at = 0;
  private readonly place = { line: 1, column: 1 };
  /** The name that was last passed. */
  private start = 0;
  private end = 0;
  private hash = 0;
  /** Pairs of a hash and 1 more than a net, and by net where its name begins. */
  private slots = new Int32Array(1 << 16);
  private readonly starts = new IntList();
  private readonly types = new Map<string, GateType | undefined>();

  constructor(
    private readonly bytes: Uint8Array,
    private readonly text: string,
    file: string,
  ) {
    this.builder = new CircuitBuilder(file);
  }

  /** Returns whether all of it is plain. */
  read(): boolean {
    const { bytes } = this;
    for (; this.at < bytes.length; this.at++, this.place.line++) {
      if (this.passName() && !this.statement()) return false;
      if (this.next() === HASH)
        while (this.at < bytes.length && bytes[this.at] !== LF && bytes[this.at] !== CR) this.at++;
      if (bytes[this.at] === CR) this.at++;
      if (this.at < bytes.length && bytes[this.at] !== LF) return false;
    }
    return true;
  }

  private statement(): boolean {
    const { builder, place } = this;
    if (this.takes(OPEN)) {
      const keyword = this.name();
      const net = this.passName() && /^(IN|OUT)PUT$/.test(keyword) ? this.net() : -1;
      if (net >= 0 && keyword === "INPUT") builder.input(net, place);
      else if (net >= 0) builder.output(net);
      return net >= 0 && this.takes(CLOSE);
    }
    const net = this.net();
    if (net < 0 || !this.takes(EQUALS) || !this.passName() || !this.takes(OPEN)) return false;
    const [name, pins]: [string, number[]] = [this.name(), []];
    if (!this.types.has(name)) this.types.set(name, gateType(name.toUpperCase()));
    do pins.push(this.passName() ? this.net() : -1);
    while (this.takes(COMMA));
    const type = this.types.get(name);
    if (pins.includes(-1) || !this.takes(CLOSE)) return false;
    if (type && pins.length >= type.fewestInputs && pins.length <= type.mostInputs)
      builder.gate(net, type, pins, place);
    else if (name === "DFF" && pins.length === 1) builder.flipFlop(net, pins[0], place);
    else return false;
    return true;
  }

  private next(): number {
    const { bytes } = this;
    while (bytes[this.at] === SPACE || bytes[this.at] === TAB) this.at++;
    return bytes[this.at];
  }

  private takes(mark: number): boolean {
    return this.next() === mark && ++this.at > 0;
  }

  private passName(): boolean {
    this.next();
    const { bytes } = this;
    let at = this.at;
    let hash = 0;
    for (; at < bytes.length && IN_NAME[bytes[at]] === 1; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    this.start = this.at;
    this.end = this.at = at;
    this.hash = hash ^ (hash >>> 15);
    return at > this.start;
  }

  private name(): string {
    return this.text.slice(this.start, this.end);
  }

  /** -1 for a name such as `vdd`, which may be a constant. */
  private net(): number {
    const { bytes, slots, start, end, hash } = this;
    let slot = (2 * hash) & (slots.length - 1);
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & (slots.length - 1)) {
      if (slots[slot] !== hash) continue;
      const gap = this.starts.data[slots[slot + 1] - 1] - start;
      let at = start;
      while (at < end && bytes[at] === bytes[at + gap]) at++;
      if (at === end && IN_NAME[bytes[at + gap]] !== 1) return slots[slot + 1] - 1;
    }
    const name = this.name();
    if (name.length === 3 && gateType(name)?.mostInputs === 0) return -1;
    this.starts.push(start);
    slots[slot] = hash;
    slots[slot + 1] = this.starts.length;
    if (4 * this.starts.length > slots.length) this.grow();
    return this.builder.unlistedNet(name, this.place);
  }

  private grow(): void {
    const [old, slots] = [this.slots, new Int32Array(4 * this.slots.length)];
    for (let from = 0; from < old.length; from += 2) {
      let slot = (2 * old[from]) & (slots.length - 1);
      if (old[from + 1] === 0) continue;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}

/** `text` is the bytes, in ASCII. Nothing unless the netlist is plain and has nothing to be told with its place. */
export function plainBench(bytes: Uint8Array, text: string, file: string): Circuit | undefined {
  try {
    const reader = new PlainReader(bytes, text, file);
    const circuit = reader.read() ? reader.builder.build(stemOf(file)) : undefined;
    return circuit?.loops ? undefined : circuit;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return undefined;
  }
}
