/** Questions about one set of faulty gates, a vector at a time: one copy of the circuit, and the vector as assumptions. */

import { type Circuit, gatesOf, UNKNOWN } from "../../circuit/circuit.js";
import { isShared, unitOf } from "../../circuit/units.js";
import { encodePlainly } from "../../diagnosis/encodings/plain.js";
import { netsOf } from "../../diagnosis/question/problem.js";
import type { VectorProblem } from "../../diagnosis/vectors/problem.js";
import { solverFor } from "../../sat/cnf.js";
import type { Literal, Solver } from "../../sat/solver.js";
import { simulate } from "../../simulation/simulate.js";
import { ascending } from "../../support/collections.js";
import type { Device } from "../../tester/device.js";
import type { GateExplanation } from "../explanation.js";
import { effectOf } from "./error-paths.js";

const BLANK: Device = { name: "", vectors: 1, nets: new Int32Array(0), values: new Uint8Array(0) };

interface Role {
  readonly net: number;
  /** Nothing if either value will do. */
  readonly value: 0 | 1 | null;
  /** The wrong measured nets that its error reaches. */
  readonly accountsFor: number[];
}

class VectorExplainer implements Disposable {
  private constructor(
    private readonly circuit: Circuit,
    private readonly device: Device,
    private readonly gates: readonly number[],
    /** The Ab atoms, which a fixed fault model leaves no freedom in. */
    private readonly optional: readonly Literal[],
    private readonly solver: Solver,
    private readonly firstNet: number,
  ) {}

  /** `members` must be in the circuit's order. */
  static async create(problem: VectorProblem, members: readonly number[]): Promise<VectorExplainer> {
    const { circuit, device, model, context } = problem;
    const gates = netsOf(problem, members);
    const faulty = new Set(gates);
    const encoding = await encodePlainly({ ...circuit, units: undefined }, BLANK, context.watch, {
      healthy: gatesOf(circuit).filter((gate) => !faulty.has(gate)),
      model,
    });
    if (model.fixed) for (const member of members) encoding.cnf.add([encoding.members.indexOf(member) + 1]);
    const solver = await solverFor(encoding.cnf, context, "queries");
    return new VectorExplainer(
      circuit,
      device,
      gates,
      model.fixed ? [] : encoding.minimized,
      solver,
      encoding.firstNet,
    );
  }

  /** For a vector that the gates do not explain: measured nets that they cannot all put right, and none too many. */
  async refutingNets(row: number): Promise<number[]> {
    const { inputs, others } = this.measured(row);
    let kept = others;
    for (let chunk = Math.ceil(kept.length / 2); chunk >= 1; chunk = chunk > 1 ? Math.ceil(chunk / 2) : 0) {
      for (let at = 0; at < kept.length; ) {
        const rest = kept.toSpliced(at, chunk);
        if (await this.solver.solve([...inputs, ...rest])) at += chunk;
        else kept = rest;
      }
    }
    return kept.map((literal) => Math.abs(literal) - this.firstNet);
  }

  /** For a vector that the gates explain. Where there is a choice, the paths are those of a way with few errors. */
  async roles(row: number): Promise<Role[]> {
    const { circuit, solver, firstNet } = this;
    const { inputs, others } = this.measured(row);
    const assumed = [...inputs, ...others];
    const values: Role["value"][] = [];
    for (const gate of this.gates) {
      const [canBeZero, canBeOne] = [
        await solver.solve([...assumed, -firstNet - gate]),
        await solver.solve([...assumed, firstNet + gate]),
      ];
      values.push(canBeZero && canBeOne ? null : canBeOne ? 1 : 0);
    }
    for (const atom of this.optional) if (await solver.solve([...assumed, -atom])) assumed.push(-atom);
    await solver.solve(assumed);
    const world = new Int32Array(circuit.size).map((_, net) => (solver.holds(firstNet + net) ? -1 : 0));
    const healthy = world.slice();
    simulate(circuit, healthy);
    const wrong = others.map((literal) => Math.abs(literal) - firstNet).filter((net) => healthy[net] !== world[net]);
    return this.gates.map((gate, i) => {
      const effect = effectOf(circuit, world, [gate], 1);
      return { net: gate, value: values[i], accountsFor: wrong.filter((net) => effect[net]) };
    });
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
  }

  private measured(row: number): { inputs: Literal[]; others: Literal[] } {
    const { nets, values } = this.device;
    const [inputs, others]: Literal[][] = [[], []];
    nets.forEach((net, column) => {
      const value = values[row * nets.length + column];
      if (value !== UNKNOWN)
        (net < this.circuit.inputCount ? inputs : others).push((value ? 1 : -1) * (this.firstNet + net));
    });
    return { inputs, others };
  }
}

export async function vectorRefutingNets(
  problem: VectorProblem,
  members: readonly number[],
  row: number,
): Promise<number[]> {
  using explainer = await VectorExplainer.create(problem, members);
  return await explainer.refutingNets(row);
}

export async function vectorRoles(
  problem: VectorProblem,
  members: readonly number[],
  roles: GateExplanation[],
  limit: number,
): Promise<boolean> {
  const { circuit, model, symptoms } = problem;
  const names = model.names(circuit);
  using explainer = await VectorExplainer.create(problem, members);
  for (const member of members) roles.push({ gate: names[member], accountsFor: [], values: [] });
  const rows = [...symptoms.failing, ...symptoms.undecided].sort(ascending);
  for (const row of rows.slice(0, limit)) {
    for (const { net, value, accountsFor } of await explainer.roles(row)) {
      const role = roles[model.gatesOf(members).indexOf(unitOf(circuit, net))];
      role.values.push({
        vector: row + 1,
        value,
        ...(isShared(circuit, net) && { net: circuit.netNames[net] || circuit.gateNames[net] }),
      });

      role.accountsFor.push(
        ...accountsFor.map((net) => circuit.netNames[net]).filter((name) => !role.accountsFor.includes(name)),
      );
    }
  }
  return rows.length > limit;
}
