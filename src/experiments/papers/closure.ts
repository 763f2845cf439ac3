import { range } from "../../support/collections.js";
import { Random } from "../../support/random.js";
import { type Formula, folderFormulas } from "../cases.js";
import type { Experiment, Settings } from "../experiment.js";
import { randomFeatureModel } from "../instances.js";
import { JANOTA_TABLE_1 } from "../published.js";
import { byMethod, cactus, isFinished, meanSeconds, solved } from "../summaries.js";

const SIZES = {
  quick: { features: [50, 200], each: 2 },
  default: { features: [100, 300, 1000, 3000], each: 5 },
  full: { features: [100, 300, 1000, 3000], each: 65 },
};

function generated({ scale, seed }: Settings): Formula[] {
  return SIZES[scale].features.flatMap((atoms) =>
    range(1, SIZES[scale].each + 1).map((number) => ({
      labels: { family: `${atoms} features`, instance: String(number), atoms },
      make: () => randomFeatureModel(atoms, new Random(seed, `features ${atoms} ${number}`)),
    })),
  );
}

export const closure: Experiment = {
  title: "The closure of the generalised closed-world assumption",
  paper: "Janota, Grigore and Marques-Silva (2010), Section 7, Table 1",
  protocol: "260 theories, most of them software configurations, 30 s a run.",
  timeout: { quick: 2, default: 10, full: 30 },
  peers: ["clasp"],
  reads: "folder or generated",
  describe: ({ scale, inputs }) =>
    Object.keys(inputs).length > 0
      ? `${Object.keys(inputs).length} file(s).`
      : `${SIZES[scale].each} generated feature models for each of ${SIZES[scale].features.join(", ")} features.`,
  departures: [
    "The theories are generated or given, not the authors'.",
    '"algorithm-3" decides one atom at a time with growing time-outs, as published, but after propagation and with one abstraction for all atoms. "closure" is the command, which first asks about all atoms at once.',
    "clasp's brave reasoning stands in for circ2dlp with gnt.",
    "A closure is no model: it is checked by comparing all methods that finished.",
  ],
  *cases(settings, files) {
    for (const { labels, make } of files.size > 0 ? folderFormulas(files) : generated(settings)) {
      yield {
        labels,
        task: { kind: "closure" },
        methods: ["algorithm-3", "closure", ...settings.peers],
        async load() {
          const cnf = await make();
          return { theory: { cnf, minimized: range(1, cnf.variables + 1), varying: [], fixed: [] } };
        },
      };
    }
  },
  sections: (rows) => [
    {
      heading: "Closure",
      ours: [
        byMethod("Theories solved, and their mean seconds", ["family"], rows, (row) => row.family, [
          solved(isFinished),
          meanSeconds(isFinished),
        ]),
      ],
      published: [JANOTA_TABLE_1],
      charts: [cactus("Theories solved within a time", rows, isFinished)],
    },
  ],
};
