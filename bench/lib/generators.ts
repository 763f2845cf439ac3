/** Circuits of our own, as `.bench` text. */
import { range } from "../../src/support/collections.js";
import type { Random } from "../../src/support/random.js";

class Netlist {
  private readonly lines: string[] = [];

  constructor(description: string) {
    this.lines.push(`# ${description}`);
  }

  input(name: string): string {
    this.lines.push(`INPUT(${name})`);
    return name;
  }

  bus(name: string, width: number): string[] {
    return range(0, width).map((i) => this.input(name + i));
  }

  output(name: string): string {
    this.lines.push(`OUTPUT(${name})`);
    return name;
  }

  gate(name: string, type: string, ...inputs: string[]): string {
    this.lines.push(`${name} = ${type}(${inputs.join(", ")})`);
    return name;
  }

  /** A full adder, or without `carry` a half adder. Returns the sum and the carry. */
  adder(
    cell: string,
    a: string,
    b: string,
    carry?: string,
    sum = `${cell}_sum`,
    out = `${cell}_carry`,
  ): [string, string] {
    if (carry === undefined) return [this.gate(sum, "XOR", a, b), this.gate(out, "AND", a, b)];
    const propagate = this.gate(`${cell}_xor`, "XOR", a, b);
    const terms = [this.gate(`${cell}_and1`, "AND", a, b), this.gate(`${cell}_and2`, "AND", propagate, carry)];
    return [this.gate(sum, "XOR", propagate, carry), this.gate(out, "OR", ...terms)];
  }

  toString(): string {
    return `${this.lines.join("\n")}\n`;
  }
}

export function rippleAdder(width: number): string {
  const net = new Netlist(`A ripple-carry adder of ${width} bits: cout and s are a + b + cin.`);
  const [a, b] = [net.bus("a", width), net.bus("b", width)];
  let carry = net.input("cin");
  const outputs = [...range(0, width).map((i) => `s${i}`), "cout"].map((name) => net.output(name));
  for (let i = 0; i < width; i++) {
    [, carry] = net.adder(`bit${i}`, a[i], b[i], carry, outputs[i], i === width - 1 ? "cout" : undefined);
  }
  return String(net);
}

export function arrayMultiplier(width: number): string {
  const net = new Netlist(`An array multiplier of ${width} by ${width} bits: p is a times b.`);
  const [a, b] = [net.bus("a", width), net.bus("b", width)];
  const p = range(0, 2 * width).map((i) => net.output(`p${i}`));
  const partial = (row: number, column: number): string =>
    net.gate(row + column === 0 ? p[0] : `a${column}b${row}`, "AND", a[column], b[row]);
  let above = range(0, width).map((column) => partial(0, column));
  for (let row = 1; row < width; row++) {
    const last = row === width - 1;
    const sums: string[] = [];
    let carry: string | undefined;
    for (let column = 0; column < width; column++) {
      const [first, second] = [above[column + 1], carry].filter((name) => name !== undefined);
      const sum = last || column === 0 ? p[row + column] : undefined;
      const out = last && column === width - 1 ? p[2 * width - 1] : undefined;
      [sums[column], carry] = net.adder(`r${row}c${column}`, partial(row, column), first, second, sum, out);
    }
    above = [...sums, carry as string];
  }
  return String(net);
}

export function alu(width: number): string {
  const net = new Netlist(
    `An ALU of ${width} bits. For op 0 to 3, y is a + b, a AND b, a OR b, a XOR b; zero says that y is 0.`,
  );
  const [a, b, op] = [net.bus("a", width), net.bus("b", width), net.bus("op", 2)];
  const y = range(0, width).map((i) => net.output(`y${i}`));
  net.output("zero");
  const not = op.map((name) => net.gate(`not_${name}`, "NOT", name));
  const select = range(0, 4).map((code) =>
    net.gate(`is${code}`, "AND", code & 1 ? op[0] : not[0], code & 2 ? op[1] : not[1]),
  );
  let carry: string | undefined;
  for (let i = 0; i < width; i++) {
    const [and, or, xor] = ["AND", "OR", "XOR"].map((type) => net.gate(`${type.toLowerCase()}${i}`, type, a[i], b[i]));
    const sum = carry ? net.gate(`sum${i}`, "XOR", xor, carry) : xor;
    if (i < width - 1)
      carry = carry ? net.gate(`carry${i}`, "OR", and, net.gate(`ripple${i}`, "AND", xor, carry)) : and;
    const picks = [sum, and, or, xor].map((value, code) => net.gate(`pick${i}_${code}`, "NAND", value, select[code]));
    net.gate(y[i], "NAND", ...picks);
  }
  net.gate("zero", "NOR", ...y);
  return String(net);
}

export const SHIPPED: Readonly<Record<string, () => string>> = {
  adder4: () => rippleAdder(4),
  adder32: () => rippleAdder(32),
  alu8: () => alu(8),
  mult4: () => arrayMultiplier(4),
  mult8: () => arrayMultiplier(8),
  mult16: () => arrayMultiplier(16),
};

const RANDOM_TYPES = ["AND", "NAND", "OR", "NOR", "XOR", "XNOR", "NAND", "NOR", "NOT"];
const RANDOM_DEPTH = 25;

/**
 * Layered random logic of one depth at every size. Most wires are local, as on a chip, and one in twenty goes
 * anywhere in the layer before. Every net that nothing reads is an output.
 */
export function randomLogic(gates: number, random: Random): string {
  const net = new Netlist(`Random logic of ${gates} gates.`);
  const width = Math.ceil(gates / RANDOM_DEPTH);
  let layer = net.bus("i", width);
  const unread = new Set<string>();
  for (let made = 0; made < gates; ) {
    const before = layer;
    const near = (at: number): string =>
      random.below(20) === 0 ? random.pick(before) : before[(at + 1 + random.below(16)) % before.length];
    layer = range(0, Math.min(width, gates - made)).map((at) => {
      const type = random.pick(RANDOM_TYPES);
      const inputs = type === "NOT" ? [before[at]] : [before[at], near(at)];
      for (const input of inputs) unread.delete(input);
      unread.add(`g${made}`);
      return net.gate(`g${made++}`, type, ...inputs);
    });
  }
  for (const name of unread) net.output(name);
  return String(net);
}
