/** Measurements in CSV and its relatives. */

import { listed, plural, quoted } from "../../support/words.js";
import { isWord } from "./buses.js";
import type { Collector, Target } from "./collector.js";
import { unguarded } from "./net-names.js";
import type { Row } from "./records.js";
import {
  countsUp,
  DEVICE_HEADING,
  findLayout,
  isKnownExtra,
  type Layout,
  NET_HEADING,
  VALUE_HEADING,
  VECTOR_HEADING,
} from "./table-layout.js";
import { dataRows, rowPattern } from "./table-rows.js";
import { TIME_HEADING, Timeline } from "./transients.js";
import { isBit, isMeasured, logicValue } from "./values.js";

/** A comment may follow a value but not stand for one, or a spreadsheet's `#REF!` would pass for an unknown. */
const withoutComment = (cell: string): string => (cell.length > 1 ? cell.replace(/\s#.*/, "").trimEnd() : cell);

const NO_HEADER = "this row holds values, but a row that names the nets must come first";

/**
 * Whether a series under a heading that is no net can be left out. If it looks like measurements it cannot: it may be
 * a misspelt net, and dropping it would change the answer.
 */
function isExtra(heading: string, series: readonly string[], collector: Collector, isFirst = false): boolean {
  const filled = series.filter((cell) => cell !== "");
  const looksMeasured = filled.filter((cell) => logicValue(cell) !== undefined).length * 2 >= filled.length;
  const counts = filled.length > 0 && countsUp(filled);
  if (!heading.startsWith("#") && !isKnownExtra(heading) && collector.names.seemsBus(heading, filled)) return false;
  if (heading.startsWith("#") || !looksMeasured || (counts && ((heading === "" && isFirst) || filled.length > 2)))
    return true;
  const nearNet = heading.length > 1 && collector.names.suggestion(heading) !== "";
  if (isKnownExtra(heading)) return !nearNet || counts;
  return !series.some(isBit) && !nearNet;
}

function deviceName(cell: string | undefined, line: number, collector: Collector): string {
  if (!cell) throw collector.error("the device column is empty here. Name the device on every row", line);
  return unguarded(cell);
}

function checkWidth({ cells, line }: Row, least: number, most: number, collector: Collector): void {
  let length = cells.length;
  while (length > most && /^(#|$)/.test(cells[length - 1])) length--;
  if (length >= least && length <= most) return;
  const advice = length < least ? ". Write X for a value that is unknown" : "";
  throw collector.error(`this row has ${plural(length, "cell")}, but ${most} were expected${advice}`, line);
}

function readAcross({ sample, start }: Layout, rows: Iterable<Row>, collector: Collector, period?: number): void {
  const { names } = collector;
  const header = sample[start];
  if (
    header.cells.every((cell) => logicValue(cell) !== undefined) &&
    header.cells.some((cell) => isBit(cell) && !names.has(cell))
  )
    throw collector.error(NO_HEADER, header.line);
  const below = sample.slice(start + 1);
  const sources: number[] = [];
  const columns: Target[] = [];
  const ignored: string[] = [];
  const blank: number[] = [];
  let deviceAt = -1;
  const runAt = header.cells.findIndex((heading) => collector.isRun(heading));
  header.cells.forEach((heading, index) => {
    if (index === runAt) return;
    const series = (): string[] => below.map(({ cells }) => cells[index] ?? "");
    if (deviceAt < 0 && DEVICE_HEADING.test(heading) && !names.circuit.netByName.has(heading)) deviceAt = index;
    else if (heading === "" && !series().some((cell) => cell)) blank.push(index);
    else if (!names.knows(heading) && isExtra(heading, series(), collector, index === 0)) ignored.push(quoted(heading));
    else if (heading === "") throw collector.error(`column ${index + 1} holds values but has no name`, header.line);
    else {
      sources.push(index);
      columns.push(collector.target(heading, header.line));
    }
  });
  if (ignored.length > 0)
    collector.warn(`ignored ${plural(ignored.length, "column")} naming no net: ${listed(ignored)}`, header.line);
  const least = Math.max(deviceAt, runAt, sources[sources.length - 1]) + 1;
  const timeAt = header.cells.findIndex((heading) => TIME_HEADING.test(heading) && !names.knows(heading));
  const timeline =
    (timeAt >= 0 || period) && !names.circuit.memory ? new Timeline(header.cells[timeAt], period) : undefined;
  let vectors = 0;
  for (const row of rows) {
    const { cells, line } = row;
    const repeatsHeader =
      sources.every((index) => cells[index] === header.cells[index]) && !sources.every((i) => isBit(cells[i]));
    if (line <= header.line || repeatsHeader) continue;
    checkWidth(row, least, header.cells.length, collector);
    const stray = blank.find((index) => isMeasured(cells[index] ?? ""));
    if (stray !== undefined) throw collector.error(`column ${stray + 1} holds a value but has no name`, line);
    const vector = collector.addVector(line, deviceAt < 0 ? undefined : deviceName(cells[deviceAt], line, collector));
    if (runAt >= 0) collector.setRun(vector, cells[runAt], line);
    for (let i = 0; i < sources.length; i++) {
      const cell = cells[sources[i]];
      const column = columns[i];
      // Nearly every cell is a plain bit.
      const bit = cell.length === 1 ? cell.charCodeAt(0) ^ 48 : 2;
      if (bit < 2 && typeof column === "number") collector.set(vector, column, bit, line);
      else collector.setText(vector, column, withoutComment(cell), line);
    }
    timeline?.add(cells[timeAt], line);
    vectors++;
  }
  if (vectors === 0) throw collector.error("the header has no vectors below it", header.line);
  timeline?.warnOfTransients(collector);
}

function readDown({ sample, start }: Layout, all: Iterable<Row>, collector: Collector): void {
  const { names } = collector;
  const isDeviceRow = ({ cells }: Row): boolean => DEVICE_HEADING.test(cells[0]) && !names.has(cells[0]);
  const rows = [...all];
  // With a net named 1, a lone row of values would read as that net's.
  if (rows.every(({ cells }) => cells.length > 2 && cells.every(isBit))) throw collector.error(NO_HEADER, rows[0].line);
  const [devices, runs] = [rows.find(isDeviceRow), rows.find(({ cells }) => collector.isRun(cells[0]))];
  const netRows = rows.slice(start).filter((row) => {
    const [name, ...series] = row.cells;
    if (row === devices || row === runs) return false;
    if (names.knows(name) || !isExtra(name, series, collector)) return true;
    collector.warn(`ignored the row ${quoted(name)}, which names no net`, row.line);
    return false;
  });
  const width = netRows.reduce((most, { cells }) => Math.max(most, cells.findLastIndex((cell) => cell !== "") + 1), 0);
  const headings = start > 0 ? sample[start - 1].cells : [];
  const vectors: [source: number, vector: number][] = [];
  for (let index = 1; index < width; index++) {
    const series = netRows.map(({ cells }) => withoutComment(cells[index] ?? ""));
    if (series.every((cell) => cell === "")) continue;
    const measured = series.some((cell, i) => isBit(cell) || (isWord(cell) && names.isBus(netRows[i].cells[0])));
    if (!measured && series.some((cell) => logicValue(cell) === undefined) && headings[index] && width > 2) {
      collector.warn(`ignored the column ${quoted(headings[index])}, which holds no values`, sample[start - 1].line);
    } else if (/^expected/i.test(headings[index] ?? "")) {
      collector.warn(`ignored the column ${quoted(headings[index])}, which is no measurement`, sample[start - 1].line);
    } else {
      const device = devices && deviceName(devices.cells[index], devices.line, collector);
      vectors.push([index, collector.addVector(undefined, device)]);
      if (runs) collector.setRun(vectors.length - 1, runs.cells[index] ?? "", runs.line);
    }
  }
  for (const row of netRows) {
    const column = collector.target(row.cells[0], row.line);
    checkWidth(row, (vectors.at(-1)?.[0] ?? 0) + 1, width, collector);
    for (const [index, vector] of vectors)
      collector.setText(vector, column, withoutComment(row.cells[index]), row.line);
  }
}

function readPairs({ sample, start }: Layout, rows: Iterable<Row>, collector: Collector): void {
  const header = sample[start];
  const used = [NET_HEADING, VALUE_HEADING, DEVICE_HEADING, VECTOR_HEADING].map((heading) =>
    header.cells.findIndex((cell) => heading.test(cell)),
  );
  used.push(header.cells.findIndex((cell) => collector.isRun(cell)));
  const [netAt, valueAt, deviceAt, vectorAt, runAt] = used;
  const ignored = header.cells.filter((cell, index) => cell !== "" && !used.includes(index)).map(quoted);
  if (ignored.length > 0)
    collector.warn(`ignored ${plural(ignored.length, "column")}: ${listed(ignored)}`, header.line);
  const vectors = new Map<string, { vector: number; columns: Set<Target> }>();
  for (const row of rows) {
    const { cells, line } = row;
    if (line <= header.line) continue;
    checkWidth(row, Math.max(...used) + 1, header.cells.length, collector);
    const device = deviceAt < 0 ? undefined : deviceName(cells[deviceAt], line, collector);
    if (vectorAt >= 0 && cells[vectorAt] === "")
      throw collector.error("the vector column is empty here. Name the vector on every row", line);
    const key = `${device}\0${cells[runAt]}\0${cells[vectorAt]}`;
    const entry = vectors.get(key) ?? { vector: collector.addVector(line, device), columns: new Set() };
    vectors.set(key, entry);
    if (runAt >= 0) collector.setRun(entry.vector, cells[runAt], line);
    const column = collector.target(cells[netAt], line);
    if (entry.columns.has(column) && vectorAt < 0) {
      throw collector.error(
        `net ${quoted(cells[netAt])} comes twice. For several vectors, add a column "vector"`,
        line,
      );
    }
    entry.columns.add(column);
    collector.setText(entry.vector, column, withoutComment(cells[valueAt]), line);
  }
}

const READERS = { across: readAcross, down: readDown, pairs: readPairs };

/** `period` is the time from one row to the next, if the file states it. */
export function readTable(text: string, collector: Collector, period?: number): void {
  const layout = findLayout(text, collector);
  const { kind, sample, start } = layout;
  const titles = sample
    .slice(0, kind === "down" ? Math.max(0, start - 1) : start)
    .filter(({ cells }) => !/^sep=/i.test(cells[0]));
  for (const { cells, line } of sample.slice(0, start)) {
    const values = kind === "down" ? cells.slice(1) : cells;
    const heading =
      kind === "down" &&
      (NET_HEADING.test(cells[0]) ||
        isKnownExtra(cells[0]) ||
        collector.isRun(cells[0]) ||
        DEVICE_HEADING.test(cells[0]) ||
        !cells[0]);
    const holdsValues =
      (values.some(isMeasured) && values.every((cell) => logicValue(cell) !== undefined || isMeasured(cell))) ||
      (kind === "down" && (collector.names.isBus(cells[0]) || collector.names.seemsBus(cells[0], values)));
    if (heading || !holdsValues) continue;
    // What looks like data must not be dropped as a title.
    if (kind === "down") {
      const target = collector.target(cells[0], line);
      if (typeof target !== "number")
        throw collector.error(
          `bus ${quoted(cells[0])} has the value ${quoted(cells[1] ?? "")}: expected one such as 0xD`,
          line,
        );
    }
    throw collector.error("this row holds values, but the header comes after it", line);
  }
  if (titles.length > 0)
    collector.warn(`took ${plural(titles.length, "line")} above the header as a title`, titles[0].line);
  if (kind === "across") collector.checkCount(text, () => rowPattern(layout), sample[start].line + 1);
  READERS[kind](layout, dataRows(text, layout, collector), collector, period);
}
