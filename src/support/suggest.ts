import { printable } from "./words.js";

/** Edits (insert, delete, replace, swap neighbours) between two words, or `most + 1` if there are more. */
function distance(a: string, b: string, most: number): number {
  if (Math.abs(a.length - b.length) > most) return most + 1;
  let before: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        // A swap is the likeliest slip, so it wins a tie.
        row[j] = Math.min(row[j], before[j - 2] + 0.9);
      }
    }
    if (Math.min(...row) > most) return most + 1;
    [before, previous] = [previous, row];
  }
  return previous[b.length];
}

/** The known name that `name` most likely misspells. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  if (name.length > 100) return undefined;
  const wanted = name.toLowerCase();
  const most = wanted.length > 4 ? 2 : 1;
  let best: string | undefined;
  let bestDistance = most + 0.5;
  for (const candidate of known) {
    const found = distance(wanted, candidate.toLowerCase(), most);
    if (found < bestDistance) [best, bestDistance] = [candidate, found];
  }
  return best;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const best = nearest(name, known);
  return best === undefined ? "" : ` Did you mean ${printable(best)}?`;
}
