/** Other people's solvers: the file that each takes, how it is called, and how its answer is read. */

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Circumscription, visibleAtoms } from "../circumscription/theory.js";
import { disjunctiveProgram, heuristicProgram } from "../formats/theories/aspif.js";
import { circText, dimacsText } from "../formats/theories/write.js";
import type { Task } from "./experiment.js";

export interface PeerCall {
  readonly args: string[];
  /** The true atoms of each model; for a closure, last, the atoms that are true in some model. */
  read(output: string): { models: number[][]; unsatisfiable: boolean };
}

type Peer = (theory: Circumscription, task: Task, folder: string) => PeerCall;

const wanted = (task: Task): string => String(task.kind !== "list" ? 1 : task.most === Infinity ? 0 : task.most);

function written(folder: string, name: string, pieces: Iterable<string>): string {
  writeFileSync(join(folder, name), [...pieces].join(""));
  return join(folder, name);
}

/** `model` captures the line of a model's atoms. */
function reader(model: RegExp): PeerCall["read"] {
  return (output) => ({
    models: [...output.matchAll(model)].map(([, line]) => line.split(/\s+/).filter(Boolean).map(Number)),
    unsatisfiable: /^(s )?UNSATISFIABLE/m.test(output),
  });
}

const circumscriptino: Peer = (theory, task, folder) => ({
  args: [
    `-n=${wanted(task)}`,
    `-circ-wit=${task.kind === "list" && task.variants ? 0 : 1}`,
    written(folder, "theory.circ", circText(theory, visibleAtoms(theory))),
  ],
  read: reader(/^v (.*)\n/gm),
});

const circSolver: Peer = ({ cnf, minimized, varying }, task, folder) => ({
  args: [
    written(folder, "theory.cnf", dimacsText(cnf)),
    ...["-m", written(folder, "minimized", [minimized.join()])],
    ...["-v", written(folder, "varying", [varying.join()])],
    ...["-n", wanted(task)],
  ],
  read: reader(/^Model \d+: *\n(.*)\n/gm),
});

const clasp: Peer = ({ cnf, minimized }, task, folder) => ({
  args:
    task.kind === "closure"
      ? ["--enum-mode=brave", "-n", "0", "--quiet=1", written(folder, "theory.aspif", disjunctiveProgram(cnf))]
      : [
          "--heuristic=domain",
          "--enum-mode=domRec",
          "-n",
          wanted(task),
          written(folder, "theory.aspif", heuristicProgram(cnf, minimized)),
        ],
  read: reader(/^Answer: .*\n(.*)\n/gm),
});

export const PEERS: Readonly<Record<string, Peer>> = {
  circumscriptino,
  circ_solver: circSolver,
  circ_reduct_solver: circSolver,
  clasp,
};
