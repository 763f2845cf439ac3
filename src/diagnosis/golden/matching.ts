/** Which ports and registers of a draft and a golden design belong together. They are matched by name. */

import {
  type Circuit,
  type FlipFlop,
  faninCone,
  flipFlopName,
  inputPorts,
  inputsOf,
  inverts,
} from "../../circuit/circuit.js";
import { addTo } from "../../support/collections.js";
import { InputError } from "../../support/errors.js";
import { nearest } from "../../support/suggest.js";
import { listed, printable } from "../../support/words.js";

/** A net of the draft that must equal one of the golden design, or its inverse. */
export interface Obligation {
  readonly net: number;
  readonly golden: number;
  readonly inverts?: boolean;
  /** Such as "the output y". */
  readonly what: string;
}

export interface Matching {
  /** By the draft's input, the golden design's. */
  readonly inputs: ReadonlyMap<number, number>;
  readonly obligations: readonly Obligation[];
}

/** Source has a flip-flop that shows start values until the first edge. They are compared apart. */
export const isFirstCycle = ({ netNames }: Circuit, net: number): boolean => netNames[net].startsWith("$first");

const registersOf = (circuit: Circuit): FlipFlop[] =>
  circuit.flipFlops.filter(({ output }) => !isFirstCycle(circuit, output));

class Matcher {
  readonly complaints: string[] = [];

  constructor(private readonly both: readonly [draft: Circuit, golden: Circuit]) {}

  /** `namesOf` gives an item's names, the usual one first. One that is `optional` need have no partner. */
  pairs<Item>(
    what: string,
    itemsOf: (circuit: Circuit) => Item[],
    namesOf: (circuit: Circuit, item: Item) => string[],
    isOptional: (circuit: Circuit, item: Item) => boolean = () => false,
  ): [Item, Item][] {
    const { both } = this;
    const [own, theirs] = both.map(itemsOf);
    const byName = new Map(theirs.flatMap((item) => namesOf(both[1], item).map((name) => [name, item])));
    const taken = new Set<Item>();
    const pairs = own.flatMap((item): [Item, Item][] => {
      const partner = namesOf(both[0], item)
        .map((name) => byName.get(name))
        .find((other) => other !== undefined && !taken.has(other));
      return partner === undefined || !taken.add(partner) ? [] : [[item, partner]];
    });
    const alone = [own, theirs].map((items, side) => {
      const paired = new Set(pairs.map((pair) => pair[side]));
      return items.flatMap((item) =>
        paired.has(item) || isOptional(both[side], item) ? [] : namesOf(both[side], item)[0],
      );
    });
    for (const [side, names] of alone.entries()) {
      const shown = names.map((name, i) => {
        const near = i < 12 ? nearest(name, alone[1 - side]) : undefined;
        return printable(near === undefined ? name : `${name} (nearest: ${near})`);
      });
      if (names.length > 0)
        this.complaints.push(`${what} only in the ${side ? "golden design" : "draft"}: ${listed(shown)}`);
    }
    return pairs;
  }
}

function aliasesOf({ netByName, flipFlops }: Circuit): (net: number) => string[] {
  const [names, states] = [new Map<number, string[]>(), new Set(flipFlops.map(({ output }) => output))];
  if (states.size > 0) for (const [name, net] of netByName) if (states.has(net)) addTo(names, net, name);
  return (net) => names.get(net) ?? [];
}

/** What the flip-flops of full scan do not show. */
function differences(draft: Circuit, [own, theirs]: [FlipFlop, FlipFlop]): string[] {
  const isForced = ({ set, reset }: FlipFlop): boolean => set !== undefined || reset !== undefined;
  const causes = [
    Boolean(own.isLatch) !== Boolean(theirs.isLatch) && "is a latch in only one",
    own.start !== undefined && theirs.start !== undefined && own.start !== theirs.start && "has another start value",
    own.clock !== undefined &&
      theirs.clock !== undefined &&
      isForced(own) !== isForced(theirs) &&
      "has an asynchronous set or reset in only one",
  ];
  return causes.flatMap((cause) => (cause ? `the register ${printable(flipFlopName(draft, own))} ${cause}` : []));
}

