/**
 * Lists of names in one piece of text: a cell of our CSV, `--healthy`, `--diagnosis`. A name that holds a separator
 * stands in double quotes, and a quote inside those is doubled.
 */
import { printable } from "../support/words.js";

/** Ordinary names stay as they are. */
export const wholeName = (name: string): string =>
  /[\s,]|^"|^$/.test(name) ? `"${name.replaceAll('"', '""')}"` : name;

export const joinNames = (names: readonly (string | number)[]): string =>
  names.map((name) => wholeName(String(name))).join(" ");

/** A name in quotes, with whatever follows it, such as `/0`; a comment; or a plain word. `#2` numbers a pin. */
const TOKEN = /"((?:[^"]|"")*)"([^\s,;]*)|(#.*)|(?:[^\s,;#]|#(?=\d))+/g;
const TOKEN_WITHOUT_COMMENTS = /"((?:[^"]|"")*)"([^\s,;]*)|[^\s,;]+/g;
const MOST_WORDS_IN_A_NAME = 16;

/** Names separated by commas, semicolons or blanks. A shell strips quotes, so a known name may come without them. */
export function splitNames(text: string, isKnown: (name: string) => boolean, comments = false): string[] {
  const tokens = [...text.matchAll(comments ? TOKEN : TOKEN_WITHOUT_COMMENTS)].filter((token) => !token[3]);
  const words = tokens.map(([raw, inner, rest]) => (inner === undefined ? raw : inner.replaceAll('""', '"') + rest));
  if (words.every(isKnown)) return words;
  const span = (from: number, to: number): string =>
    text.slice(tokens[from].index, tokens[to].index + tokens[to][0].length);
  const names: string[] = [];
  for (let from = 0; from < tokens.length; ) {
    let to = Math.min(tokens.length, from + MOST_WORDS_IN_A_NAME) - 1;
    while (to > from && !isKnown(span(from, to))) to--;
    names.push(to > from || (!isKnown(words[from]) && isKnown(span(from, to))) ? span(from, to) : words[from]);
    from = to + 1;
  }
  return names;
}

/** For a terminal. */
export const shownName = (name: string): string => printable(wholeName(name));
