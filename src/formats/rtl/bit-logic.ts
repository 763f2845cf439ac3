/** Logic on single bits, which folds its constants and shares equal nodes. None of it can fail. */

import type { CircuitBuilder } from "../../circuit/builder.js";
import { Op } from "../../circuit/circuit.js";
import { ascending } from "../../support/collections.js";

export class BitLogic {
  readonly low: number;
  readonly high: number;
  private readonly shared = new Map<string, number>();
  private readonly inverses = new Map<number, number>();

  constructor(private readonly builder: CircuitBuilder) {
    [this.low, this.high] = [builder.helper(Op.Or, []), builder.helper(Op.And, [])];
    this.inverses.set(this.low, this.high).set(this.high, this.low);
  }

  not(net: number): number {
    if (!this.inverses.has(net)) {
      const inverse = this.builder.not(net);
      this.inverses.set(net, inverse).set(inverse, net);
    }
    return this.inverses.get(net) as number;
  }

  and(nets: readonly number[]): number {
    return this.joined(Op.And, nets, this.high, this.low);
  }

  or(nets: readonly number[]): number {
    return this.joined(Op.Or, nets, this.low, this.high);
  }

  xor(a: number, b: number): number {
    if (b === this.low || b === this.high) return b === this.low ? a : this.not(a);
    if (a === this.low || a === this.high) return this.xor(b, a);
    return a === b ? this.low : this.node(Op.Xor, [a, b]);
  }

  mux(select: number, whenLow: number, whenHigh: number): number {
    if (whenLow === whenHigh) return whenLow;
    if (whenHigh === this.high) return this.or([select, whenLow]);
    if (whenLow === this.high) return this.or([this.not(select), whenHigh]);
    return this.or([this.and([this.not(select), whenLow]), this.and([select, whenHigh])]);
  }

  private joined(op: Op, nets: readonly number[], neutral: number, deciding: number): number {
    const open = [...new Set(nets)].filter((net) => net !== neutral);
    if (open.includes(deciding) || (open.length === 2 && this.inverses.get(open[0]) === open[1])) return deciding;
    return open.length > 1 ? this.node(op, open) : (open[0] ?? neutral);
  }

  private node(op: Op, nets: number[]): number {
    const key = `${op} ${nets.sort(ascending)}`;
    let net = this.shared.get(key);
    if (net === undefined) {
      net = this.builder.helper(op, nets);
      this.shared.set(key, net);
    }
    return net;
  }
}
