import { Random } from "../../support/random.js";
import { formatNumber } from "../../support/words.js";
import type { Experiment, Row } from "../experiment.js";
import { instanceOf, pairsOf, randomNetwork, readNetwork } from "../interventions/networks.js";
import { ALVIANO_TABLE_1 } from "../published.js";
import { byMethod, type Column, cactus, isFinished, meanSeconds } from "../summaries.js";

const SIZES = { quick: [10, 15, 20, 25], default: [20, 40, 60, 80, 100], full: [20, 40, 60, 80, 100, 150, 200] };

const listed: Column = [
  "strategies",
  ([row]) => (!row || row.status === "failed" ? "-" : `${isFinished(row) ? "" : "≥ "}${formatNumber(row.models ?? 0)}`),
];

function publishedCount({ instance }: Row): string {
  const row = ALVIANO_TABLE_1.rows.find(([name]) => name === instance);
  return !row ? "-" : row[1] === "-" ? `≥ ${row[6]}` : row[6];
}

export const interventions: Experiment = {
  title: "Enumerating minimal intervention strategies",
  paper: "Alviano (2017), Section 4, Table 1",
  protocol: "Four instances on three signalling networks, 600 s a run.",
  timeout: { quick: 1, default: 30, full: 600 },
  peers: ["circumscriptino", "clasp"],
  reads: "folder or generated",
  endings: ["lp"],
  describe: ({ scale, inputs }) =>
    Object.keys(inputs).length > 0
      ? `${Object.keys(inputs).length} file(s).`
      : `random networks of ${SIZES[scale].join(", ")} variables.`,
  departures: [
    "The translation is ours: the least fixpoint is unrolled into clauses, and the peers get the same theory. clasp stands in for hclasp.",
    "Each strategy is checked by evaluating the network: it reaches its goals, and no proper subset does.",
    "Memory is not measured.",
  ],
  *cases({ scale, seed, peers }, files) {
    const task = { kind: "list", most: Infinity, variants: false } as const;
    const methods = ["circ", "circ-reduct", "core", ...peers];
    for (const { name, paths } of files.size > 0 ? pairsOf(files) : []) {
      const slash = name.lastIndexOf("/");
      const labels = { family: name.slice(0, slash), instance: name.slice(slash + 1) };
      yield { labels, task, methods, load: async () => instanceOf(await readNetwork(paths)) };
    }
    for (const size of files.size > 0 ? [] : SIZES[scale]) {
      const load = async () => instanceOf(randomNetwork(size, new Random(seed, `network ${size}`)));
      yield { labels: { family: "random", instance: `${size} variables` }, task, methods, load };
    }
  },
  sections(rows) {
    const key = (row: Row): string => `${row.family}\0${row.instance}`;
    const keys = ["family", "instance"];
    return [
      {
        heading: "Intervention strategies",
        note: "≥ marks a list that the time-out cut: it is the number listed in the time allowed. Published counts are matched by the instance's name.",
        ours: [
          byMethod("Minimal strategies", [...keys, "published"], rows, (row) => `${key(row)}\0${publishedCount(row)}`, [
            listed,
          ]),
          byMethod("Seconds to list them all", keys, rows, key, [meanSeconds(isFinished)]),
        ],
        published: [ALVIANO_TABLE_1],
        charts: [cactus("Instances enumerated to the end within a time", rows, isFinished)],
      },
    ];
  },
};
