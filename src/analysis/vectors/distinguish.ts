/**
 * An input vector on which the candidates of a fixed fault model give different outputs, or the proof that there is none.
 *
 * Random vectors usually split them. If none does, a miter compares the first candidate with each other one. Its
 * nodes are shared by structure, so faults that are equivalent nearby never reach the solver.
 */

import { type Circuit, inputsOf, inverts, Op, withoutInversion } from "../../circuit/circuit.js";
import { defineNode, FALSE, faultyLiteral, isConstant, TRUE } from "../../diagnosis/encodings/gate-clauses.js";
import type { FaultModel } from "../../diagnosis/fault-models/model.js";
import type { Problem } from "../../diagnosis/question/problem.js";
import { type Literal, negated, type Solver } from "../../sat/solver.js";
import { type Fault, simulateFaulty } from "../../simulation/fault.js";
import { LANES } from "../../simulation/simulate.js";
import { ascending, range } from "../../support/collections.js";
import { Random } from "../../support/random.js";
import { type Distinction, entropy } from "../advice.js";
import type { Candidate } from "../probability.js";

const RANDOM_WORDS = 4;
/** Candidates times nets, beyond which only the likeliest candidates choose among the random vectors. */
const MOST_SIMULATED = 20_000_000;

const faultsOf = (model: FaultModel, { members }: Candidate): Fault[] => members.map((member) => model.faultOf(member));

/** The lane of `values` on which the responses have the most entropy. */
async function bestOf(
  { circuit, model, context: { watch } }: Problem,
  values: Int32Array,
  candidates: readonly Candidate[],
): Promise<Distinction & { bits: number }> {
  const shares = range(0, LANES).map(() => new Map<string, number>());
  let first: Int32Array | undefined;
  for (const candidate of candidates) {
    if (watch.due) await watch.pause();
    simulateFaulty(circuit, values, faultsOf(model, candidate));
    const reference = first ?? circuit.outputs.map((net) => values[net]);
    first = reference;
    const differences = [...circuit.outputs]
      .map((net, i) => [i, values[net] ^ reference[i]])
      .filter(([, lanes]) => lanes !== 0);
    shares.forEach((responses, lane) => {
      const key = differences.flatMap(([i, lanes]) => ((lanes >>> lane) & 1 ? i : [])).join();
      responses.set(key, (responses.get(key) ?? 0) + candidate.probability);
    });
  }
  const bits = shares.map((responses) => (responses.size > 1 ? 1 + entropy([...responses.values()]) : 0));
  const lane = bits.indexOf(Math.max(...bits));
  return {
    inputs: range(0, circuit.inputCount).map((net) => (values[net] >>> lane) & 1),
    responses: shares[lane].size,
    bits: bits[lane],
  };
}

class Miter {
  private readonly nodes = new Map<string, Literal>();

  constructor(
    private readonly circuit: Circuit,
    private readonly solver: Solver,
  ) {
    solver.reserve(circuit.inputCount);
  }

  /** Every net's literal under the faults. Input `i` is variable `i + 1`. */
  literals(faults: readonly Fault[], like?: Int32Array): Int32Array {
    const { circuit } = this;
    const byGate = new Map(faults.map((fault) => [fault.gate, fault]));
    const literals = new Int32Array(circuit.size).map((_, net) => net + 1);
    for (let net = circuit.inputCount; net < circuit.size; net++) {
      const inputs = [...inputsOf(circuit, net)];
      const unchanged = like && inputs.every((input) => literals[input] === like[input]);
      const read = unchanged ? [] : inputs.map((input) => literals[input]);
      const healthy = unchanged ? like[net] : this.node(circuit.op[net], read);
      const fault = byGate.get(net);
      literals[net] = fault ? faultyLiteral(fault.gives, healthy) : healthy;
    }
    return literals;
  }

  node(op: number, inputs: readonly Literal[]): Literal {
    const sign = inverts(op) ? -1 : 1;
    if (withoutInversion(op) === Op.Or) return -sign * this.node(Op.And, negated(inputs));
    if (withoutInversion(op) === Op.And) {
      const open = new Set(inputs.filter((literal) => literal !== TRUE));
      const isFalse = open.has(FALSE) || [...open].some((literal) => open.has(-literal));
      return sign * (isFalse ? FALSE : this.shared(Op.And, [...open], TRUE));
    }
    // FALSE is the negation of TRUE, so constants and signs both come down to a parity.
    const odd = new Set<Literal>();
    for (const literal of inputs)
      if (!isConstant(literal) && !odd.delete(Math.abs(literal))) odd.add(Math.abs(literal));
    const flips = inputs.filter((literal) => (isConstant(literal) ? literal === TRUE : literal < 0)).length;
    return sign * (flips % 2 ? -1 : 1) * this.shared(Op.Xor, [...odd], FALSE);
  }

  private shared(op: Op, inputs: Literal[], ofNone: Literal): Literal {
    if (inputs.length <= 1) return inputs[0] ?? ofNone;
    const key = `${op} ${inputs.sort(ascending).join()}`;
    if (!this.nodes.has(key)) {
      this.nodes.set(key, this.solver.newVariable());
      defineNode(this.solver, this.nodes.get(key) as Literal, op, inputs, FALSE);
    }
    return this.nodes.get(key) as Literal;
  }
}

async function byMiter(problem: Problem, [first, ...others]: readonly Candidate[]): Promise<Int32Array | undefined> {
  const { circuit, model, context } = problem;
  using solver = await context.backend.create(context.watch, "queries");
  const miter = new Miter(circuit, solver);
  const healthy = miter.literals([]);
  const reference = miter.literals(faultsOf(model, first), healthy);
  for (const other of others) {
    if (context.watch.due) await context.watch.pause();
    const literals = miter.literals(faultsOf(model, other), healthy);
    const outputs = Array.from(circuit.outputs, (net) => miter.node(Op.Xor, [reference[net], literals[net]]));
    const differs = miter.node(Op.Or, outputs);
    if (differs === FALSE || !(await solver.solve(differs === TRUE ? [] : [differs]))) continue;
    return new Int32Array(circuit.size).map((_, net) => (net < circuit.inputCount && solver.holds(net + 1) ? -1 : 0));
  }
  return undefined;
}

/** Nothing means that every vector gives the same outputs under all the candidates. */
export async function distinguish(
  problem: Problem,
  candidates: readonly Candidate[],
): Promise<Distinction | undefined> {
  const { circuit } = problem;
  const random = new Random(1);
  const likeliest = candidates
    .toSorted((a, b) => b.probability - a.probability)
    .slice(0, Math.max(2, MOST_SIMULATED / circuit.size));
  let best: (Distinction & { bits: number }) | undefined;
  for (let word = 0; word < RANDOM_WORDS; word++) {
    const values = new Int32Array(circuit.size).map((_, net) => (net < circuit.inputCount ? random.word() : 0));
    const found = await bestOf(problem, values, likeliest);
    if (found.bits > (best?.bits ?? 0)) best = found;
  }
  if (best) return best;
  const witness = await byMiter(problem, candidates);
  return witness && bestOf(problem, witness, candidates);
}
