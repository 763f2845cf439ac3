import { countOf, diagnosesOf, type Group, isChoice, renamed, sizeOf } from "../../diagnosis/answer/group.js";
import { type Cell, csvRows } from "../csv.js";
import { wholeName } from "../name-lists.js";
import { type ResultWriter, streamRows, type TextSink, type WriterOptions } from "./writer.js";

/** `{a} × {b, c} × ({d} × {e} | {f} × {g})` */
export function groupText(group: Group<string>): string {
  return group
    .map((factor) =>
      isChoice(factor) ? `(${factor.anyOf.map(groupText).join(" | ")})` : `{${factor.map(wholeName).join(", ")}}`,
    )
    .join(" × ");
}

export const groupCells = (group: Group<string>): Cell[] => [sizeOf(group), countOf(group), groupText(group)];

export const csvHeader = (groups: boolean): string =>
  groups ? "device,group,size,count,gates\n" : "device,diagnosis,size,gates\n";

export function csvWriter(sink: TextSink, { names, groups }: WriterOptions): ResultWriter {
  const written: string[] = [];
  const cellName = (gate: number): string => (written[gate] ??= wholeName(names[gate]));
  sink.write(csvHeader(groups));
  return {
    async device(run) {
      const { device } = run.outcome;
      let number = 0;
      function* rowsOf(group: Group): Generator<Cell[]> {
        if (groups) yield [device, ++number, ...groupCells(renamed(group, (gate) => names[gate]))];
        else
          for (const gates of diagnosesOf(group)) yield [device, ++number, gates.length, gates.map(cellName).join(" ")];
      }
      await streamRows(run, sink, rowsOf, (rows) => sink.write(csvRows(rows)));
    },
    end() {},
  };
}
