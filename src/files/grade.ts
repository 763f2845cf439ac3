/** `grade`, which reads its patterns from a file. */

import type { GradeResult } from "../atpg/coverage.js";
import { gradePatterns, gradeTraces, refuseStatements } from "../atpg/grade.js";
import { type Circuit, isSequential } from "../circuit/circuit.js";
import { circuitToRead, type ReadDevicesOptions } from "../formats/observations/read.js";
import { rowsOfDevices, vectorPatterns } from "../formats/patterns/vectors.js";
import { endingOf } from "../formats/source.js";
import { openContext } from "../sat/backend.js";
import { KIND } from "../support/option-kinds.js";
import { Watch } from "../support/watch.js";
import { readPatterns, readVectors } from "./devices.js";

export interface GradeOptions
  extends Pick<ReadDevicesOptions, "sequential" | "initial" | "clock" | "atEdge" | "scope" | "onWarning"> {
  readonly solver?: string;
  readonly signal?: AbortSignal;
  /** @internal Told now and then how far the work is, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
}

/** Which stuck-at faults the patterns in a file detect: STIL or any vectors, or with `sequential` a trace. */
export async function grade(netlist: Circuit, path: string, options: GradeOptions = {}): Promise<GradeResult> {
  refuseStatements(netlist);
  const circuit = circuitToRead(netlist.pins?.plain ?? netlist, options, {
    solver: KIND.text,
    signal: KIND.signal,
    onProgress: KIND.callback,
  });
  const { solver, signal, onProgress, onWarning } = options;
  const context = await openContext(solver, new Watch({ signal }));
  if (isSequential(circuit))
    return gradeTraces(
      circuit,
      await readVectors(circuit, [path], options),
      context.watch,
      onWarning ?? (() => {}),
      onProgress,
    );
  if (endingOf(path) !== "vcd") return gradePatterns(await readPatterns(circuit, path, onWarning), context, onProgress);
  const rows = rowsOfDevices(circuit, await readVectors(circuit, [path], options));
  return gradePatterns(vectorPatterns(circuit, path, rows, onWarning ?? (() => {})), context, onProgress);
}
