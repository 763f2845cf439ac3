/** What the core asks of the place where it runs. `index.ts` gives Node's answer, and `browser.ts` a browser's. */

import type { Libraries } from "./libraries.js";

export interface Finished {
  readonly stdout: string;
  readonly stderr: string;
  readonly exitCode?: number;
  readonly signal?: string;
  /** The system's error code, if the program could not be started. */
  readonly startError?: string;
}

/** What a host needs of a `Watch`. */
export interface Watching {
  readonly reason: unknown;
  breathe(): Promise<void>;
}

/** How a solver is called, given the paths of its problem and of a file that it may write. */
export type SolverCall = (problem: string, result: string) => { args: string[]; takesInput?: boolean };

/** Workers that each run one file of `workers/`. Disposing of them ends them, at any point of their work. */
export interface Threads extends Disposable {
  /** Gives nothing if `givesUp`, which is asked now and then, says so before the reply has come. */
  run<Reply>(task: unknown, givesUp?: () => boolean): Promise<Reply | undefined>;
  /** Aborts the workers' signal, so that they end with what they have. */
  stop(): void;
}

export interface Host {
  library<Name extends keyof Libraries>(name: Name): Libraries[Name];
  importCadical(): Promise<typeof import("cadical-wasm")>;
  /** Threads share it, where there are any. */
  sharedMemory(bytes: number): ArrayBufferLike;
  isAscii(bytes: Uint8Array): boolean;
  isUtf8(bytes: Uint8Array): boolean;
  basename(path: string): string;
  /** In milliseconds, from any start. */
  now(): number;
  /** Calls back once timers and signal handlers have had their turn. */
  nextTurn(callback: (_?: unknown) => void): void;
  /** `written` is what the solver left in its result file. */
  runSolver(
    command: string,
    call: SolverCall,
    dimacs: string,
    watch: Watching,
  ): Promise<Finished & { written: string }>;
  /** Without them, all the work is done on the calling thread. */
  readonly threads?: {
    cores(): number;
    start(
      worker: "devices" | "layout" | "locating" | "theory" | "yosys",
      count: number,
      shared?: unknown,
    ): Promise<Threads>;
  };
}
