/** `locate` on a netlist: on the whole of it, or for a fail log of a large one, on the log's cones. */

import { type Circuit, gatesOf, netListOf, UNKNOWN } from "../circuit/circuit.js";
import { STEM, withPins } from "../circuit/pins.js";
import { spread } from "../circuit/slice.js";
import { LogCones, type SlicedLog } from "../simulation/log-cones.js";
import { range } from "../support/collections.js";
import type { Watch } from "../support/watch.js";
import { type Device, deviceWith } from "../tester/device.js";
import { controlNets } from "./controls.js";
import type { Likelihood } from "./likelihood.js";
import { onVectors, type Subject } from "./on-vectors.js";
import { outsidersFor, type Wishes } from "./outsiders.js";
import { isStem, likelihoodOf, type Neighbours, type NetPair, neighboursOf, type Places, placesIn } from "./places.js";
import type { Account, Locator } from "./result.js";
import { onTrace } from "./traces/account.js";

/** For one victim and one way to be bridged. */
const MOST_OUTSIDERS = 6;
/** A slice of more than this, and of more than half the chip, saves less than it costs. */
const LARGE_SLICE = 100_000;

/** About those that `withPins` would make, without making them. */
function siteCount(plain: Circuit): [sites: number, nets: number] {
  const { size, inputCount, netNames, fanout, outputs } = plain;
  const readers = fanout.start.slice(1).map((end, net) => end - fanout.start[net]);
  for (const net of outputs) if (net >= inputCount) readers[net]++;
  let [branches, nets] = [0, 0];
  for (let net = 0; net < size; net++) {
    if (isStem(plain, net)) nets++;
    if (readers[net] > 1 && netNames[net]) branches += readers[net];
  }
  return [nets + branches, nets];
}

/** The measurements that rest on nothing outside the slice. Leaving the others out can only lower a bound. */
function closedPart({ circuit, netOf, device }: SlicedLog, whole: Circuit): Device {
  const sides = range(0, circuit.inputCount).filter(
    (net) => !circuit.netNames[net] && (netOf[net] >= whole.inputCount || whole.netNames[netOf[net]]),
  );
  const isOpen = new Uint8Array(circuit.size);
  spread(circuit.fanout, sides, isOpen);
  const [{ nets }, values] = [device, device.values.slice()];
  for (const [column, net] of nets.entries())
    if (net >= circuit.inputCount && isOpen[net])
      for (let at = column; at < values.length; at += nets.length) values[at] = UNKNOWN;
  return { ...device, values };
}

export class ChipLocator implements Locator {
  /** The devices of one file share theirs. */
  private readonly columns = new WeakMap<Int32Array, Int32Array>();
  private made?: Places;
  private likelihood?: Likelihood;
  private readonly neighbours?: Neighbours;
  private readonly healthy: ReadonlySet<string>;

  /** `circuit` has no pins. */
  constructor(
    readonly circuit: Circuit,
    private readonly pairs: readonly NetPair[] | undefined,
    private readonly good: readonly string[],
    private readonly leastNets?: number,
  ) {
    this.neighbours = pairs && neighboursOf(circuit, pairs);
    const { healthy = [], circuit: pinned = circuit } = good.length > 0 ? this.places : {};
    this.healthy = new Set(Array.from(healthy, (site) => pinned.gateNames[site]));
  }

  /** Of the whole. */
  get places(): Places {
    this.made ??= placesIn(withPins(this.circuit), this.pairs, this.good);
    return this.made;
  }

  async *accounts(device: Device, limit: number, watch: Watch, longer: Watch): AsyncGenerator<Account> {
    const { circuit } = this;
    const cones = limit < Infinity ? LogCones.of(circuit, device, this.leastNets) : undefined;
    const guests = new Set<number>();
    let [account, isCut]: [Account | undefined, boolean] = [undefined, false];
    for (const isFirst of [true, false]) {
      const nets = cones?.reached([...guests]) ?? [];
      if (!cones || nets.length > Math.max(LARGE_SLICE, circuit.size / 2))
        return yield* this.onWhole(device, limit, watch, longer);
      const [slice, controls] = [cones.on(nets), controlNets(circuit, device.scan?.controls)];
      const isOutside = (net: number): boolean => !slice.placeOf[net] && !controls[net] && isStem(circuit, net);
      const onVictims = (victims: readonly Wishes[], isSettled: boolean): void => {
        isCut = isSettled && !this.neighbours;
        for (const wishes of victims) {
          const candidates = this.neighbours && (this.neighbours.get(slice.netOf[wishes.net]) ?? []);
          const found = outsidersFor(cones.good, wishes, candidates, isOutside, candidates?.length ?? MOST_OUTSIDERS);
          for (const net of found.nets) guests.add(net);
          isCut ||= found.isCut;
        }
      };
      const subject = { ...this.subjectOf(slice, controls), whole: { circuit, device }, ...(isFirst && { onVictims }) };
      for await (const next of onVectors(subject, limit, watch, longer)) {
        // A second search that is cut short may have less than the first.
        if (isFirst || !watch.reason) account = next;
        yield account as Account;
      }
      if (guests.size === 0) break;
    }
    if (isCut && account) yield { ...account, defects: account.defects.map((one) => ({ ...one, farBridges: true })) };
  }

  private onWhole(given: Device, limit: number, watch: Watch, longer: Watch): AsyncIterable<Account> {
    const { places, columns } = this;
    if (!columns.has(given.nets))
      columns.set(
        given.nets,
        given.nets.map((net) => places.circuit.pins.measured[net]),
      );
    const device = deviceWith(given, { nets: columns.get(given.nets), madeFor: netListOf(places.circuit) });
    return defectLocator(places).accounts(device, limit, watch, longer);
  }

  private subjectOf(slice: SlicedLog, controls: Uint8Array): Omit<Subject, "whole"> {
    const { circuit: plain, neighbours } = this;
    const [circuit, { netOf, placeOf }] = [withPins(slice.circuit), slice];
    const sites = gatesOf(circuit);
    const nets = Int32Array.from(sites.filter((site) => circuit.pins.readerOf[site] === STEM));
    const stemsAt = (others: readonly number[]): number[] =>
      others.flatMap((net) => (placeOf[net] ? circuit.pins.carried[placeOf[net] - 1] : []));
    this.likelihood ??= likelihoodOf(...siteCount(plain), neighbours);
    const pinned = (device: Device): Device => ({
      ...device,
      nets: device.nets.map((net) => circuit.pins.measured[net]),
    });

    return {
      places: {
        circuit,
        nets,
        neighbours:
          neighbours &&
          new Map(Array.from(nets, (site) => [site, stemsAt(neighbours.get(netOf[circuit.pins.netOf[site]]) ?? [])])),
        healthy: new Set(
          this.healthy.size > 0 ? sites.filter((site) => this.healthy.has(circuit.gateNames[site])) : [],
        ),
        likelihood: this.likelihood,
      },
      device: pinned(slice.device),
      bounding: () => pinned(closedPart(slice, plain)),
      controls: new Uint8Array(netOf.length).map((_, net) => controls[netOf[net]]),
    };
  }
}

/** On the whole circuit with its pins, whose numbers the candidates then have. */
export const defectLocator = (places: Places): Locator => ({
  circuit: places.circuit,
  accounts(device, ...rest) {
    const { circuit } = places;
    if (circuit.memory) return onTrace(places, device, rest[0], rest[1]);
    const controls = controlNets(circuit.pins.plain, device.scan?.controls);
    return onVectors({ places, device, controls, whole: { circuit, device } }, ...rest);
  },
});
