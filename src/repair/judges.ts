/** What an edit of source must satisfy: traces, or a golden design. */

import type { Circuit, SequentialCircuit } from "../circuit/circuit.js";
import { withMemory } from "../circuit/memory.js";
import { withStatements } from "../circuit/statements.js";
import { FAULT_MODELS } from "../diagnosis/fault-models/table.js";
import { GoldenSearch } from "../diagnosis/golden/search.js";
import { openProblem } from "../diagnosis/problem-of.js";
import type { Settings } from "../diagnosis/question/options.js";
import { survivingFaults } from "../diagnosis/traces/fault-lanes.js";
import type { TraceProblem } from "../diagnosis/traces/problem.js";
import { ONE } from "../equivalence/graph.js";
import { locateStatements } from "../locate/locate.js";
import type { LocateResult } from "../locate/result.js";
import { openContext } from "../sat/backend.js";
import type { Watch } from "../support/watch.js";
import type { Device, Golden } from "../tester/device.js";
import { devicesFor } from "../tester/match-devices.js";

export interface Judge {
  /** Whether passing is a proof. */
  readonly proves: boolean;
  /** Nothing if the design passes as it is. */
  suspects(design: Circuit): Promise<LocateResult | undefined>;
  /** By their index, those sets of marks under which it passes if they give 1. */
  passing(design: Circuit, sets: readonly (readonly string[])[]): Promise<number[]>;
}

export interface Court {
  readonly settings: Settings;
  readonly watch: Watch;
  readonly signal?: AbortSignal;
  /** Gives a design that was just read the memory that the user asked for. */
  prepared(design: Circuit): Circuit;
}

function gatesByName(circuit: Circuit): (names: readonly string[]) => number[] {
  const units = new Map(Array.from(circuit.units?.values() ?? [], ({ name, gates }) => [name, gates]));
  return (names) => names.flatMap((name) => units.get(name) ?? []);
}

const suspectsOn = (design: Circuit, device: Device, { settings, watch, signal }: Court): Promise<LocateResult> =>
  locateStatements(design, device, settings.healthy, {
    signal,
    timeout: settings.timeout && Math.max(settings.timeout - watch.seconds, Number.MIN_VALUE),
  });

export function traceJudge(devices: readonly Device[], court: Court): Judge {
  const { settings, watch } = court;
  /** By device: whether the design's outputs were certain, so that an edit must not pass by making them unknown. */
  const wasCertain = new Map<number, boolean>();
  const timed = (design: Circuit): SequentialCircuit =>
    withStatements(withMemory(court.prepared(design)), true) as SequentialCircuit;
  const problemOf = async (circuit: Circuit, device: Device): Promise<TraceProblem> =>
    (await openProblem(circuit, devicesFor(circuit, [device])[0], { ...settings, healthy: [] }, watch)) as TraceProblem;
  return {
    proves: false,
    async suspects(design) {
      let first: LocateResult | undefined;
      for (const [i, device] of devices.entries()) {
        const problem = await problemOf(timed(design), device);
        wasCertain.set(i, problem.symptoms.undecided.length === 0);
        using evidence = problem.evidence();
        if (!first && (await evidence.refute([])) !== undefined)
          first = await suspectsOn(design, devicesFor(design, [device])[0], court);
      }
      return first;
    },
    async passing(design, sets) {
      const circuit = timed(design);
      const gatesOf = gatesByName(circuit);
      let left = [...sets.keys()];
      for (const [i, device] of devices.entries()) {
        const problem = await problemOf(circuit, device);
        const copies = left.map((index) => gatesOf(sets[index]).map((gate) => ({ gate, gives: [1, 1] as const })));
        const survivors = await survivingFaults(problem, copies, problem.symptoms.failing[0] ?? 0);
        const sure = survivors.filter(([, isUnsure]) => !isUnsure || !wasCertain.get(i));
        using evidence = problem.evidence();
        // Only the design as it stands can be asked whether some start fits.
        const fails =
          sets.length === 1 && sets[0].length === 0 && sure.length > 0 && (await evidence.refute([])) !== undefined;
        left = fails ? [] : sure.map(([index]) => left[index]);
      }
      return left;
    },
  };
}

export function goldenJudge(golden: Golden, court: Court): Judge {
  const searchOf = async (circuit: Circuit): Promise<GoldenSearch> =>
    new GoldenSearch(
      { circuit, name: circuit.name, golden, model: FAULT_MODELS.any, healthy: [] },
      await openContext(court.settings.solver, court.watch),
    );
  return {
    proves: golden.cycles === undefined,
    async suspects(design) {
      using search = await searchOf(design);
      return (await search.begin()) ? undefined : await suspectsOn(design, (await search.problem()).device, court);
    },
    async passing(design, sets) {
      const circuit = withStatements(court.prepared(design), true);
      using search = await searchOf(circuit);
      const [{ comparison }, gatesOf] = [search, gatesByName(circuit)];
      await comparison.checkWires();
      const found: number[] = [];
      for (const [index, names] of sets.entries()) {
        if (court.watch.due) await court.watch.pause();
        const copy = comparison.copy(gatesOf(names), () => ONE);
        if ((await comparison.checker.find(comparison.mismatches(copy))) === null) found.push(index);
      }
      return found;
    },
  };
}
