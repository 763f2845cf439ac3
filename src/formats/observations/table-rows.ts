/** Which lines of a table hold data. */
import { plural } from "../../support/words.js";
import type { Collector } from "./collector.js";
import { type Row, rowsOf } from "./records.js";
import { DEVICE_HEADING, type Layout } from "./table-layout.js";
import { isMeasured } from "./values.js";

/**
 * The rows, with care for those that start with `#` and yet hold values. Where that cell would name a device or does
 * name a net, they are data. Elsewhere they may be commented out on purpose, so they are skipped, but not silently.
 */
export function* dataRows(
  text: string,
  { kind, sample, start, delimiter }: Layout,
  collector: Collector,
): Generator<Row> {
  const top = sample[Math.min(start, sample.length - 1)];
  const width = top.cells.findLastIndex((cell) => cell !== "") + 1;
  let [skipped, firstSkipped] = [0, 0];
  yield* rowsOf(text, delimiter, collector.file, ({ cells, line }) => {
    if (
      line < top.line ||
      cells.length < width ||
      !cells.slice(1).some((cell) => isMeasured(cell) || /^[01]+$/.test(cell))
    )
      return false;
    if (kind === "down" ? collector.names.knows(cells[0]) : DEVICE_HEADING.test(top.cells[0]) && /^#\S/.test(cells[0]))
      return true;
    skipped++;
    firstSkipped ||= line;
    return false;
  });
  if (skipped > 0) {
    const what = `${plural(skipped, "row")} of values that a leading # makes a comment`;
    collector.drop(what, `skipped ${what}`, firstSkipped);
  }
}

/** Matches each line that is not empty, a comment or the header again. */
export function rowPattern({ sample, start, delimiter }: Layout): RegExp {
  const header = sample[start].cells
    .join(delimiter)
    .slice(0, 200)
    .replace(/\W/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return new RegExp(`^(?!${header})[ \\t,;|"]*[^\\s#,;|"].*`, "gm");
}
