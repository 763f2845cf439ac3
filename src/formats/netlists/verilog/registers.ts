/** From an always block to flip-flops or latches. What chooses the next state cannot fail, but an assigned expression is a gate. */
import { inverts, Op, withoutInversion } from "../../../circuit/circuit.js";
import { allOf, inverse, mux, ONE, someOf, type Term, Terms, ZERO } from "../../../circuit/functions.js";
import { notGateLevel } from "../advice.js";
import type { Scope } from "./scope.js";
import type { Expression, Register, Statement } from "./syntax.js";

/** The next state of each net that has been assigned. */
type State = Map<number, Term>;

export function noteStarts(scope: Scope): void {
  for (const { target, value, line } of scope.module.starts) {
    scope.at = { file: scope.module.file, line };
    const nets = scope.targets(target);
    scope.bits(value, nets.length).forEach((bit, i) => {
      if (bit === ONE || bit === ZERO) scope.builder.startAt(nets[i], bit === ONE ? 1 : 0);
    });
  }
}

/** Whether a condition such as `!r` or `r == 0` is true just when the net is at that level. */
function follows(condition: Term, net: Term, isHigh: boolean): boolean {
  const valueAt = (term: Term, level: number): number => {
    if (term === net) return level;
    if (typeof term === "number") return Number.NaN;
    const ones = term.of.reduce<number>((sum, inner) => sum + valueAt(inner, level), 0);
    const base = withoutInversion(term.op);
    const value = base === Op.And ? ones === term.of.length : base === Op.Or ? ones > 0 : ones % 2 === 1;
    return Number.isNaN(ones) ? ones : Number(value) ^ inverts(term.op);
  };
  return valueAt(condition, 1) === Number(isHigh) && valueAt(condition, 0) === Number(!isHigh);
}

export function addRegisters(scope: Scope, { edges, body }: Register): void {
  const { builder } = scope;
  const terms = new Terms(builder, scope.at);
  const truth = (condition: Expression): Term => someOf(scope.bits(condition));
  const merged = (select: Term, yes: State, no: State, before: (net: number) => Term): State =>
    new Map(
      [...yes.keys(), ...no.keys()].map((net) => [
        net,
        mux(select, no.get(net) ?? before(net), yes.get(net) ?? before(net)),
      ]),
    );
  const run = (statement: Statement | undefined, before: (net: number) => Term): State => {
    if (statement?.kind === "if")
      return merged(truth(statement.condition), run(statement.yes, before), run(statement.no, before), before);
    const state: State = new Map();
    if (statement?.kind === "block") {
      for (const inner of statement.of)
        for (const [net, term] of run(inner, (net) => state.get(net) ?? before(net))) state.set(net, term);
    } else if (statement) {
      const nets = scope.targets(statement.target);
      scope.bits(statement.value, nets.length).forEach((bit, i) => {
        const computes = typeof bit !== "number" && bit.of.length > 0;
        const gate = computes
          ? builder.newNet(`${builder.nameOf(nets[i])}_${statement === body ? "next" : "d"}`, scope.at)
          : undefined;
        if (gate !== undefined) terms.gate(gate, bit, "EXPRESSION", true);
        state.set(nets[i], gate ?? bit);
      });
    }
    return state;
  };
  const held = (net: number): Term => net;

  // Every edge but the clock's is tested by one of the leading ifs.
  const waiting = edges.map(({ edge, signal }) => ({ edge, net: scope.bits(signal, 1)[0] }));
  const forced: { active: Term; state: State }[] = [];
  let clocked: Statement | undefined = body;
  while (waiting.length > 1) {
    const tested: Statement | undefined = clocked;
    const active = tested?.kind === "if" ? truth(tested.condition) : ZERO;
    const index = waiting.findIndex(({ net, edge }) => follows(active, net, edge === "rising"));
    if (index < 0 || tested?.kind !== "if") throw scope.error(notGateLevel("this always block", builder.file));
    waiting.splice(index, 1);
    forced.push({ active, state: run(tested.yes, held) });
    clocked = tested.no;
  }
  // Of a latch's ifs, the last is its gate.
  for (; waiting.length === 0 && clocked?.kind === "if"; clocked = clocked.no)
    forced.push({ active: truth(clocked.condition), state: run(clocked.yes, held) });
  const next = forced.reduceRight((rest, { active, state }) => merged(active, state, rest, held), run(clocked, held));
  const gate = waiting.length === 0 ? forced.pop() : undefined;
  const { edge, net: clock } = gate ? { edge: "rising" as const, net: terms.net(gate.active) } : waiting[0];
  const forcing = (net: number, value: (term: Term) => Term): number | undefined => {
    const term = forced.reduceRight<Term>((rest, { active, state }) => {
      const given = state.get(net);
      return someOf([allOf([active, given === undefined ? ZERO : value(given)]), allOf([inverse(active), rest])]);
    }, ZERO);
    return term === ZERO ? undefined : terms.net(term);
  };
  for (const [net, term] of next)
    builder.flipFlop(net, terms.net(term), scope.at, {
      ...(gate && { isLatch: true, data: terms.net(gate.state.get(net) as Term) }),
      clock: typeof clock === "number" ? clock : undefined,
      edge,
      set: forcing(net, (term) => term),
      reset: forcing(net, inverse),
    });
}
