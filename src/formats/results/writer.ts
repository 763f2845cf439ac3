import { countOf, type Group } from "../../diagnosis/answer/group.js";
import type { DeviceRun } from "../../diagnosis/answer/outcome.js";
import { listed, plural, printable } from "../../support/words.js";

export interface ResultWriter {
  /** Draws the run's groups and writes them as they come. */
  device(run: DeviceRun): Promise<void>;
  end(): void;
}

export interface WriterOptions {
  /** What each gate number is called. */
  readonly names: readonly string[];
  /** Write groups, not single diagnoses. */
  readonly groups: boolean;
}

const BATCH = 512;

/**
 * Hands the rows of a run's groups to `write` in batches. One group may hold billions of rows, so the time-out and
 * Ctrl-C reach in here too.
 */
export async function streamRows<Row>(
  run: DeviceRun,
  sink: TextSink,
  rowsOf: (group: Group) => Iterable<Row>,
  write: (rows: Row[]) => void,
): Promise<void> {
  const { watch, outcome } = run;
  let before = 0n;
  for await (const group of run.groups) {
    let written = 0;
    let batch: Row[] = [];
    for (const row of rowsOf(group)) {
      if (batch.length === BATCH) {
        write(batch);
        written += BATCH;
        batch = [];
        if (sink.full) await sink.flush();
        if (watch.due) await watch.breathe();
        if (watch.overdue) {
          outcome.status = watch.reason ?? "interrupted";
          outcome.listed = before + BigInt(written);
          return;
        }
      }
      batch.push(row);
    }
    write(batch);
    before += countOf(group);
    if (sink.full) await sink.flush();
  }
}

/** Where writers put their text. */
export interface TextSink {
  write(text: string): void;
  /** Whether enough has gathered that the writer should await `flush`. */
  readonly full: boolean;
  flush(): Promise<void>;
}

/** A file of a lot that could not be read. */
export interface Unreadable {
  readonly device: string;
  readonly file: string;
  readonly cause: string;
}

/** For the end of a JSON document. */
export const unreadableKeys = (unreadable: readonly Unreadable[] = []): object | undefined =>
  unreadable.length > 0 ? { unreadable } : undefined;

export const unreadableLine = (unreadable: readonly Unreadable[]): string =>
  `${plural(unreadable.length, "file")} could not be read, and got no answer: ${listed(unreadable.map(({ file }) => printable(file)))}.`;
