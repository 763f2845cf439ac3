/** What every workload needs: timed runs on one core, the peers, scratch files, and a place to report. */

import { spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { Circuit } from "../../src/circuit/circuit.js";
import type { Circumscription } from "../../src/circumscription/theory.js";
import type { Task } from "../../src/experiments/experiment.js";
import { PEERS } from "../../src/experiments/peers.js";
import { findPeer } from "../../src/experiments/setup.js";
import { observationCsv } from "../../src/formats/observations/write.js";
import { ascending, sum } from "../../src/support/collections.js";
import { Random } from "../../src/support/random.js";
import type { Device } from "../../src/tester/device.js";

export interface Timed {
  readonly seconds: number;
  readonly timedOut: boolean;
  readonly output: string;
}

export interface RunOptions {
  readonly timeout?: number;
  readonly allCores?: boolean;
  /** For `whole`: another build. */
  readonly binary?: string;
}

export interface HarnessOptions {
  readonly folder: string;
  readonly seed: number;
  readonly data?: string;
  readonly core?: string;
  readonly peers: ReadonlyMap<string, string>;
}

/** Ends a workload that lacks something. */
export class Skipped extends Error {}

export type Workload = (bench: Harness) => Promise<void>;

export const upTo = (most: number): Task => ({ kind: "list", most, variants: false });

export const CLI = "dist/cli.cjs";

export const seconds = (value: number): string => `${value.toFixed(value < 1 ? 3 : value < 100 ? 2 : 0)} s`;
export const median = (values: readonly number[]): number => values.toSorted(ascending)[values.length >> 1];

export interface Runs<Result> {
  readonly seconds: number;
  readonly results: Result[];
  /** For each result: its own time, and an even share of its command's reading and of the start-up. */
  readonly each: number[];
}

function runsOf<Result>(outputs: readonly string[], times: readonly number[], total: number): Runs<Result> {
  const lists = outputs
    .map((path) => JSON.parse(readFileSync(path, "utf8")))
    .map((value): (Result & { seconds?: number })[] => value.results ?? [value]);
  const results = lists.flat();
  const each = lists.flatMap((list, i) => {
    const own = list.map((result) => result.seconds ?? 0);
    return own.map((time) => time + (times[i] - sum(own)) / list.length + (total - sum(times)) / results.length);
  });
  return { seconds: total, results, each };
}

export const timesOf = (runs: readonly Timed[]): number[] => runs.map((run) => run.seconds);

export class Harness {
  /** Answers that differed. They fail the run; a missed speed target does not. */
  wrongAnswers = 0;
  private readonly pin: string[];
  private files = 0;

  constructor(private readonly options: HarnessOptions) {
    const taskset = findPeer("taskset");
    this.pin = taskset ? [taskset, "-c", options.core ?? String(availableParallelism() - 1)] : [];
    if (!taskset) console.log("taskset was not found, so runs are not held to one core");
  }

  random(stream: string): Random {
    return new Random(this.options.seed, stream);
  }

  data(...path: string[]): string {
    if (!this.options.data) throw new Skipped("CIRCDIAG_DATA is not set");
    return join(this.options.data, ...path);
  }

  /** From `--peer NAME=PATH` or from PATH. Says so if it is missing. */
  peer(name: string): string | undefined {
    const path = this.options.peers.get(name) ?? findPeer(name);
    if (!path) this.note(`${name} was not found: put it on PATH, or pass --peer ${name}=PATH`);
    return path;
  }

  /** A new scratch file. */
  file(ending: string, content: Iterable<string> | string = ""): string {
    const path = join(this.options.folder, `${this.files++}.${ending}`);
    writeFileSync(path, typeof content === "string" ? content : [...content].join(""));
    return path;
  }

  observations(circuit: Circuit, devices: readonly Device[]): string {
    return this.file("csv", observationCsv(circuit, devices, true));
  }

  /** The wall time of one process. Its output goes to a file, as ours does. */
  time(command: readonly string[], { timeout, allCores }: RunOptions = {}): Timed {
    const log = join(this.options.folder, "log");
    const descriptor = openSync(log, "w");
    const [program, ...args] = [...(allCores ? [] : this.pin), ...command];
    const started = performance.now();
    const { error, signal, status } = spawnSync(program, args, {
      stdio: ["ignore", descriptor, descriptor],
      timeout: timeout && timeout * 1000,
      killSignal: "SIGKILL",
    });
    const elapsed = (performance.now() - started) / 1000;
    closeSync(descriptor);
    const timedOut = (error as NodeJS.ErrnoException | undefined)?.code === "ETIMEDOUT";
    const output = readFileSync(log, "utf8");
    if (!timedOut && (error || signal || status === 1 || status === 2))
      throw new Error(`${command.join(" ")} failed: ${error ?? signal ?? output.slice(-500)}`);
    return { seconds: elapsed, timedOut, output };
  }

  /** One run of a peer of the experiments, called as they call it. */
  solve(
    name: string,
    program: string,
    theory: Circumscription,
    task: Task,
    timeout?: number,
  ): Timed & { models: number[][] } {
    const call = PEERS[name](theory, task, this.options.folder);
    const timed = this.time([program, ...call.args], { timeout });
    return { ...timed, models: call.read(timed.output).models };
  }

  /** Our time: one process that runs all the command lines, each writing JSON to a file. */
  ours<Result>(commands: readonly (readonly string[])[]): Runs<Result> {
    const outputs = commands.map(() => this.file("json"));
    const jobs = this.file("json", JSON.stringify(commands.map((command, i) => [...command, "-o", outputs[i]])));
    const timed = this.time([process.execPath, "build/bench/batch.js", jobs]);
    return runsOf(outputs, JSON.parse(readFileSync(jobs, "utf8")), timed.seconds);
  }

  /** The same with a whole process for each command line, of this binary or another. */
  processes<Result>(commands: readonly (readonly string[])[], binary = CLI): Runs<Result> {
    const outputs = commands.map(() => this.file("json"));
    const times = commands.map(
      (command, i) => this.time([process.execPath, binary, ...command, "-o", outputs[i]]).seconds,
    );
    return runsOf(outputs, times, sum(times));
  }

  /** One whole run of the binary, with its peak memory. */
  whole(args: readonly string[], options?: RunOptions): Timed & { megabytes: number } {
    const probe = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';
    const timed = this.time([process.execPath, "--import", probe, options?.binary ?? CLI, ...args], options);
    return { ...timed, megabytes: Math.round(Number([...timed.output.matchAll(/^peak (\d+)$/gm)].at(-1)?.[1]) / 1024) };
  }

  note(text: string): void {
    console.log(`  ${text}`);
  }

  target(text: string, met: boolean): void {
    this.note(`${text}: ${met ? "met" : "MISSED"}`);
  }

  /** Two times for each instance. Targets are ratios of the totals, at the median, and by the geometric mean. */
  ratio(
    peer: string,
    theirs: readonly number[],
    ours: readonly number[],
    targets: Partial<Record<"total" | "median" | "mean", number>> = {},
  ): void {
    const ratios = theirs.map((time, i) => time / ours[i]);
    const found = {
      total: sum(theirs) / sum(ours),
      median: median(ratios),
      mean: Math.exp(sum(ratios.map(Math.log)) / ratios.length),
    };
    const figures = (["total", "median", "mean"] as const).map(
      (kind) =>
        `${kind === "mean" ? "geometric mean" : kind} ${found[kind].toFixed(2)}${targets[kind] ? ` (target ${targets[kind]})` : ""}`,
    );
    const text = `${peer} ${seconds(sum(theirs))}, ours ${seconds(sum(ours))}; ratio: ${figures.join(", ")}; lost ${ratios.filter((ratio) => ratio < 1).length} of ${ratios.length}`;
    const goals = Object.entries(targets) as [keyof typeof found, number][];
    if (goals.length === 0) this.note(text);
    else
      this.target(
        text,
        goals.every(([kind, target]) => found[kind] >= target),
      );
  }

  /** Reports how many answers passed a comparison. */
  agree(what: string, passed: readonly boolean[]): void {
    const wrong = passed.filter((ok) => !ok).length;
    this.wrongAnswers += wrong;
    this.note(`${what}: ${passed.length - wrong} of ${passed.length}${wrong > 0 ? ", THE REST DIFFER" : ""}`);
  }
}
