/** The one clock that a trace of cycles assumes. */
import { InputError } from "../support/errors.js";
import { printable } from "../support/words.js";
import { type Circuit, type FlipFlop, inputsOf, inverts } from "./circuit.js";

export interface Clock {
  /** An input. */
  readonly net: number;
  /** Of that input, whatever inverters lie between it and the flip-flops. */
  readonly edge: "rising" | "falling";
}

export const flipFlopName = ({ netNames }: Circuit, { name, output }: FlipFlop): string => name ?? netNames[output];

/** Nothing if the netlist does not say, as a `.bench` file does not. Latches and other clocks are refused. */
export function clockOf(circuit: Circuit): Clock | undefined {
  const { flipFlops, inputCount, netNames, gateNames } = circuit;
  const states = new Set(flipFlops.map(({ output }) => output));
  const named = (flipFlop: FlipFlop): string => printable(flipFlopName(circuit, flipFlop));
  const refuse = (cause: string): never => {
    throw new InputError(
      `--sequential takes flip-flops on one clock, and in ${circuit.name} ${cause}. Without the flag it is read as full scan`,
    );
  };
  const latch = flipFlops.find(({ isLatch }) => isLatch);
  if (latch) refuse(`${named(latch)} is a latch`);
  let first: (Clock & { readonly user: FlipFlop }) | undefined;
  for (const flipFlop of flipFlops) {
    let net = flipFlop.clock;
    if (net === undefined) continue;
    let falls = flipFlop.edge === "falling" ? 1 : 0;
    for (; inputsOf(circuit, net).length === 1; [net] = inputsOf(circuit, net)) falls ^= inverts(circuit.op[net]);
    if (net >= inputCount)
      refuse(`the clock of ${named(flipFlop)} is gated, by ${printable(gateNames[net]) || "an expression"}`);
    if (states.has(net)) refuse(`the clock of ${named(flipFlop)} comes from the flip-flop ${printable(netNames[net])}`);
    const clock: Clock = { net, edge: falls ? "falling" : "rising" };
    first ??= { ...clock, user: flipFlop };
    const words = ({ net, edge }: Clock): string => `the ${edge} edge of ${printable(netNames[net]) || "an open pin"}`;
    if (first.net !== net || first.edge !== clock.edge)
      refuse(`there are several: ${named(first.user)} takes ${words(first)}, and ${named(flipFlop)} ${words(clock)}`);
  }
  return first && { net: first.net, edge: first.edge };
}
