/** Small helpers for messages. */

export function formatNumber(value: number | bigint): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(count: number | bigint, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${Number(count) === 1 ? one : many}`;
}

/** Users' text made safe for a terminal: control characters would move the cursor or recolour the screen. */
export function printable(text: string): string {
  return text.replace(/[^ -~\xa0-\uffff]/g, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** Users' text in a message: quoted, and cut if it is long. */
export function quoted(text: string): string {
  return `"${printable(text.length > 60 ? `${text.slice(0, 57)}...` : text)}"`;
}

/** The first few items, and how many more there are. */
export function listed(items: readonly string[], most = 12, separator = ", "): string {
  if (items.length <= most + 2) return items.join(separator);
  return `${items.slice(0, most).join(separator)} and ${formatNumber(items.length - most)} more`;
}
