/** A Verilog test bench that applies patterns as a tester would, and prints the fail log. */

import { type Circuit, portsOf } from "../../circuit/circuit.js";
import { indicesFrom } from "../../support/collections.js";
import { InputError } from "../../support/errors.js";
import { plural, quoted } from "../../support/words.js";
import type { Patterns } from "../../tester/patterns.js";
import { bitOf } from "../observations/buses.js";
import { TesterSteps, TIMES } from "./steps.js";
import { loggedPin } from "./write.js";

/** Simulators limit the length of a token. */
const BITS_IN_A_LITERAL = 1024;

export function checkTestbench(circuit: Circuit, hasChains: boolean): void {
  if (!hasChains && circuit.flipFlops.length > 0)
    throw new InputError(
      `a test bench can set the flip-flops of ${circuit.name} only through scan chains. Write the patterns as STIL`,
    );
  const names = [moduleOf(circuit), ...portsOf(circuit).map((net) => circuit.netNames[net])];
  const odd = names.find((name) => /[^!-~]/.test(name));
  if (odd !== undefined)
    throw new InputError(`a test bench cannot use ${quoted(odd)}, which is no name in Verilog. Rename it`);
}

const moduleOf = ({ topName, name }: Circuit): string => topName ?? name;

/** An escaped name is the same as the plain one, and can be no keyword. */
const identifier = (name: string): string => `\\${name} `;
const text = (words: string): string => `"${words.replace(/["\\]/g, "\\$&").replaceAll("%", "%%")}"`;

function literal(bits: string): string {
  const pieces = (bits || "x").match(new RegExp(`.{1,${BITS_IN_A_LITERAL}}`, "g")) as string[];
  const all = pieces.map((piece) => `${piece.length}'b${piece}`);
  return all.length > 1 ? `{${all.join(",\n      ")}}` : all[0];
}

/** `.a(pi[0])`, with a bus as one port. */
function connections(circuit: Circuit, wires: ReadonlyMap<string, string>): string[] {
  const ports = new Map<string, string>();
  for (const [name, wire] of wires) {
    const bus = bitOf(name)?.bus ?? "";
    const range = circuit.declaredBuses?.get(bus);
    if (!range) ports.set(name, wire);
    else if (!ports.has(bus))
      ports.set(
        bus,
        `{${indicesFrom(...range)
          .map((index) => wires.get(`${bus}[${index}]`) ?? "unused")
          .join(", ")}}`,
      );
  }
  return Array.from(ports, ([name, wire]) => `.${identifier(name)}(${wire})`);
}

function scanTasks({ chains, inputs, outputs, levels, clocks }: TesterSteps, length: number): string {
  const top = chains.length * length - 1;
  const perChain = chains.map(({ input, output }, chain) => ({
    drive: `drive[${inputs.indexOf(input)}] = load[${chain * length} + cycle];`,
    check: `check(pattern - 1, ${outputs.findIndex(({ net }) => net === output)}, cycle, unload[${chain * length} + cycle]);`,
  }));
  return `
  // Loads a pattern, and unloads the one before.
  task shift(input integer pattern, input [0:${top}] load, input [0:${top}] unload);
    integer cycle;
    for (cycle = 0; cycle < ${length}; cycle = cycle + 1) begin
      drive = ${literal(inputs.map((net) => levels.get(net) ?? 0).join(""))};
      ${perChain.map(({ drive }) => drive).join("\n      ")}
      #${TIMES.strobe};
      ${perChain.map(({ check }) => check).join("\n      ")}
      pulse(${literal(inputs.map((net) => Number(clocks.includes(net))).join(""))}, 0);
    end
  endtask
`;
}

type Overrides = Readonly<Record<string, string | number>>;

/** `#(.W(3))`. What is no number is a string. */
function overrides(parameters: Overrides): string {
  const spelt = (value: string): string =>
    /^-?[\d'][\w'.]*$/.test(value) ? value : JSON.stringify(value.replace(/^"(.*)"$/s, "$1"));
  const all = Object.entries(parameters).map(([name, value]) => `.${identifier(name)}(${spelt(String(value))})`);
  return all.length > 0 ? `#(${all.join(", ")}) ` : "";
}

