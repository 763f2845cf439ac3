/** From a theory and the user's lists of atoms to CIRC[A; P; Z]. */
import type { Circumscription } from "../circumscription/theory.js";
import { AtomNames } from "../formats/theories/atom-lists.js";
import { atomOf, type Roles, type Theory } from "../formats/theories/theory.js";
import { ascending, range } from "../support/collections.js";
import { InputError } from "../support/errors.js";
import type { TheoryOptions } from "./options.js";

const ROLES = ["minimize", "vary", "fix"] as const;
type Role = (typeof ROLES)[number];

async function rolesFromLists(theory: Theory, options: TheoryOptions): Promise<Roles> {
  const names = new AtomNames(theory);
  const roleOf = new Map<number, Role>();
  const [rest, another] = ROLES.filter((role) => options[role] === "rest");
  if (another) throw new InputError(`--${rest} and --${another} cannot both be "rest"`);
  for (const role of ROLES) {
    const list = options[role];
    for (const atom of list === undefined || role === rest ? [] : await names.list(list, `--${role}`)) {
      const before = roleOf.get(atom) ?? role;
      if (before !== role) throw new InputError(`atom ${atomOf(theory, atom)} is in both --${before} and --${role}`);
      roleOf.set(atom, role);
    }
  }
  const given = ROLES.filter((role) => options[role] !== undefined);
  // As in circ_solver, --fix leaves the other atoms to the list that is missing.
  const missing = given.includes("fix") ? ROLES.find((role) => !given.includes(role)) : undefined;
  const usual = rest ?? missing ?? "fix";
  const having = (role: Role): number[] =>
    range(1, theory.atoms + 1).filter((atom) => (roleOf.get(atom) ?? usual) === role);
  return { minimized: having("minimize"), fixed: having("fix") };
}

export interface Circumscribed extends Circumscription {
  /** For each maximised atom, the hidden minimised atom that is its negation. */
  readonly mirrors: ReadonlyMap<number, number>;
}

/** Any list replaces all the roles that the file gives. With neither, every atom is minimised. */
export async function circumscribe(theory: Theory, options: TheoryOptions): Promise<Circumscribed> {
  if (theory.observations.length > 0 || theory.soft?.length) {
    throw new InputError("this is a WCNF file with soft clauses or observations, which only mcs reads", {
      file: theory.file,
    });
  }
  const atoms = range(1, theory.atoms + 1);
  const listed = ROLES.some((role) => options[role] !== undefined);
  const { minimized, fixed } = listed
    ? await rolesFromLists(theory, options)
    : (theory.roles ?? { minimized: atoms, fixed: [] });
  const cnf = minimized.some((literal) => literal < 0) ? theory.cnf.copy() : theory.cnf;
  const mirrors = new Map<number, number>();
  for (const literal of minimized.filter((candidate) => candidate < 0)) {
    const mirror = cnf.newVariable();
    cnf.add([mirror, -literal]);
    cnf.add([-mirror, literal]);
    mirrors.set(-literal, mirror);
  }
  const settled = new Uint8Array(theory.atoms + 1);
  for (const list of [minimized, fixed]) for (const literal of list) if (literal > 0) settled[literal] = 1;
  const varying = atoms.filter((atom) => !settled[atom]);
  return {
    cnf,
    minimized: minimized.map((literal) => mirrors.get(-literal) ?? literal).sort(ascending),
    varying,
    fixed,
    mirrors,
  };
}
