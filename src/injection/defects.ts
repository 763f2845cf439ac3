/** Devices with the defects that no fault model of ours describes, to try `locate` on. */

import { faninCone, gatesOf } from "../circuit/circuit.js";
import { isPin, type PinCircuit, pinsOf, STEM } from "../circuit/pins.js";
import { evaluate } from "../simulation/simulate.js";
import { InputError } from "../support/errors.js";
import type { Random } from "../support/random.js";
import { plural } from "../support/words.js";
import type { Drawn } from "./faults.js";

/** What a site gives, from the values so far and what the gates gave on the last pass. */
type Acting = (healthy: number, values: Int32Array, driven: Int32Array, noise: number) => number;

export interface InjectedDefect {
  /** As `locate` names it. */
  readonly name: string;
  readonly acts: ReadonlyMap<number, Acting>;
}

interface Kind {
  suits(circuit: PinCircuit, site: number): boolean;
  /** `others` are the sites that suit it too. Nothing means that the draw has failed. */
  draw(circuit: PinCircuit, site: number, others: readonly number[], random: Random): InjectedDefect | undefined;
}

const isStem = ({ pins }: PinCircuit, site: number): boolean => pins.readerOf[site] === STEM;
const isNetlistGate = (circuit: PinCircuit, site: number): boolean => !isPin(circuit, site);

const stuck: Kind["draw"] = ({ gateNames }, site, _, random) => {
  const value = random.below(2);
  return { name: `${gateNames[site]}/${value}`, acts: new Map([[site, () => -value]]) };
};

const bridge = (joint: string, join?: (a: number, b: number) => number): Kind => ({
  suits: isStem,
  draw(circuit, site, others, random) {
    const other = random.pick(others);
    if (faninCone(circuit, [other])[site] || (join && faninCone(circuit, [site])[other])) return undefined;
    const nodes = join && other < site ? [other, site] : [site, other];
    const { plain, netOf } = circuit.pins;
    const acting: Acting = (_, __, driven) => (join ? join(driven[site], driven[other]) : driven[other]);
    return {
      name: nodes.map((node) => plain.netNames[netOf[node]]).join(` ${joint} `),
      acts: new Map((join ? nodes : [site]).map((node) => [node, acting])),
    };
  },
});

/** One row of the gate's table is inverted, and each other row of a small table with a chance of one in four. */
const changedTable: Kind["draw"] = (circuit, site, _, random) => {
  const pins = pinsOf(circuit, site);
  const rows = [pins.map(() => random.below(2))];
  for (let row = 0; pins.length <= 4 && row < 2 ** pins.length; row++)
    if (random.below(4) === 0) rows.push(pins.map((_, pin) => (row >> pin) & 1));
  const acting: Acting = (healthy, values) =>
    healthy ^ rows.reduce((any, row) => any | pins.reduce((all, net, i) => all & (values[net] ^ (row[i] - 1)), -1), 0);
  return { name: circuit.gateNames[site], acts: new Map([[site, acting]]) };
};

const KINDS = {
  input: { suits: (circuit, site) => isStem(circuit, site) && isPin(circuit, site), draw: stuck },
  pin: { suits: (circuit, site) => !isStem(circuit, site), draw: stuck },
  dominant: bridge("<-"),
  "wired-and": bridge("&", (a, b) => a & b),
  "wired-or": bridge("|", (a, b) => a | b),
  intermittent: {
    suits: isNetlistGate,
    draw: ({ gateNames }, site) => ({
      name: gateNames[site],
      acts: new Map([[site, (healthy, _, __, noise) => healthy ^ noise]]),
    }),
  },
  "truth-table": { suits: isNetlistGate, draw: changedTable },
} satisfies Record<string, Kind>;

export type DefectKind = keyof typeof KINDS;
export const DEFECT_KINDS = Object.keys(KINDS) as DefectKind[];

/** A bridge's aggressor may come after its victim, so passes are repeated until nothing changes. Returns whether it did. */
function settle(circuit: PinCircuit, values: Int32Array, acts: ReadonlyMap<number, Acting>, random: Random): boolean {
  const driven = new Int32Array(circuit.size);
  const noise = new Map(Array.from(acts.keys(), (site) => [site, random.word()]));
  const isSite = new Uint8Array(circuit.size);
  for (const site of acts.keys()) isSite[site] = 1;
  for (let pass = 0; pass <= 2 * acts.size + 2; pass++) {
    let changed = pass === 0;
    for (let net = circuit.inputCount; net < circuit.size; net++) {
      const healthy = evaluate(circuit, net, values);
      changed ||= driven[net] !== healthy;
      driven[net] = healthy;
      values[net] = isSite[net]
        ? (acts.get(net) as Acting)(healthy, values, driven, noise.get(net) as number)
        : healthy;
    }
    if (!changed) return true;
  }
  return false;
}

/** Each call of the result draws so many defects of one kind at random places, or fails to. */
export function defectDrawer(
  circuit: PinCircuit,
  injection: {
    readonly faults: number;
    readonly kind: DefectKind;
    readonly neighbours?: ReadonlyMap<number, readonly number[]>;
  },
  random: Random,
): () => Drawn | undefined {
  const kind: Kind = KINDS[injection.kind];
  const live = faninCone(circuit, circuit.outputs);
  const sites = gatesOf(circuit).filter(
    (site) => live[site] && kind.suits(circuit, site) && injection.neighbours?.has(site) !== false,
  );
  if (injection.faults > sites.length)
    throw new InputError(
      `cannot inject ${plural(injection.faults, `${injection.kind} defect`)}: ${circuit.name} has ${plural(sites.length, "place")} for one`,
    );
  return () => {
    const drawn = random
      .sample(sites, injection.faults)
      .map((site) => kind.draw(circuit, site, injection.neighbours?.get(site) ?? sites, random));
    const defects = drawn.filter((defect) => defect !== undefined);
    const all = defects.flatMap(({ acts }) => [...acts]);
    const acts = new Map(all);
    if (defects.length < drawn.length || acts.size < all.length) return undefined;
    return { names: defects.map((defect) => defect.name), simulate: (values) => settle(circuit, values, acts, random) };
  };
}
