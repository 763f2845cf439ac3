import { UNKNOWN } from "../../circuit/circuit.js";
import { hasBase } from "./buses.js";

const WORDS = new Map<string, number>([
  ...["0", "false", "l", "low"].map((word) => [word, 0] as const),
  ...["1", "true", "h", "high"].map((word) => [word, 1] as const),
  ...["", "x", "-", "?"].map((word) => [word, UNKNOWN] as const),
]);

/** 0, 1 or `UNKNOWN` for a measured value as people and spreadsheets write it, and nothing for other text. */
export function logicValue(text: string): number | undefined {
  if (text === "0") return 0;
  if (text === "1") return 1;
  // Three zeros after the mark could be a thousand.
  return (
    WORDS.get(text) ??
    WORDS.get(
      text
        .normalize("NFKC")
        .toLowerCase()
        .replace(/^([01])(?![.,]000$)([.,]0+)?(e\+?0+)?$/, "$1"),
    )
  );
}

export const isBit = (text: string): boolean => (logicValue(text) ?? UNKNOWN) !== UNKNOWN;

/** Whether the text is surely a measured value: a bit, or a bus's value that states its base. */
export const isMeasured = (text: string): boolean => isBit(text) || hasBase(text);
