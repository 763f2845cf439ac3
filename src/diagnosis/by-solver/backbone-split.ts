/**
 * All the smallest diagnoses as a product of independent parts, without visiting them.
 *
 * The solver has been narrowed to the smallest diagnoses. Many variables have the same value in all of them (the
 * backbone), and with those fixed, the circuit's clauses fall apart into components. Swapping one component's values
 * between two smallest diagnoses gives two diagnoses of the same total size, which must then be smallest too. So the
 * components multiply, and the cardinality constraints need not be looked at. A small component is listed; a large one
 * is split on a variable and each half factored again, as in an exact model counter with the solver as its oracle.
 *
 * Cutting the netlist by its wiring alone was rejected: in real circuits nearly everything is connected.
 */
import type { Cnf } from "../../sat/cnf.js";
import type { Literal, Solver } from "../../sat/solver.js";
import { DisjointSets } from "../../support/collections.js";
import { anyOf, type Factor, type FlatGroup, type Group, merged } from "../answer/group.js";

/** A model: 1 for each true variable. */
export type Sample = Uint8Array;

export interface FactoringTask {
  readonly solver: Solver;
  readonly structure: Cnf;
  /** The Ab atoms. */
  readonly atoms: readonly number[];
  /** Whether the Ab atoms decide every other variable, so that any variable can split the diagnoses. */
  readonly determined: boolean;
  /** The other variables on which the set of gates for a true atom depends. */
  dependencies(atom: number): readonly number[];
  /** The sets of gates for some of a sample's true atoms. */
  setsOf(sample: Sample, atoms: readonly number[]): Promise<FlatGroup>;
  /** Told of each model found. */
  onSample(sample: Sample): void;
}

interface Component {
  readonly variables: number[];
  readonly clauses: number[];
  /** The atoms whose sets this component decides: its own, and true ones that depend on it. */
  readonly atoms: number[];
}

const MOST_LISTED = 24;

export class Factoring {
  private readonly isAtom: Uint8Array;
  /** 1 + a variable's index among the free ones, during `split`. */
  private readonly slot: Int32Array;

  constructor(private readonly task: FactoringTask) {
    this.isAtom = new Uint8Array(task.structure.variables + 1);
    this.slot = new Int32Array(task.structure.variables + 1);
    for (const atom of task.atoms) this.isAtom[atom] = 1;
  }

  async run(): Promise<Group> {
    const { solver, structure, atoms } = this.task;
    const used = this.isAtom.slice();
    for (let i = 0; i < structure.start[structure.size]; i++) used[Math.abs(structure.literals[i])] = 1;
    const variables: number[] = [];
    for (let variable = 1; variable < used.length; variable++) if (used[variable]) variables.push(variable);
    if (!(await solver.solve())) throw new Error("the smallest diagnoses have vanished");
    const first = this.sample(new Uint8Array(used.length), variables);
    const clauses = Array.from({ length: structure.size }, (_, index) => index);
    return this.factor({ variables, clauses, atoms: [...atoms] }, [], [first]);
  }

  /** `samples` are models under the assumptions, at least as far as this component goes. */
  private async factor(whole: Component, assumptions: readonly Literal[], samples: Sample[]): Promise<Group> {
    const free = await this.freeVariables(whole.variables, assumptions, samples);
    const [reference] = samples;
    const { settled, components } = this.split(whole, free, reference);
    const factors: Factor[] = [...(await this.task.setsOf(reference, settled))].sort((a, b) => a[0] - b[0]);
    const freeAtoms = free.filter((variable) => this.isAtom[variable]);
    for (const component of components) {
      // Holding the other components still makes each call easier.
      const own = new Set(component.variables);
      const still = freeAtoms.filter((atom) => !own.has(atom)).map((atom) => (reference[atom] ? atom : -atom));
      factors.push(...(await this.solveComponent(component, [...assumptions, ...still], samples)));
    }
    return factors;
  }

  /** The variables outside the backbone. The models that show them to be are added to `samples`. */
  private async freeVariables(
    variables: number[],
    assumptions: readonly Literal[],
    samples: Sample[],
  ): Promise<number[]> {
    const { solver } = this.task;
    const [reference] = samples;
    let fixed = variables.filter((variable) => samples.every((sample) => sample[variable] === reference[variable]));
    const opposite = (variable: number): Literal => (reference[variable] ? -variable : variable);
    while (fixed.length > 0 && (await solver.solve(assumptions, fixed.map(opposite)))) {
      const sample = this.sample(reference, variables);
      samples.push(sample);
      fixed = fixed.filter((variable) => sample[variable] === reference[variable]);
    }
    const backbone = new Set(fixed);
    if (assumptions.length === 0) for (const variable of fixed) solver.add([-opposite(variable)]);
    return variables.filter((variable) => !backbone.has(variable));
  }

