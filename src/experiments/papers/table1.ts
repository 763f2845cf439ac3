import { groupBy } from "../../support/collections.js";
import { observations } from "../cases.js";
import type { Experiment, Row } from "../experiment.js";
import { XIE_TABLE_1 } from "../published.js";
import { byMethod, figure, isFinished, mean, meanSeconds, solved } from "../summaries.js";

const SIZES = { quick: { count: 2, runs: 1 }, default: { count: 20, runs: 1 }, full: { count: 20, runs: 5 } };

const family = (row: Row): string => row.family;

export const table1: Experiment = {
  title: "Minimal diagnoses of the ISCAS85 circuits",
  paper: "Xie et al. (2025), Section 5.3, Table 1",
  protocol: "11 circuits, 20 random observations of each, 5 runs, 1,800 s a run.",
  timeout: { quick: 0.5, default: 5, full: 1800 },
  peers: ["circumscriptino", "circ_solver", "circ_reduct_solver"],
  reads: "circuits",
  describe: ({ scale }) =>
    `11 circuits, ${SIZES[scale].count} random observations of each, ${SIZES[scale].runs} run(s).`,
  departures: [
    "The authors' observations are not to be had; ours are drawn by their protocol.",
    "The sizes are our addition. The smallest size comes from the auto engine, which is none of the paper's algorithms and has a time-out of at least 60 s.",
  ],
  *cases(settings, files) {
    const { count, runs } = SIZES[settings.scale];
    const methods = [
      ...["circ", "circ-reduct", "core", ...settings.peers].flatMap((method) => Array(runs).fill(method)),
      "auto",
    ];
    for (const [name, path] of files)
      for (const source of observations(name, path, count, settings))
        yield { ...source, task: { kind: "one" }, methods };
  },
  sections(all) {
    const rows = all.filter((row) => row.method !== "auto");
    const sizes = all.map((row) => (row.method === "auto" ? { ...row, method: "smallest" } : row));
    const points = [...groupBy(rows.filter(isFinished), (row) => `${row.family} ${row.method}`).values()].map(
      (own) => ({
        series: own[0].method,
        x: own[0].family,
        y: mean(own.map((row) => row.seconds)) ?? 0,
      }),
    );
    return [
      {
        heading: "Time",
        ours: [byMethod("Mean seconds of the solved runs", ["circuit"], rows, family, [meanSeconds(isFinished)])],
        published: [XIE_TABLE_1],
        charts: [
          {
            name: "time",
            title: "Mean time of the solved runs",
            x: "circuit",
            y: "seconds",
            logarithmic: true,
            points,
          },
        ],
      },
      {
        heading: "Solved, and what was found",
        ours: [
          byMethod("Observations solved in every run", ["circuit"], rows, family, [solved(isFinished)]),
          byMethod("Mean size of the diagnosis, over the solved runs", ["circuit"], sizes, family, [
            ["size", (own) => figure(mean(own.flatMap((row) => row.size ?? [])))],
          ]),
        ],
      },
    ];
  },
};
