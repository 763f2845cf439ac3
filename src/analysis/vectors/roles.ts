/** `explain` on vectors, one at a time: one copy of the circuit, and the vector as assumptions. */

import { gatesOf, UNKNOWN } from "../../circuit/circuit.js";
import { isShared, unitOf } from "../../circuit/units.js";
import { encodePlainly, type PlainEncoding } from "../../diagnosis/encodings/plain.js";
import { netsOf } from "../../diagnosis/question/problem.js";
import type { VectorProblem } from "../../diagnosis/vectors/problem.js";
import { solverFor } from "../../sat/cnf.js";
import { shrinkByHalving } from "../../sat/shrink-core.js";
import type { Literal } from "../../sat/solver.js";
import { simulate } from "../../simulation/simulate.js";
import { ascending } from "../../support/collections.js";
import type { Device } from "../../tester/device.js";
import type { GateExplanation } from "../explanation.js";
import { effectOf } from "./error-paths.js";

const BLANK: Device = { name: "", vectors: 1, nets: new Int32Array(0), values: new Uint8Array(0) };

/** A copy in which only the members' nets can fail, each with an atom of its own. They must be in the circuit's order. */
async function copyFor(problem: VectorProblem, members: readonly number[]): Promise<PlainEncoding> {
  const { circuit, model, context } = problem;
  const faulty = new Set(netsOf(problem, members));
  const healthy = gatesOf(circuit).filter((gate) => !faulty.has(gate));
  const copy = await encodePlainly({ ...circuit, units: undefined }, BLANK, context.watch, { healthy, model });
  if (model.fixed) for (const member of members) copy.cnf.add([copy.members.indexOf(member) + 1]);
  return copy;
}

function measured({ circuit, device: { nets, values } }: VectorProblem, row: number, firstNet: number): Literal[][] {
  const [inputs, others]: Literal[][] = [[], []];
  nets.forEach((net, column) => {
    const value = values[row * nets.length + column];
    if (value !== UNKNOWN) (net < circuit.inputCount ? inputs : others).push((value ? 1 : -1) * (firstNet + net));
  });
  return [inputs, others];
}

/** None of them is too many. */
export async function vectorRefutingNets(
  problem: VectorProblem,
  members: readonly number[],
  row: number,
): Promise<number[]> {
  const { cnf, firstNet } = await copyFor(problem, members);
  using solver = await solverFor(cnf, problem.context, "queries");
  const [inputs, others] = measured(problem, row, firstNet);
  return (await shrinkByHalving(solver, others, inputs, Infinity)).map((literal) => Math.abs(literal) - firstNet);
}

/** Where a vector can be explained in several ways, the outputs that a gate accounts for are those of one with few errors. */
export async function vectorRoles(
  problem: VectorProblem,
  members: readonly number[],
  roles: GateExplanation[],
  limit: number,
): Promise<boolean> {
  const { circuit, model, symptoms, context } = problem;
  const [names, nets] = [model.names(circuit), netsOf(problem, members)];
  const { cnf, firstNet, minimized } = await copyFor(problem, members);
  using solver = await solverFor(cnf, context, "queries");
  for (const member of members) roles.push({ gate: names[member], accountsFor: [], values: [] });
  const roleOf = (net: number): GateExplanation => roles[model.gatesOf(members).indexOf(unitOf(circuit, net))];
  const rows = [...symptoms.failing, ...symptoms.undecided].sort(ascending);
  for (const row of rows.slice(0, limit)) {
    const [inputs, others] = measured(problem, row, firstNet);
    const assumed = [...inputs, ...others];
    for (const net of nets) {
      const [canBeZero, canBeOne] = [
        await solver.solve([...assumed, -firstNet - net]),
        await solver.solve([...assumed, firstNet + net]),
      ];
      const named = isShared(circuit, net) && { net: circuit.netNames[net] || circuit.gateNames[net] };
      roleOf(net).values.push({ vector: row + 1, value: canBeZero && canBeOne ? null : canBeOne ? 1 : 0, ...named });
    }
    for (const atom of model.fixed ? [] : minimized) if (await solver.solve([...assumed, -atom])) assumed.push(-atom);
    await solver.solve(assumed);
    const world = new Int32Array(circuit.size).map((_, net) => (solver.holds(firstNet + net) ? -1 : 0));
    const healthy = world.slice();
    simulate(circuit, healthy);
    for (const net of nets) {
      const [effect, { accountsFor }] = [effectOf(circuit, world, [net], 1), roleOf(net)];
      const reached = others
        .map((literal) => Math.abs(literal) - firstNet)
        .filter((other) => healthy[other] !== world[other] && effect[other]);
      accountsFor.push(
        ...reached.map((other) => circuit.netNames[other]).filter((name) => !accountsFor.includes(name)),
      );
    }
  }
  return rows.length > limit;
}