/** A set or a reset acts between the edges too, which the next state does not show. Where a register has both, the reset wins. */
function forcings(draft: Circuit, own: FlipFlop, theirs: FlipFlop): Obligation[] {
  const kind = own.reset !== undefined && theirs.reset !== undefined ? "reset" : "set";
  const golden = theirs[kind];
  let [net, isInverse] = [own[kind], false];
  if (net === undefined || golden === undefined) return [];
  while (!draft.netNames[net] && inputsOf(draft, net).length === 1)
    [net, isInverse] = [inputsOf(draft, net)[0], isInverse !== Boolean(inverts(draft.op[net]))];
  return [{ net, golden, inverts: isInverse, what: `the asynchronous ${kind} of ${flipFlopName(draft, own)}` }];
}

/** With registers, both are read as full scan, and what each register takes must be equal. Throws `InputError`. */
export function matchingOf(draft: Circuit, golden: Circuit): Matching {
  const matcher = new Matcher([draft, golden]);
  const usedBy = (circuit: Circuit): Uint8Array =>
    faninCone(circuit, [...circuit.outputs, ...(circuit.memory?.next ?? [])]);
  const facts = new Map([draft, golden].map((one) => [one, { used: usedBy(one), aliases: aliasesOf(one) }]));
  const nameOf = (circuit: Circuit, net: number): string[] => [circuit.netNames[net]];
  const inputs = matcher.pairs(
    "inputs",
    (circuit) => {
      const states = new Set(circuit.flipFlops.map(({ output }) => output));
      return inputPorts(circuit).filter((net) => !states.has(net));
    },
    nameOf,
    // A netlist may leave its clock out.
    (circuit, net) =>
      !facts.get(circuit)?.used[net] && (circuit.memory?.clock?.net === net || circuit.flipFlops.length > 0),
  );
  const outputs = matcher.pairs("outputs", ({ outputs: all, portCount }) => [...all.subarray(0, portCount)], nameOf);
  const ports = matcher.complaints.length;
  const registers = matcher.pairs("registers", registersOf, (circuit, flipFlop) => [
    flipFlopName(circuit, flipFlop),
    circuit.netNames[flipFlop.output],
    ...(facts.get(circuit)?.aliases(flipFlop.output) ?? []),
  ]);
  const complaints = [...matcher.complaints, ...registers.flatMap((pair) => differences(draft, pair)).slice(0, 12)];
  if (complaints.length > 0) {
    const advice =
      ports === 0 ? ["To compare them over time, from their start states, use --sequential --cycles N"] : [];
    throw new InputError([`${draft.name} and ${golden.name} do not match.`, ...complaints, ...advice].join("\n  "));
  }
  const obligations = [
    ...outputs.map(([net, other]) => ({ net, golden: other, what: `the output ${draft.netNames[net]}` })),
    ...registers.flatMap(([own, theirs]): Obligation[] => {
      const name = flipFlopName(draft, own);
      const data = { net: own.next, golden: theirs.next, what: `the next state of ${name}` };
      if (own.clock === undefined || theirs.clock === undefined) return [data];
      const isInverse = (own.edge === "falling") !== (theirs.edge === "falling");
      return [
        data,
        ...forcings(draft, own, theirs),
        {
          net: own.clock,
          golden: theirs.clock,
          inverts: isInverse,
          what: isInverse ? `the register ${name} has the other edge, or its clock` : `the clock of ${name}`,
        },
      ];
    }),
  ];
  return {
    inputs: new Map([...inputs, ...registers.map(([own, theirs]) => [own.output, theirs.output] as const)]),
    obligations,
  };
}
