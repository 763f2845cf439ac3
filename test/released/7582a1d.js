// What `record.js` asks of commit 7582a1d: locate, fail logs and traces.
import { writeFileSync } from "node:fs";

export const folder = "test/released/recorded/7582a1d";

const CHIP = "circuits/acc4.v";
const PATTERNS = "--patterns observations/acc4.stil";
const DIE = `${CHIP} observations/acc4-die7.fail ${PATTERNS}`;
const LOT = `${CHIP} ${folder}/lot ${PATTERNS} --fail-limit 10`;
const COUNTER = "circuits/counter4.v";
const TRACE = `${COUNTER} observations/counter4.csv --sequential`;
const TRACES = `${COUNTER} ${folder}/traces.csv --sequential --initial 0`;
const NEIGHBOURS = `--neighbours ${folder}/neighbours.csv`;
const STUCK = "--fault-model stuck-at";

/** Each is stored in two shards. */
export const SHARDED = {
  lot: `diagnose ${LOT} ${STUCK}`,
  traces: `diagnose ${TRACES}`,
  pins: `diagnose ${LOT} --sites pins`,
};

/** What `observe` writes, by the file in which it is stored. */
const OBSERVED = {
  "short.csv": "observe adder4 --inject 1 --defect wired-and --vectors 60 --keep-passing --seed 3",
  "two.csv": "observe adder4 --inject 2 --sites pins --stuck-at --vectors 60 --keep-passing --devices 2",
  "chain.fail": `observe ${CHIP} ${PATTERNS} --inject 1 --defect chain`,
  "traces.csv": `observe ${COUNTER} --sequential --initial 0 --inject 1 --stuck-at --vectors 30 --devices 3`,
  "runs.csv": `simulate ${COUNTER} ${folder}/inputs.csv --sequential`,
};

const IN_BOTH_FORMATS = [
  "locate adder4 observations/adder4.csv",
  `locate adder4 ${folder}/short.csv`,
  `locate adder4 ${folder}/two.csv --limit 5`,
  `locate ${DIE} ${NEIGHBOURS}`,
  `locate ${LOT} ${NEIGHBOURS} --limit 1`,
  `locate ${CHIP} ${folder}/chain.fail ${PATTERNS}`,
  `locate ${TRACE}`,
  `locate ${TRACES}`,
  `diagnose ${DIE} ${STUCK} --sites pins`,
  `diagnose ${LOT}`,
  `suspects ${DIE}`,
  `diagnose ${TRACE}`,
  `diagnose ${TRACES} ${STUCK} --sites pins`,
  `diagnose ${COUNTER} ${folder}/runs.csv --sequential`,
  "diagnose circuits/counter4-draft.v observations/counter4-spec.vcd --sequential",
  `suspects ${TRACE} --all --max-size 2`,
  `explain ${TRACE} --diagnosis c2/1`,
  `explain ${TRACE} --diagnosis c2`,
  `explain ${TRACE} --diagnosis top`,
  `next ${TRACE} --initial 0`,
];

export const lines = [
  ...IN_BOTH_FORMATS.flatMap((line) => [`${line} --format json`, `${line} --format csv`]),
  ...Object.values(OBSERVED),
  `simulate ${CHIP} observations/acc4.stil`,
  `encode ${COUNTER} --observe rst=1,en=0 --observe rst=0,en=1,top=1 --sequential`,
  `locate ${CHIP} observations/acc4-die7.fail`,
];

export async function store(run) {
  writeFileSync(`${folder}/neighbours.csv`, "p[2],b[2]\nacc[2],b[2]\n");
  writeFileSync(`${folder}/inputs.csv`, "run,rst,en\na,1,0\na,0,1\na,0,1\nb,0,1\nb,1,1\nb,0,1\n");
  for (const [name, line] of Object.entries(OBSERVED)) run(`${line} -o ${folder}/${name}`);
  run(`observe ${CHIP} ${PATTERNS} --inject 1 --stuck-at --devices 3 --fail-limit 10 -o ${folder}/lot`);
  for (const [name, line] of Object.entries(SHARDED))
    for (const index of [1, 2]) run(`${line} --shard ${index}/2 -o ${folder}/${name}-${index}.json`);
}
