import { DEFAULT_LIMIT } from "../diagnosis/question/options.js";
import { type Atom, atomOf, type Theory } from "../formats/theories/theory.js";
import { checkOptions, KIND } from "../support/option-kinds.js";
import { Watch } from "../support/watch.js";
import type { Task } from "./jobs.js";
import type { ListOptions, SolvingOptions } from "./options.js";

/** One table serves every call on theories, so that one object of options can too. */
const KINDS = {
  minimize: KIND.atoms,
  vary: KIND.atoms,
  fix: KIND.atoms,
  all: KIND.flag,
  engine: KIND.oneOf(() => ["circ", "circ-reduct", "core", "diagram", "modumin"]),
  witnesses: KIND.count,
  limit: KIND.count,
  maxSize: KIND.count,
  solver: KIND.text,
  timeout: KIND.seconds,
  signal: KIND.signal,
  onPause: KIND.callback,
};

/** Checks the options, and starts the clock. */
export function watchFor(options: SolvingOptions): Watch {
  checkOptions(options, KINDS);
  const { timeout, signal, onPause } = options;
  return new Watch({ timeout, signal, onPause });
}

export const limitOf = ({ limit }: ListOptions): number => (limit ?? DEFAULT_LIMIT) || Infinity;

/** Atoms as users see them. */
export const shown = (theory: Theory, atoms: number[]): Atom[] =>
  theory.isText ? atoms.map((atom) => atomOf(theory, atom)) : atoms;

export const taskFor = ({ cnf, atoms }: Theory, { solver }: SolvingOptions): Task => ({
  cnf: cnf.toFlat(),
  atoms,
  solver,
});
