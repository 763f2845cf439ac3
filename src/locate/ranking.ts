/**
 * The candidates for one more defect, given those that are in the simulator.
 *
 * A wired bridge shares its failures between two nets, so one of them mends at least half as much as any other defect
 * that explains the same. Only such sites are simulated, and only around them are aggressors looked for.
 */
import { PORT, STEM } from "../circuit/pins.js";
import { stopReason, type Watch } from "../support/watch.js";
import type { Aggressors } from "./bridges.js";
import type { Bridge, Defect, Fit, Mismatch } from "./defect.js";
import type { DefectSimulator } from "./defect-simulator.js";
import { fitOf } from "./fit.js";
import { accountsForAll } from "./likelihood.js";
import type { Places } from "./places.js";

export interface Ranking {
  /** The likeliest first. */
  readonly fits: Fit[];
  /** Whether every defect that would reproduce the log was tried. */
  readonly isWhole: boolean;
  /** Whether bridges were passed over, since too many fit no better than a simpler defect. */
  readonly hasChanceBridges: boolean;
  /** The defects that were in when the candidates were counted, if they were. */
  readonly beside?: readonly Defect[];
}

export interface SearchSpace {
  readonly simulator: DefectSimulator;
  readonly places: Places;
  readonly aggressors: Aggressors;
  /** The most candidates that will be listed. */
  readonly limit: number;
}

/** A candidate that is a trillion times less likely than the best is not worth naming. */
const MARGIN_BITS = 40;
/** Among so many bridges some always come near. */
const LOOSE_MARGIN_BITS = 8;
const MOST_SITES = 1500;
const MOST_BRIDGES = 30_000;

const wrongBits = ({ misses, extras }: Mismatch): number => misses + extras;
const isLooseBridge = (fit: Fit): boolean => fit.defect.kind === "bridge" && wrongBits(fit) > 0;

/** The likeliest first. If some account for every failure, only those. */
export function ranked(fits: readonly Fit[], { likelihood }: Places, failures: number): Fit[] {
  const whole = fits.filter((fit) => accountsForAll(fit, failures));
  const weighed = (whole.length > 0 ? whole : fits).map((fit) => ({ fit, bits: likelihood.bits(fit, failures) }));
  const least = weighed.reduce((sofar, { bits }) => Math.min(sofar, bits), Infinity);
  const otherOf = (defect: Defect): number => (defect.kind === "bridge" ? defect.other : 0);
  return weighed
    .filter(({ fit, bits }) => bits <= least + (isLooseBridge(fit) ? LOOSE_MARGIN_BITS : MARGIN_BITS))
    .sort(
      ({ fit: { defect: a }, bits }, { fit: { defect: b }, bits: theirs }) =>
        Math.round(1e6 * (bits - theirs)) || a.site - b.site || otherOf(a) - otherOf(b),
    )
    .map(({ fit }) => fit);
}

/** An open branch to a gate looks like that gate's own fault, so it is no candidate beside it. */
function mayBeFree({ circuit: { pins } }: Places, site: number): boolean {
  const reader = pins.readerOf[site];
  return reader === STEM || reader === PORT || !pins.plain.isGate[reader];
}

class CandidateSearch {
  readonly fits: Fit[] = [];
  isWhole = true;
  hasChanceBridges = false;
  /** Whether a stuck pin is exact, in a circuit too large to list every coincidence. */
  private isSettled = false;
  private readonly now: Mismatch;
  private readonly seen = new Set<string>();

  constructor(private readonly space: SearchSpace) {
    this.now = space.simulator.mismatch;
  }

  async run(watch: Watch): Promise<void> {
    const { simulator, places, limit } = this.space;
    const promises = await simulator.promisingSites(watch);
    for (const site of places.healthy) promises.delete(site);
    const [most = 0] = promises.values();
    const sites = [...promises.keys()].filter((site) => 2 * (promises.get(site) as number) >= most);
    this.isWhole = sites.length <= MOST_SITES || limit === Infinity;
    if (!this.isWhole) sites.length = MOST_SITES;
    const examined: number[] = [];
    for (const site of sites) {
      // Beside a stuck pin that is exact, a wired bridge is a coincidence not worth the search.
      if (this.isSettled && (promises.get(site) as number) < most) break;
      if (watch.due) await watch.pause();
      examined.push(site);
      for (const value of [0, 1] as const) {
        const fit = this.consider({ kind: "stuck-at", site, value });
        if (wrongBits(fit) === 0) this.isSettled = places.nets.length > limit && !places.neighbours;
      }

      if (mayBeFree(places, site)) this.consider({ kind: "gate", site });
    }
    await this.addBridges(examined, promises, watch);
  }

  private consider(defect: Defect): Fit {
    const fit = fitOf(this.space.simulator, this.now, defect);
    if (fit.misses < this.now.misses || wrongBits(fit) < wrongBits(this.now)) this.fits.push(fit);
    return fit;
  }

  private async addBridges(sites: number[], promises: ReadonlyMap<number, number>, watch: Watch): Promise<void> {
    const { simulator, places, aggressors, limit } = this.space;
    const { likelihood, circuit } = places;
    const simpler = this.fits.length;
    const [best] = ranked(this.fits, places, simulator.failures);
    if (!best) return;
    const bestBits = likelihood.bits(best, simulator.failures);
    const gain = wrongBits(this.now) - wrongBits(best);
    const spare = best.misses > 0 ? Infinity : likelihood.mostWrongBits("bridge", bestBits + LOOSE_MARGIN_BITS);
    const needed = gain - Math.min(spare, 2 + gain / 8);
    let [tried, exact] = [0, 0];
    for (const site of sites) {
      if (circuit.pins.readerOf[site] !== STEM) continue;
      for (const [bridge, mends] of aggressors.of(site, needed, spare)) {
        const hope = simulator.wide.upperHalf && promises.has(bridge.other) ? Infinity : promises.get(bridge.other);
        if (bridge.joint !== "<-" && (this.isSettled || mends + (hope ?? 0) < needed)) continue;
        if ((++tried & 63) === 0 && watch.due) await watch.pause();
        if (tried > MOST_BRIDGES && limit < Infinity) {
          this.isWhole = false;
          return;
        }
        const fresh = this.ifNew(bridge);
        const fit = fresh && this.consider(fresh);
        if (!fit || wrongBits(fit) > wrongBits(best) || ++exact <= limit) continue;
        if (!accountsForAll(best, simulator.failures)) continue;
        if (likelihood.ownBits({ defect: fit.defect, freedom: 0 }) <= bestBits) continue;
        this.fits.length = simpler;
        this.hasChanceBridges = true;
        return;
      }
    }
  }

  /** A wired bridge with its nets in order, unless it was met from its other side. */
  private ifNew(bridge: Bridge): Bridge | undefined {
    const { site, other, joint } = bridge;
    if (joint === "<-") return bridge;
    const [first, second] = site < other ? [site, other] : [other, site];
    const key = `${first}${joint}${second}`;
    if (this.seen.has(key) || this.space.places.healthy.has(other)) return undefined;
    this.seen.add(key);
    return { kind: "bridge", site: first, other: second, joint };
  }
}

/** A stop gives the candidates so far. */
export async function rankCandidates(space: SearchSpace, watch: Watch): Promise<Ranking> {
  const search = new CandidateSearch(space);
  try {
    await search.run(watch);
  } catch (error) {
    stopReason(error);
    search.isWhole = false;
  }
  const { fits, isWhole, hasChanceBridges } = search;
  const { failures, defects } = space.simulator;
  return { fits: ranked(fits, space.places, failures), isWhole, hasChanceBridges, beside: [...defects] };
}
