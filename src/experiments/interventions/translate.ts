/**
 * Minimal intervention strategies as a circumscription.
 *
 * "V comes out with sign S" is a node of its own for each sign, which makes Kleene's evaluation a monotone system once
 * the interventions are chosen. Its completion would let a loop support itself, so the least fixpoint is unrolled. With
 * k nodes that meet all loops of a component, a round that makes none of them true changes nothing: k rounds are enough.
 *
 * An intervention whose own node reaches no goal can only block, so no minimal strategy has it, and it gets no atom.
 */
import type { Circumscription } from "../../circumscription/theory.js";
import type { Network, Scenario, Signed } from "../../formats/networks.js";
import { Cnf } from "../../sat/cnf.js";
import type { Literal } from "../../sat/solver.js";
import { range } from "../../support/collections.js";
import { FALSE, Gates, TRUE } from "./gates.js";
import { componentsOf, cutLoops } from "./loops.js";

export interface Translation {
  readonly theory: Circumscription;
  /** Atom `i` stands for `interventions[i - 1]`. */
  readonly interventions: readonly Signed[];
}

const keyOf = ([variable, sign]: Signed): string => `${sign} ${variable}`;

/** The nodes that a scenario's goals depend on, each with the nodes that its terms read. */
interface Cone {
  readonly nodes: readonly Signed[];
  readonly terms: readonly (number[][] | undefined)[];
  readonly goals: readonly number[];
  readonly clamps: Scenario["clamps"];
}

function coneOf({ formulas }: Network, scenario: Scenario): Cone {
  const nodes: Signed[] = [];
  const numbers = new Map<string, number>();
  const numberOf = (node: Signed): number => {
    if (!numbers.has(keyOf(node))) numbers.set(keyOf(node), nodes.push(node) - 1);
    return numbers.get(keyOf(node)) as number;
  };
  const goals = scenario.goals.map(numberOf);
  const terms: (number[][] | undefined)[] = [];
  for (const [variable, sign] of nodes) {
    const formula = scenario.clamps.has(variable) ? undefined : formulas.get(variable);
    terms.push(formula?.map((term) => term.map(([other, own]) => numberOf([other, own * sign]))));
  }
  return { nodes, terms, goals, clamps: scenario.clamps };
}

function goalsOf({ nodes, terms, goals, clamps }: Cone, atomOf: (node: Signed) => Literal, gates: Gates): Literal[] {
  const values = nodes.map(() => FALSE);
  const evaluate = (node: number): void => {
    const [variable, sign] = nodes[node];
    const parts = terms[node]?.map((term) =>
      gates.join(
        sign > 0,
        term.map((other) => values[other]),
      ),
    );
    const unaided = parts ? gates.join(sign < 0, parts) : clamps.get(variable) === sign ? TRUE : FALSE;
    values[node] = gates.join(false, [atomOf(nodes[node]), gates.join(true, [-atomOf([variable, -sign]), unaided])]);
  };
  const inputs = terms.map((own) => [...new Set(own?.flat())]);
  const reads = (node: number): number[] => inputs[node];
  for (const component of componentsOf(range(0, nodes.length), reads)) {
    const { cut, rest } = cutLoops(component, reads);
    rest.forEach(evaluate);
    for (let round = 0; round < cut.length; round++) [...cut, ...rest].forEach(evaluate);
  }
  return goals.map((goal) => values[goal]);
}

export function translate(network: Network): Translation {
  const cones = network.scenarios.map((scenario) => coneOf(network, scenario));
  const offered = cones.flatMap(({ nodes }) => nodes).filter(([variable]) => network.candidates.has(variable));
  const interventions = [...new Map(offered.map((node) => [keyOf(node), node])).values()];
  const atoms = new Map(interventions.map((node, i) => [keyOf(node), i + 1]));
  const atomOf = (node: Signed): Literal => atoms.get(keyOf(node)) ?? FALSE;
  const cnf = new Cnf(atoms.size);
  for (const [variable, sign] of interventions) {
    const opposite = atomOf([variable, -sign]);
    if (sign > 0 && opposite !== FALSE) cnf.add([-atomOf([variable, sign]), -opposite]);
  }
  const gates = new Gates(cnf);
  gates.require(
    gates.join(
      true,
      cones.flatMap((cone) => goalsOf(cone, atomOf, gates)),
    ),
  );
  return { theory: { cnf, minimized: [...atoms.values()], varying: [], fixed: [] }, interventions };
}
