/**
 * How unlikely a defect is, in bits: those that name it among all of its kind, and those that it takes to get from its
 * prediction to the measurements. A bridge is one of millions, so it must predict more than a stuck pin to be believed.
 */
import type { Defect, Fit, Mismatch } from "./defect.js";

/** For a failure that nothing explains. */
const MISS_BITS = 8;
/** For a log that lacks some predicted failures, and for each of them beyond saying which. */
const [LOSSY_BITS, EXTRA_BITS] = [4, 1];
/** The chances that a defect acts on none of a class of vectors, on all, and on some. */
const [NEVER, ALWAYS, SOMETIMES] = [0.5, 0.3, 0.2];

const logFactorials = [0];

function logFactorial(count: number): number {
  for (let n = logFactorials.length; n <= count; n++) logFactorials.push(logFactorials[n - 1] + Math.log2(n));
  return logFactorials[count];
}

/** To say how many of `all`, and which. */
export const subsetBits = (all: number, some: number): number =>
  logFactorial(all + 1) - logFactorial(some) - logFactorial(all - some);

/** To say on which vectors a gate acts, given for each class of vectors how many could show it and how many do. */
export function patternBits(classes: Iterable<readonly [all: number, acting: number]>): number {
  let bits = 0;
  for (const [all, acting] of classes) {
    const plainly = acting === 0 ? NEVER : acting === all ? ALWAYS : 0;
    const some = subsetBits(all, acting) - Math.log2(SOMETIMES);
    bits += plainly ? -Math.log2(plainly + 2 ** -some) : some;
  }
  return bits;
}

export class Likelihood {
  private readonly naming: Readonly<Record<Defect["kind"], number>>;

  /** Half of all defects are taken to be stuck pins, and a quarter each of the other kinds. */
  constructor(sites: number, bridges: number, areNeighbours: boolean) {
    this.naming = {
      "stuck-at": 1 + Math.log2(2 * sites),
      // However few the neighbours are, a stuck pin is the simpler story. However many, one of them is a simple one.
      bridge: 2 + Math.log2(Math.max(areNeighbours ? Math.min(bridges, 4 * sites) : bridges, 2 * sites)),
      gate: 2 + Math.log2(sites),
    };
  }

  ownBits({ defect, freedom }: Pick<Fit, "defect" | "freedom">): number {
    return this.naming[defect.kind] + freedom;
  }

  mismatchBits({ misses, extras }: Mismatch, failures: number): number {
    const lost = extras === 0 ? 0 : LOSSY_BITS + subsetBits(failures - misses + extras, extras) + EXTRA_BITS * extras;
    return MISS_BITS * misses + lost;
  }

  /** At most so many bits can be wrong under a defect of this kind that is to cost no more. */
  mostWrongBits(kind: Defect["kind"], bits: number): number {
    return Math.max(0, Math.floor((bits - this.naming[kind] - LOSSY_BITS) / (1 + EXTRA_BITS)));
  }

  bits(fit: Fit, failures: number): number {
    return this.ownBits(fit) + this.mismatchBits(fit, failures);
  }
}

/** Whether every failure is explained, with few invented. A site that upsets everything explains nothing. */
export const accountsForAll = ({ misses, extras }: Mismatch, failures: number): boolean =>
  misses === 0 && extras <= 1 + failures / 8;
