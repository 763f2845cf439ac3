/** One run of the embedded Yosys. It is WebAssembly, and sees no files but those of the task. */

import { causeOf } from "../../support/errors.js";

export interface YosysTask {
  readonly script: string;
  readonly files: Readonly<Record<string, string>>;
}

export interface YosysReply {
  /** What it wrote to standard output. Nothing if it failed. */
  readonly result?: string;
  readonly log: string;
}

/** The result is not taken from a file, since Yosys's file system copies a file whole each time that it grows. */
export async function runYosysHere({ script, files }: YosysTask): Promise<YosysReply> {
  const { runYosys } = await import("@yowasp/yosys");
  const [result, log]: string[][] = [[], []];
  const into =
    (pieces: string[], decoder = new TextDecoder()) =>
    (bytes: Uint8Array | null) =>
      void pieces.push(decoder.decode(bytes ?? undefined, { stream: true }));
  try {
    await runYosys(["-q", "-p", script], { ...files }, { stdout: into(result), stderr: into(log) });
    const text = result.join("");
    return { result: text.slice(text.search(/^\{/m)), log: "" };
  } catch (error) {
    const text = [...result.slice(-100), ...log].join("").slice(-10_000);
    return { log: text.includes("ERROR: ") ? text : `ERROR: ${causeOf(error)}` };
  }
}
