/** The stuck pins and the bridges that are worth trying on a trace. */

import { faninCone } from "../../circuit/circuit.js";
import { following } from "../../circuit/clocking/feedback.js";
import { FAULT_MODELS } from "../../diagnosis/fault-models/table.js";
import { membersIn } from "../../diagnosis/question/problem.js";
import { onTheWay } from "../../diagnosis/traces/conflict.js";
import type { TraceProblem } from "../../diagnosis/traces/problem.js";
import { fittingStarts } from "../../diagnosis/traces/starts.js";
import { StateSets } from "../../diagnosis/traces/state-sets.js";
import { controlNets } from "../controls.js";
import { type Bridge, defectOf, type Fit } from "../defect.js";
import type { Places } from "../places.js";
import type { Trial, Tried } from "./trial.js";

/** The failing rows whose causes are tried as stuck pins: the first may be a stray. */
const CAUSES = 3;
/** The sites that hold out longest when they are free, which are tried as one side of a wired bridge. */
const MOST_VICTIMS = 24;

/** Stuck pins that get some of the failures wrong at most. */
export async function nearStuckPins(problem: TraceProblem, trial: Trial, failures: number): Promise<Fit[]> {
  const stuck = { ...problem, model: FAULT_MODELS["stuck-at"] };
  const members = membersIn(stuck);
  const causes = new Set<number>();
  for (const row of problem.symptoms.failing.slice(0, CAUSES))
    for (const member of await onTheWay(stuck, members, row)) causes.add(member);
  const defects = [...causes].map((member) => defectOf(stuck.model, member) as Tried);
  const fits = await trial.fits(defects, 2 + failures / 4);
  return fits.filter(({ misses, extras }) => misses + extras < failures);
}

/** A wired bridge changes one of its nets first, so that net explains the trace alone for long. */
async function enduring(problem: TraceProblem, stems: readonly number[]): Promise<number[]> {
  const [failing] = problem.symptoms.failing;
  const causes = await onTheWay(problem, stems, failing);
  const { trace } = problem;
  const run = trace.runOf(failing);
  const state = (await fittingStarts(problem, failing))[trace.runs.indexOf(run)];
  using sets = new StateSets(problem);
  const ends = await sets.follow(
    causes.map((site) => ({ members: [site] })),
    { ...run, state },
    sets.budgets[0],
  );
  const lasting = causes
    .map((site, i) => ({ site, row: ends[i]?.row ?? trace.rows }))
    .filter(({ row }) => row > failing);
  return lasting
    .sort((a, b) => b.row - a.row)
    .slice(0, MOST_VICTIMS)
    .map(({ site }) => site);
}

/** The bridges that reproduce the trace. `free` are the sites that can do so alone, which a dominated net must be. */
export async function exactBridges(
  problem: TraceProblem,
  places: Places,
  trial: Trial,
  free: readonly number[],
): Promise<Fit[]> {
  const { circuit, nets, neighbours, healthy } = places;
  const { plain, netOf } = circuit.pins;
  const controls = controlNets(plain);
  const stems = new Set(nets.filter((net) => !controls[netOf[net]]));
  const dominated = new Set(free.filter((site) => stems.has(site)));
  const wired = new Set([
    ...dominated,
    ...(await enduring(
      problem,
      [...stems].filter((site) => problem.suspect[site]),
    )),
  ]);
  const fits: Fit[] = [];
  const done = new Set<number>();
  for (const site of wired) {
    const [precedes, follows] = [faninCone(circuit, [site]), following(circuit.fanin, [site])];
    const bridges: Bridge[] = [];
    for (const other of neighbours ? (neighbours.get(site) ?? []) : stems) {
      if (follows[other] || !stems.has(other)) continue;
      if (dominated.has(site)) bridges.push({ kind: "bridge", site, other, joint: "<-" });
      if (precedes[other] || done.has(other) || healthy.has(other)) continue;
      for (const joint of ["&", "|"] as const)
        bridges.push({ kind: "bridge", site: Math.min(site, other), other: Math.max(site, other), joint });
    }
    done.add(site);
    for (const fit of await trial.fits(bridges, 0)) fits.push(fit);
  }
  return fits;
}
