// What `record.js` asks of commit f5c58a6.
import { spawn } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";

export const folder = "test/released/recorded";
const recorded = (name) => join(folder, name);

const ADDER = "adder4 observations/adder4.csv";
const BATCH = "alu8 observations/alu8-batch.csv";
const BIRDS = "theories/birds.txt";
const STUCK = "--fault-model stuck-at";
const IN_BOTH_FORMATS = [
  `diagnose ${BATCH}`,
  `diagnose ${BATCH} --groups`,
  `diagnose ${BATCH} ${STUCK} --max-size 1`,
  `diagnose ${ADDER} --all --max-size 2`,
  `diagnose ${ADDER} ${STUCK}`,
  `diagnose ${ADDER} --healthy bit1_carry --engine core`,
  "diagnose adder4 observations/adder4-probed.csv --each",
  "diagnose c17 observations/c17.csv --limit 2",
  "diagnose c17 observations/c17.csv --first --engine circ",
  "diagnose c17 --observe 1=1,3=1",
  `suspects ${ADDER} --all --cleared`,
  `suspects ${BATCH} --device 2 ${STUCK}`,
  `explain ${ADDER} --diagnosis bit1_carry`,
  `explain ${ADDER} --diagnosis bit1_carry/0`,
  `next ${ADDER}`,
  `next c17 observations/c17.csv ${STUCK}`,
  `models ${BIRDS} --all`,
  `entails ${BIRDS} --query fly`,
  `closure ${BIRDS} --minimize ab,penguin --vary fly`,
  `check ${BIRDS} --model bird,ab`,
  `mcs ${recorded("unsatisfiable.cnf")}`,
];
export const lines = [
  ...IN_BOTH_FORMATS.flatMap((line) => [`${line} --format json`, `${line} --format csv`]),
  `diagnose ${BATCH} --format jsonl`,
  "info alu8 --format json",
  "simulate adder4 --random 40 --seed 3 --all-nets",
  "simulate c17 --observe 1=1,3=1",
  "observe mult4 --random 3",
  "observe mult4 --inject 2 --vectors 5 --devices 2",
  "observe mult4 --inject 2 --stuck-at --vectors 40 --keep-passing --seed 7",
  ...["dimacs", "wcnf", "circ"].map((format) => `encode c17 observations/c17.csv --to ${format}`),
  "diagnose c17 missing.csv",
  "diagnose c17 observations/c17.csv --all --solver missing-solver",
  "diagnose mult16 observations/mult16.csv --engine core --timeout 0.001 -o /dev/null",
];

export async function store(run, cli) {
  for (const index of [1, 2]) {
    run(`diagnose ${BATCH} --shard ${index}/2 -o ${recorded(`any-${index}.json`)}`);
    run(`diagnose ${BATCH} ${STUCK} --max-size 1 --shard ${index}/2 -o ${recorded(`stuck-at-${index}.json`)}`);
  }

  rmSync(recorded("pruning"), { recursive: true, force: true });
  const child = spawn(process.execPath, [
    cli,
    "reproduce",
    "pruning",
    "--quick",
    "--peers",
    "none",
    "--out",
    recorded(""),
  ]);
  const rows = recorded("pruning/runs.csv");
  while (!existsSync(rows) || readFileSync(rows, "utf8").split("\n").length < 8) await new Promise(setImmediate);
  child.kill("SIGINT");
}
