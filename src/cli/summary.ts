/** Printing a result that is one object. */

import { type Cell, csvRows } from "../formats/csv.js";
import { wrapped } from "../text/layout.js";
import type { Format, Output } from "./output.js";

interface Forms {
  readonly json: object;
  /** With the header. */
  csv(): Cell[][];
  lines(): string[];
}

export async function writeSummary(output: Output, format: Format, { json, csv, lines }: Forms): Promise<void> {
  const table = (): string[] => lines().flatMap((line) => wrapped(line, output.width, 4));
  output.write(
    format === "csv" ? csvRows(csv()) : `${format === "table" ? table().join("\n") : JSON.stringify(json)}\n`,
  );
  await output.close();
}