  private split(whole: Component, free: number[], reference: Sample): { settled: number[]; components: Component[] } {
    const { slot, task } = this;
    const { literals, start } = task.structure;
    free.forEach((variable, index) => {
      slot[variable] = index + 1;
    });
    const sets = new DisjointSets(free.length + 1);
    const joinAll = (variables: readonly number[]): number => {
      let anchor = 0;
      for (const variable of variables) {
        if (slot[variable] && anchor) sets.join(slot[variable], anchor);
        else anchor ||= slot[variable];
      }
      return anchor;
    };
    const anchorOf = (clause: number): number => {
      for (let i = start[clause]; i < start[clause + 1]; i++) {
        const variable = Math.abs(literals[i]);
        if (!slot[variable] && (reference[variable] === 1) === literals[i] > 0) return 0;
      }
      let anchor = 0;
      for (let i = start[clause]; i < start[clause + 1]; i++) {
        const own = slot[Math.abs(literals[i])];
        if (own && anchor) sets.join(own, anchor);
        else anchor ||= own;
      }
      return anchor;
    };
    const clauseAnchors = whole.clauses.map(anchorOf);
    const atoms = whole.atoms.filter((atom) => slot[atom] || reference[atom]);
    const atomAnchors = atoms.map((atom) => joinAll([atom, ...task.dependencies(atom)]));
    const components = new Map<number, Component>();
    const componentAt = (anchor: number): Component => {
      const key = sets.find(anchor);
      if (!components.has(key)) components.set(key, { variables: [], clauses: [], atoms: [] });
      return components.get(key) as Component;
    };
    for (const variable of free) componentAt(slot[variable]).variables.push(variable);
    for (let i = 0; i < clauseAnchors.length; i++)
      if (clauseAnchors[i]) componentAt(clauseAnchors[i]).clauses.push(whole.clauses[i]);
    for (const [i, anchor] of atomAnchors.entries()) if (anchor) componentAt(anchor).atoms.push(atoms[i]);
    for (const variable of free) slot[variable] = 0;
    return {
      settled: atoms.filter((_, i) => !atomAnchors[i]),
      components: [...components.values()].filter((component) => component.atoms.length > 0),
    };
  }

  private async solveComponent(component: Component, assumptions: Literal[], known: readonly Sample[]): Promise<Group> {
    const trueAtoms = (sample: Sample): number[] => component.atoms.filter((atom) => sample[atom]);
    const samples = [...new Map(known.map((sample) => [trueAtoms(sample).join(), sample])).values()];
    // With one fault there are no more diagnoses than atoms, and nothing to gain from a split.
    const most = trueAtoms(samples[0]).length <= 1 ? Infinity : MOST_LISTED;
    if (await this.list(component, assumptions, samples, most)) {
      const groups: FlatGroup[] = [];
      for (const sample of samples) groups.push(await this.task.setsOf(sample, trueAtoms(sample)));
      return anyOf(merged(groups));
    }
    const pivot = this.pivotOf(component);
    const halves: Group[] = [];
    for (const literal of [pivot, -pivot]) {
      const agreeing = (this.task.determined ? samples : known).filter(
        (sample) => (sample[pivot] === 1) === literal > 0,
      );
      halves.push(await this.factor(component, [...assumptions, literal], agreeing));
    }
    return anyOf(halves);
  }

  /** Adds to `samples` until it holds all the component's diagnoses, or else more than `most`. */
  private async list(component: Component, assumptions: Literal[], samples: Sample[], most: number): Promise<boolean> {
    if (samples.length > most) return false;
    const { solver } = this.task;
    const active = solver.newVariable();
    for (let blocked = 0; samples.length <= most; ) {
      for (; blocked < samples.length; blocked++) {
        solver.add([-active, ...component.atoms.filter((atom) => samples[blocked][atom]).map((atom) => -atom)]);
      }
      if (!(await solver.solve([...assumptions, active]))) break;
      samples.push(this.sample(samples[0], component.variables));
    }
    solver.add([-active]);
    return samples.length <= most;
  }

  /** The variable in the most clauses, as the likeliest to cut the component in two. */
  private pivotOf({ variables, clauses }: Component): number {
    const { literals, start } = this.task.structure;
    const uses = new Map<number, number>();
    for (const variable of variables) if (this.task.determined || this.isAtom[variable]) uses.set(variable, 0);
    for (const clause of clauses) {
      for (let i = start[clause]; i < start[clause + 1]; i++) {
        const count = uses.get(Math.abs(literals[i]));
        if (count !== undefined) uses.set(Math.abs(literals[i]), count + 1);
      }
    }
    return [...uses].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, -1])[0];
  }

  /** `base` with the solver's values for one component, which is a model again. */
  private sample(base: Sample, variables: readonly number[]): Sample {
    const sample = base.slice();
    for (const variable of variables) sample[variable] = this.task.solver.holds(variable) ? 1 : 0;
    this.task.onSample(sample);
    return sample;
  }
}
