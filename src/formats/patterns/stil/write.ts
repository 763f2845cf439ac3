/** Scan patterns as STIL (IEEE 1450), with the procedures that testers' tools know from TetraMAX. */

import { type Circuit, flipFlopName, primaryInputs } from "../../../circuit/circuit.js";
import { InputError } from "../../../support/errors.js";
import { quoted } from "../../../support/words.js";
import type { Patterns } from "../../../tester/patterns.js";
import { TesterSteps, TIMES } from "../steps.js";

const CANNOT_BE_QUOTED = /["'\p{Cc}]/u;

/** STIL has no way to escape a quotation mark. */
export function checkStilNames(circuit: Circuit): void {
  const ports = [...primaryInputs(circuit), ...circuit.outputs.subarray(0, circuit.portCount)];
  const odd = ports.map((net) => circuit.netNames[net]).find((name) => CANNOT_BE_QUOTED.test(name));
  if (odd !== undefined)
    throw new InputError(`STIL cannot hold the name of the port ${quoted(odd)} of ${circuit.name}. Rename it`);
}

const expecting = (bits: string): string => bits.replace(/./g, (bit) => (bit === "x" ? "X" : "LH"[Number(bit)]));
const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const block = (head: string, lines: readonly string[]): string[] => [`${head} {`, ...indented(lines), "}"];

function chainBlock(
  { circuit, chains: named }: Patterns,
  steps: TesterSteps,
  chain: number,
  pin: (net: number) => string,
): string[] {
  const { input, output, cells, inverts } = steps.chains[chain];
  const names = cells.map(({ flipFlop }) => flipFlopName(circuit, flipFlop));
  const listed = cells
    .map(({ before }, position) => `${before === (cells[position + 1]?.before ?? 0) ? "" : "! "}"${names[position]}"`)
    .reverse();
  return block(`ScanChain "${named[chain].name}"`, [
    `ScanLength ${cells.length}; ScanIn ${pin(input)}; ScanOut ${pin(output)}; ScanInversion ${inverts};`,
    // The list is optional, since a reader can trace the chain.
    ...(names.some((name) => CANNOT_BE_QUOTED.test(name))
      ? []
      : ["ScanCells", ...indented(listed), cells[0].after ? "  !;" : ";"]),
    `ScanMasterClock ${steps.clocks.map(pin).join(" ")};`,
  ]);
}

function header(patterns: Patterns, steps: TesterSteps, pin: (net: number) => string): string[] {
  const { inputs, chains, clocks, resets, levels } = steps;
  const outputs = steps.outputs.map(({ net }) => net);
  const [scanIns, scanOuts] = [chains.map(({ input }) => input), chains.map(({ output }) => output)];
  const group = (name: string, nets: readonly number[]): string => `"${name}" = '${nets.map(pin).join(" + ")}'`;
  const pulse = (net: number, [from, to]: number[]): string => {
    const [rest, active] = levels.get(net) ? "UD" : "DU";
    return `${pin(net)} { P { '0ns' ${rest}; '${from}ns' ${active}; '${to}ns' ${rest}; } }`;
  };
  const resting = inputs.map((net) => levels.get(net) ?? 0).join("");
  return [
    "STIL 1.0;",
    ...block("Signals", [
      ...inputs.map((net) => `${pin(net)} In${scanIns.includes(net) ? " { ScanIn; }" : ";"}`),
      ...outputs.map((net) => `${pin(net)} Out${scanOuts.includes(net) ? " { ScanOut; }" : ";"}`),
    ]),
    ...block("SignalGroups", [
      `${group("_pi", inputs)};`,
      `${group("_po", outputs)};`,
      `${group("_si", scanIns)} { ScanIn; }`,
      `${group("_so", scanOuts)} { ScanOut; }`,
    ]),
    ...block(
      "Timing",
      block('WaveformTable "_default_WFT_"', [
        `Period '${TIMES.period}ns';`,
        ...block("Waveforms", [
          `"_pi" { 01 { '0ns' D/U; } }`,
          ...clocks.map((net) => pulse(net, TIMES.clock)),
          ...resets.map((net) => pulse(net, TIMES.reset)),
          `"_po" { LHX { '0ns' X; '${TIMES.strobe}ns' L/H/X; } }`,
        ]),
      ]),
    ),
    ...block(
      "ScanStructures",
      chains.flatMap((_, chain) => chainBlock(patterns, steps, chain, pin)),
    ),
    'PatternBurst "_burst_" { PatList { "_pattern_"; } }',
    'PatternExec { PatternBurst "_burst_"; }',
    ...block("Procedures", [
      ...block('"load_unload"', [
        'W "_default_WFT_";',
        `C { "_pi" = ${resting}; "_po" = \\r${outputs.length} X; }`,
        `Shift { V { "_si" = \\r${chains.length} #; "_so" = \\r${chains.length} #; ${clocks.map((net) => `${pin(net)} = P;`).join(" ")} } }`,
      ]),
      ...block('"capture"', [
        'W "_default_WFT_";',
        `V { "_pi" = \\r${inputs.length} #; "_po" = \\r${outputs.length} #; }`,
      ]),
    ]),
  ];
}

export function* stilText(patterns: Patterns): Generator<string> {
  const steps = new TesterSteps(patterns);
  const pin = (net: number): string => `"${patterns.circuit.netNames[net]}"`;
  yield [...header(patterns, steps, pin), 'Pattern "_pattern_" {', ""].join("\n");
  let [row, unload] = [0, [] as string[]];
  for (const { loads, unloads, inputs, outputs, pulses } of steps) {
    const load = steps.chains.map(({ input }, chain) => `${pin(input)} = ${loads[chain]};`);
    const driven = steps.inputs.map((net, i) => (pulses.includes(net) ? "P" : inputs[i])).join("");
    yield indented([
      ...block(`"pattern ${row++}": Call "load_unload"`, [...unload, ...load]),
      ...block('Call "capture"', [`"_pi" = ${driven};`, `"_po" = ${expecting(outputs)};`]),
    ])
      .join("\n")
      .concat("\n");
    unload = steps.chains.map(({ output }, chain) => `${pin(output)} = ${expecting(unloads[chain])};`);
  }
  yield [...indented(block('"end": Call "load_unload"', unload)), "}", ""].join("\n");
}
