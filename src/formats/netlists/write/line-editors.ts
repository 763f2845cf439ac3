/** Editing `.bench` and BLIF, in which a gate is a line or a few. */

import type { Circuit } from "../../../circuit/circuit.js";
import { benchGate, blifGate, type Editor, type NewGate, partOf, spliced, splicesOf } from "./rework.js";

/** The first group of `statement` is the net that it drives. */
function editorOf(circuit: Circuit, text: string, statement: RegExp, written: (gate: NewGate) => string): Editor {
  const places = new Map(
    Array.from(text.matchAll(statement), ({ 0: all, 1: name, index }) => [
      name,
      { name, start: index, end: index + all.length },
    ]),
  );
  const words = new Set(text.split(/[\s(),=]+/));
  const placeOf = (net: number) => (net < circuit.inputCount ? undefined : places.get(circuit.netNames[net]));
  return {
    canRead: (net) => circuit.netNames[net] !== "" && words.has(circuit.netNames[net]),
    canChange: (net) => placeOf(net) !== undefined,
    versions(rework) {
      const part = partOf(circuit, rework, (net) => placeOf(net) !== undefined);
      return [{ ...part, text: spliced(text, splicesOf(text, part, placeOf, written)) }];
    },
  };
}

export const benchEditor = (circuit: Circuit, text: string): Editor =>
  editorOf(circuit, text, /(?<=^[ \t]*)([^\s=#]+)[ \t]*=[ \t]*\w+(?:[ \t]+\w+)?(?:[ \t]*\([^)]*\))?/gm, benchGate);

export const blifEditor = (circuit: Circuit, text: string): Editor =>
  editorOf(
    circuit,
    text,
    /(?<=^[ \t]*)\.names(?:[^\n#\\]|\\\r?\n|\\\S)*?[ \t]([^\s#]*[^\s#\\])(?=[ \t]*(?:#.*)?\r?$)(?:[^\n]*\n[ \t]*[-01][-01 \t]*)*/gm,
    blifGate,
  );
