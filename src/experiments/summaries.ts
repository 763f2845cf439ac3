/** Tables and plots that several experiments make of their rows. */

import { ascending, groupBy, sum } from "../support/collections.js";
import { formatNumber } from "../support/words.js";
import type { Row } from "./experiment.js";
import type { Chart, Table } from "./page/document.js";

export const mean = (values: readonly number[]): number | undefined =>
  values.length > 0 ? sum(values) / values.length : undefined;

/** By linear interpolation. */
export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted(ascending);
  const at = share * (sorted.length - 1);
  return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
}

export const figure = (value: number | undefined): string =>
  value === undefined ? "-" : value >= 1000 ? formatNumber(Math.round(value)) : String(Number(value.toPrecision(3)));

export const methodsOf = (rows: readonly Row[]): string[] => [...new Set(rows.map((row) => row.method))];
export const isFinished = ({ status }: Row): boolean => status === "solved" || status === "unsatisfiable";
export const splitOf = ({ p, z }: Row): string => `${p}\0${z}`;
export const caseOf = (row: Row): string => `${row.family}\0${row.instance}\0${splitOf(row)}`;

export type Column = readonly [label: string, value: (rows: readonly Row[]) => string];

/** An instance counts as solved if every run of it was. */
export const solved = (counts: (row: Row) => boolean): Column => [
  "solved",
  (rows) => String([...groupBy(rows, caseOf).values()].filter((runs) => runs.every(counts)).length),
];

export const meanSeconds = (counts: (row: Row) => boolean): Column => [
  "s",
  (rows) => figure(mean(rows.filter(counts).map((row) => row.seconds))),
];

/** A row for each key, whose parts are separated by NUL, and a column for each method and figure. */
export function byMethod(
  title: string,
  keys: readonly string[],
  rows: readonly Row[],
  key: (row: Row) => string,
  columns: readonly Column[],
): Table {
  const methods = methodsOf(rows);
  const heading = (method: string, label: string): string => (columns.length > 1 ? `${method} ${label}` : method);
  return {
    title,
    head: [...keys, ...columns.flatMap(([label]) => methods.map((method) => heading(method, label)))],
    rows: [...groupBy(rows, key)].map(([name, group]) => [
      ...name.split("\0"),
      ...columns.flatMap(([, value]) => methods.map((method) => value(group.filter((row) => row.method === method)))),
    ]),
  };
}

export function cactus(title: string, rows: readonly Row[], counts: (row: Row) => boolean): Chart {
  const points = [...groupBy(rows.filter(counts), (row) => row.method)].flatMap(([series, own]) =>
    own
      .map((row) => row.seconds)
      .sort(ascending)
      .map((y, i) => ({ series, x: i + 1, y })),
  );
  return { name: "cactus", title, x: "instances finished", y: "seconds", logarithmic: true, points };
}

/** Alviano's figures: instances finished, their mean time, models, and the mean of models a second. */
export function enumerationTable(title: string, rows: readonly Row[]): Table {
  return {
    title,
    head: ["method", "instances", "finished", "mean s", "models", "models a second"],
    rows: [...groupBy(rows, (row) => row.method)].map(([method, own]) => [
      method,
      String(own.length),
      String(own.filter(isFinished).length),
      figure(mean(own.filter(isFinished).map((row) => row.seconds))),
      formatNumber(sum(own.map((row) => row.models ?? 0))),
      figure(mean(own.map((row) => (row.models ?? 0) / Math.max(row.seconds, 1e-6)))),
    ]),
  };
}
