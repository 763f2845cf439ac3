import { type Model, sortedAtoms } from "../circumscription/theory.js";
import { DEFAULT_LIMIT } from "../diagnosis/question/options.js";
import { type Atom, atomOf, type Theory } from "../formats/theories/theory.js";
import { checkCount, checkSeconds } from "../support/validate.js";
import { Watch } from "../support/watch.js";
import type { ListOptions, SolvingOptions } from "./options.js";

export function watchFor({ timeout, signal, onPause }: SolvingOptions): Watch {
  return new Watch({ timeout: checkSeconds("--timeout", timeout), signal, onPause });
}

export const limitOf = ({ limit }: ListOptions): number => (checkCount("--limit", limit) ?? DEFAULT_LIMIT) || Infinity;

/** A model as users see it, without auxiliary atoms. */
export function shown(theory: Theory, model: Model): Atom[] {
  return sortedAtoms(model)
    .filter((atom) => atom <= theory.atoms)
    .map((atom) => atomOf(theory, atom));
}
