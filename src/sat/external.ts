/**
 * The external back end: one run of a solver binary for each call, with the assumptions as unit clauses.
 *
 * Nothing that the program says is taken on trust if it can be checked. A model is tested against every clause, and
 * "unsatisfiable" counts only when the answer line and the exit code agree.
 */

import type { Finished, SolverCall } from "../host/host.js";
import { host } from "../host/index.js";
import { SolverError } from "../support/errors.js";
import type { Watch } from "../support/watch.js";
import { printable, quoted } from "../support/words.js";
import { Cnf, isTrue } from "./cnf.js";
import type { Backend, EffortHook, Literal, Solver } from "./solver.js";

/** Starting a process takes about as long as assigning this many variables in the embedded solver. */
const START_EFFORT = 2000;

const dimacsLine = (clause: ArrayLike<Literal>): string => `${[...Array.from(clause), 0].join(" ")}\n`;

/** MiniSat's result file, reworded as the competition's output. */
function fromResultFile(text: string): string {
  const [verdict, model] = text.split(/\r?\n/);
  if (verdict === "SAT") return `s SATISFIABLE\nv ${model}\n`;
  return verdict === "UNSAT" ? "s UNSATISFIABLE\n" : "";
}

async function run(command: string, dimacs: string, watch: Watch): Promise<Finished> {
  const name = host.basename(command).replace(/\.exe$/i, "");
  const call: SolverCall = (problem, result) => {
    if (name === "kissat" || name === "cadical") return { args: ["-q", problem] };
    // The competition passes a file name; scripts often read standard input. An unknown program gets both.
    return name === "minisat" ? { args: ["-verb=0", problem, result] } : { args: [problem], takesInput: true };
  };
  const finished = await host.runSolver(command, call, dimacs, watch);
  return name === "minisat" ? { ...finished, stdout: fromResultFile(finished.written) } : finished;
}

function failure(command: string, cause: string, { stderr }: Pick<Finished, "stderr"> = { stderr: "" }): SolverError {
  const lastWords = stderr.trim().split("\n").at(-1)?.slice(0, 200);
  return new SolverError(`the solver ${command} ${cause}${lastWords ? `: ${printable(lastWords)}` : ""}`);
}

/** The model by variable, or nothing for "unsatisfiable". Variables that are left out are false. */
function readAnswer(command: string, finished: Finished, variables: number): Uint8Array | undefined {
  const { stdout, exitCode, signal, startError } = finished;
  if (startError === "ENOENT") {
    throw failure(command, "was not found. Install it, give its path, or use --solver embedded");
  }
  if (startError) throw failure(command, `could not be started (${startError}). Is it an executable file?`);
  if (signal) throw failure(command, `crashed with ${signal}`, finished);
  // clasp says 30 for a model after which no search is left.
  if (![0, 10, 20, 30].includes(exitCode ?? 1)) throw failure(command, `failed with exit code ${exitCode}`, finished);
  const lines = stdout.split(/\r?\n/).map((line) => line.trim());
  const verdict = lines.filter((line) => /^s\s/.test(line)).join("; ");
  if (/^s\s+UNSATISFIABLE$/.test(verdict) && exitCode !== 10 && exitCode !== 30) return undefined;
  if (!/^s\s+SATISFIABLE$/.test(verdict) || exitCode === 20) {
    const came = stdout.trim() ? quoted(verdict || stdout.trim()) : "nothing";
    const expected = '"s SATISFIABLE" (exit code 10) or "s UNSATISFIABLE" (20)';
    throw failure(command, `gave no answer: expected ${expected}, got ${came} (${exitCode})`, finished);
  }
  const model = new Uint8Array(variables + 1);
  for (const line of lines.filter((text) => /^v\s/.test(text))) {
    for (const token of line.split(/\s+/).slice(1)) {
      if (!/^-?\d+$/.test(token)) throw failure(command, `printed ${quoted(token)} in a model`);
      if (Number(token) > 0) model[Number(token)] = 1;
    }
  }
  return model;
}

class ExternalSolver implements Solver {
  readonly incremental = false;
  effort = 0;
  onEffort?: EffortHook;
  private readonly cnf = new Cnf();
  private text = "";
  private model: Uint8Array = new Uint8Array(0);
  private assumed: readonly Literal[] = [];

  constructor(
    private readonly command: string,
    private readonly watch: Watch,
  ) {}

  newVariable(): number {
    return this.cnf.newVariable();
  }

  reserve(count: number): void {
    this.cnf.variables = Math.max(this.cnf.variables, count);
  }

  add(clause: ArrayLike<Literal>): void {
    this.cnf.add(clause);
    this.text += dimacsLine(clause);
  }

  async solve(assumptions: readonly Literal[] = [], temporary?: readonly Literal[]): Promise<boolean> {
    const { cnf, command } = this;
    this.assumed = assumptions;
    this.effort += cnf.variables + START_EFFORT;
    await this.onEffort?.(cnf.variables + START_EFFORT);
    const extra = [...assumptions.map((literal) => [literal]), ...(temporary ? [temporary] : [])];
    // Kissat wants an exact header, and cadical obeys options in comments, so the file holds numbers only.
    const dimacs = `p cnf ${cnf.variables} ${cnf.size + extra.length}\n${this.text}${extra.map(dimacsLine).join("")}`;
    const finished = await run(command, dimacs, this.watch);
    this.watch.check();
    const model = readAnswer(command, finished, cnf.variables);
    if (!model) return false;
    if (cnf.firstFalsified(model) >= 0 || Cnf.of(0, extra).firstFalsified(model) >= 0) {
      throw failure(command, "answered SATISFIABLE with a model that does not satisfy the formula");
    }
    this.model = model;
    return true;
  }

  attempt(_conflicts: number, assumptions: readonly Literal[]): Promise<boolean> {
    return this.solve(assumptions);
  }

  holds(literal: Literal): boolean {
    return isTrue(this.model, literal);
  }

  core(): Literal[] {
    return [...this.assumed];
  }

  // A separate process takes no hints, and leaves nothing to free.
  prefer(): void {}
  forget(): void {}
  [Symbol.dispose](): void {}
}

const trusted = new Set<string>();

/** Tries the program once on a formula with a known answer, so that one that always says "unsatisfiable" is caught. */
export async function externalBackend(command: string, watch: Watch): Promise<Backend> {
  if (!trusted.has(command)) {
    const probe = new ExternalSolver(command, watch);
    const [a, b] = [probe.newVariable(), probe.newVariable()];
    probe.add([a, b]);
    if (!(await probe.solve([-a])))
      throw failure(command, "cannot be trusted: it finds no model of a formula that has one");
    trusted.add(command);
  }
  return { create: async (forWatch) => new ExternalSolver(command, forWatch) };
}
