/** How a batch of devices ended, as a whole. */

import { isStop, type Status } from "../support/watch.js";
import { formatNumber, plural } from "../support/words.js";
import { exitCodeOf } from "./exit.js";
import type { Format, Output } from "./output.js";
import { notify } from "./terminal.js";

export class BatchStatus {
  exitCode = 0;
  stopped = false;
  interrupted = false;
  private devices = 0;
  private unstarted = 0;

  /** Returns whether the device deserves words of its own. Those that Ctrl-C left with nothing share one line. */
  add(status: Status, hasAnswer: boolean): boolean {
    const silent = this.interrupted && status === "interrupted" && !hasAnswer;
    this.devices++;
    if (silent) this.unstarted++;
    this.interrupted ||= status === "interrupted";
    this.stopped ||= isStop(status);
    this.exitCode = Math.max(this.exitCode, exitCodeOf(status));
    return !silent;
  }

  /** In the table, and on standard error unless the table is already in view. */
  finish(output: Output, format: Format | "document"): void {
    if (this.unstarted === 0) return;
    const line = `Interrupted: ${formatNumber(this.unstarted)} more of the ${plural(this.devices, "device")} got no answer.`;
    if (format === "table") output.write(`\n${line}\n`);
    if (format !== "table" || output.isFile) notify(line);
  }
}
