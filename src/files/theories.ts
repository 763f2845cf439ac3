import { theoryFrom } from "../formats/theories/read.js";
import type { Theory } from "../formats/theories/theory.js";
import { withPauses } from "../support/steps.js";
import { Watch } from "../support/watch.js";
import { readSource } from "./read.js";

/** Reads DIMACS CNF, WCNF, `p circ`, `p ccnf` or the text form. Throws `InputError`. */
export function readTheory(path: string): Promise<Theory> {
  return readTheoryWithin(path, new Watch());
}

/** @internal */
export async function readTheoryWithin(path: string, watch: Watch): Promise<Theory> {
  return withPauses(theoryFrom(await readSource(path)), watch);
}
