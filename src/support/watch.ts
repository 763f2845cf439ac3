/**
 * Time-outs and interruption for long computations.
 *
 * A search is one long stretch of JavaScript and WebAssembly, during which no signal handler or timer can run. So
 * each loop that may last asks `due` and then awaits `pause()`, which lets the event loop turn once and throws
 * `Stopped` if the work must end.
 */

import { host } from "../host/index.js";

export type StopReason = "timeout" | "interrupted";

/** How a list ended. Only `complete` means that it is whole. */
export type Status = "complete" | "limit" | StopReason;

export const isStop = (status: Status): status is StopReason => status === "timeout" || status === "interrupted";

/** Unwinds a search. The library's entry points turn it into a status. */
export class Stopped extends Error {
  /** `when` is for a stop that leaves no answer at all. */
  constructor(
    readonly reason: StopReason,
    readonly when?: string,
  ) {
    super(when ? `${reason} ${when}` : reason);
  }
}

export interface WatchOptions {
  /** In seconds. Zero or nothing means no limit. */
  readonly timeout?: number;
  /** Seconds that the work has already taken on another thread. */
  readonly spent?: number;
  readonly signal?: { readonly aborted: boolean };
  /** Called at each pause, for progress reports. */
  readonly onPause?: () => void;
}

const PAUSE_EVERY_MS = 40;
const GRACE_MS = 250;

/** One for the thread, as the event loop is: many short calls in a row must let it turn too. */
let nextPause = host.now() + PAUSE_EVERY_MS;

/** For work that has no time-out. */
export async function breatheIfDue(): Promise<void> {
  if (host.now() >= nextPause) await new Watch().breathe();
}

export class Watch {
  private readonly started: number;
  private deadline: number;
  private graceEnd?: number;

  constructor(private readonly options: WatchOptions = {}) {
    this.started = host.now() - (options.spent ?? 0) * 1000;
    this.deadline = options.timeout ? this.started + options.timeout * 1000 : Infinity;
  }

  get seconds(): number {
    return (host.now() - this.started) / 1000;
  }

  get reason(): StopReason | undefined {
    if (this.options.signal?.aborted) return "interrupted";
    return host.now() >= this.deadline ? "timeout" : undefined;
  }

  get due(): boolean {
    return host.now() >= Math.min(nextPause, this.deadline);
  }

  /** Whether the work was told to stop long enough ago that even saving what it found must end. */
  get overdue(): boolean {
    if (!this.reason) return false;
    this.graceEnd ??= host.now() + GRACE_MS;
    return host.now() > this.graceEnd;
  }

  /** From now on only the signal stops the work. */
  dropTimeout(): void {
    [this.deadline, this.graceEnd] = [Infinity, undefined];
  }

  check(): void {
    const reason = this.reason;
    if (reason) throw new Stopped(reason);
  }

  /** Lets signal handlers and timers run, without stopping. */
  async breathe(): Promise<void> {
    await new Promise(host.nextTurn);
    nextPause = host.now() + PAUSE_EVERY_MS;
    this.options.onPause?.();
  }

  async pause(): Promise<void> {
    await this.breathe();
    this.check();
  }
}

/** The reason if `error` is a stop. Any other error is thrown on. */
export function stopReason(error: unknown): StopReason {
  if (error instanceof Stopped) return error.reason;
  throw error;
}
