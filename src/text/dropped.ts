/** The words for evidence that an answer does not rest on. */

import type { Dropped } from "../tester/device.js";

const named = (dropped: readonly Dropped[]): string => dropped.map(({ what }) => what).join("; ");

/** Whether the device is known to fail, even if nothing that is used shows it. */
export const failsUnseen = (dropped: readonly Dropped[] = []): boolean => dropped.some(({ kind }) => kind !== "values");

/** In place of "Healthy" or "No defect", which is `clean`. */
export const hedgedVerdict = (clean: string, dropped: readonly Dropped[]): string =>
  failsUnseen(dropped)
    ? `Undecided: the device fails, but none of its failures could be used. Left out: ${named(dropped)}.`
    : `${clean} only as far as the evidence was used. Left out: ${named(dropped)}.`;

/** Below any other answer. */
export const droppedLines = (dropped: readonly Dropped[] = []): string[] =>
  dropped.length === 0 ? [] : [`Left out of this answer: ${named(dropped)}.`];
