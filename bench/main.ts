/** `npm run bench -- [WORKLOAD…] [--seed N] [--core N] [--peer NAME=PATH]`. See docs/performance.md. */

import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Harness, Skipped, type Workload } from "./lib/harness.js";
import { failLogs, severalDefects, stuckChains } from "./workloads/chips.js";
import { dxcCount, dxcList, manyVectors } from "./workloads/competition.js";
import { freeCycles, stuckCycles } from "./workloads/cycles.js";
import { locating, stuckPins } from "./workloads/defects.js";
import { sourceEdits } from "./workloads/edits.js";
import { equality, repairing, repairingOptimised } from "./workloads/golden.js";
import { interventions } from "./workloads/interventions.js";
import { lotJobs, millionGates } from "./workloads/large-chips.js";
import { distinguishing, scanPatterns, testPatterns } from "./workloads/patterns.js";
import { probing, stuckAt } from "./workloads/probing.js";
import { anyOrder, circ, circReduct, engines, multiplier, smallest } from "./workloads/protocol.js";
import { reading } from "./workloads/reading.js";
import { jobs, memory, scaling, startUp } from "./workloads/resources.js";
import { manyFaults, stuckFaults } from "./workloads/several-faults.js";
import { shorts } from "./workloads/shorts.js";
import { simulation } from "./workloads/simulation.js";
import { source } from "./workloads/source.js";
import { closure, mcs, modumin, randomCnf } from "./workloads/theories.js";
import { longTraces, unknownStart } from "./workloads/unknown-start.js";
import { inBrowser } from "./workloads/workbench.js";

const WORKLOADS: Record<string, [title: string, run: Workload]> = {
  engines: ["one smallest diagnosis, auto against core", engines],
  "dxc-count": ["the competition's scenarios, size and exact count", dxcCount],
  "dxc-list": ["the scenarios with a published answer, every diagnosis listed", dxcList],
  "many-vectors": ["every minimal diagnosis of up to 100 vectors", manyVectors],
  smallest: ["random observations, c6288 aside, one smallest diagnosis", smallest],
  "many-faults": ["3 to 20 stuck gates under 10 to 50 failing vectors, one smallest diagnosis", manyFaults],
  "stuck-faults": ["2 to 4 stuck gates under 256 vectors, every smallest stuck-at diagnosis", stuckFaults],
  locating: ["one defect of each kind under 512 vectors, by locate", locating],
  "stuck-pins": ["1 to 5 stuck pins under 30 to 300 vectors, 2 s each", stuckPins],
  "stuck-cycles": ["one stuck gate in ITC'99 circuits without scan, stuck-at", stuckCycles],
  "free-cycles": ["the same over 100 cycles, every smallest diagnosis of the default model", freeCycles],
  "unknown-start": ["synthesised designs and ITC'99 from an unknown state, every smallest diagnosis", unknownStart],
  "long-traces": ["ITC'99 with a reset: an unknown start, and ten times the cycles", longTraces],
  source: ["real bugs in Verilog source, by locate", source],
  "source-edits": ["one-token mutants and real bugs, by repair", sourceEdits],
  equality: ["a netlist and its resynthesis, proved equal", equality],
  repairing: ["one to three wrong gates or wires, against a resynthesis", repairing],
  "repairing-optimised": ["a dozen, in a draft that is then optimised", repairingOptimised],
  "fail-logs": ["scan designs with one stuck pin a log, by locate", failLogs],
  "million-gates": ["ten logs of one copy of b18 and of fifteen, by locate and diagnose", millionGates],
  patterns: ["tests for ISCAS85, b14, b15 and b17", testPatterns],
  "scan-patterns": ["tests for seven scan designs", scanPatterns],
  distinguishing: ["locate's first rank, with and without --distinguish", distinguishing],
  workbench: ["the page in Chromium: c7552, and a lot of s38417", inBrowser],
  "lot-jobs": ["2,000 logs of s38417 on one thread and on two", lotJobs],
  "several-defects": ["two or three stuck pins a log, by locate and by the exact search", severalDefects],
  "stuck-chains": ["a stuck scan cell in b15", stuckChains],
  shorts: ["bridges between nets that a layout couples", shorts],
  simulation: ["100,000 vectors on c7552 and b17", simulation],
  "any-order": ["four injected faults, the first 10,000 minimal diagnoses", anyOrder],
  scaling: ["generated logic with 1,000 failing vectors", scaling],
  jobs: ["200 devices of c7552 on one thread and on two", jobs],
  "start-up": ["c17, the whole process", startUp],
  memory: ["a million diagnoses to CSV", memory],
  "random-cnf": ["satisfiable random 3-CNF, one minimal model", randomCnf],
  mcs: ["minimal correction subsets of generated formulas", mcs],
  interventions: ["every minimal intervention strategy of TCR", interventions],
  closure: ["the closure of feature models and generated theories", closure],
  modumin: ["positive theories in small components", modumin],
  reading: ["netlists as deep as they are large, and vectors of adder4", reading],
  probing: ["100 stuck-at faults a circuit, 200 random vectors, followed to the end", probing],
  "stuck-at": ["a stuck-at diagnosis of c7552 against one simulation", stuckAt],
  circ: ["random observations, all 11 circuits, --engine circ", circ],
  "circ-reduct": ["random observations, all 11 circuits, --engine circ-reduct", circReduct],
  c6288: ["random observations of c6288, one smallest diagnosis", multiplier],
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    core: { type: "string" },
    peer: { type: "string", multiple: true },
  },
});
const unknown = positionals.find((name) => !Object.hasOwn(WORKLOADS, name));
if (unknown) {
  console.error(`There is no workload ${unknown}. The workloads are ${Object.keys(WORKLOADS).join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, seed ${values.seed}`);
const peers = new Map((values.peer ?? []).map((pair) => pair.split(/=(.*)/, 2) as [string, string]));
for (const name of positionals.length > 0 ? positionals : Object.keys(WORKLOADS)) {
  const [title, run] = WORKLOADS[name];
  const folder = mkdtempSync(join(tmpdir(), "circdiag-bench-"));
  console.log(`\n${name}: ${title}`);
  const bench = new Harness({
    folder,
    seed: Number(values.seed),
    data: process.env.CIRCDIAG_DATA,
    core: values.core,
    peers,
  });
  try {
    await run(bench);
  } catch (error) {
    if (!(error instanceof Skipped)) throw error;
    bench.note(`skipped: ${error.message}`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  if (bench.wrongAnswers > 0) process.exitCode = 1;
}
