/** Under the stuck-at model a diagnosis holds faults in place of gates. Fault 2g + v is gate g stuck at v. */
import { type Circuit, inverts } from "../../circuit/circuit.js";
import type { Scope } from "../../circuit/dominators.js";
import { controllingValue } from "../../circuit/simulate.js";

export const faultOf = (gate: number, value: number): number => 2 * gate + value;
export const gateOf = (fault: number): number => fault >> 1;
export const stuckValueOf = (fault: number): number => fault & 1;

/** The gate behind a member of a diagnosis, under either fault model. */
export const memberGate = (member: number, stuck: boolean): number => (stuck ? gateOf(member) : member);
export const memberGates = (members: readonly number[], stuck: boolean): readonly number[] =>
  stuck ? members.map(gateOf) : members;

/** The names of whatever a diagnosis holds, by number. */
export function memberNames({ gateNames }: Circuit, stuck: boolean): readonly string[] {
  return stuck ? gateNames.flatMap((name) => [`${name}/0`, `${name}/1`]) : gateNames;
}

/**
 * Classes of faults that no vector can tell apart, each under its last member. An unobserved gate with one reader,
 * stuck at a value that decides the reader, is as good as the reader being stuck.
 */
export function faultClasses({ circuit, observed, live, suspect }: Scope): Map<number, number[]> {
  const { fanin, fanout, op } = circuit;
  const leader = new Int32Array(2 * circuit.size).fill(-1);
  const classes = new Map<number, number[]>();
  for (let net = circuit.size - 1; net >= circuit.inputCount; net--) {
    if (!suspect[net]) continue;
    const readers = [...fanout.items.subarray(fanout.start[net], fanout.start[net + 1])].filter(
      (reader) => live[reader],
    );
    const [reader] = !observed[net] && readers.length === 1 && suspect[readers[0]] ? readers : [];
    for (const value of [1, 0]) {
      const fault = faultOf(net, value);
      const decides =
        reader !== undefined &&
        (fanin.start[reader + 1] - fanin.start[reader] === 1 || controllingValue(op[reader]) === (-value | 0));
      leader[fault] = decides ? leader[faultOf(reader, value ^ inverts(op[reader]))] : fault;
      if (!decides) classes.set(fault, []);
      classes.get(leader[fault])?.push(fault);
    }
  }
  return new Map([...classes].reverse().map(([last, members]) => [last, members.reverse()]));
}
