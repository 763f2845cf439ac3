/** Plain-text layout. */

/** Rows in columns. `right` holds the columns to align right. The last column is never padded. */
export function columns(rows: readonly (readonly string[])[], right: readonly number[] = [], indent = ""): string[] {
  const widths: number[] = [];
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  const pad = (cell: string, i: number): string =>
    right.includes(i) ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return rows.map((row) => (indent + row.map(pad).join("  ")).trimEnd());
}

/** Breaks a line at spaces, preferably before a `×`, and indents what follows by `hang`. */
export function wrapped(line: string, width: number, hang: number): string[] {
  const lines: string[] = [];
  let rest = line;
  while (rest.length > width) {
    const beforeFactor = rest.lastIndexOf(" × ", width);
    const cut = beforeFactor > hang ? beforeFactor : rest.lastIndexOf(" ", width);
    if (cut <= hang) break;
    lines.push(rest.slice(0, cut));
    rest = " ".repeat(hang) + rest.slice(cut + 1);
  }
  return [...lines, rest];
}
