/** A user's file in memory, and what its name says. */

import { type Buffer, host } from "../host/index.js";
export interface Source {
  /** The name to use in messages. */
  readonly file: string;
  readonly bytes: Buffer;
}

/** `bench` for `dir/c17.BENCH.gz`. */
export function endingOf(file: string): string {
  return /.\.([^.]+)$/.exec(host.basename(file).replace(/\.gz$/i, ""))?.[1].toLowerCase() ?? "";
}

/** `c17` for `dir/c17.bench.gz`. */
export function stemOf(file: string): string {
  return host
    .basename(file)
    .replace(/\.gz$/i, "")
    .replace(/(?<=.)\.[^.]+$/, "");
}
