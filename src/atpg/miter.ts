/**
 * The exact question, for the solver: is there a pattern on which two faults give different fail logs, or one fault and the
 * healthy circuit?
 *
 * A difference must run along a chain of nodes that differ (Larrabee, 1992), which lets the solver see at once where it
 * dies. At a gate that it can reach by one input only, it is enough that the others leave the gate open. So a faulty copy is
 * needed only as far as its paths meet again.
 */

import { inputsOf, marking, Op, UNKNOWN } from "../circuit/circuit.js";
import { spread } from "../circuit/slice.js";
import type { Context, Literal } from "../sat/solver.js";
import { range } from "../support/collections.js";
import { Copies, type Copy, NO, YES } from "./copies.js";
import type { Faults } from "./faults.js";
import type { Mode, Pattern } from "./mode.js";

/** The faults of one stem and its neighbours share most of their clauses, but a model costs every variable. */
const MOST_VARIABLES = 10_000;

export class Miter implements Disposable {
  private copies?: Copies;
  /** By stem, where its flip shows. */
  private readonly shows = new Map<number, Literal>();
  private readonly isObserved: Uint8Array;
  private readonly mayBeUnknown: Uint8Array;

  constructor(
    private readonly faults: Faults,
    private readonly mode: Mode,
    private readonly context: Context,
  ) {
    const { logic } = faults;
    [this.isObserved, this.mayBeUnknown] = [marking(logic, mode.observed), new Uint8Array(logic.size)];
    spread(
      logic.fanout,
      range(0, logic.inputCount).filter((net) => mode.inputs[net] === UNKNOWN),
      this.mayBeUnknown,
    );
  }

  /** A pattern that tells the fault from `other`, or from the healthy circuit. Inputs that do not matter may be `FREE`. */
  async separating(fault: number, other?: number): Promise<Pattern | undefined> {
    const { faults, mode, context, shows } = this;
    if (!shows.has(faults.stems[fault]) && (this.copies?.variables ?? 0) > MOST_VARIABLES) this[Symbol.dispose]();
    this.copies ??= new Copies(faults.logic, mode, await context.backend.create(context.watch, "queries"));
    const { copies } = this;
    const [solver, wanted] = [copies.solver, this.question(copies, fault, other)];
    return !wanted.includes(NO) && (await solver.solve(wanted)) ? { mode, inputs: copies.inputs() } : undefined;
  }

  [Symbol.dispose](): void {
    this.copies?.solver[Symbol.dispose]();
    this.copies = undefined;
    this.shows.clear();
  }

  private question(copies: Copies, fault: number, other?: number): Literal[] {
    const [{ stems }, { shows }] = [this.faults, this];
    const stem = stems[fault];
    const flips = (one: number): Literal => copies.all(this.needsOf(copies, one));
    if (other !== undefined && stems[other] !== stem) {
      const [a, b] = [fault, other].map((one) => copies.flipped(stems[one], flips(one)));
      return [this.chain(copies, a, b, [stem, stems[other]])];
    }
    if (!shows.has(stem)) shows.set(stem, this.chain(copies, copies.flipped(stem, YES), copies.healthy, [stem]));
    // Two faults of one stem differ just where only one of them flips it.
    const excited = other === undefined ? this.needsOf(copies, fault) : [copies.unequal(flips(fault), flips(other))];
    return [...excited, shows.get(stem) as Literal];
  }

  private needsOf(copies: Copies, fault: number): Literal[] {
    const needs = Array.from(this.faults.needsOf(fault), (need) => copies.literalOf(need));
    const stem = this.faults.stems[fault];
    return this.mayBeUnknown[stem]
      ? [...needs, copies.some([0, 1].map((value) => copies.literalOf(2 * stem + value)))]
      : needs;
  }

  /** A literal that holds only if the two copies give different fail logs. They differ from these stems on. */
  private chain(copies: Copies, a: Copy, b: Copy, stems: readonly number[]): Literal {
    const { logic } = this.faults;
    const { start, items } = logic.fanout;
    const isAhead = new Uint8Array(logic.size);
    /** By node: the chain runs through it. `isEntry` marks those that it can enter by one wire only. */
    const [links, isEntry] = [new Int32Array(logic.size).fill(NO), new Uint8Array(logic.size)];
    for (const node of Int32Array.from(spread(logic.fanout, stems, isAhead))
      .sort()
      .reverse()) {
      const readers = [...items.subarray(start[node], start[node + 1])].filter((reader) => links[reader] !== NO);
      const onward = readers.map((reader) => links[reader]);
      if (this.isObserved[node]) onward.push(this.mayBeUnknown[node] ? this.failsOnce(copies, a, b, node) : YES);
      if (onward.length === 0) continue;
      const sides = stems.includes(node) ? [] : inputsOf(logic, node).filter((input) => !isAhead[input]);
      const open = Array.from(
        logic.op[node] < Op.Xor ? sides : [],
        (side) => -copies.literalOf(2 * side + (logic.op[node] >> 1)),
      );
      if (open.includes(NO)) continue;
      const isPassedOn = onward.length === 1 && isEntry[readers[0]] === 1;
      const link = isPassedOn ? onward[0] : copies.newVariable();
      if (!isPassedOn && !onward.includes(YES)) copies.solver.add([-link, ...onward]);
      copies.solver.prefer(-link);
      for (const literal of open) copies.solver.add([-link, literal]);
      isEntry[node] = Number(!stems.includes(node) && sides.length === inputsOf(logic, node).length - 1);
      if (!isEntry[node]) this.requireDifference(copies, a, b, node, link);
      links[node] = link;
    }
    return copies.some(stems.map((stem) => links[stem]));
  }

  private requireDifference(copies: Copies, a: Copy, b: Copy, node: number, link: Literal): void {
    const pairOf = (value: number): Literal[] => [a, b].map((copy) => copies.literalOf(2 * node + value, copy));
    const [x, y] = pairOf(1);
    if (this.mayBeUnknown[node])
      copies.solver.add([-link, copies.unequal(x, y), copies.unequal(pairOf(0)[0], pairOf(0)[1])]);
    else for (const sign of [1, -1]) copies.solver.add([-link, sign * x, sign * y]);
  }

  /** Where just one of the copies is certainly wrong at the node. */
  private failsOnce(copies: Copies, a: Copy, b: Copy, node: number): Literal {
    const fails = (copy: Copy): Literal =>
      copies.some(
        [2 * node, 2 * node + 1].map((value) =>
          copies.all([copies.literalOf(value), copies.literalOf(value ^ 1, copy)]),
        ),
      );
    return copies.unequal(fails(a), fails(b));
  }
}
