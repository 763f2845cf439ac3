/** The bridges that a victim could be part of: with any net, or with its neighbours. None closes a loop. */

import { setBit } from "../simulation/simulate.js";
import type { Adjacency } from "../support/collections.js";
import { BRIDGES, type Bridge, type Defect, type Joint, victimsOf } from "./defect.js";
import { type DefectSimulator, helps } from "./defect-simulator.js";
import type { Places } from "./places.js";

/** An aggressor must get this share of the victim's vectors right, after those that it spoils. */
const LEAST_SHARE = 0.7;

type Link = readonly [from: number, to: number];

/** Whether a net is among those that a walk from `from` reaches. The walk is made at the first question. */
function reachedFrom(from: number, { start, items }: Adjacency, links: readonly Link[]): (net: number) => boolean {
  let reached: Set<number> | undefined;
  return (wanted) => {
    if (!reached) {
      reached = new Set([from]);
      for (const net of reached) {
        for (let i = start[net]; i < start[net + 1]; i++) reached.add(items[i]);
        for (const [near, far] of links) if (near === net) reached.add(far);
      }
    }
    return reached.has(wanted);
  };
}

/** Whether a bridge to this site would close a loop, through the logic and the bridges that are in. */
function loopsAt({ circuit, defects }: DefectSimulator, site: number): (other: number, joint: Joint) => boolean {
  const links = defects.flatMap((defect): Link[] => {
    if (defect.kind !== "bridge") return [];
    const { site, other, joint } = defect;
    return joint === "<-"
      ? [[other, site]]
      : [
          [other, site],
          [site, other],
        ];
  });
  const follows = reachedFrom(site, circuit.fanout, links);
  const precedes = reachedFrom(
    site,
    circuit.fanin,
    links.map(([from, to]) => [to, from]),
  );
  const isOrdered = links.length === 0;
  return (other, joint) =>
    (!(isOrdered && other < site) && follows(other)) ||
    (joint !== "<-" && !(isOrdered && other > site) && precedes(other));
}

/** Whether a defect can stand beside those that are in. */
export const canJoin = (simulator: DefectSimulator, defect: Defect): boolean =>
  !victimsOf(defect).some((site) => simulator.isTaken(site)) &&
  !(defect.kind === "bridge" && loopsAt(simulator, defect.site)(defect.other, defect.joint));

export class Aggressors {
  private readonly at: Record<"nets" | "wishes" | "least" | "out", number>;

  constructor(
    private readonly simulator: DefectSimulator,
    private readonly places: Places,
    /** From `controlNets`. */
    private readonly controls: Uint8Array,
  ) {
    const { arena, words } = simulator.wide;
    const { nets } = places;
    this.at = {
      nets: arena.copyOf(nets),
      wishes: arena.reserve(16 * words),
      least: arena.reserve(16),
      out: arena.reserve(4 * BRIDGES.length * nets.length),
    };
  }

  /**
   * The bridges that fit on the victim's side, but for `spare` vectors, and could mend so many wrong bits with the
   * victim as their larger side. It is the `site` of each, and the number is the most that it mends.
   */
  *of(site: number, needed: number, spare: number): Generator<[Bridge, number]> {
    const isControl = (node: number): boolean => this.controls[this.places.circuit.pins.netOf[node]] === 1;
    if (isControl(site)) return;
    const closesLoop = loopsAt(this.simulator, site);

    const mends = [0, 0, 0];
    for (const change of this.simulator.changesAt(site))
      if (helps(change)) for (const way of [change.value, 2]) mends[way] -= change.misses + change.extras;
    const wanted = mends.map((bits, way) => (way === 2 ? bits : 2 * bits) >= needed);
    for (const entry of wanted.includes(true) ? this.scan(site, wanted, spare) : []) {
      const [other, joint] = [entry >> 2, BRIDGES[entry & 3]];
      if (!isControl(other) && !closesLoop(other, joint) && (joint === "<-" || !this.simulator.isTaken(other)))
        yield [{ kind: "bridge", site, other, joint }, mends[entry & 3]];
    }
  }

  private scan(site: number, wanted: readonly boolean[], spare: number): Int32Array {
    const { simulator, at, places } = this;
    const { arena, kernel, words, upperHalf } = simulator.wide;
    const wishes = arena.intsAt(at.wishes, 4 * words).fill(0);
    const helpful = [0, 0];
    for (const change of simulator.changesAt(site)) {
      const harms = Number(!helps(change));
      // An aggressor that is unknown may help, and cannot harm.
      const lane = change.lane + (change.value === harms ? 0 : upperHalf);
      setBit(wishes, 32 * words * (2 * change.value + harms) + lane);
      helpful[change.value] += 1 - harms;
    }
    const least = [...helpful, helpful[0] + helpful[1]].map((count, way) =>
      wanted[way] && count > 0 ? Math.ceil(Math.max(LEAST_SHARE * count, count - spare)) : 2 ** 30,
    );
    arena.intsAt(at.least, least.length).set(least);
    const nets = places.neighbours ? (places.neighbours.get(site) ?? []) : undefined;
    if (nets) arena.intsAt(at.nets, nets.length).set(nets);
    const found = kernel.aggressors(at.nets, (nets ?? places.nets).length, at.wishes, at.least, at.out);
    return arena.intsAt(at.out, found).slice();
  }
}
