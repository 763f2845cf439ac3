import { diagnosesOf, type Group, renamed } from "../../diagnosis/answer/group.js";
import { isUntested } from "../../diagnosis/answer/outcome.js";
import { isStop } from "../../support/watch.js";
import {
  type ResultWriter,
  streamRows,
  type TextSink,
  type Unreadable,
  unreadableKeys,
  type WriterOptions,
} from "./writer.js";

/** Frames one result object for each device: as `{"results": […]}`, or as JSON Lines. */
export class JsonResults {
  private count = 0;

  constructor(
    private readonly sink: TextSink,
    private readonly lines: boolean,
    /** Keys that go before `results`. */
    private readonly header: object = {},
  ) {}

  private get opening(): string {
    return JSON.stringify({ ...this.header, results: [] }).slice(0, -2);
  }

  /** `write` must write one object. */
  async add(write: () => void | Promise<void>): Promise<void> {
    if (!this.lines) this.sink.write(this.count++ === 0 ? `${this.opening}\n` : ",\n");
    await write();
    if (this.lines) this.sink.write("\n");
  }

  /** `footer` has keys that go after `results`. */
  end(footer?: object): void {
    const closing = footer ? `],\n${JSON.stringify(footer).slice(1)}\n` : "]}\n";
    if (!this.lines) this.sink.write((this.count === 0 ? this.opening : "\n") + closing);
  }
}

export const roundedSeconds = (seconds: number): number => Number(seconds.toFixed(6));

export function jsonWriter(
  sink: TextSink,
  options: WriterOptions & {
    readonly netNames: readonly string[];
    readonly shard?: object;
    readonly unreadable?: readonly Unreadable[];
  },
  lines: boolean,
): ResultWriter {
  const { names, netNames, groups } = options;
  const results = new JsonResults(sink, lines, { shard: options.shard });
  const quotedNames: string[] = [];
  const listOf = (gates: readonly number[]): string => {
    let text = "[";
    for (let i = 0; i < gates.length; i++) {
      quotedNames[gates[i]] ??= JSON.stringify(names[gates[i]]);
      text += i === 0 ? quotedNames[gates[i]] : `,${quotedNames[gates[i]]}`;
    }
    return `${text}]`;
  };
  function* rowsOf(group: Group): Generator<string> {
    if (groups) yield JSON.stringify(renamed(group, (gate) => names[gate]));
    else for (const gates of diagnosesOf(group)) yield listOf(gates);
  }
  return {
    device: (run) =>
      results.add(async () => {
        const { outcome, watch } = run;
        // The list streams, so the keys that depend on how it ends come after it.
        sink.write(`{"device":${JSON.stringify(outcome.device)},"${groups ? "groups" : "diagnoses"}":[`);
        let separator = "";
        await streamRows(run, sink, rowsOf, (rows) => {
          sink.write(separator + rows.join(","));
          separator = ",";
        });
        const summary = {
          status: outcome.status,
          size: outcome.size,
          count: outcome.count === null ? null : String(outcome.count),
          ...(isStop(outcome.status) && {
            lowerBound: outcome.lowerBound,
            best: outcome.best?.map((member) => names[member]) ?? null,
          }),
          wrong: outcome.wrong.map(([net]) => netNames[net]),
          untested: isUntested(outcome) || undefined,
          unmeasured: outcome.unmeasured || undefined,
          dropped: outcome.dropped,
          nearest: outcome.nearest?.map((match) => ({ ...match, fault: names[match.fault] })),
          seconds: roundedSeconds(watch.seconds),
        };
        sink.write(`],${JSON.stringify(summary).slice(1)}`);
      }),
    end: () => results.end(unreadableKeys(options.unreadable)),
  };
}
