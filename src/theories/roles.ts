/** From a theory and the user's lists of atoms to the role of each atom. */

import { atomOf, type Roles, type Theory } from "../formats/theories/theory.js";
import { InputError } from "../support/errors.js";
import type { Watch } from "../support/watch.js";
import { AtomNames } from "./atom-lists.js";
import type { TheoryOptions } from "./options.js";

const LISTS = ["minimize", "vary", "fix"] as const;
export const ROLE = { minimize: 1, vary: 2, fix: 3, maximize: 4 } as const;

export interface Casting {
  /** The `ROLE` of each atom, from index 1. */
  readonly roleOf: Uint8Array;
  /** The file's own lists, if they hold. Their order steers the solver. */
  readonly inFile?: Roles;
}

async function rolesFromLists(theory: Theory, options: TheoryOptions, watch: Watch): Promise<Uint8Array> {
  const names = await AtomNames.of(theory, watch);
  const roleOf = new Uint8Array(theory.atoms + 1);
  const [rest, another] = LISTS.filter((role) => options[role] === "rest");
  if (another) throw new InputError(`--${rest} and --${another} cannot both be "rest"`);
  for (const role of LISTS) {
    const [list, code] = [options[role], ROLE[role]];
    const atoms = list === undefined || role === rest ? [] : await names.list(list, `--${role}`);
    for (let i = 0; i < atoms.length; i++) {
      const before = roleOf[atoms[i]];
      if (before !== 0 && before !== code)
        throw new InputError(`atom ${atomOf(theory, atoms[i])} is in both --${LISTS[before - 1]} and --${role}`);
      roleOf[atoms[i]] = code;
    }
  }
  const given = LISTS.filter((role) => options[role] !== undefined);
  // As in circ_solver, --fix leaves the other atoms to the list that is missing.
  const missing = given.includes("fix") ? LISTS.find((role) => !given.includes(role)) : undefined;
  const usual = ROLE[rest ?? missing ?? "fix"];
  for (let atom = 1; atom < roleOf.length; atom++) roleOf[atom] ||= usual;
  return roleOf;
}

/** Any list replaces all the roles that the file gives. With neither, every atom is minimised. */
export async function rolesOf(theory: Theory, options: TheoryOptions, watch: Watch): Promise<Casting> {
  if (theory.observations.length > 0 || theory.soft?.length) {
    throw new InputError("this is a WCNF file with soft clauses or observations, which only mcs reads", {
      file: theory.file,
    });
  }
  if (LISTS.some((role) => options[role] !== undefined))
    return { roleOf: await rolesFromLists(theory, options, watch) };
  const inFile = theory.roles;
  const roleOf = new Uint8Array(theory.atoms + 1).fill(inFile ? ROLE.vary : ROLE.minimize, 1);
  for (const literal of inFile?.minimized ?? [])
    roleOf[Math.abs(literal)] = literal > 0 ? ROLE.minimize : ROLE.maximize;
  for (const atom of inFile?.fixed ?? []) roleOf[atom] = ROLE.fix;
  return { roleOf, inFile };
}

/** The minimised atoms, in order, but for those that are marked. */
export function minimizedAtoms({ roleOf }: Casting, except?: Uint8Array): number[] {
  // Growing an array of millions takes several times as long as filling one.
  const atoms = new Array<number>(roleOf.length);
  let count = 0;
  for (let atom = 1; atom < roleOf.length; atom++)
    if (roleOf[atom] === ROLE.minimize && !except?.[atom]) atoms[count++] = atom;
  atoms.length = count;
  return atoms;
}
