/** The waveform characters that a statement assigns, and those that a call hands to a procedure. */

import { formatNumber, quoted } from "../../../support/words.js";
import type { Refuse, Statement } from "./syntax.js";

const MOST_DATA = 10_000_000;

/** With `\r` repeats written out. A `\j` is left for the caller to see. */
export function charactersOf(assignment: Statement, refuse: Refuse): string {
  const { value = refuse('expected an assignment, such as "a"=0;', assignment) } = assignment;
  if (!/[\\\s]/.test(value)) return value;
  let length = 0;
  return value
    .replace(/\\r(\d+)\s+([^\s\\]+)|\\(.?)/g, (found, times?: string, run = "", letter = "") => {
      if (letter === "j" || letter === "w") return "";
      if (!times)
        refuse(`${quoted(found)} in vector data is not supported: only characters and \\r repeats are`, assignment);
      length += Number(times) * run.length;
      if (length > MOST_DATA)
        refuse(`this repeats to more than ${formatNumber(MOST_DATA)} characters, which is the limit`, assignment);
      return run.repeat(Number(times));
    })
    .replace(/\s+/g, "");
}

/** One signal's share of the data of its group. A file has millions, so they are views and are used again. */
export class Queue {
  length = 0;
  used = 0;
  /** Whether it is shifted through a chain. */
  isScan = false;
  /** The call that it was last filled for. */
  call = 0;
  private data = "";
  private first = 0;
  private stride = 1;

  fill(call: number, data: string, first: number, stride: number, isScan: boolean): void {
    const before = call === this.call && !isScan ? this.text : undefined;
    this.call = call;
    this.isScan = isScan;
    this.used = 0;
    this.view(data, first, stride);
    if (before) this.view(before + this.text, 0, 1);
  }

  /** The code of a character. */
  at(index: number): number {
    return this.data.charCodeAt(this.first + index * this.stride);
  }

  private view(data: string, first: number, stride: number): void {
    this.data = data;
    this.first = first;
    this.stride = stride;
    this.length = data.length / stride;
  }

  private get text(): string {
    return Array.from({ length: this.length }, (_, i) => String.fromCharCode(this.at(i))).join("");
  }
}
