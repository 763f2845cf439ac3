/** The CSV of `--summary`: one row for every device, whatever became of it. */
import type { DeviceRun } from "../../diagnosis/answer/outcome.js";
import { csvRows } from "../csv.js";
import { joinNames } from "../name-lists.js";
import { roundedSeconds } from "./json.js";
import type { Unreadable } from "./writer.js";

export const SUMMARY_HEADER = "device,status,size,count,listed,lowerBound,best,seconds\n";

export function summaryRow({ outcome, watch }: DeviceRun, names: readonly string[]): string {
  // The columns are fixed, so the status must keep such a device from looking healthy.
  const status = outcome.size === 0 && outcome.dropped ? "undecided" : outcome.status;
  const { device, size, count, listed, lowerBound, best } = outcome;
  const bestNames = best && joinNames(best.map((member) => names[member]));
  return csvRows([[device, status, size, count, listed, lowerBound, bestNames, roundedSeconds(watch.seconds)]]);
}

export const unreadableRows = (unreadable: readonly Unreadable[]): string =>
  csvRows(unreadable.map(({ device }) => [device, "unreadable", null, null, null, null, null, null]));
