/** One run of the embedded Yosys. It is WebAssembly, and sees no files but those of the task. */

import { causeOf } from "../../support/errors.js";

export interface YosysTask {
  readonly script: string;
  readonly files: Readonly<Record<string, string>>;
  /** The file that the script writes. */
  readonly result: string;
}

export interface YosysReply {
  /** Nothing if it failed. */
  readonly result?: string;
  readonly log: string;
}

export async function runYosysHere({ script, files, result }: YosysTask): Promise<YosysReply> {
  const { runYosys } = await import("@yowasp/yosys");
  const decoder = new TextDecoder();
  let log = "";
  const note = (bytes: Uint8Array | null): void => {
    log = (log + decoder.decode(bytes ?? undefined, { stream: true })).slice(-10_000);
  };
  const options = { stdout: note, stderr: note };
  try {
    const written = (await runYosys(["-q", "-p", script], { ...files }, options))?.[result];
    return { result: typeof written === "string" ? written : new TextDecoder().decode(written as Uint8Array), log };
  } catch (error) {
    return { log: log.includes("ERROR: ") ? log : `ERROR: ${causeOf(error)}` };
  }
}