function header({ circuit }: Patterns, steps: TesterSteps, parameters: Overrides): string {
  const { inputs, outputs } = steps;
  const wires = new Map([
    ...outputs.map(({ pin }, i): [string, string] => [pin, `po[${i}]`]),
    ...inputs.map((net, i): [string, string] => [circuit.netNames[net], `pi[${i}]`]),
  ]);
  const [pi, po] = [inputs, outputs].map(({ length }) => `[0:${Math.max(0, length - 1)}]`);
  const [{ strobe, clock, reset, period }, name] = [TIMES, moduleOf(circuit)];
  return `// Applies the patterns to the instance "dut", and prints each failure as a line of a fail log.
\`timescale 1ns/1ps
module ${identifier(`${name}_tb`)};
  reg ${pi} drive;
  wire ${pi} pi = drive;
  wire ${po} po;
  wire unused;
${outputs.flatMap(({ net }, i) => (inputs.includes(net) ? `  assign po[${i}] = pi[${inputs.indexOf(net)}];\n` : [])).join("")}
  ${identifier(name)}${overrides(parameters)}dut (
    ${connections(circuit, wires).join(",\n    ")});

  // A position of -1 is the pin itself, and no scan cell.
  task check(input integer pattern, input integer pin, input integer position, input expected);
    if (expected !== 1'bx && po[pin] !== expected) begin
      $write("%0d ", pattern);
      case (pin)
${outputs.map(({ pin }, i) => `        ${i}: $write(${text(loggedPin(pin))});\n`).join("")}        default: ;
      endcase
      if (position >= 0) $write(" %0d", position);
      $display(" (exp=%b, got=%b)", expected, po[pin]);
    end
  endtask

  // The rest of a cycle, after the outputs have been compared.
  task pulse(input ${pi} clocks, input ${pi} resets);
    begin
      #${clock[0] - strobe} drive = drive ^ clocks;
      #${clock[1] - clock[0]} drive = drive ^ clocks;
      #${reset[0] - clock[1]} drive = drive ^ resets;
      #${reset[1] - reset[0]} drive = drive ^ resets;
      #${period - reset[1]};
    end
  endtask

  task apply(input integer pattern, input ${pi} values, input ${po} expected, input ${pi} clocks, input ${pi} resets);
    integer pin;
    begin
      drive = values;
      #${strobe};
      for (pin = 0; pin < ${outputs.length}; pin = pin + 1) check(pattern, pin, -1, expected[pin]);
      pulse(clocks, resets);
    end
  endtask
`;
}

export function* testbenchText(patterns: Patterns, parameters: Overrides = {}): Generator<string> {
  const steps = new TesterSteps(patterns);
  const length = steps.chains.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  yield `${header(patterns, steps, parameters)}${length > 0 ? scanTasks(steps, length) : ""}\n  initial begin\n`;
  let [row, unloaded]: [number, readonly string[]] = [0, steps.chains.map(() => "")];
  const shift = (loads: readonly string[]): string => {
    const [load, unload] = [
      loads.map((bits) => bits.padStart(length, "0")),
      unloaded.map((bits) => bits.padEnd(length, "x")),
    ];
    return length > 0 ? `    shift(${row}, ${literal(load.join(""))}, ${literal(unload.join(""))});\n` : "";
  };
  for (const { loads, unloads, inputs, outputs, pulses } of steps) {
    const among = (nets: readonly number[]): string =>
      nets.some((net) => pulses.includes(net))
        ? literal(steps.inputs.map((net) => Number(nets.includes(net) && pulses.includes(net))).join(""))
        : "0";
    yield `${shift(loads)}    apply(${row}, ${literal(inputs)}, ${literal(outputs)}, ${among(steps.clocks)}, ${among(steps.resets)});\n`;
    [row, unloaded] = [row + 1, unloads];
  }
  yield `${shift(steps.chains.map(() => ""))}    $display("// ${plural(row, "pattern")} applied");\n  end\nendmodule\n`;
}
