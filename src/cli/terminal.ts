/** Standard error: messages, and on a terminal one line of progress that they push aside. */

import { host } from "../host/index.js";

const QUIET_MS = 400;
const REDRAW_MS = 100;

let drawn = false;
let nextDraw = host.now() + QUIET_MS;

export function clearProgress(): void {
  if (drawn) process.stderr.write("\r\x1b[K");
  drawn = false;
}

/** `text` is called only when the line is due to be drawn. */
export function showProgress(text: () => string): void {
  if (host.now() < nextDraw || !process.stderr.isTTY) return;
  nextDraw = host.now() + REDRAW_MS;
  if (!drawn) process.off("exit", clearProgress).once("exit", clearProgress);
  process.stderr.write(`\r\x1b[K${text().slice(0, (process.stderr.columns || 80) - 1)}`);
  drawn = true;
}

/** Starts a clock. The function that it gives shows the seconds so far, and after them the text. */
export function progressClock(): (text: () => string) => void {
  const started = host.now();
  return (text) => showProgress(() => `${((host.now() - started) / 1000).toFixed(0)} s${text()}`);
}

export function notify(message: string): void {
  clearProgress();
  process.stderr.write(`${message}\n`);
}

export function warn(message: string): void {
  notify(`warning: ${message}`);
}

const BAR_WIDTH = 24;

/** For `progressClock`. `index` counts from 0. */
export function deviceProgress(index: number, devices: number): string {
  const bar = devices > 1 ? ` [${"#".repeat(Math.floor((BAR_WIDTH * index) / devices)).padEnd(BAR_WIDTH, "-")}]` : ",";
  return `${bar} device ${index + 1} of ${devices}`;
}
