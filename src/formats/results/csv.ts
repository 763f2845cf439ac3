import { countOf, diagnosesOf, type Group, sizeOf } from "../../diagnosis/group.js";
import { type Cell, csvRows } from "../csv.js";
import type { TextSink } from "../sink.js";
import { groupText } from "./group-text.js";
import { type ResultWriter, streamRows, type WriterOptions } from "./writer.js";

export function csvWriter(sink: TextSink, { names, groups }: WriterOptions): ResultWriter {
  sink.write(
    csvRows([groups ? ["device", "group", "size", "count", "gates"] : ["device", "diagnosis", "size", "gates"]]),
  );
  return {
    async device(run) {
      const { device } = run.outcome;
      let number = 0;
      function* rowsOf(group: Group): Generator<Cell[]> {
        if (groups) yield [device, ++number, sizeOf(group), countOf(group), groupText(group, names)];
        else
          for (const gates of diagnosesOf(group))
            yield [device, ++number, gates.length, gates.map((gate) => names[gate]).join(" ")];
      }
      await streamRows(run, sink, rowsOf, (rows) => sink.write(csvRows(rows)));
    },
    end() {},
  };
}
