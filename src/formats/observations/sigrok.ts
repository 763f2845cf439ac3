/**
 * The CSV of sigrok-cli and PulseView. Its comments start with `;`, and one of them names the channels. The row of
 * labels may name them too, give only their units (`logic`), or be missing.
 */

const CHANNELS = /^; Channels \(\d+\/\d+\):(.*)/m;
const RATE = /^; Samplerate: ([\d.]+) ?([kMG]?)Hz|^META samplerate: (\d+)/m;
const PREFIXES: Readonly<Record<string, number>> = { k: 1e3, M: 1e6, G: 1e9 };

export interface Capture {
  /** A table with a header, and every row on the line where it was. */
  readonly table: string;
  /** Seconds from one row to the next. */
  readonly period?: number;
}

function headerOf(labels: readonly string[], channels: readonly string[]): string[] {
  const trigger = labels.at(-1) === "Trigger" && channels.at(-1) !== "Trigger" ? ["#Trigger"] : [];
  const hasTime = labels.length - trigger.length > channels.length;
  const time = /^time/i.test(labels[0]) ? labels[0] : `Time (${labels[0]})`;
  return [...(hasTime ? [time] : []), ...channels, ...trigger];
}

export function sigrokCapture(text: string): Capture | undefined {
  const head = text.slice(0, 10_000);
  const listing = /^\s*(;|META )/.test(head) ? CHANNELS.exec(head) : null;
  if (!listing) return undefined;
  const channels = listing[1].split(",").flatMap((name) => name.trim() || []);
  const rate = RATE.exec(head);
  const period = rate ? 1 / (Number(rate[1] ?? rate[3]) * (PREFIXES[rate[2]] ?? 1)) : undefined;
  const withoutRemarks = (part: string): string => part.replace(/^(;|META |FRAME-(BEGIN|END)).*/gm, "");
  const above = withoutRemarks(text.slice(0, listing.index));
  const below = withoutRemarks(text.slice(listing.index));
  const first = /\S.*/.exec(below)?.[0] ?? "";
  const delimiter = /[,;\t|]/.exec(first)?.[0] ?? ",";
  const labels = first.split(delimiter).map((cell) => cell.trim());
  const isLabels = labels.some((cell) => !/^[-+.\de]*$/i.test(cell)) || labels.join() === channels.join();
  if (!isLabels) return { table: above + channels.join(delimiter) + below, period };
  // Labels are repeated for each frame.
  return { table: above + below.replaceAll(first, () => headerOf(labels, channels).join(delimiter)), period };
}
